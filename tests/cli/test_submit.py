from zipfile import ZipFile

import pytest

import corefsys
from corefsys.cli.main import main
from corefsys.data.blind import blind
from corefsys.data.submission import rejections
from tests.support.training import DEMO_DEV

NAMES = ["cs_pdt-corefud-minitest.conllu", "es_ancora-corefud-minitest.conllu"]


@pytest.fixture
def inputs(overfitted, tmp_path):
    for name in NAMES:
        corefsys.write(map(blind, corefsys.read(overfitted / "few.conllu")), tmp_path / "in" / name)
    return tmp_path / "in"


def test_the_zip_is_flat_and_holds_a_prediction_for_each_input(overfitted, inputs, tmp_path):
    assert main(["submit", str(overfitted / "best"), str(inputs), "-o", str(tmp_path / "run.zip")]) == 0
    with ZipFile(tmp_path / "run.zip") as archive:
        assert archive.namelist() == NAMES
        assert corefsys.score(overfitted / "few.conllu", archive.extract(NAMES[0], tmp_path)).conll > 0.9


def test_what_would_be_rejected_is_named_and_no_zip_written(overfitted, inputs, tmp_path, capsys):
    (inputs / NAMES[1]).write_text((inputs / NAMES[1]).read_text().replace("\tNOUN\t", "\tTHING\t", 1))
    assert main(["submit", str(overfitted / "best"), str(inputs), "-o", str(tmp_path / "run.zip")]) == 1
    messages = capsys.readouterr().err
    assert "THING" in messages
    assert f"would be rejected: {NAMES[1]}" in messages
    assert not (tmp_path / "run.zip").exists()


def test_a_prediction_that_stops_early_is_rejected(tmp_path):
    corefsys.write(corefsys.read(DEMO_DEV)[:-1], tmp_path / "short.conllu")
    (problem,) = rejections(tmp_path / "short.conllu", DEMO_DEV)
    assert "has the end of the file where" in problem.cause
