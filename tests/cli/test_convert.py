import io
import sys

import pytest

import corefsys
from corefsys.cli.main import main
from corefsys.data.formats.registry import WRITABLE
from tests.support.conllu import conllu, forms
from tests.support.exploded import exploded


@pytest.fixture
def path(tmp_path):
    (tmp_path / "in").write_text(exploded("Žofie/(1:m) says it/(2-Pseudo:n) rains on her/(1:o)"))
    return tmp_path / "in"


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


@pytest.mark.parametrize("format", WRITABLE)
def test_entities_reach_every_format(path, format):
    assert convert(path, path.with_name("out"), "--to", format) == 0
    (document,) = corefsys.read(path.with_name("out"))
    assert document.format == format
    assert ["Žofie", "her"] in forms(document).values()


def test_what_was_dropped_goes_to_standard_error(path, capsys):
    assert convert(path, "-", "--to", "corefud") == 0
    out, err = capsys.readouterr()
    assert out.startswith("# newdoc id = a\n# global.Entity = eid-etype-head-other\n")
    assert err == "warning: <stdout>: dropped what corefud cannot hold: non-referring markables (1)\n"


def test_strict_writes_nothing_if_anything_would_be_dropped(path, capsys):
    assert convert(path, path.with_name("out"), "--to", "corefud", "--strict") == 1
    assert "non-referring markables (1)" in capsys.readouterr().err
    assert not path.with_name("out").exists()
    assert convert(path, path.with_name("out"), "--to", "ua-exploded", "--strict") == 0


def test_the_input_is_replaced_only_when_asked(path):
    assert convert(path, path, "--to", "jsonl") == 2
    assert corefsys.read(path)[0].format == "ua-exploded"
    assert convert(path, path, "--to", "jsonl", "--overwrite") == 0
    assert corefsys.read(path)[0].format == "jsonl"


def test_standard_input_may_be_in_a_named_encoding(path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_text().encode("cp1250"))))
    assert convert("-", "-", "--to", "ua-compact", "--from", "ua-exploded", "--encoding", "cp1250") == 0
    assert "\tŽofie\t" in capsys.readouterr().out


def test_an_unofficial_type_comes_back_from_corefud(path):
    path.write_text(conllu("a/(1-Song)", header="GRP-etype"))
    assert convert(path, path, "--to", "corefud", "--overwrite", "--strict") == 0
    assert "Entity=(e1--1-Entity_Type:Song)" in path.read_text()
    assert convert(path, path, "--to", "ua-compact", "--overwrite", "--strict") == 0
    assert "Entity=(1-Song)" in path.read_text()


def test_the_library_writes_other_formats_as_corefud_by_default(path, caplog):
    corefsys.write(corefsys.read(path), path)
    assert forms(corefsys.read(path)[0]) == {"e1": ["Žofie", "her"]}
    assert "non-referring markables (1)" in caplog.text


def test_an_empty_input_gets_a_warning(path, capsys):
    path.write_text("")
    assert convert(path, "-", "--to", "corefud") == 0
    assert "holds no document" in capsys.readouterr().err
