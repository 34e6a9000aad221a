"""Trips between CorefUD and CoNLL-2012, JSON lines and CorefUD 0.1."""

import pytest
from hypothesis import given

import corefsys
from corefsys.data.formats import conll2012, corefud, corefud_01, jsonl, registry
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source
from tests.support import strategies
from tests.support.conllu import annotation, parse
from tests.support.validator import validate

CORPORA = ["en_gum", "es_ancora", "cs_faust", "ru_rucor", "en_litbank"]
CROSSING = "mentions that cross another of their entity"
REPEATED = "mentions that would repeat another's span"


def trip(documents, module):
    losses = Losses()
    source = Source.from_text(module.write(documents, losses))
    assert registry.module(registry.detect(source)) is module or not any(one.entities for one in documents)
    return module.read(source), losses.counts


def text_of(documents):
    return [
        (one.id, [(sentence.speaker, [word.form for word in sentence.words]) for sentence in one.sentences])
        for one in documents
    ]


def word_spans(document):
    """Each entity's mentions as sets of word offsets, cut down to the run of words around the head."""
    index = {word: offset for offset, word in enumerate(document.words)}

    def run(mention):
        offsets = {index[word] for word in mention.words}
        first = last = index.get(mention.head, min(offsets))
        while first - 1 in offsets:
            first -= 1
        while last + 1 in offsets:
            last += 1
        return first, last

    return [spans for entity in document.entities if (spans := sorted(run(m) for m in entity.mentions if m.words))]


def assert_spans_survive(documents, module):
    back, losses = trip(documents, module)
    assert text_of(back) == text_of(documents)
    missing = 0
    for before, after in zip(map(word_spans, documents), map(word_spans, back), strict=True):
        assert all(any(set(spans) <= set(original) for original in before) for spans in after)
        dropped = sum(map(len, before)) - sum(map(len, after))
        assert dropped or sorted(after) == sorted(before)
        missing += dropped
    assert missing == losses.get(CROSSING, 0) + losses.get(REPEATED, 0)
    assert losses.get("zero mentions", 0) == sum(not one.words for each in documents for one in each.mentions)
    return missing


@pytest.mark.parametrize("module", [conll2012, jsonl])
@given(document=strategies.documents())
def test_spans_of_words_survive_or_are_counted(module, document):
    before = corefud.write([document])
    assert_spans_survive([document], module)
    assert corefud.write([document]) == before


@given(strategies.documents(cross_sentence=False))
def test_all_annotation_within_sentences_survives_corefud_01(document):
    before = corefud.write([document])
    (back,), losses = trip([document], corefud_01)
    assert (annotation(back), losses) == (annotation(document), {})
    assert corefud.write([document]) == before


@given(strategies.documents())
def test_corefud_01_keeps_the_head_of_a_mention_across_sentences(document):
    (back,), losses = trip([document], corefud_01)
    crossing = sum(one.nodes[0].sentence is not one.nodes[-1].sentence for one in document.mentions)
    assert losses.get("parts of mentions across sentences", 0) + losses.get(REPEATED, 0) == crossing
    assert len(back.mentions) == len(document.mentions) - losses.get(REPEATED, 0)
    assert {one.head.position for one in back.mentions} <= {one.head.position for one in document.mentions}


@pytest.fixture(scope="module", params=CORPORA)
def corpus(request, shared):
    return corefsys.read(shared / "corpora" / request.param / f"{request.param}-corefud-dev.conllu")


@pytest.mark.parametrize("module", [conll2012, jsonl])
def test_a_corpus_keeps_its_spans_of_words(corpus, module):
    assert assert_spans_survive(corpus, module) <= sum(len(one.mentions) for one in corpus) / 100


def test_a_corpus_survives_corefud_01_whole(corpus):
    back, losses = trip(corpus, corefud_01)
    assert losses == {}
    assert list(map(annotation, back)) == list(map(annotation, corpus))

    def columns(documents):
        return [(node.line.rpartition("\t")[0], node.misc) for one in documents for node in one.nodes]

    assert columns(back) == columns(corpus)


@pytest.mark.parametrize(("folder", "module"), [("conll-2012", conll2012), ("corefud-0.1", corefud_01)])
def test_real_files_survive_corefud(shared, folder, module):
    paths = sorted((shared / "formats" / folder).glob("*.conll*"))
    assert paths
    for path in paths:
        documents = corefsys.read(path)
        back = parse(corefud.write(documents))
        assert documents[0].format == folder
        assert (text_of(back), annotation(back[0])) == (text_of(documents), annotation(documents[0]))
        again, _ = trip(back, module)
        assert sorted(word_spans(again[0])) == sorted(word_spans(documents[0]))
        assert module is conll2012 or annotation(again[0]) == annotation(documents[0])


def test_real_corefud_01_files_become_corefud_with_no_fault_but_their_own(shared, tmp_path):
    paths = sorted((shared / "formats" / "corefud-0.1").glob("*.conllu"))
    documents = [document for path in paths for document in corefsys.read(path)]
    assert sum(len(one.mentions) for one in documents) == sum(path.read_text().count("ClusterId=") for path in paths)
    corefsys.write(documents, tmp_path / "out.conllu", "corefud")
    # Two mentions of one entity overlap in the source itself. Brackets can show them, so both are kept.
    (fault,) = [line for line in validate(tmp_path / "out.conllu", "cs").stdout.splitlines() if line.startswith("[")]
    assert "cmpr9410-001-p4s2" in fault
    assert "crossing-mentions-same-entity" in fault
