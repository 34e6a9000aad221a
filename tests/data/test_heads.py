import pytest

import corefsys
from corefsys.data.heads import move_heads, syntactic_head
from tests.support.conllu import document


def nodes(*edges):
    """A node for each argument: a word's is ``HEAD`` or ``HEAD DEPS``, and an empty node's ``~ DEPS``."""
    result = document(" ".join("~" if edge[0] == "~" else "w" for edge in edges)).nodes
    for node, edge in zip(result, edges, strict=True):
        head, _, node.deps = edge.partition(" ")
        node.head = head.strip("~")
    return result


def test_the_root_of_a_treelet_is_the_head():
    the, dog, _ = nodes("2", "3", "0")
    assert syntactic_head([the, dog], the) is dog


def test_an_empty_node_heads_the_words_that_hang_on_it_in_the_enhanced_graph():
    _, red, one = nodes("0 0:root", "1 2.1:amod", "~ 1:obj")
    assert syntactic_head([red, one], red) is one


def test_a_word_heads_the_empty_node_that_hangs_on_it():
    _, zero, verb = nodes("0 0:root", "~ 2:nsubj", "1 1:ccomp")
    assert syntactic_head([zero, verb], zero) is verb


def test_a_candidate_that_governs_the_others_through_outside_words_wins():
    low, _, top = nodes("2", "3", "0")
    assert syntactic_head([low, top], low) is top


def test_an_empty_node_stands_where_its_parent_does():
    low, _, zero = nodes("2 2:obj", "0 0:root", "~ 2:nsubj")
    assert syntactic_head([low, zero], low) is zero


def test_a_tie_keeps_the_original_head_only_if_it_is_a_candidate():
    _, the, first, second = nodes("0", "3", "1", "1")
    assert syntactic_head([the, first, second], second) is second
    assert syntactic_head([the, first, second], the) is first


def test_a_cycle_of_empty_nodes_gives_the_first():
    _, one, other = nodes("0", "~ 1.2:dep", "~ 1.1:dep")
    assert syntactic_head([one, other]) is one


@pytest.mark.parametrize("name", ["es_ancora-corefud-train", "es_ancora-corefud-dev", "ru_rucor-corefud-dev"])
def test_published_heads_are_restored_after_a_reset(shared, name):
    documents = corefsys.read(shared / "corpora" / name.partition("-")[0] / f"{name}.conllu")
    published = {mention: mention.head for one in documents for mention in one.mentions}
    for mention in published:
        mention.head = mention.nodes[0]
    move_heads(published)
    assert sum(mention.head is head for mention, head in published.items()) >= 0.99 * len(published)
