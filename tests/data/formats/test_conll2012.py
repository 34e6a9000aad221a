import json

import pytest

import corefsys
from corefsys.data import limits
from corefsys.data.errors import DataError
from corefsys.data.formats import conll2012, corefud
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source
from tests.support.conllu import document, forms, parse

ONTONOTES = """\
#begin document (bc/show); part 002
bc/show  2  0  Ann    NNP  (TOP(S(NP*)  -     -   -  Speaker#1  (PERSON)  (ARG0*)  (7)
bc/show  2  1  left   VBD  (VP*)))      leave 01  2  Bo         *         (V*)     -

#end document
"""


def text(words):
    """``text("Ann/(1) left . She/(1)")``, where a full stop ends a sentence."""
    lines = ["#begin document (a); part 000"]
    for token in words.split():
        form, _, cell = token.partition("/")
        lines.append("" if form == "." else f"a\t0\t0\t{form}\t{cell or '-'}")
    return "\n".join([*lines, "#end document", ""])


def read(content):
    return conll2012.read(Source.from_text(content, "in.conll"))


def write(*documents):
    losses = Losses()
    return conll2012.write(documents, losses), losses.counts


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("a/(1(2 b/2) c/1)", {"1": ["a b c"], "2": ["a b"]}),
        ("a/(1|(1 b/1) c/1)", {"1": ["a b c", "a b"]}),
        ("a/(1 . b/1)", {"1": ["a b"]}),
        ("a/(1 b/1)|(1 c/1)", {"1": ["a b c", "b"]}),
        ("a/(07) b/(7) c/*", {"7": ["a", "b"]}),
        ("a/(484)|(484)", {"484": ["a", "a"]}),
        ("a/(e1 b/e1)", {"e1": ["a b"]}),
        ("a b", {}),
    ],
)
def test_brackets_give_their_mentions(words, expected):
    assert forms(read(text(words))[0]) == expected


def test_entities_are_listed_by_first_completed_mention():
    (only,) = read(text("a/(1|(2 b/2)|(3) c/1)"))
    assert [entity.id for entity in only.entities] == ["3", "2", "1"]


@pytest.mark.parametrize(
    ("title", "name"),
    [("(a); part 000 ", "a"), ("(a); part 12", "a_12"), ("(a); ", "a"), ("(a (b))", "a (b)"), (" a b", "a b")],
)
def test_a_name_is_trimmed_and_written_back_as_it_was(title, name):
    (only,) = read(f"#begin document {title}\n0\tHi\t-\n#end document")
    assert only.id == name
    assert write(only)[0].startswith(f"#begin document {title.strip()}\n")


def test_a_renamed_document_is_written_under_its_new_name():
    (only,) = read(ONTONOTES)
    only.id = "new"
    assert write(only)[0].startswith("#begin document (new); part 000\n")


def test_all_columns_survive_a_trip_through_corefud():
    (only,) = read(ONTONOTES)
    ann = only.words[0]
    assert (ann.xpos, ann.misc[0], ann.line_number, ann.sentence.speaker) == (
        "NNP",
        "Parse=(TOP(S(NP*)",
        2,
        "Speaker#1",
    )
    written, _ = write(*parse(corefud.write([only])))
    assert written.split() == ONTONOTES.split()
    assert write(only)[1] == {}


def test_an_empty_last_column_does_not_make_the_form_one():
    (only,) = read("#begin document (a)\na\t0\t0\tAnn\t(1)\na\t0\t1\tleft\t\n#end document")
    assert [word.form for word in only.words] == ["Ann", "left"]


