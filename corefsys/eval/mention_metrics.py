"""The metrics that look at single mentions: their detection, their overlap, and the antecedents of zeros."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from corefsys.eval.alignment import Alignment
from corefsys.eval.assignment import best_total
from corefsys.eval.counts import Counts
from corefsys.eval.spans import Span, span_order


def mention(alignment: Alignment) -> Counts:
    found = len(alignment.pairs)
    return Counts(found, found + len(alignment.missed), found, found + len(alignment.spurious))


def mor(alignment: Alignment) -> Counts:
    """The mention overlap ratio makes its own pairs: those that share the most tokens in all."""
    keys = [span.positions for spans in alignment.key for span in spans]
    responses = [span.positions for spans in alignment.response for span in spans]
    # Some best assignment pairs all equal spans, since |k ∩ r'| + |k' ∩ k| <= |k| + |k' ∩ r'|.
    unused = Counter(responses)
    found: float = 0
    left = []
    for positions in keys:
        if unused.get(positions):
            unused[positions] -= 1
            found += len(positions)
        else:
            left.append(positions)
    found += _best_overlap(left, list(unused.elements()))
    return Counts(found, sum(map(len, keys)), found, sum(map(len, responses)))


def _best_overlap(keys: list[tuple[int, ...]], responses: list[tuple[int, ...]]) -> float:
    covering = defaultdict(list)
    for column, positions in enumerate(responses):
        for position in positions:
            covering[position].append(column)
    weights = []
    for positions in keys:
        row: dict[int, int] = {}
        for position in positions:
            for column in covering.get(position, ()):
                row[column] = row.get(column, 0) + 1
        weights.append(row)
    return best_total(weights, len(responses))


def zero(alignment: Alignment) -> Counts:
    """The anaphor-decomposable score of the zeros that are not first in their entity."""
    if not any(span.is_zero for spans in alignment.key + alignment.response for span in spans):
        return Counts()
    firsts = {min(spans, key=span_order).identity for spans in alignment.response if spans}
    right = wrong = missed = 0
    judged = set()
    for counterpart, is_linked in _key_anaphors(alignment):
        judged.add(counterpart)
        if counterpart is None or counterpart in firsts:
            missed += 1
        elif is_linked:
            right += 1
        else:
            wrong += 1
    spurious = sum(
        span.is_zero and span.identity not in judged
        for spans in alignment.response
        for span in sorted(spans, key=span_order)[1:]
    )
    return Counts(right, right + wrong + missed, right, right + wrong + spurious)


def _key_anaphors(alignment: Alignment) -> Iterator[tuple[int | None, bool]]:
    """For each anaphoric key zero: its counterpart, and whether that shares an entity with an antecedent's."""
    for spans in alignment.key:
        if not any(span.is_zero for span in spans):
            continue
        earlier: set[int] = set()
        for index, span in enumerate(sorted(spans, key=span_order)):
            counterpart = _counterpart(alignment, span)
            entities = [] if counterpart is None else alignment.response_holders[counterpart]
            if index and span.is_zero:
                yield counterpart, not earlier.isdisjoint(entities)
            earlier.update(entities)


def _counterpart(alignment: Alignment, span: Span) -> int | None:
    # The official scorer prefers the mention in the same place, even if the alignment has paired it otherwise.
    if not alignment.corrected and span.identity in alignment.response_holders:
        return span.identity
    partner = alignment.to_response.get(span.identity)
    return partner if partner in alignment.response_holders else None
