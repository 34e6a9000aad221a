import json
import subprocess
import sys

import pytest

from corefsys.cli.main import main
from tests.support.conllu import conllu


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    second = conllu("Bo/(e2) he/(e2)", newdoc="b")
    (tmp_path / "key").write_text(conllu("the/(e1--2 cat/e1) licks", "its/(e1) paw it/(e1)") + second)
    (tmp_path / "response").write_text(conllu("the cat/(e1) licks", "its/(e1) paw it") + second)


def printed(capsys, *arguments):
    assert main(arguments) == 0
    return capsys.readouterr().out


def test_the_terminal_shows_entities_without_colour(capsys):
    assert printed(capsys, "view", "key", "-d", "b").splitlines()[:4] == [
        "# b",
        "1  [Bo]1 [he]1",
        "",
        "   1  Bo (e2, 2 mentions)",
    ]


def test_the_terminal_shows_errors_under_the_chosen_match(capsys):
    out = printed(capsys, "view", "response", "--key", "key", "-x")
    assert "1 K  [the *cat*]K1≈ licks\n  R  the [cat]R1≈ licks\n" in out
    assert "missed mention (1)\n  sentence 2: [it]K1\n" in out
    assert "sentence 1: [the cat]K1 -> [cat]R1  (too short)" in out
    assert "all errors 2" in " ".join(out.split())
    assert "all errors 0" in " ".join(printed(capsys, "view", "response", "-k", "key", "-d", "b").split())


def test_text_cannot_steer_the_terminal(capsys, tmp_path):
    (tmp_path / "odd").write_text(conllu("\x1b[2J/(e1) [bold]/(e1)", newdoc="\x1b[2J"))
    out = printed(capsys, "view", "odd", "--color", "always")
    assert "\x1b[2J" not in out and "\\x1b[2J" in out and "\x1b[34m[bold]" in out


def test_sides_whose_sentences_end_elsewhere_stay_together(capsys, tmp_path):
    line = {"doc_key": "a", "sentences": [["the", "cat", "licks", "its", "paw", "it"]], "clusters": [[[0, 1], [3, 3]]]}
    other = {"doc_key": "b", "sentences": [["Bo", "he"]], "clusters": []}
    (tmp_path / "flat").write_text(f"{json.dumps(line)}\n{json.dumps(other)}\n")
    assert "2 K  [its]K1 paw [it]K1−\n  R  [its]R1 paw it\n" in printed(capsys, "view", "flat", "-k", "key")


def test_the_page_is_written_to_a_file_or_to_standard_output(capsys, tmp_path):
    assert printed(capsys, "view", "key", "-o", "out/page.html") == ""
    assert (tmp_path / "out/page.html").read_text() == printed(capsys, "view", "key", "-o", "-")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("view response -k key -o key", 2, "also an input"),
        ("view key -x", 2, "add --key"),
        ("view key -d c", 2, "use one of 'a', 'b'"),
        ("view - -k -", 2, "only one"),
        ("view empty", 1, "empty: holds no sentence"),
        ("view absent", 1, "absent"),
        ("compare key - -", 2, "only one"),
        ("compare key key key --confidence 95", 2, "as 0.95 does"),
        ("compare key key key --samples 0", 2, "from 100"),
        ("compare key key key --seed -1", 2, "0 or more"),
    ],
)
def test_mistakes_get_a_message(capsys, tmp_path, arguments, status, message):
    (tmp_path / "empty").touch()
    assert main(arguments.split()) == status
    assert message in capsys.readouterr().err


def test_compare_gives_the_scorers_figures(capsys):
    result = json.loads(printed(capsys, "compare", "key", "response", "key", "-x", "--json"))
    conll = json.loads(printed(capsys, "score", "key", "response", "-x", "--json"))["conll"]
    assert (result["conll"]["a"]["value"], result["conll"]["difference"]["value"]) == (conll, 1 - conll)
    assert (result["documents"], result["seed"]) == (2, 0)
    verdict = f"CoNLL: A is ahead by {100 * (1 - conll):.2f}, which is not significant at 0.05."
    assert verdict in printed(capsys, "compare", "key", "key", "response", "-x")


def test_a_file_compared_with_itself_shows_no_difference(capsys):
    assert "CoNLL: no difference." in printed(capsys, "compare", "key", "response", "response")


def test_neither_command_loads_torch():
    code = (
        "import sys; from corefsys.cli.main import main\n"
        "failed = main('view key -k key -o p'.split()) or main('compare key key key'.split())\n"
        "sys.exit(failed or 'torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
