"""The passes that pair key mentions with response mentions. Each takes the unpaired ones, in order."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Set
from functools import partial
from itertools import accumulate

from corefsys.eval.assignment import Weights, assign
from corefsys.eval.settings import Settings
from corefsys.eval.spans import Positions, Span, parts, span_order

Pairs = list[tuple[Span, Span]]
Pass = Callable[[list[Span], list[Span]], Pairs]
Weigh = Callable[[list[Span], list[Span]], Weights]

# Far below any difference between two weights, and far above their rounding.
_TIE_BREAK = 1e-10


def passes(settings: Settings, by_minimal: bool = False) -> list[Pass]:
    """``by_minimal`` makes partial match go by minimal spans instead of heads."""

    def best(weigh: Weigh) -> Pass:
        return partial(_best_pairs, weigh, settings.corrected)

    by_match: dict[str, list[Pass]] = {
        "exact": [],
        "partial": [_among(best(weigh_minimal), zeros=False) if by_minimal else best(weigh_partial)],
        "head": [best(weigh_heads)],
        "craft": [_among(pair_craft, zeros=False)],
    }
    first = [_among(best(weigh_zeros), zeros=True)] if settings.zeros == "dependent" else []
    return [*first, pair_identical, *by_match[settings.match]]


def _among(pair_up: Pass, zeros: bool) -> Pass:
    """A pass for the zeros alone, or for all others."""
    return lambda *sides: pair_up(*([span for span in spans if span.is_zero is zeros] for spans in sides))


def weigh_zeros(keys: list[Span], responses: list[Span]) -> Weights:
    """Zeros of one sentence pair by their DEPS, wherever in the sentence they stand."""
    by_parent = defaultdict(list)
    edges = [set(span.mention.head.dependencies) for span in responses]
    parents = [{edge.parent for edge in own} for own in edges]
    for column, span in enumerate(responses):
        for parent in parents[column]:
            by_parent[span.sentence, parent].append(column)
    weights = []
    for span in keys:
        own_edges = set(span.mention.head.dependencies)
        own_parents = {edge.parent for edge in own_edges}
        columns = {column for parent in own_parents for column in by_parent.get((span.sentence, parent), ())}
        weights.append({c: 10 * _f1(own_edges, edges[c]) + _f1(own_parents, parents[c]) for c in columns})
    return weights


def _f1(key: Set[object], response: Set[object]) -> float:
    if not (shared := len(key & response)):
        return 0.0
    # Not simplified to 2c / (|A| + |B|): that rounds otherwise, and ties are compared exactly.
    recall, precision = shared / len(key), shared / len(response)
    return 2 * recall * precision / (recall + precision)


def pair_identical(keys: list[Span], responses: list[Span]) -> Pairs:
    by_identity = {span.identity: span for span in responses}
    return [(span, by_identity[span.identity]) for span in keys if span.identity in by_identity]


def weigh_heads(keys: list[Span], responses: list[Span]) -> Weights:
    """Mentions with one head pair, by the share of the key mention that is covered."""
    by_head = _by_head(responses)
    weights = []
    for span in keys:
        columns = by_head.get(span.head, ())
        own = set(span.positions) if columns else set()
        weights.append({c: len(own.intersection(responses[c].positions)) / len(own) for c in columns})
    return weights


def weigh_partial(keys: list[Span], responses: list[Span]) -> Weights:
    """A response mention pairs with a key mention that it lies within and whose head it holds."""
    weights: list[dict[int, float]] = [{} for _ in keys]
    for row, column, share in _within(keys, [(span.head,) for span in keys], responses):
        weights[row][column] = share
    return weights


def weigh_minimal(keys: list[Span], responses: list[Span]) -> Weights:
    """Either mention may lie within the other, if it holds all of the other's minimal span."""
    weights: list[dict[int, float]] = [{} for _ in keys]
    for column, row, share in _within(responses, [span.minimal for span in responses], keys):
        weights[row][column] = share
    for row, column, share in _within(keys, [span.minimal for span in keys], responses):
        weights[row][column] = share
    return weights


def _within(outer: list[Span], cores: list[Positions], inner: list[Span]) -> Iterator[tuple[int, int, float]]:
    """The indices of an outer span and an inner one that lies within it and holds its core, and the share covered."""
    by_core = defaultdict(list)
    for index, core in enumerate(cores):
        if core:
            by_core[core[0]].append((index, set(outer[index].positions)))
    for other, span in enumerate(inner):
        own = set(span.positions)
        for position in span.positions:
            for index, covered in by_core.get(position, ()):
                if own <= covered and own.issuperset(cores[index]):
                    yield index, other, len(own) / len(covered)


def pair_craft(keys: list[Span], responses: list[Span]) -> Pairs:
    """Each response mention tries only the first key mention whose first part holds one of its own parts."""
    firsts = [parts(span.positions)[0] for span in keys]
    reach = list(accumulate((last for _, last in firsts), max))
    partners: dict[int, Span] = {}
    for span in responses:
        # Keys are in order of their starts, so if the first that reaches far enough starts too late, all do.
        reaching = ((bisect_left(reach, last), first) for first, last in parts(span.positions))
        if rows := [row for row, first in reaching if row < len(keys) and firsts[row][0] <= first]:
            partners.setdefault(min(rows), span)
    return [(keys[row], span) for row, span in partners.items()]


def _by_head(spans: list[Span]) -> dict[int, list[int]]:
    indices = defaultdict(list)
    for index, span in enumerate(spans):
        indices[span.head].append(index)
    return indices


def _best_pairs(weigh: Weigh, closest_first: bool, keys: list[Span], responses: list[Span]) -> Pairs:
    weights = weigh(keys, responses)
    if closest_first:
        weights = _break_ties(keys, responses, weights)
    return [(keys[row], responses[column]) for row, column in assign(weights, len(responses))]


def _break_ties(keys: list[Span], responses: list[Span], weights: Weights) -> Weights:
    """Favour, among a mention's candidates, the closest span, then the earlier start, then the earlier end."""

    def distance(cell: tuple[int, int]) -> tuple[int, ...]:
        ours, theirs = keys[cell[0]], responses[cell[1]]
        return len(set(ours.positions).symmetric_difference(theirs.positions)), *span_order(ours), *span_order(theirs)

    nudged: list[dict[int, float]] = [{} for _ in keys]
    rivals = [0] * len(responses)
    for row, column in sorted(((row, column) for row, own in enumerate(weights) for column in own), key=distance):
        rivals[column] += 1
        nudged[row][column] = weights[row][column] + _TIE_BREAK / (len(nudged[row]) + rivals[column])
    return nudged
