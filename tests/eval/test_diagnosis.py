import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys.eval.diagnosis import Kind, Recall, diagnose
from corefsys.eval.scorer import score
from corefsys.eval.settings import Settings
from tests.support.conllu import document
from tests.support.strategies import documents


def findings(key, response, **settings):
    (only,) = diagnose(document(key), document(response), Settings(**settings)).documents
    return [
        (one.kind, [mention.text for mention in one.key], [mention.text for mention in one.response], one.note)
        for one in only.findings
    ]


def test_missed_and_spurious_mentions():
    assert findings("a/(e1) b/(e1) c/(e1) d", "a/(e1) b/(e1) c d/(e1)") == [
        (Kind.MISSED, ["c"], [], ""),
        (Kind.SPURIOUS, [], ["d"], ""),
    ]


def test_a_mention_left_alone_is_missed_unless_singletons_count():
    sides = "a/(e1) b/(e1) c/(e1)", "a/(e1) b/(e1) c/(e2)"
    assert findings(*sides) == [(Kind.MISSED, ["c"], [], "a singleton in the response")]
    assert findings(*sides, singletons=True) == [(Kind.SPLIT, ["a", "c"], ["a", "c"], "parts of 2 + 1 mentions")]


def test_the_match_decides_whether_a_boundary_is_wrong():
    sides = "the/(e1--2 cat/e1) it/(e1)", "the cat/(e1) it/(e1)"
    assert findings(*sides, match="exact") == [(Kind.BOUNDARY, ["the cat"], ["cat"], "too short")]
    assert findings(*sides, match="head") == [(Kind.TOLERATED, ["the cat"], ["cat"], "too short")]
    assert diagnose(*map(document, sides), Settings()).errors == 0


def test_a_wrong_head_is_one_error():
    assert findings("the/(e1--2 cat/e1) it/(e1)", "the/(e1--1 cat/e1) it/(e1)") == [
        (Kind.BOUNDARY, ["the cat"], ["the cat"], "head “the” for “cat”")
    ]


def test_a_possessor_is_no_near_miss_of_its_phrase():
    found = findings("his/(e1--3 old cat/e1) it/(e1) a/(e1)", "his/(e1) old cat it/(e1) a/(e1)")
    assert [one[0] for one in found] == [Kind.MISSED, Kind.SPURIOUS]


def test_a_merge_is_a_split_seen_from_the_other_side():
    two, one = "a/(e1) b/(e1) c/(e2) d/(e2)", "a/(e1) b/(e1) c/(e1) d/(e1)"
    assert findings(two, one) == [(Kind.MERGED, ["a", "c"], ["a", "c"], "parts of 2 + 2 mentions")]
    assert findings(one, two) == [(Kind.SPLIT, ["a", "c"], ["a", "c"], "parts of 2 + 2 mentions")]


@pytest.mark.parametrize(
    ("key", "response", "kinds"),
    [
        ("a/(e1) b/(e1) ~/(e1)", "a/(e1) b/(e1)", [Kind.MISSED_ZERO]),
        ("a/(e1) b/(e1)", "a/(e1) b/(e1) ~/(e1)", [Kind.SPURIOUS_ZERO]),
        ("a/(e1) b/(e1) ~/(e1)", "a/(e1) ~/(e1) b/(e1)", []),
        ("a/(e1) b ~/(e1)", "a b/(e1) ~/(e1)", [Kind.MISSED, Kind.SPURIOUS, Kind.ZERO_LINK]),
    ],
)
def test_zeros_have_their_own_kinds(key, response, kinds):
    assert [one[0] for one in findings(key, response)] == kinds


def test_recall_by_kind_and_by_distance():
    key = document("Ann/(e1) she/(e1)", "rain", "her/(e1)", "x ~/(e1)")
    response = document("Ann/(e1) she/(e1)", "rain/(e2)", "her/(e2)", "x")
    for word, upos in zip(key.words, ["PROPN", "PRON", "NOUN", "PRON", "X"], strict=True):
        word.upos = upos
    diagnosis = diagnose(key, response, Settings())
    assert diagnosis.recall_by_kind == {
        "name": Recall(1, 1, 0, 0),
        "pronoun": Recall(2, 2, 2, 1),
        "zero": Recall(1, 0, 1, 0),
    }
    assert diagnosis.recall_by_distance == {"0": Recall(1, 1, 1, 1), "1": Recall(1, 0, 1, 0), "2": Recall(1, 1, 1, 0)}


def test_a_span_in_two_entities_is_no_error_against_itself():
    text = "a/(e1)(e2) b/(e1) c/(e2)"
    assert findings(text, text) == []


@given(documents(), st.sampled_from(["exact", "partial", "head"]), st.booleans())
def test_a_document_has_no_errors_against_itself(one, match, singletons):
    assert not any(diagnose(one, one, Settings(match, singletons)).counts.values())


@pytest.mark.parametrize("corpus", ["es_ancora", "cs_faust", "ru_rucor"])
def test_real_errors_account_for_the_scorers_unpaired_mentions(shared, corpus):
    from corefsys import read

    key, response = (read(shared / "corpora" / corpus / f"{corpus}-corefud-dev.conllu")[:6] for _ in range(2))
    assert not any(diagnose(key, response, Settings()).counts.values())
    for one in response:
        one.remove_mentions(one.mentions[::4])
    diagnosis, report = diagnose(key, response, Settings()), score(key, response, metrics=["conll", "mention"])
    lost = sum(diagnosis.counts[kind] for kind in (Kind.MISSED, Kind.MISSED_ZERO, Kind.BOUNDARY))
    mentions = sum(one.mentions for one in diagnosis.recall_by_kind.values())
    assert 0 < lost == round(mentions * (1 - report["mention"].recall))
    assert diagnosis.report.conll == report.conll
