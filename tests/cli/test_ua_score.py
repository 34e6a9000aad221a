import json
from pathlib import Path

import pytest

from corefsys import read, write
from corefsys.cli.main import main
from tests.support.exploded import exploded

PERFECT = "Recall: 100.00  Precision: 100.00  F1: 100.00\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """The response shortens a mention to its minimal span, and bridges to another mention of the right entity."""
    monkeypatch.chdir(tmp_path)
    rest = " it/(3-Pseudo:i) she/(1:b)/_/(1-DD:x) hat/(2:c)/(MarkableID=c|MentionAnchor={})/(1-DD:y)"
    Path("key").write_text(exploded("the/(1:a|Min=2 girl/)" + rest.format("a") + " her/(1:d)"))
    Path("response").write_text(exploded("the girl/(1:a)" + rest.format("d") + " her/(1:d)"))
    for format in "conll-2012", "corefud":
        write(read("key"), format, format)


def printed(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def test_the_output_is_the_official_scorers(capsys):
    assert printed(capsys, "ua-score key response -s -m muc non-referring bridging") == (
        "The scorer is evaluating coreferent markables, singletons using exact match evaluation setting.\n"
        "The following metrics will be evaluated: muc, non-referring, bridging\n\n"
        "muc\nRecall: 50.00  Precision: 50.00  F1: 50.00\n"
        f"{'=' * 44}\nNon-referring markable identification scores:\n{PERFECT}"
        f"{'=' * 44}\nBridging anaphora recognition scores:\n{PERFECT}"
        "Full bridging scores (Markable Level):\nRecall: 0.00  Precision: 0.00  F1: 0.00\n"
        f"Full bridging scores (Entity Level):\n{PERFECT}"
    )


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("-m lea conll", "evaluated: muc, bcub, ceafe\n"),
        ("-m all", "evaluated: muc, bcub, ceafe, ceafm, blanc, lea, mention, non-referring, bridging\n"),
        ("-p", "markables using partial match evaluation setting with default method."),
        ("-p -f ua --allow-boundary-crossing", "CoNLL score: 100.00"),
        ("-p --partial-match-method craft", "setting with craft method."),
        ("-a partial-craft", "setting with craft method."),
        ("-l -z", "markables, singletons, split-antecedents, zeros (using linear match method) using exact"),
        ("--only-split-antecedent", "evaluating only split-antecedents using"),
        ("-d --only-split-antecedent", "evaluating discourse deixis using"),
        ("-t codicrac22dd", "CoNLL score: 100.00"),
        ("-t craft19", "setting with craft method."),
        ("-t craft19 --partial-match-method default", "setting with default method."),
        ("-t craft19 --no-partial-match -m lea", "singletons using exact match evaluation setting.\nThe following"),
        ("-t codicrac22ar --json", "|singletons:yes|zeros:none|corrected:no|split:yes|"),
    ],
)
def test_the_official_flags_are_followed(capsys, flags, expected):
    assert expected in printed(capsys, f"ua-score key response {flags}")


@pytest.mark.parametrize(
    "command",
    [
        "ua-score conll-2012 conll-2012 -f conll --remove-nested-mentions",
        "ua-score conll-2012 key -t conll12",
        "ua-score corefud corefud -f corefud -z --zero-match-method dependent -m all",
        "ua-score corefud corefud -t crac24",
        "score corefud conll-2012 -t crac23",
        "score key response -t craft19",
    ],
)
def test_either_command_takes_any_format_and_preset(capsys, command):
    assert json.loads(printed(capsys, f"{command} --json"))["conll"] == 1


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("conll-2012 conll-2012 --np-only", 2, "needs constituency trees"),
        ("conll-2012 conll-2012 -p", 2, "heads or minimal spans"),
        ("conll-2012 conll-2012 -l", 2, "split antecedents is for files in ua-exploded"),
        ("conll-2012 conll-2012 -f ua", 1, "looks like conll-2012"),
        ("absent absent -f corefud -m bridging", 2, "bridging is for files in"),
        ("key response -m mor", 2, "mor is for files in corefud"),
        ("key response -z --zero-match-method dependent", 2, "dependent zero method is for"),
        ("key response --partial-match-method craft", 2, "add -p"),
        ("key response -p -a exact", 2, "one or the other"),
        ("key response -f ua --from jsonl", 2, "disagree"),
        ("key .", 2, "two files or two folders"),
        (". absent", 1, "absent: there is no such folder"),
    ],
)
def test_a_failure_gives_its_reason_and_no_score(capsys, command, status, message):
    assert main(["ua-score", *command.split()]) == status
    out, err = capsys.readouterr()
    assert not out
    assert message in err


@pytest.fixture
def folders():
    for folder in "gold/en_a", "system":
        Path(folder).mkdir(parents=True)
    for name in "en_a/en_a-corefud-dev.conllu", "en_b-corefud-dev.conllu", "en_c-corefud-dev.conllu":
        write(read("key"), f"gold/{name}", "ua-exploded")
    write(read("key"), "system/en_a.jsonl", "jsonl")
    write(read("response"), "system/en_b-corefud-dev.conllu", "ua-exploded")
    write(read("response"), "system/stray.conllu", "ua-exploded")


def test_two_folders_give_a_table_in_which_a_missing_response_scores_zero(capsys, folders):
    assert main(["ua-score", "gold", "system", "-m", "muc"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith(
        "F1                 muc\n"
        "en_a            100.00\n"
        "en_b             50.00\n"
        "en_c (missing)    0.00\n"
        "macro-average    50.00\n"
    )  # fmt: skip
    assert "en_c-corefud-dev.conllu: has no response in system, so it scores 0" in err
    assert "stray.conllu: has no key" in err


def test_the_json_of_two_folders_is_the_macro_average_with_each_corpus(capsys, folders):
    result = json.loads(printed(capsys, "score gold system -x --json"))
    assert result["muc"] == {"recall": 0.5, "precision": 0.5, "f1": 0.5}
    assert result["conll"] == pytest.approx((1 + (1 / 2 + 4 / 9 + 2 / 3) / 3) / 3)
    assert (list(result["corpora"]), result["missing"]) == (["en_a", "en_b", "en_c"], ["en_c"])
