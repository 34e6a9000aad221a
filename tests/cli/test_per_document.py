import json

import pytest

from corefsys.cli.main import main
from tests.support.conllu import conllu


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    same = conllu("Rain", newdoc="bare") + conllu("Ann/(e1) she/(e1)", newdoc="good")
    for folder, last in ("key", "Bo/(e2) he/(e2) him/(e2)"), ("response", "Bo/(e2) he/(e2) him"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "x.conllu").write_text(same + conllu(last, newdoc="bad"))


def printed(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def test_the_worst_document_follows_the_totals_and_one_without_entities_is_last(capsys):
    command = "score key/x.conllu response/x.conllu -m muc"
    assert printed(capsys, f"{command} --per-document") == printed(capsys, command) + (
        "\nF1 by document, worst first\n   muc  document\n 66.67  bad\n100.00  good\n     -  bare\n"
    )


@pytest.mark.parametrize("command", ["score", "ua-score"])
def test_json_lists_the_documents_of_folders(capsys, command):
    documents = json.loads(printed(capsys, f"{command} key response --per-document --json"))["documents"]
    assert [(one["corpus"], one["id"], one["number"], one["empty"]) for one in documents] == [
        ("x", "bad", 3, False),
        ("x", "good", 2, False),
        ("x", "bare", 1, True),
    ]
    assert documents[0]["conll"] == pytest.approx((2 / 3 + 8 / 13 + 4 / 5) / 3)
