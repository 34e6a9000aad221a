import io
import json
import re
import shutil

import pytest

import corefsys
from corefsys.cli.main import main
from corefsys.data.blind import blind
from tests.support.training import DEMO_DEV, metrics
from tests.support.validator import assert_valid


@pytest.fixture
def predict(overfitted, tmp_path):
    def run(path, *options):
        output = tmp_path / "out.conllu"
        assert (
            main(["predict", str(overfitted / "best"), str(path), "-o", str(output), "--precision=fp32", *options]) == 0
        )
        return output

    return run


@pytest.fixture
def blind_file(overfitted, tmp_path):
    corefsys.write(map(blind, corefsys.read(overfitted / "few.conllu")), tmp_path / "blind.conllu")
    return tmp_path / "blind.conllu"


def empty_nodes(path):
    return [(node.position, node.deps) for document in corefsys.read(path) for node in document.nodes if node.is_empty]


def test_a_few_documents_are_learnt_by_heart_zeros_included(overfitted, predict, blind_file, capsys):
    output = predict(blind_file)
    report = corefsys.score(overfitted / "few.conllu", output, match="head")
    assert report.conll > 0.95
    assert report["zero"].f1 > 0.95
    assert report.conll == pytest.approx(metrics(overfitted)["best"]["average"]["head"])
    assert_valid(output)
    assert re.search(r"3 documents, \d+ words, \d+ mentions, [1-9]\d* zeros, \d+ words per s", capsys.readouterr().err)


def test_only_coreference_and_empty_nodes_are_added(predict, blind_file, tmp_path):
    corefsys.write(map(blind, corefsys.read(predict(blind_file))), tmp_path / "stripped.conllu")
    assert (tmp_path / "stripped.conllu").read_text() == blind_file.read_text()


def test_gold_annotation_in_the_input_does_not_reach_the_prediction(predict, tmp_path):
    corefsys.write(map(blind, corefsys.read(DEMO_DEV)), tmp_path / "blind.conllu")
    assert predict(DEMO_DEV, "--zeros", "predict").read_text() == predict(tmp_path / "blind.conllu").read_text()


def test_given_empty_nodes_stay_and_become_mentions(overfitted, predict):
    assert empty_nodes(predict(DEMO_DEV)) == empty_nodes(DEMO_DEV)
    assert corefsys.score(overfitted / "few.conllu", predict(overfitted / "few.conllu"))["zero"].f1 > 0.95


def test_keeping_the_zeros_of_blind_input_adds_none(predict, blind_file):
    assert not empty_nodes(predict(blind_file, "--zeros", "keep"))


def test_several_inputs_go_into_a_folder(overfitted, blind_file, tmp_path):
    assert main(["predict", str(overfitted / "best"), str(blind_file), str(DEMO_DEV), "-o", str(tmp_path / "out")]) == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"blind.conllu", DEMO_DEV.name}


def test_an_input_is_not_replaced_unasked(overfitted, blind_file, capsys):
    before = blind_file.read_bytes()
    assert main(["predict", str(overfitted / "best"), str(blind_file), "-o", str(blind_file)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert blind_file.read_bytes() == before


def test_an_ensemble_of_one_model_twice_is_that_model(overfitted, predict, tmp_path):
    best, output = str(overfitted / "best"), tmp_path / "ensemble.conllu"
    assert main(["predict", best, best, str(DEMO_DEV), "--zeros=predict", "--precision=fp32", "-o", str(output)]) == 0
    assert output.read_text() == predict(DEMO_DEV, "--zeros=predict").read_text()


def test_a_folder_of_text_files_gives_a_folder_with_exact_offsets(overfitted, tmp_path):
    text = "😀\r\n\r\n" + corefsys.read(overfitted / "few.conllu")[0].text
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a story.txt").write_bytes(text.encode("utf-16"))
    assert (
        main(["predict", str(overfitted / "best"), str(tmp_path / "in"), "--lang=en", "-o", str(tmp_path / "out")]) == 0
    )
    (document,) = corefsys.read(tmp_path / "out" / "a story.conllu")
    assert document.entities
    for word in document.words:
        start, end = map(int, word.misc[-1].removeprefix("TokenRange=").split(":"))
        assert text[start:end] == word.form


def test_text_on_standard_input_can_come_out_as_json_lines(overfitted, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"{Ann} left. She ran.")))
    assert main(["predict", str(overfitted / "best"), "-", "--to=jsonl"]) == 0
    assert json.loads(capsys.readouterr().out)["sentences"][1] == ["She", "ran", "."]


@pytest.mark.parametrize("name", ["empty.txt", "empty.conllu"])
def test_input_in_which_nothing_is_found_gives_a_summary_with_0_mentions(predict, tmp_path, capsys, name):
    (tmp_path / name).touch()
    assert corefsys.read(predict(tmp_path / name)) == []
    assert "0 mentions" in capsys.readouterr().err


def test_text_without_mentions_gives_a_valid_file(overfitted, blind_file, tmp_path, capsys):
    model = shutil.copytree(overfitted / "best", tmp_path / "model")
    config = json.loads((model / "config.json").read_text())
    config["model"]["mention_threshold"] = 1
    (model / "config.json").write_text(json.dumps(config))
    assert main(["predict", str(model), str(blind_file), "-o", str(tmp_path / "out.conllu")]) == 0
    assert " 0 mentions, 0 zeros" in capsys.readouterr().err
    assert_valid(tmp_path / "out.conllu")


def test_damaged_conllu_is_not_taken_for_text(overfitted, tmp_path, capsys):
    (tmp_path / "a.conllu").write_text("1 Ann _ _\n")
    assert main(["predict", str(overfitted / "best"), str(tmp_path / "a.conllu")]) == 1
    assert "a.conllu:1:" in capsys.readouterr().err
