"""Split antecedents in every entity metric (Paun et al.): an entity's set of antecedents is one more mention of it.

Sets are paired by scoring their members against each other with the metric in question, and count by that score.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from corefsys.eval.alignment import Alignment
from corefsys.eval.assignment import assign
from corefsys.eval.counts import Counts, Score
from corefsys.eval.overlaps import Compared, Comparison, Overlaps
from corefsys.eval.spans import Entities

_Found = dict[int, tuple[int, float]]


@dataclass(frozen=True, slots=True)
class EntityMetric:
    """A metric of entities, or one half of BLANC.

    ``inner`` scores the members of two sets, if ``count`` does not. A paired set weighs its inner F1 if ``by_f1`` is
    set, and otherwise its inner recall or precision. ``finds_equal`` lets an unpaired set be found as an equal one.
    """

    count: Callable[[Compared], Counts]
    inner: Callable[[Compared], Counts] | None = None
    by_f1: bool = False
    finds_equal: bool = False

    def __call__(self, alignment: Alignment) -> Counts:
        if not alignment.key_side.sets and not alignment.response_side.sets:
            return self.count(alignment)
        return self.count(_with_sets(alignment, *self._found(alignment)))

    def of_sets(self, alignment: Alignment) -> Counts:
        """The inner scores alone: what the paired sets earn, of what all sets could."""
        inner = self.inner or self.count
        paired = [counts for _, _, counts in self._pairs(alignment)]
        return Counts(
            sum(counts.key_found for counts in paired),
            sum(inner(Comparison(one, [], {}, {})).key_total for one in alignment.key_side.sets.values()),
            sum(counts.response_found for counts in paired),
            sum(inner(Comparison([], one, {}, {})).response_total for one in alignment.response_side.sets.values()),
        )

    def _pairs(self, alignment: Alignment) -> list[tuple[int, int, Counts]]:
        """The key entity, the response entity and the inner counts of each pair of sets."""
        keys, responses = list(alignment.key_side.sets), list(alignment.response_side.sets)
        counts = {cell: (self.inner or self.count)(one) for cell, one in _comparisons(alignment)}
        weights: list[dict[int, float]] = [{} for _ in keys]
        for (row, column), cell in counts.items():
            if f1 := Score.of((cell,)).f1:
                weights[row][column] = f1
        return [(keys[row], responses[column], counts[row, column]) for row, column in assign(weights, len(responses))]

    def _found(self, alignment: Alignment) -> tuple[_Found, _Found]:
        ours: _Found = {}
        theirs: _Found = {}
        if self.finds_equal:
            key_sets, response_sets = alignment.key_side.sets, alignment.response_side.sets
            ours, theirs = _equal_sets(key_sets, response_sets), _equal_sets(response_sets, key_sets)
        for key, response, counts in self._pairs(alignment):
            score = Score.of((counts,))
            ours[key] = response, score.f1 if self.by_f1 else score.recall
            theirs[response] = key, score.f1 if self.by_f1 else score.precision
        return ours, theirs


def _comparisons(alignment: Alignment) -> Iterator[tuple[tuple[int, int], Comparison]]:
    """The sets that have a mention in common, by their row and column. All others score 0."""
    responses = list(alignment.response_side.sets.values())
    backwards = [_partners(members, alignment.to_key) for members in responses]
    columns = defaultdict(set)
    for column, partners in enumerate(backwards):
        for identity in partners:
            columns[identity].add(column)
    for row, members in enumerate(alignment.key_side.sets.values()):
        forwards = _partners(members, alignment.to_response)
        for column in sorted({column for partner in forwards.values() for column in columns.get(partner, ())}):
            yield (row, column), Comparison(members, responses[column], forwards, backwards[column])


def _partners(members: Entities, table: Mapping[int, int]) -> dict[int, int]:
    # A member's mention that took no part in the alignment, such as a non-referring one, stands for itself.
    return {span.identity: table.get(span.identity, span.identity) for spans in members for span in spans}


def _equal_sets(sets: Mapping[int, Entities], others: Mapping[int, Entities]) -> _Found:
    def content(members: Entities) -> frozenset[frozenset[int]]:
        return frozenset(frozenset(span.identity for span in spans) for spans in members)

    owners = {content(members): entity for entity, members in others.items()}
    return {entity: (owners[own], 1.0) for entity, members in sets.items() if (own := content(members)) in owners}


@dataclass(frozen=True, slots=True)
class _WithSets:
    key_overlaps: Overlaps
    response_overlaps: Overlaps
    ceaf_overlaps: Overlaps


def _with_sets(alignment: Alignment, ours: _Found, theirs: _Found) -> _WithSets:
    key_sizes, response_sizes = (
        [len(spans) + (index in side.sets) for index, spans in enumerate(side.entities)]
        for side in (alignment.key_side, alignment.response_side)
    )
    return _WithSets(
        replace(alignment.key_overlaps, sizes=key_sizes, other_sizes=response_sizes, sets=ours),
        replace(alignment.response_overlaps, sizes=response_sizes, other_sizes=key_sizes, sets=theirs),
        replace(alignment.ceaf_overlaps, sizes=key_sizes, other_sizes=response_sizes, sets=ours),
    )
