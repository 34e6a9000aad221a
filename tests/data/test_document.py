import pytest

from corefsys.data.errors import DataError
from tests.support.conllu import document, forms


def test_mention_text_follows_spacing_and_multiword_tokens():
    read = document("Voy/(e1 ~ al=2 a el/(e2 mar/e2)|SpaceAfter=No ./e1)")
    assert [mention.text for mention in read.mentions] == ["Voy al mar.", "el mar"]


def test_empty_nodes_are_numbered_after_those_already_there():
    sentence = document("a ~ b").sentences[0]
    for after in (1, 0, 2, 0):
        sentence.add_empty_node(after)
    assert [str(node.id) for node in sentence.nodes] == ["0.1", "0.2", "1", "1.1", "1.2", "2", "2.1"]


def test_parents_come_from_head_or_from_deps():
    root, zero, word = document("a ~ b").nodes
    assert (root.parent, zero.parent, word.parent) == (None, root, root)


def test_removing_its_last_mention_removes_an_entity():
    read = document("a/(e1) b/(e2) c/(e2)")
    read.remove_mentions(read.mentions[:2])
    assert forms(read) == {"e2": ["c"]}


def test_a_new_entity_gets_an_unused_id():
    assert document("a/(e7) b/(x)").add_entity().id == "e8"


def test_a_head_must_be_inside_its_mention():
    read = document("a b")
    with pytest.raises(DataError, match="not one of the mention's nodes"):
        read.add_entity().add_mention(read.nodes[:1], read.nodes[1])
