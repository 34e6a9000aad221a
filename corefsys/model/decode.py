"""Writes the network's prediction into a document, within what CorefUD allows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Dependency, Node


@dataclass(slots=True)
class Found:
    """A predicted mention. Positions count the document's words, and its ends lie in its head's sentence."""

    head: int
    """For a zero, the word that governs it."""
    first: int
    last: int
    entity: int
    probability: float = 1.0
    link_probability: float = 1.0
    """That it belongs to this entity or, for the entity's first mention, that it starts one."""
    relation: str | None = None
    """Set for a zero, which stands after ``last`` if ``after`` is set and otherwise before ``first``."""
    after: bool = False
    node: Node | None = None
    """The empty node of a zero that the input already had."""


def decode(document: Document, mentions: Sequence[Found], singletons: bool = True) -> None:
    """Add entities and empty nodes to a document that has no entities."""
    words = document.words
    groups: defaultdict[int, list[Found]] = defaultdict(list)
    for found in sorted(_compatible(mentions), key=lambda found: (found.head, found.relation is None)):
        groups[found.entity].append(found)
    # A doubtful mention was ranked only in case a link would confirm it.
    entities = [group for group in groups.values() if len(group) > 1 or (singletons and group[0].probability > 0.5)]

    zeros = sorted((found for group in entities for found in group if found.relation), key=lambda found: found.head)
    nodes = {id(found): _empty_node(found, words) for found in zeros}
    # Spans are cut from all nodes, so they hold the empty nodes between their ends.
    every_node = document.nodes
    places = [place for place, node in enumerate(every_node) if not node.minor]
    for group in entities:
        entity = document.add_entity("")
        for found in group:
            if found.relation:
                mention = Mention(entity, (nodes[id(found)],), nodes[id(found)])
            else:
                span = tuple(every_node[places[found.first] : places[found.last] + 1])
                mention = Mention(entity, span, words[found.head])
            mention.probability = found.link_probability
            entity.mentions.append(mention)
    document.sort_entities()
    for number, entity in enumerate(document.entities, 1):
        entity.id = f"e{number}"


def _compatible(mentions: Sequence[Found]) -> Iterable[Found]:
    """CorefUD forbids a repeated span, and two crossing mentions of one entity.

    The less likely mention shrinks to its head, which still counts under head match, and goes if that is taken too.
    """
    taken: set[tuple[int, int]] = set()
    # Two spans cross only if one holds an end of the other, so each entity's spans are filed under their words.
    covering: defaultdict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)
    sizes: defaultdict[int, int] = defaultdict(int)
    for found in mentions:
        sizes[found.entity] += 1
    for found in sorted(mentions, key=lambda found: (sizes[found.entity] == 1, -found.probability)):
        if found.relation is None:
            first, last = found.first, found.last
            crosses = any(
                start < first and end < last for start, end in covering.get((found.entity, first), ())
            ) or any(first < start and last < end for start, end in covering.get((found.entity, last), ()))
            if crosses or (first, last) in taken:
                first = last = found.first = found.last = found.head
            if (first, last) in taken:
                continue
            taken.add((first, last))
            if first < last and sizes[found.entity] > 1:
                for word in range(first, last + 1):
                    covering[found.entity, word].append((first, last))
        yield found


def _empty_node(found: Found, words: Sequence[Node]) -> Node:
    assert found.relation
    parent = words[found.head]
    edge = Dependency(parent.id, found.relation)
    if found.node is None:
        after = words[found.last].major if found.after else words[found.first].major - 1
        return parent.sentence.add_empty_node(after, [edge])
    if found.node.deps == "_":
        # A zero without DEPS crashes the official scorer.
        found.node.dependencies = [edge]
    return found.node
