"""Hypothesis strategies for documents."""

from hypothesis import strategies as st

from corefsys.data.entity import Bridge
from corefsys.data.formats.bracket_writer import BracketWriter
from corefsys.data.sentence import Dependency, NodeId
from tests.support.conllu import document as small_document

_WORDS = st.sampled_from(["Ann", "saw", "her", "žák", "niño", "猫", "(", "a-b"])
_TYPES = st.sampled_from(["", "person", "place"])
_VALUES = st.text("ab -(),|=%:[1/2]&#<ž\t", min_size=1, max_size=6)


@st.composite
def texts(draw, zeros=True):
    """A document with trees, no entities and, if ``zeros``, empty nodes that were added after reading."""
    sentences = draw(st.lists(st.lists(_WORDS, min_size=1, max_size=6), min_size=1, max_size=3))
    document = small_document(*map(" ".join, sentences), header=None, deps=draw(st.booleans()))
    for sentence, words in zip(document.sentences, sentences, strict=True):
        for after in draw(st.lists(st.integers(0, len(words)), max_size=2 if zeros else 0)):
            sentence.add_empty_node(after, [Dependency(NodeId(draw(st.integers(1, len(words)))), "nsubj")])
    return document


@st.composite
def _spans(draw, document, cross_sentence, discontinuous):
    nodes = draw(st.sampled_from(document.sentences)).nodes
    if cross_sentence and draw(st.booleans()):
        nodes = document.nodes
    first = draw(st.integers(0, len(nodes) - 1))
    span = nodes[first : first + draw(st.integers(1, 6))]
    gaps = draw(st.sets(st.integers(1, 4), max_size=2)) if discontinuous else ()
    return tuple(node for index, node in enumerate(span) if index not in gaps)


@st.composite
def documents(draw, zeros=True, cross_sentence=True, discontinuous=True, links=True):
    """A document that can be written: mentions nest and cross, no span repeats, and no entity's brackets mislead."""
    document = draw(texts(zeros))
    entities = [document.add_entity(type=draw(_TYPES)) for _ in range(draw(st.integers(1, 4)))]
    for span in dict.fromkeys(draw(st.lists(_spans(document, cross_sentence, discontinuous), min_size=2, max_size=10))):
        attributes = draw(st.dictionaries(st.sampled_from(["link", "identity"]), _VALUES, max_size=1))
        draw(st.sampled_from(entities)).add_mention(span, draw(st.sampled_from(span)), attributes)
    writer = BracketWriter(document.nodes)
    document.remove_mentions([mention for entity in entities for mention in writer.misread_mentions(entity)])
    document.sort_entities()
    for entity in document.entities if links else ():
        others = [other for other in document.entities if other is not entity]
        if others and draw(st.booleans()):
            anaphor, relation = draw(st.sampled_from(entity.mentions)), draw(st.sampled_from(["", "part"]))
            entity.bridges.append(Bridge(anaphor, draw(st.sampled_from(others)), relation))
        if len(others) > 1 and draw(st.booleans()):
            entity.split_antecedents = draw(st.lists(st.sampled_from(others), min_size=2, unique=True))
    return document
