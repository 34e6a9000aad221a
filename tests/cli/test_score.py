import json
import subprocess
import sys

import pytest

from corefsys import Document, __version__, write
from corefsys.cli.main import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The response shortens one mention to its head, and adds one."""
    monkeypatch.chdir(tmp_path)
    for name, spans in ("key", [(0, 2), (2, 3)]), ("response", [(0, 1), (2, 3), (3, 4)]):
        document = Document.from_words([["Mary", "Smith", "her", "she"]], "d")
        entity = document.add_entity()
        for start, end in spans:
            entity.add_mention(document.nodes[start:end])
        write(document, name)


def printed(capsys, command):
    assert main(["score", *command.split()]) == 0
    return capsys.readouterr().out


def test_the_output_is_the_official_scorers(capsys):
    assert printed(capsys, "key response") == (
        "The scorer is evaluating coreferential mentions, zeros (using dependent match method) "
        "using head match evaluation setting.\n"
        "The following metrics will be evaluated: muc, bcub, ceafe, ceafm, blanc, lea, mor, zero\n\n"
        "muc\nRecall: 100.00  Precision: 50.00  F1: 66.67\n"
        "bcub\nRecall: 100.00  Precision: 44.44  F1: 61.54\n"
        "ceafe\nRecall: 80.00  Precision: 80.00  F1: 80.00\n"
        "ceafm\nRecall: 100.00  Precision: 66.67  F1: 80.00\n"
        "blanc\nRecall: 100.00  Precision: 33.33  F1: 50.00\n"
        "lea\nRecall: 100.00  Precision: 33.33  F1: 50.00\n"
        "mor\nRecall: 66.67  Precision: 66.67  F1: 66.67\n"
        "zero\nRecall: 0.00  Precision: 0.00  F1: 0.00\n"
        "CoNLL score: 69.40\n"
    )


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-s -z linear", "mentions, singletons, zeros (using linear match method) using head"),
        ("-a partial", "using partial-corefud match evaluation setting"),
        ("-x -a head", "muc\nRecall: 0.00"),
        ("-m mor --", "is evaluating  using head match"),
        ("-m lea muc --", "evaluated: lea, muc\n\nlea\n"),
        ("-m lea all --", "evaluated: muc, bcub, ceafe, ceafm, blanc, lea, mor, zero\n"),
    ],
)
def test_the_official_flags_are_followed(capsys, flags, expected):
    assert expected in printed(capsys, f"{flags} key response")


def test_the_conll_line_needs_its_three_metrics(capsys):
    assert "CoNLL" not in printed(capsys, "key response -m muc bcub")


def test_json_is_unrounded_and_signed(capsys):
    result = json.loads(printed(capsys, "key response --json --corrected"))
    assert result["muc"] == {"recall": 1, "precision": 0.5, "f1": 2 / 3}
    assert result["conll"] == pytest.approx((2 / 3 + 8 / 13 + 4 / 5) / 3, abs=1e-12)
    assert result["signature"] == f"match:head|singletons:no|zeros:dependent|corrected:yes|version:{__version__}"


@pytest.mark.parametrize(("paths", "status", "message"), [("key absent", 1, "absent"), ("- -", 2, "standard input")])
def test_a_failure_gives_a_message_and_its_status(capsys, paths, status, message):
    assert main(["score", "--json", *paths.split()]) == status
    out, err = capsys.readouterr()
    assert not out
    assert message in err


def test_a_piped_response_is_scored_without_loading_slow_libraries(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "corefsys", "score", "key", "-"]
    done = subprocess.run(command, input=(tmp_path / "response").read_text(), capture_output=True, text=True)
    assert done.stdout.endswith("CoNLL score: 69.40\n")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "corefsys.eval.metrics" in imported
    assert not imported & {"torch", "scipy", "numpy"}
