"""The reader and the writer on real corpora, with Udapi and the official validator as judges."""

import pytest
import udapi

import corefsys
from corefsys.data.blind import blind
from corefsys.data.corpora import DEMO_FOLDER
from tests.support.conllu import annotation
from tests.support.validator import assert_valid

DEV = [(corpus, "dev") for corpus in ("cs_faust", "en_gum", "en_litbank", "es_ancora", "ru_rucor")]
ALL = DEV + [(corpus, "train") for corpus in ("cs_faust", "en_gum", "es_ancora")]


def corpus_file(shared, corpus, split):
    return shared / "corpora" / corpus / f"{corpus}-corefud-{split}.conllu"


def our_entities(documents):
    def place(node):
        return node.sentence.id, str(node.id)

    return {
        entity.id: sorted(([*map(place, mention.nodes)], place(mention.head)) for mention in entity.mentions)
        for document in documents
        for entity in document.entities
    }


def udapi_entities(path):
    def place(node):
        return node.root.sent_id, str(node.ord)

    document = udapi.Document()
    document.from_conllu_string(path.read_text(encoding="utf-8"))
    return {
        entity.eid: sorted(([*map(place, mention.words)], place(mention.head)) for mention in entity.mentions)
        for entity in document.coref_entities
    }


@pytest.mark.parametrize(("corpus", "split"), ALL)
def test_a_corpus_keeps_every_byte_and_has_the_entities_that_udapi_finds(shared, tmp_path, corpus, split):
    path = corpus_file(shared, corpus, split)
    documents = corefsys.read(path)
    corefsys.write(documents, tmp_path / "out.conllu")
    assert (tmp_path / "out.conllu").read_bytes() == path.read_bytes()
    assert our_entities(documents) == udapi_entities(path)


@pytest.mark.parametrize(("corpus", "split"), DEV)
def test_a_corpus_rendered_afresh_is_valid_and_reads_back_equal(shared, tmp_path, corpus, split):
    path, out = corpus_file(shared, corpus, split), tmp_path / "out.conllu"
    documents = corefsys.read(path)
    for document in documents:
        for node in document.nodes:
            node.raw_misc = "|".join(node.misc)
    corefsys.write(documents, out)
    assert_valid(out)
    assert list(map(annotation, corefsys.read(out))) == list(map(annotation, corefsys.read(path)))


@pytest.mark.parametrize("corpus", ["cs_faust", "es_ancora"])
def test_a_blind_corpus_is_valid(shared, tmp_path, corpus):
    corefsys.write(map(blind, corefsys.read(corpus_file(shared, corpus, "dev"))), tmp_path / "out.conllu")
    assert_valid(tmp_path / "out.conllu")


@pytest.mark.parametrize(("split", "count"), [("train", 18), ("dev", 6)])
def test_the_demo_corpus_is_valid_and_has_zeros_in_spanish_and_czech(split, count):
    path = DEMO_FOLDER / f"demo-corefud-{split}.conllu"
    assert_valid(path, lang="en")
    documents = corefsys.read(path)
    assert len(documents) == count
    assert our_entities(documents) == udapi_entities(path)
    for document in documents:
        assert any(mention.is_zero for mention in document.mentions) == (not document.id.startswith("demo-en"))
