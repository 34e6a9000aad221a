"""The syntactic head of a mention, by the rules of section 4.6 of the CorefUD 0.1 report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from corefsys.data.entity import Mention
from corefsys.data.sentence import Node


def move_heads(mentions: Iterable[Mention]) -> int:
    """Move each mention's head to its syntactic head, and count those that moved."""
    moved = 0
    for mention in mentions:
        head = syntactic_head(mention.nodes, mention.head)
        moved += head is not mention.head
        mention.head = head
    return moved


def syntactic_head(nodes: Sequence[Node], original: Node | None = None) -> Node:
    """The head of a span whose nodes are in order. Where the trees leave a choice, ``original`` wins, or the first."""
    inside = set(nodes)
    # An empty node has no parent in the basic tree, so it is always a candidate at first.
    candidates = [node for node in nodes if node.is_empty or node.parent not in inside]
    if len(candidates) > 1:
        # The enhanced graph may have cycles, as between a noun and its relative clause, and then rules out all.
        candidates = [node for node in candidates if inside.isdisjoint(_enhanced_parents(node))] or candidates
    if len(candidates) > 1:
        candidates = _governing(candidates) or candidates
    return original if original is not None and original in candidates else candidates[0]


def _enhanced_parents(node: Node) -> Iterator[Node]:
    return filter(None, (node.sentence.node(edge.parent) for edge in node.dependencies))


def _governing(candidates: Sequence[Node]) -> list[Node]:
    """The candidates that govern all others in the basic tree. Empty nodes under one word tie."""
    places = [_place_in_tree(node) for node in candidates]
    above_all = set.intersection(*(set(_path_to_root(place)) for place in set(places)))
    return [node for node, place in zip(candidates, places, strict=True) if place in above_all]


def _place_in_tree(node: Node) -> Node:
    """A word stands for itself, and the nearest word above an empty node for that node."""
    return next((above for above in _path_to_root(node) if not above.is_empty), node)


def _path_to_root(start: Node) -> Iterator[Node]:
    seen = set()
    node: Node | None = start
    while node is not None and node not in seen:
        seen.add(node)
        yield node
        node = node.parent