def test_gum_brackets_give_a_type_and_an_identity():
    (only,) = read("# begin document a\n0\this\t(event-1(person-2-A%2C_B-52)\n1\tlife\tevent-1)\n# end document")
    assert [(one.text, one.type, one.attributes) for one in only.mentions] == [
        ("his life", "event", {}),
        ("his", "person", {"identity": "A,_B-52"}),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text("a/(1 b"), "in.conll:2: mention 1 opens here and never closes"),
        (text("a b/1)"), "in.conll:3: mention 1 closes here but never opened"),
        (text("a/1|(2)"), "in.conll:2: .* a number without a bracket"),
        (text("a").replace("#end document", ""), "in.conll:1: this document never ends"),
        (text("a").replace("#end", "#begin"), "in.conll:3: a document begins inside another"),
        (text("a") + "b -", "in.conll:4: this line is in no CoNLL-2012 document"),
        (text("a b").replace("0\t0\tb\t-", "0"), "in.conll:3: found 2 column"),
        (text("a/" + "(1" * 1001), "in.conll:2: .* limit of 1,000 mentions"),
    ],
    ids=lambda value: value[:40],
)
def test_a_fault_is_named_with_its_line(content, message):
    with pytest.raises(DataError, match=message):
        read(content)


def test_a_document_over_the_word_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENT_WORDS", 2)
    with pytest.raises(DataError, match=r":5: .*5 million words"):
        read(text("a b . c"))


def test_skipped_text_and_comments_are_warned_of(caplog):
    assert forms(read(text("a/(1)x b/7") + "# note")[0]) == {"1": ["a"]}
    assert "in.conll:2: the last column, '(1)x'" in caplog.text
    assert "on 2 line(s)" in caplog.text
    assert "in.conll:5: comments are not read (1 in all)" in caplog.text


def test_repeats_are_dropped_with_one_warning_and_a_shared_span_is_named(tmp_path, caplog):
    (tmp_path / "a").write_text(text("a/(484)|(484) b/(484)|(484) c/(0)|(1)"))
    assert forms(corefsys.read(tmp_path / "a")[0]) == {"484": ["a", "b"], "0": ["c"], "1": ["c"]}
    repeats, shared = caplog.messages
    assert ":2: 'a' stands twice in entity 484; dropped 2" in repeats
    assert "'c' is a mention of both entity 0 and entity 1" in shared


@pytest.mark.parametrize("forced", ["ua-exploded", "corefud", "corefud-0.1", "jsonl"])
def test_forcing_another_format_is_an_error(tmp_path, forced):
    (tmp_path / "a").write_text(ONTONOTES)
    with pytest.raises(DataError, match="looks like conll-2012"):
        corefsys.read(tmp_path / "a", forced)


@pytest.mark.parametrize("second", [slice(1, 4), slice(2, 4)])
def test_a_mention_that_crosses_or_touches_another_of_its_entity_is_counted(second):
    only = document("a/(e1 b c/e1) d")
    only.entities[0].add_mention(only.words[second])
    written, losses = write(only)
    assert forms(read(written)[0]) == {"1": ["a b c"]}
    assert losses["mentions that cross another of their entity"] == 1


def test_documents_without_names_get_distinct_ones():
    written, _ = write(document("a", newdoc=None), document("b", newdoc=None))
    assert [one.id for one in read(written)] == [None, "document2"]


def test_every_scorer_case_is_read_without_a_warning(shared, caplog):
    cases = shared / "scoring" / "cases"
    records = [one for one in json.loads((cases / "expected.json").read_text()) if one["format"] == "conll"]
    names = {record[side] for record in records for side in ("key", "response")}
    assert len(names) > 40
    for name in names:
        (only,) = corefsys.read(cases / name, keep_repeats=True)
        assert (only.format, len(only.mentions)) == ("conll-2012", (cases / name).read_text().count("(") - 1)
    assert not caplog.messages


@pytest.mark.parametrize("name", ["GUM_bio_byron", "GUM_news_iodine"])
def test_gum_has_the_entities_of_its_compact_file(shared, name):
    def entities(path):
        (only,) = corefsys.read(shared / "formats" / path)
        index = {word: offset for offset, word in enumerate(only.words)}
        return sorted(
            sorted(
                ([index[word] for word in one.words], one.type, one.attributes.get("identity")) for one in e.mentions
            )
            for e in only.entities
        )

    assert entities(f"conll-2012/{name}.conll") == entities(f"ua-compact/{name}.conllu")
