import json

import pytest

import corefsys
from corefsys.cli.main import main
from tests.support.tools import entities, markable, save_mmax2


@pytest.fixture
def project(tmp_path):
    coref = [markable(1, x="set_1", y="set_1"), markable(3, y="set_1"), markable(5, x="set_1")]
    return str(save_mmax2(tmp_path / "project", coref=coref).parent)


def test_convert_takes_the_readers_options_and_sums_up(project, tmp_path, capsys):
    out = str(tmp_path / "out.conllu")
    assert main(["convert", project, out]) == 2
    assert main(["convert", project, out, "--from", "mmax2", "--set-attribute", "y"]) == 0
    assert entities(corefsys.read(out)) == [["Ann", "Bo"], ["She"]]
    assert "documents 1, entities 2, mentions 3, repairs 0" in capsys.readouterr().err
    assert main(["convert", out, "-", "--set-attribute", "y"]) == 2
    assert "is corefud, for which --set-attribute means nothing" in capsys.readouterr().err


@pytest.mark.parametrize("format", ["corefud", "webanno-tsv"])
@pytest.mark.parametrize("path", ["", "/a.mmax"])
def test_a_wrong_format_gives_the_detected_one(project, path, format, capsys):
    assert main(["convert", project + path, "-", "--from", format]) == 1
    assert f"looks like mmax2, not {format}" in capsys.readouterr().err


def test_the_formats_of_tools_are_not_written(project, tmp_path):
    with pytest.raises(SystemExit, match="2"):
        main(["convert", project, "-", "--to", "mmax2"])
    with pytest.raises(corefsys.UsageError, match="webanno-tsv is read but not written"):
        corefsys.write([], tmp_path / "out", "webanno-tsv")


def test_the_output_may_not_replace_a_file_of_the_project(project, capsys):
    assert main(["convert", project, f"{project}/Basedata/a_words.xml", "--set-attribute", "y"]) == 2
    assert "is also an input" in capsys.readouterr().err


def test_a_project_folder_is_one_corpus_to_validate_stats_and_score(tmp_path, capsys):
    save_mmax2(tmp_path, coref=[markable(1, coref_class="set_1"), markable(5, coref_class="set_1")])
    folder, out = str(tmp_path), str(tmp_path / "out.conllu")
    assert main(["convert", folder, out]) == main(["validate", folder, out]) == 0
    assert main(["stats", folder, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["words"] == 7
    for response in (folder, out):
        assert main(["score", folder, response, "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["conll"] == 1
