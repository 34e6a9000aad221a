"""Real files through the two Universal Anaphora formats, and theirs through CorefUD."""

import pytest

import corefsys
from tests.support.conllu import annotation
from tests.support.exploded import layers
from tests.support.validator import assert_valid

CORPORA = ["cs_faust", "en_gum", "en_litbank", "es_ancora", "ru_rucor"]
COMPACT = [f"GUM_{name}{scheme}.conllu" for name in ("bio_byron", "news_iodine") for scheme in ("", ".ontogum")]


def trip(documents, path, *formats):
    for format in formats:
        corefsys.write(documents, path, format)
        documents = corefsys.read(path)
        assert documents[0].format == format
    return documents


def text(document):
    sentences = [(one.id, one.speaker, one.text) for one in document.sentences]
    return document.id, sentences, [(node.line.split("\t")[:9], node.misc) for node in document.nodes]


def in_words(document):
    """What exploded files hold: no empty node inside a mention, and the ends of a minimal span or else the head."""

    def span(mention):
        return [node.position for node in ([mention.head] if mention.is_zero else mention.words)]

    def core(mention):
        nodes = [mention.head] if mention.is_zero else [one for one in mention.minimal if not one.is_empty]
        return [node.position for node in nodes[:1] + nodes[-1:] or [mention.head] * 2]

    def name(entity):
        return sorted(map(span, entity.mentions))

    return sorted(
        (
            sorted((span(one), core(one), one.type, sorted(one.attributes.items())) for one in entity.mentions),
            sorted((span(link.anaphor), name(link.antecedent), link.relation) for link in entity.bridges),
            sorted(map(name, entity.split_antecedents)),
        )
        for entity in document.entities
    )


@pytest.mark.parametrize("corpus", CORPORA)
@pytest.mark.parametrize(("format", "held"), [("ua-compact", annotation), ("ua-exploded", in_words)])
def test_a_corpus_survives_a_trip(shared, tmp_path, corpus, format, held):
    documents = corefsys.read(shared / "corpora" / corpus / f"{corpus}-corefud-dev.conllu")
    back = trip(documents, tmp_path / "out", format, "corefud")
    assert list(map(text, back)) == list(map(text, documents))
    assert list(map(held, back)) == list(map(held, documents))


@pytest.mark.parametrize("name", COMPACT)
def test_a_compact_file_keeps_its_bytes_and_survives_valid_corefud(shared, tmp_path, name):
    path, out = shared / "formats" / "ua-compact" / name, tmp_path / "out.conllu"
    documents = corefsys.read(path)
    for format in (None, "ua-compact"):
        corefsys.write(documents, out, format, strict=True)
        assert out.read_text().rstrip() == path.read_text().rstrip()
    middle = trip(documents, out, "corefud")
    assert_valid(out)
    assert list(map(annotation, trip(middle, out, "ua-compact"))) == list(map(annotation, documents))


def test_the_exploded_file_survives_its_own_format_and_corefud(shared, tmp_path):
    documents = corefsys.read(shared / "formats" / "ua-exploded" / "light_dev.2022.CONLLUA")
    assert (len(documents), sum(len(one.words) for one in documents)) == (21, 11824)
    assert sum(len(entity.bridges) for one in documents for entity in one.entities) == 424
    again = trip(documents, tmp_path / "out", "ua-exploded")
    for one, other in zip(documents, again, strict=True):
        assert (layers(one.entities), layers(one.deixis)) == (layers(other.entities), layers(other.deixis))
    back = trip(documents, tmp_path / "out", "corefud", "ua-exploded")
    for one, other in zip(documents, back, strict=True):
        one.remove_entities(entity for entity in one.entities if not entity.referring)
        for entity in one.entities:
            entity.bridges = [bridge for bridge in entity.bridges if bridge.antecedent is not entity]
            for bridge in entity.bridges:
                bridge.anchor = None
        assert (text(one), layers(one.entities)) == (text(other), layers(other.entities))
