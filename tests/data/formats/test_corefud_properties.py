from itertools import combinations

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from corefsys.data.errors import DataError
from corefsys.data.formats import corefud
from tests.support.conllu import annotation, conllu, parse
from tests.support.strategies import documents
from tests.support.validator import assert_valid


@settings(max_examples=200)
@given(documents())
def test_what_is_written_reads_back_and_then_keeps_every_byte(document):
    text = corefud.write([document])
    (read,) = parse(text)
    assert annotation(read) == annotation(document)
    assert corefud.write_as_read([read]) == text


@given(documents(), st.data())
def test_edits_to_a_read_document_read_back(document, data):
    (read,) = parse(corefud.write([document]))
    read.remove_mentions(data.draw(st.sets(st.sampled_from(read.mentions), max_size=3)))
    for mention in read.mentions[:1]:
        mention.head = data.draw(st.sampled_from(mention.nodes))
    assert annotation(parse(corefud.write_as_read([read]))[0]) == annotation(read)


@given(st.lists(documents(), min_size=2, max_size=3))
def test_documents_from_several_reads_get_ids_unique_in_the_file(originals):
    read = parse(corefud.write([parse(corefud.write([document]))[0] for document in originals]))
    ids = [entity.id for document in read for entity in document.entities]
    assert len(ids) == len(set(ids))
    assert list(map(annotation, read)) == list(map(annotation, originals))


def test_written_documents_pass_the_validator(tmp_path):
    drawn = []

    @given(documents(cross_sentence=False))
    def collect(document):
        # The validator refuses mentions of one entity that overlap without nesting.
        for entity in document.entities:
            spans = [set(mention.nodes) for mention in entity.mentions]
            assume(all(not one & other or one <= other or other <= one for one, other in combinations(spans, 2)))
        document.id = f"d{len(drawn)}"
        for sentence in document.sentences:
            sentence.set_comment("sent_id", f"{document.id}-{sentence.index}")
        drawn.append(document)

    collect()
    (tmp_path / "out.conllu").write_text(corefud.write(drawn), encoding="utf-8")
    assert_valid(tmp_path / "out.conllu")


_PIECES = ["(e1)", "(e1", "e1)", "(e2-x-1", "e2)", "(e1[1/2])", "(e1[2/2])", "(e1[1/2]", "e1[1/2])", "(", "-"]


@settings(max_examples=300)
@given(st.lists(st.lists(st.sampled_from(_PIECES), max_size=2).map("".join), min_size=1, max_size=4))
def test_any_brackets_are_refused_with_a_line_or_kept(values):
    text = conllu(" ".join(f"w/{value}" for value in values))
    try:
        read = parse(text)
    except DataError as error:
        assert error.line >= 5
    else:
        assert corefud.write_as_read(read) == text
