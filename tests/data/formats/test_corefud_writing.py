import pytest

from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.formats.corefud import write, write_as_read
from tests.support.conllu import annotation, conllu, document, forms, parse
from tests.support.validator import assert_valid

HEADER = "# global.Entity = eid-etype-head-other"
VALID = {
    "padded comments": conllu("# title = ", "#", "# ", "#note  =  x\t", "a/(e1--1)", newdoc=None),
    "odd spacing": conllu("#newdoc  id=x ", "#global.Entity=eid-etype-head", "a/(e1--1)", header=None, newdoc=None),
    "header in the second document": conllu("a", "# newdoc id = b", HEADER, "b/(e1--1)", header=None),
    "header in the second sentence": conllu("a", HEADER, "b/(e1--1)", header=None),
    "header in every document": conllu("a/(e1--1)") + conllu("b/(e2--1)", newdoc="b"),
    "unsorted MISC": conllu("a/|Z=1|Entity=(e1--1-)|A=2"),
    "colon in an id": conllu("a/(d:1--1)"),
}
INVALID = {
    "no header": conllu("a/(e1-person-1)", header=None),
    "types alone": conllu("a/(person b/person)", header=None),
    "two headers": conllu("a/(e1-person-1)") + conllu("b/(place-1)", header="etype-GRP", newdoc="b"),
    "tangled parts": conllu("a/(e1[1/2] b/e1[1/2])(e1[1/2] c/e1[1/2])(e1[2/2]) d/(e1[2/2](e1) e/e1[2/2])"),
    "an id in two documents": conllu("a/(e1--1)", "# newdoc id = b", "b/(e1--1)"),
}


def ids(documents):
    return [[entity.id for entity in one.entities] for one in parse(write_as_read(documents))]


@pytest.mark.parametrize("text", VALID.values(), ids=VALID)
def test_an_odd_but_valid_file_keeps_every_byte(tmp_path, text):
    (tmp_path / "in.conllu").write_text(text)
    assert_valid(tmp_path / "in.conllu")
    assert write_as_read(parse(text)) == write(parse(text)) == text


@pytest.mark.parametrize("text", INVALID.values(), ids=INVALID)
def test_a_readable_but_invalid_file_keeps_every_byte(text):
    assert write_as_read(parse(text)) == text


def test_a_space_after_newdoc_is_no_part_of_the_id():
    assert document("a", newdoc="x y ").id == "x y"


def test_an_edited_file_with_two_headers_gets_one():
    documents = parse(INVALID["two headers"])
    documents[1].entities[0].type = "time"
    assert write_as_read(documents) == conllu("a/(e1-person-1)") + conllu("b/(1-time-1)", newdoc="b")


def test_a_later_document_written_alone_gets_the_header():
    documents = parse(conllu("a", "# newdoc id = b", "b/(e1--1)"))
    assert write_as_read(documents[1:]).startswith(f"# newdoc id = b\n{HEADER}\n")


def test_a_mention_added_before_a_late_header_brings_the_header_forward():
    documents = parse(VALID["header in the second document"])
    documents[0].add_entity().add_mention(documents[0].nodes)
    assert write_as_read(documents).startswith(f"# newdoc id = a\n{HEADER}\n")


def test_a_new_entity_neither_shares_nor_takes_the_id_of_one_in_another_document():
    documents = parse(conllu("a/(e1--1) b", "# newdoc id = b", "c/(e2--1)"))
    documents[0].add_entity().add_mention(documents[0].nodes[1:])
    assert ids(documents) == [["e1", "e3"], ["e2"]]


def test_two_reads_of_one_path_get_different_ids():
    assert ids([document("a/(e1--1)"), document("a/(e1--1)")]) == [["e1"], ["e2"]]


def test_one_document_written_twice_gets_different_ids():
    assert ids([document("a/(e1--1)")] * 2) == [["e1"], ["e2"]]


def test_grp_ids_become_unique_in_corefud():
    text = write(parse(conllu("a/(1)", "# newdoc id = b", "b/(1)", header="GRP")))
    assert text == conllu("a/(1--1)", "# newdoc id = b", HEADER, "b/(e1--1)")


def test_only_changed_lines_are_rewritten():
    read = document("a/|Z=1|Entity=(e1--1-) b/(e2--1)|SpaceAfter=No c")
    read.entities[1].type = "place"
    assert write([read]) == conllu("a/|Z=1|Entity=(e1--1-) b/(e2-place-1)|SpaceAfter=No c")


@pytest.mark.parametrize(
    "sentence",
    [
        "a/(e1--1) b/(e2--1) c/(e3--1)|Bridge=e1<e3|SplitAnte=e1<e3,e2<e3 d",
        "a/(e1--1) b/(e2--1) c/(e3--1) d/|Bridge=e1<e3",
        "a/(e1--1) b/(e2--1) c/(e3--1)|SplitAnte=e2<e3 d/|SplitAnte=e1<e3",
    ],
)
def test_links_go_with_a_removed_entity_wherever_they_stand(sentence):
    read = document(sentence)
    read.remove_entities(read.entities[:1])
    assert write([read]) == conllu("a b/(e2--1) c/(e3--1) d")


def test_crossing_mentions_of_one_entity_are_refused():
    read = document("a/(e1 b c/e1) d")
    read.entities[0].add_mention(read.nodes[1:])
    with pytest.raises(DataError, match=r"'b c d'.* crosses another mention"):
        write([read])


def test_a_new_empty_node_splits_a_mention_around_it():
    read = document("a/(e1--2 b/e1)")
    read.sentences[0].add_empty_node(1)
    (back,) = parse(write([read]))
    assert forms(back) == {"e1": ["a b"]}
    assert annotation(back) == annotation(read)


def test_the_deepest_nesting_allowed_is_written():
    text = conllu(" ".join(["a/(e1--1"] * 1000 + ["b/e1)"] * 1000))
    assert write(parse(text)) == text


def test_made_up_sentence_ids_avoid_those_in_use():
    documents = parse(write([Document.from_words([["a"]]), document("b", newdoc=None)]))
    assert [one.sentences[0].id for one in documents] == ["s2", "s1"]
