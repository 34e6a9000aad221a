import json

import pytest

from corefsys.data.errors import DataError
from corefsys.data.formats import jsonl
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source
from tests.support.conllu import document, forms

RECORD = {
    "doc_key": "nw/a_0",
    "sentences": [["Ann", "Lee", "left"], ["She", "ran"]],
    "speakers": [["-", "-", "-"], ["Bo Ek", "a|b"]],
    "clusters": [[[0, 1], [1, 3]], [[4, 4]]],
}


def line(**changes):
    return json.dumps({**RECORD, **changes})


def read(text):
    return jsonl.read(Source.from_text(text, "in.jsonl"))


def write(*documents):
    losses = Losses()
    return jsonl.write(documents, losses), losses.counts


def test_offsets_are_inclusive_and_run_through_the_document():
    (only,) = read("\n" + line())
    assert forms(only) == {"e1": ["Ann Lee", "Lee left She"], "e2": ["ran"]}
    assert [sentence.speaker for sentence in only.sentences] == [None, "Bo Ek"]
    assert (only.id, only.line_number, only.words[-1].line_number) == ("nw/a_0", 2, 2)


def test_a_record_is_written_back_whole():
    text, losses = write(*read(line()))
    assert (json.loads(text), losses) == (RECORD, {})


def test_whole_offsets_may_be_written_with_a_point():
    assert forms(read(line(clusters=[[[0.0, 1.0]]]))[0]) == {"e1": ["Ann Lee"]}


@pytest.mark.parametrize("text", [line(), json.dumps([RECORD], indent=1), f"// a title\n{line()}"])
def test_json_in_any_layout_is_detected(text):
    assert jsonl.detect(Source.from_text(text))


def test_only_sentences_are_required():
    (only,) = read('{"sentences": [[], ["Hi"]]}')
    assert (only.id, len(only.sentences), only.entities) == (None, 1, [])


def test_predictions_take_the_place_of_clusters_and_unread_keys_are_named(caplog):
    assert forms(read(line(predicted_clusters=[[[3, 3]]], ner=[1]))[0]) == {"e1": ["She"]}
    assert caplog.messages == [
        "in.jsonl:1: read predicted_clusters in place of clusters",
        "in.jsonl:1: these keys are not read: 'ner'",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (line()[:-5], "this is not JSON"),
        (json.dumps(RECORD, indent=1), "put each document on one line"),
        (json.dumps([RECORD]), 'no object with "sentences"'),
        ("[" * 100_000, "nested too deeply"),
        (line(doc_key=["a"]), "doc_key is .*make it a string"),
        (line(sentences=["Ann left"]), r'sentences\[0\] is "Ann left"; make it a list of words'),
        (line(sentences=[[1]], speakers=None), r"sentences\[0\]\[0\] is 1; make it a string"),
        (line(sentences=[["a\tb"]], speakers=None), "holds a tab"),
        (line(sentences=[["\ud800"]], speakers=None), "half a character"),
        (line(speakers=[["-"]]), "speakers has 1 item.* for 2 sentence"),
        (line(speakers=[["-"], ["-"]]), r"speakers\[0\] has 1 name.* for 3 word"),
        (line(clusters=[[0, 1]]), r"clusters\[0\]\[0\] is 0; a mention is two whole numbers"),
        (line(clusters=[[[0, 1.5]]]), "two whole numbers"),
        (line(clusters=[[[0, True]]]), "two whole numbers"),
        (line(clusters=[[[4, 5]]]), r"\[4, 5\], is no span of 5 word"),
        (line(clusters=[[[-1, 0]]]), "is no span"),
        (line(clusters=[[[2, 1]]]), "is no span"),
        (line(clusters=[[[0, 1]] * 1001]), "limit of 1,000 mentions"),
        (line(subtoken_map=[0]), "these are subwords"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_wrong_shape_is_named_with_its_line(text, message):
    with pytest.raises(DataError, match=f"in.jsonl:2: .*{message}"):
        read(f"{line()}\n{text}")


def test_a_form_with_a_line_separator_stays_on_its_line():
    text, _ = write(*read('{"sentences": [["a\\u2028b", "New York"]]}'))
    assert [json.loads(one)["sentences"] for one in text.splitlines()] == [[["a\u2028b", "New York"]]]


def test_all_that_is_dropped_is_counted():
    only = document(
        "a/(e1[1/2]-person-2) b c/(e1[2/2]-person-2) ~/(e1-person-1) d/(e2--1-minspan:1,link:x)|Bridge=e1<e2",
        "del=2 de/(e3)|SplitAnte=e1<e3,e2<e3 el/(e4--2 it/e4)|Gloss=it rains/(e5)",
    )
    only.entities[-1].referring = False
    only.deixis = document("x/(e1)").entities
    text, losses = write(only)
    assert json.loads(text)["clusters"] == [[[2, 2]], [[3, 3]], [[4, 4]], [[5, 6]]]
    assert losses == {
        "non-referring markables": 1,
        "discourse deixis mentions": 1,
        "parts of discontinuous mentions": 1,
        "zero mentions": 1,
        "mention attributes": 1,
        "minimal spans": 1,
        "mention heads": 1,
        "entity types": 1,
        "bridging links": 1,
        "split antecedents": 2,
        "empty nodes": 1,
        "multiword tokens": 1,
        "dependency trees": 2,
        "UPOS tags": 8,
        "MISC attributes": 1,
        "comments": 4,
    }


def test_a_shortened_mention_does_not_take_the_span_of_another():
    text, losses = write(document("a/(e1[1/2]--1)(e2) b c/(e1[2/2]--1)"))
    assert (json.loads(text)["clusters"], losses["mentions that would repeat another's span"]) == ([[[0, 0]]], 1)


def test_a_document_too_long_to_be_read_back_is_not_written():
    (long,) = read(line())
    long.words[0].form = "\u2028" * 170_000
    with pytest.raises(DataError, match=r"in.jsonl:1: .*'nw/a_0' would pass the limit of 1 MB.*divide the document"):
        write(long)
