"""How the entities of one side spread over the entities of the other: all that the entity metrics need."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

from corefsys.eval.spans import Entities

Holders = dict[int, list[int]]
"""For each mention identity, the indices of the entities that hold it."""


@dataclass(frozen=True, slots=True)
class Overlaps:
    """``counts[i][j]`` mentions of entity i are found in entity j of the other side.

    ``sets[i] = (j, weight)`` says that the set of split antecedents of entity i is found in entity j. A set counts
    in ``sizes``, but not in ``counts``.
    """

    sizes: list[int]
    other_sizes: list[int]
    counts: list[dict[int, int]]
    sets: Mapping[int, tuple[int, float]] = field(default_factory=dict)

    @property
    def weights(self) -> list[Mapping[int, float]]:
        """The counts, with each set's weight added."""
        rows: list[Mapping[int, float]] = list(self.counts)
        for entity, (other, weight) in self.sets.items():
            if weight:
                rows[entity] = {**rows[entity], other: rows[entity].get(other, 0) + weight}
        return rows

    @property
    def kept_links(self) -> list[float]:
        """For each entity, its pairs of mentions that are found together. A pair weighs the product of its ends."""
        kept: list[float] = [sum([n * (n - 1) for n in row.values()]) // 2 for row in self.counts]
        for entity, (other, weight) in self.sets.items():
            kept[entity] += weight * self.counts[entity].get(other, 0)
        return kept


class Compared(Protocol):
    """What an entity metric is computed from."""

    @property
    def key_overlaps(self) -> Overlaps: ...

    @property
    def response_overlaps(self) -> Overlaps: ...

    @property
    def ceaf_overlaps(self) -> Overlaps: ...


@dataclass(frozen=True)
class Comparison:
    """Two lists of entities. The tables give the identity under which a mention is looked for on the other side."""

    key: Entities
    response: Entities
    to_response: dict[int, int]
    to_key: dict[int, int]

    @cached_property
    def response_holders(self) -> Holders:
        return holders(self.response)

    @cached_property
    def key_overlaps(self) -> Overlaps:
        return count_overlaps(self.key, self.response, self.response_holders, self.to_response)

    @cached_property
    def response_overlaps(self) -> Overlaps:
        return count_overlaps(self.response, self.key, holders(self.key), self.to_key)

    @cached_property
    def ceaf_overlaps(self) -> Overlaps:
        """CEAF finds a mention in every entity that holds its partner; the other metrics only in the last."""
        if len(self.response_holders) == sum(map(len, self.response)):
            return self.key_overlaps
        return count_overlaps(self.key, self.response, self.response_holders, self.to_response, in_every=True)


def holders(entities: Entities) -> Holders:
    result: Holders = {}
    for index, spans in enumerate(entities):
        for span in spans:
            if (held := result.get(span.identity)) is None:
                result[span.identity] = [index]
            elif held[-1] != index:
                held.append(index)
    return result


def count_overlaps(
    entities: Entities, others: Entities, held_by: Holders, partners: Mapping[int, int], in_every: bool = False
) -> Overlaps:
    """A mention whose partner is in several entities is found in the last, or with ``in_every`` in all of them."""
    counts = []
    for spans in entities:
        row: dict[int, int] = {}
        for span in spans:
            if held := held_by.get(partners.get(span.identity, -1)):
                for other in held if in_every else held[-1:]:
                    row[other] = row.get(other, 0) + 1
        counts.append(row)
    return Overlaps(list(map(len, entities)), list(map(len, others)), counts)
