import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import corefsys
from corefsys import Document
from corefsys.data.blind import blind
from corefsys.model.decode import Found, decode
from corefsys.model.labels import NO_ENTITY, make_labels
from tests.support.training import DEMO_DEV
from tests.support.validator import assert_valid


def decoded(*mentions, **options):
    document = Document.from_words([["a", "b", "c", "d", "e"]])
    decode(document, mentions, **options)
    return document


def texts(document):
    return [[mention.text or "Ø" for mention in entity.mentions] for entity in document.entities]


def test_the_less_likely_of_two_crossing_mentions_shrinks_to_its_head():
    document = decoded(Found(0, 0, 2, entity=0, probability=0.9), Found(3, 1, 3, entity=0, probability=0.6))
    assert texts(document) == [["a b c", "d"]]


def test_mentions_of_different_entities_may_cross():
    assert texts(decoded(Found(0, 0, 2, entity=0), Found(3, 1, 3, entity=1))) == [["a b c"], ["b c d"]]


def test_a_repeated_word_is_kept_for_the_entity_with_a_link():
    mentions = Found(1, 1, 1, entity=0), Found(1, 1, 1, entity=1, probability=0.4), Found(4, 4, 4, entity=1)
    assert texts(decoded(*mentions)) == [["b", "e"]]


def test_a_doubtful_zero_without_a_link_leaves_no_empty_node():
    document = decoded(Found(1, 1, 1, entity=0, probability=0.4, relation="nsubj"))
    assert len(document.nodes) == 5
    assert not document.entities


def test_singletons_can_be_left_out():
    mentions = Found(0, 0, 0, entity=0), Found(1, 1, 1, entity=1), Found(4, 4, 4, entity=1)
    assert texts(decoded(*mentions, singletons=False)) == [["b", "e"]]


def test_a_span_holds_the_zero_inside_it():
    document = decoded(Found(2, 0, 3, entity=0), Found(2, 1, 2, entity=1, relation="nsubj"))
    span, zero = document.mentions
    assert [str(node.id) for node in span.nodes] == ["1", "1.1", "2", "3", "4"]
    assert (span.head.form, zero.head.deps) == ("c", "3:nsubj")


def any_output(document, rng):
    """Slots filled at random, with any ends within the sentence and any entity."""
    mentions, start = [], 0
    for sentence in document.sentences:
        stop = start + len(sentence.words)
        for head in range(start, stop):
            for relation in ("nsubj", "obl:arg", None, None):
                if rng.random() < 0.3:
                    ends = rng.randint(start, head), rng.randrange(head, stop)
                    entity, probability, after = rng.randrange(6), rng.random(), rng.random() < 0.5
                    mentions.append(Found(head, *ends, entity, probability, relation=relation, after=after))
        start = stop
    return mentions


def randomly_decoded(documents, rng, keep_empty_nodes):
    results = [blind(document, keep_empty_nodes) for document in documents]
    for document in results:
        decode(document, any_output(document, rng))
    return results


def spans(documents):
    mentions = (mention for document in documents for mention in document.mentions)
    return [([node.position for node in mention.nodes], mention.head.position) for mention in mentions]


@given(st.integers(), st.booleans())
def test_any_output_reads_back_as_it_was_decoded(tmp_path, seed, keep_empty_nodes):
    documents = randomly_decoded(corefsys.read(DEMO_DEV)[::2], random.Random(seed), keep_empty_nodes)
    corefsys.write(documents, tmp_path / "out.conllu")
    assert spans(corefsys.read(tmp_path / "out.conllu")) == spans(documents)


@pytest.mark.parametrize("has_deps", [True, False])
def test_any_output_passes_the_official_validator(tmp_path, has_deps):
    documents = []
    for seed in range(8):
        for document in randomly_decoded(corefsys.read(DEMO_DEV), random.Random(seed), has_deps and seed % 2):
            document.id += f"-{seed}"
            for sentence in document.sentences:
                sentence.set_comment("sent_id", f"{sentence.id}-{seed}")
            for word in () if has_deps else document.words:
                word.deps = "_"
            documents.append(document)
    corefsys.write(documents, tmp_path / "out.conllu")
    assert_valid(tmp_path / "out.conllu")


def gold_as_prediction(document):
    labels = make_labels(document)
    columns = (labels.heads, labels.firsts, labels.lasts, labels.entities, labels.zero_after)
    return [
        Found(head, first, last, entity, relation=relation or None, after=bool(after))
        for (head, first, last, entity, after), relation in zip(
            zip(*(column.tolist() for column in columns), strict=True), labels.relations, strict=True
        )
        if entity != NO_ENTITY
    ]


@pytest.mark.parametrize("corpus", ["en_gum", "es_ancora", "cs_faust"])
def test_gold_labels_in_place_of_predictions_score_at_least_97(shared, corpus):
    key = corefsys.read(shared / "corpora" / corpus / f"{corpus}-corefud-dev.conllu")
    response = [blind(document) for document in key]
    for gold, document in zip(key, response, strict=True):
        decode(document, gold_as_prediction(gold))
    conll = corefsys.score(key, response, match="head").conll
    print(f"{corpus}: {100 * conll:.2f}")
    assert conll >= 0.97
