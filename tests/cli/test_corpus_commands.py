import io
import json
import subprocess
import sys

import pytest

import corefsys
from corefsys.cli.main import main
from tests.support.small_corpus import document, empty_node, save, sentence, with_line
from tests.support.validator import assert_valid


def corpus(numbers):
    return "".join(document(sentence(f"Entity=(e{n}--1)", id=f"s{n}"), id=f"d{n}") for n in numbers)


def ids(path):
    return [one.id for one in corefsys.read(path)]


def feed(monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))


def test_validate_goes_through_all_files_and_exits_1_if_any_is_bad(tmp_path, capsys):
    good = save(tmp_path / "good.conllu", corpus([1]))
    bad = save(tmp_path / "bad.conllu", document(sentence("Entity=e\x1b1)")))
    assert main(["validate", good]) == 0
    assert main(["validate", bad, good]) == 1
    out, err = capsys.readouterr()
    assert out.startswith(f"{bad}:5: mention e\\x1b1 closes here")
    assert err.endswith(f"{bad}: 1 violation\n{good}: valid\n")


def test_validate_gives_standard_input_to_the_official_validator_too(monkeypatch, capsys):
    feed(monkeypatch, corpus([1]).replace("NOUN", "THING"))
    assert main(["validate", "-", "--official", "--lang", "en"]) == 1
    assert capsys.readouterr().out.startswith("<stdin>:5: udvalidate unknown-upos")


def test_stats_prints_json_with_an_object_a_file(tmp_path, capsys):
    paths = [save(tmp_path / f"{count}.conllu", corpus(range(count))) for count in (2, 3)]
    assert main(["stats", *paths, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert [(row["file"], row["entities"]["count"]) for row in rows] == [(paths[0], 2), (paths[1], 3)]


def test_stats_fits_80_columns_and_cuts_off_neither_names_nor_figures(tmp_path, capsys):
    names = "[red]" + "a" * 27, "b" * 70
    assert main(["stats", *(save(tmp_path / f"{name}.conllu", corpus(range(1200))) for name in names)]) == 0
    out = capsys.readouterr().out
    assert max(map(len, out.splitlines())) <= 80
    assert all(name in out for name in names)
    assert out.count("1,200") == 2 * 5
    assert out.count("100.0") == 2 * 3


def test_split_deals_eight_one_and_one_in_order(tmp_path):
    lone_header = corpus([1]) + corpus(range(2, 23)).replace("# global.Entity = eid-etype-head-other\n", "")
    assert main(["split", save(tmp_path / "xx_my.conllu", lone_header), "-o", str(tmp_path / "out")]) == 0
    train, dev, test = (tmp_path / f"out/xx_my-corefud-{name}.conllu" for name in ("train", "dev", "test"))
    assert ids(train) == [f"d{n}" for n in (*range(1, 9), *range(11, 19), 21, 22)]
    assert (ids(dev), ids(test)) == (["d9", "d19"], ["d10", "d20"])
    assert_valid(dev)


def test_split_takes_files_in_lexicographic_order_and_the_name_of_their_folder(tmp_path):
    paths = [save(tmp_path / f"news/{n}.conllu", corpus([n])) for n in range(1, 11)]
    assert main(["split", *paths, "-o", str(tmp_path)]) == 0
    assert ids(tmp_path / "news-corefud-dev.conllu") == ["d8"]
    assert ids(tmp_path / "news-corefud-test.conllu") == ["d9"]


def test_split_warns_of_an_empty_section(tmp_path, monkeypatch, capsys):
    feed(monkeypatch, corpus(range(9)))
    assert main(["split", "-", "-o", str(tmp_path), "--name", "few"]) == 0
    assert "few-corefud-test.conllu is empty" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["split", "blind"])
def test_an_input_is_replaced_only_when_asked(tmp_path, command):
    path = tmp_path / "x-corefud-test.conllu"
    arguments = [command, save(path, corpus(range(10))), "-o", str(tmp_path)]
    assert main(arguments) == 2
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == corpus(range(10))
    assert main([*arguments, "--overwrite"]) == 0
    assert path.read_text() != corpus(range(10))


def blinded(tmp_path, capsys, text, *options):
    assert main(["blind", save(tmp_path / "a.conllu", text), *options]) == 0
    return capsys.readouterr().out


def with_zero(*miscs, zero="_"):
    return with_line(document(sentence(*miscs, deps=True)), 2, empty_node("1.1", "1:nsubj", zero))


def test_blind_removes_zeros_and_what_points_at_them(tmp_path, capsys):
    text = with_zero("Entity=(e1--1)|Functor=1.1:RSTR|LNumValue=1.1", "Functor=1:ACT,1.1:PAT", zero="Entity=(e1--1)")
    assert blinded(tmp_path, capsys, text) == document(sentence("LNumValue=1.1", "Functor=1:ACT", deps=True))


def test_blind_keeps_zeros_when_asked_but_not_their_entities(tmp_path, capsys):
    text = with_zero("Entity=(e1--1)", "Functor=1.1:RSTR", zero="Entity=(e1--1)")
    assert blinded(tmp_path, capsys, text, "--keep-zeros") == with_zero("_", "Functor=1.1:RSTR")


def test_blind_removes_what_was_derived_from_coreference(tmp_path, capsys):
    signals = "Discourse=joint:2->1:0:ref-prs-1,2+dm-and-3;cause:2->1:1:sem-synym-1,2"
    text = document("# meta::salientEntities = 1 (5*)\n# transition = continue\n# speaker = A\n", sentence(signals))
    expected = document("# speaker = A\n", sentence("Discourse=joint:2->1:0:dm-and-3;cause:2->1:1:_"))
    assert blinded(tmp_path, capsys, text) == expected


@pytest.mark.parametrize("corpus_id", ["cs_faust", "es_ancora"])
def test_blind_real_files_with_zeros_pass_the_official_validator(shared, tmp_path, corpus_id):
    gold = shared / f"corpora/{corpus_id}/{corpus_id}-corefud-dev.conllu"
    assert main(["blind", str(gold), "-o", str(tmp_path)]) == 0
    assert_valid(tmp_path / gold.name, corpus_id[:2])
    documents = corefsys.read(tmp_path / gold.name)
    assert not any(one.entities for one in documents)
    assert [n.form for one in documents for n in one.nodes] == [w.form for d in corefsys.read(gold) for w in d.words]


def test_the_corpus_commands_import_neither_torch_nor_the_validator():
    modules = ", ".join(f"corefsys.cli.{name}" for name in ("validate", "stats", "split", "blind"))
    code = f"import sys, {modules}; print(sorted({{'torch', 'udtools'}} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
