from corefsys import Document
from corefsys.data.sentence import Dependency, NodeId
from corefsys.model.labels import NO_ENTITY, make_labels


def rows(document):
    labels = make_labels(document)
    columns = (labels.heads, labels.slots, labels.firsts, labels.lasts, labels.entities)
    return list(zip(*(column.tolist() for column in columns), strict=True))


def test_a_word_keeps_its_two_shortest_spans_shorter_first():
    document = Document.from_words([["Ann", "and", "Bo", "here"]])
    for stop in (4, 1, 3):
        document.add_entity().add_mention(document.words[:stop])
    assert rows(document) == [(0, 2, 0, 0, 1), (0, 3, 0, 2, 2)]


def test_a_discontinuous_mention_is_learnt_as_the_part_with_its_head():
    document = Document.from_words([["a", "b", "c", "d"]])
    a, _, c, d = document.words
    document.add_entity().add_mention([a, c, d], head=d)
    assert rows(document) == [(3, 2, 2, 3, 0)]


def test_a_mention_across_sentences_is_cut_to_its_heads_sentence():
    document = Document.from_words([["a", "b"], ["c"]])
    document.add_entity().add_mention(document.words)
    assert rows(document) == [(0, 2, 0, 1, 0)]


def test_zeros_that_are_mentions_take_their_parents_slots_first():
    document = Document.from_words([["a"], ["b", "c", "d"]])
    sentence = document.sentences[1]
    sentence.add_empty_node(0, [Dependency(NodeId(2), "obj")])
    zero = sentence.add_empty_node(3, [Dependency(NodeId(2), "nsubj")])
    document.add_entity().add_mention([zero])
    assert rows(document) == [(2, 0, 2, 3, 0), (2, 1, 1, 2, NO_ENTITY)]
    labels = make_labels(document)
    assert (labels.relations, labels.zero_after.tolist()) == (["nsubj", "obj"], [1, 0])
