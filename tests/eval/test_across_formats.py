import json

import pytest

from corefsys import DataError, Document, read, score, ua_score, write
from corefsys.data.formats.registry import WRITABLE
from tests.support.exploded import exploded, parse


def jsonl(*documents):
    """Each document is (name, "a b . c"). Its first two words corefer."""
    records = (
        {"doc_key": name, "sentences": [part.split() for part in text.split(".")], "clusters": [[[0, 0], [1, 1]]]}
        for name, text in documents
    )
    return parse("".join(json.dumps(record) + "\n" for record in records))


KEY = exploded("a/(1:a) b/(1:b) c", "# newdoc id = b", "d/(1:a) e/(1:b)")


@pytest.mark.parametrize(
    "documents",
    [
        [("a", "a . b c"), ("b", "d e")],
        [("b", "d e"), ("a", "a b c")],
        [("b_0", "d e"), ("(a); part 000", "a b c")],
        [("second", "d e"), ("first", "a b c")],
    ],
)
def test_sentences_order_and_the_spelling_of_names_may_differ(documents):
    assert ua_score(parse(KEY), jsonl(*documents)).conll == 1


@pytest.mark.parametrize(
    ("documents", "message"),
    [
        (
            [("a", "a B c"), ("b", "d e")],
            r"in:1: the response has the word 'B' where the key \(in:4\) has the word 'b'",
        ),
        ([("x", "a B c"), ("y", "d e")], r"in:1: the response has the word 'B' where the key \(in:4\)"),
        ([("a", "a b"), ("b", "d e")], r"has the end of document 'a' where the key \(in:5\) has the word 'c'"),
        ([("a", "a b c")], r"in: the response lacks document 'b' of the key \(in:7\)"),
        ([("a", "a b c"), ("b", "d e"), ("c", "f g")], r"in:3: the response has document 'c', which the key \(in\) l"),
    ],
)
def test_texts_that_differ_are_refused(documents, message):
    with pytest.raises(DataError, match=message):
        ua_score(parse(KEY), jsonl(*documents))


def test_in_one_format_the_names_must_agree():
    with pytest.raises(DataError, match=r"has document 'y' where the key \(in:1\) has document 'x'"):
        ua_score(jsonl(("x", "a b")), jsonl(("y", "a b")))


def test_unchecked_words_must_still_be_as_many():
    assert ua_score(jsonl(("x", "a b")), jsonl(("x", "A B")), check_words=False).conll == 1
    with pytest.raises(DataError, match="the word 'A'"):
        ua_score(jsonl(("x", "a b")), jsonl(("x", "A B C")), check_words=False)


def test_conll_files_of_one_layout_get_a_warning_for_differing_words(caplog):
    key, response = (parse(f"#begin document d\nd 0 0 a (1)\nd 0 1 {form} (1)\n#end document\n") for form in "bB")
    assert ua_score(key, response).conll == 1
    assert "in:3: the response has the word 'B' where the key (in:3) has the word 'b'" in caplog.text


@pytest.mark.parametrize("match", ["exact", "head", "partial"])
@pytest.mark.parametrize("format", WRITABLE)
def test_a_converted_key_is_a_perfect_response(annotate, tmp_path, format, match):
    write(annotate("1-3* 5 | 6-7* 8", {"2.1": "2:nsubj"}), tmp_path / "key")
    write(read(tmp_path / "key"), tmp_path / "response", format)
    assert score(tmp_path / "key", tmp_path / "response", match=match).conll == 1


def test_a_response_without_heads_takes_them_from_the_keys_tree(annotate, tmp_path, caplog):
    key = annotate("1-3* 5")
    for word, head in zip(key.words, "33404444", strict=True):
        word.head = head
    write(annotate("2-3 5"), tmp_path / "response", "jsonl")
    assert score(key, tmp_path / "response").conll == 1
    assert "response: has no heads" in caplog.text


def test_two_files_without_heads_are_matched_exactly(annotate, tmp_path):
    write(annotate("1-3 5"), tmp_path / "key", "jsonl")
    write(annotate("1-2 5"), tmp_path / "response", "conll-2012")
    report = score(tmp_path / "key", tmp_path / "response")
    assert (report["muc"].f1, report.settings.match) == (0, "exact")


def test_a_zero_between_sentences_is_placed_by_the_words_around_it():
    key = Document.from_words([["a"], ["b"]], "a")
    entity = key.add_entity()
    entity.add_mention(key.words[:1])
    entity.add_mention([key.sentences[1].add_empty_node(0)])
    assert ua_score(key, parse(exploded("a/(1:a) ~/(1:z)", "b")), zeros="linear").conll == 1


def test_zeros_that_the_other_format_cannot_hold_get_a_warning(annotate, tmp_path, caplog):
    write(key := annotate("1 2.1 3", {"2.1": "2:nsubj"}), tmp_path / "response", "jsonl")
    assert score(key, tmp_path / "response")["muc"].recall == 0.5
    assert "response: jsonl cannot hold zeros, so the other file's 1 count as errors" in caplog.text
