"""A document's annotation in the network's terms: slots on words, and tags for the side losses."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Node
from corefsys.model.features import Integers, integers
from corefsys.model.tags import TAGS, type_number, word_tags

ZERO_SLOTS = 2
"""A word's slots 0 and 1 hold the zeros it governs, in order; 2 and 3 the spans it heads, shorter first."""
SLOTS = 4
NO_ENTITY = -1


class Anchor(NamedTuple):
    """An empty node as the network sees it."""

    parent: int  # the word that governs it
    relation: str  # "" without DEPS
    place: int  # the number of words before it


@dataclass(frozen=True, slots=True)
class Labels:
    """The M filled slots of a text with N words, in the order of head and slot.

    A zero's head is the word that governs it. An empty node that is no mention has ``NO_ENTITY``.
    """

    heads: Integers  # [M]
    slots: Integers  # [M]
    firsts: Integers  # [M]; a zero before its head stands just before this word
    lasts: Integers  # [M]; a zero after its head stands just after this word
    zero_after: Integers  # [M], 1 for a zero that stands after its head
    relations: list[str]  # [M], "" for spans
    entities: Integers  # [M]
    types: Integers  # [M]
    tags: Integers  # [N * len(TAGS)]

    def words(self, start: int, stop: int) -> Labels:
        """The labels of whole sentences, from word ``start`` up to word ``stop``."""
        rows = slice(*np.searchsorted(self.heads, [start, stop]))
        return Labels(
            heads=self.heads[rows] - start,
            slots=self.slots[rows],
            firsts=self.firsts[rows] - start,
            lasts=self.lasts[rows] - start,
            zero_after=self.zero_after[rows],
            relations=self.relations[rows],
            entities=self.entities[rows],
            types=self.types[rows],
            tags=self.tags[start * len(TAGS) : stop * len(TAGS)],
        )


def anchors(document: Document) -> dict[Node, Anchor]:
    """Each empty node's first parent that is a word, or else the word before it."""
    result = {}
    offset = 0
    for sentence in document.sentences:
        count = sentence.nodes[-1].major if sentence.nodes else 0
        for node in sentence.empty_nodes if 0 < count < len(sentence.nodes) else ():
            edges = node.dependencies
            to_words = [edge for edge in edges if not edge.parent.minor and 1 <= edge.parent.major <= count]
            parent = to_words[0].parent.major if to_words else max(node.major, 1)
            relation = next((edge.relation for edge in to_words or edges), "")
            result[node] = Anchor(offset + parent - 1, relation, offset + node.major)
        offset += count
    return result


def make_labels(document: Document) -> Labels:
    """A word keeps its two shortest spans and its first two zeros; the network has no place for more."""
    words = document.words
    index = {word: number for number, word in enumerate(words)}
    spans: defaultdict[int, dict[tuple[int, int], tuple[int, int]]] = defaultdict(dict)
    zero_entities: dict[Node, tuple[int, int]] = {}
    for number, entity in enumerate(document.entities):
        for mention in entity.mentions if entity.referring else ():
            label = number, type_number(mention.type)
            if mention.is_zero:
                zero_entities.setdefault(mention.head, label)
            else:
                spans[index[mention.head]].setdefault(_part_with_head(mention, index), label)

    rows = []  # head, slot, first, last, zero after, entity, type, relation
    for head, labels in spans.items():
        by_width = sorted(labels, key=lambda span: (span[1] - span[0], span))
        for slot, span in zip(range(ZERO_SLOTS, SLOTS), by_width, strict=False):
            rows.append((head, slot, *span, 0, *labels[span], ""))
    used: defaultdict[int, int] = defaultdict(int)
    for node, (head, relation, place) in sorted(anchors(document).items(), key=lambda one: one[0] not in zero_entities):
        if used[head] < ZERO_SLOTS:
            label = zero_entities.get(node, (NO_ENTITY, type_number("")))
            rows.append((head, used[head], min(place, head), max(place - 1, head), int(place > head), *label, relation))
            used[head] += 1
    rows.sort()
    heads, slots, firsts, lasts, zero_after, entities, types = (integers([row[at] for row in rows]) for at in range(7))
    tags = integers([word_tags(word) for word in words]).reshape(-1)
    return Labels(heads, slots, firsts, lasts, zero_after, [row[7] for row in rows], entities, types, tags)


def _part_with_head(mention: Mention, index: dict[Node, int]) -> tuple[int, int]:
    """The unbroken run of the mention's words around its head, within the head's sentence."""
    inside = {index[word] for word in mention.words if word.sentence is mention.head.sentence}
    first = last = index[mention.head]
    while first - 1 in inside:
        first -= 1
    while last + 1 in inside:
        last += 1
    return first, last
