"""The passes that pair key mentions with response mentions. Each takes the unpaired ones, in order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Set

from corefsys.eval.assignment import Weights, assign
from corefsys.eval.settings import Settings
from corefsys.eval.spans import Span

Pairs = list[tuple[Span, Span]]
Pass = Callable[[list[Span], list[Span]], Pairs]


def passes(settings: Settings) -> list[Pass]:
    by_match: dict[str, list[Pass]] = {"exact": [], "partial": [pair_partial], "head": [pair_heads]}
    first: list[Pass] = [pair_zeros] if settings.zeros == "dependent" else []
    return [*first, pair_identical, *by_match[settings.match]]


def pair_zeros(keys: list[Span], responses: list[Span]) -> Pairs:
    """Zeros of one sentence pair by their DEPS, wherever in the sentence they stand."""
    keys, responses = ([span for span in spans if span.is_zero] for spans in (keys, responses))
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
    return _best_pairs(keys, responses, weights)


def _f1(key: Set[object], response: Set[object]) -> float:
    if not (shared := len(key & response)):
        return 0.0
    # Not simplified to 2c / (|A| + |B|): that rounds otherwise, and ties are compared exactly.
    recall, precision = shared / len(key), shared / len(response)
    return 2 * recall * precision / (recall + precision)


def pair_identical(keys: list[Span], responses: list[Span]) -> Pairs:
    by_identity = {span.identity: span for span in responses}
    return [(span, by_identity[span.identity]) for span in keys if span.identity in by_identity]


def pair_heads(keys: list[Span], responses: list[Span]) -> Pairs:
    """Mentions with one head pair, by the share of the key mention that is covered."""
    by_head = _by_head(responses)
    weights = []
    for span in keys:
        columns = by_head.get(span.head, ())
        own = set(span.positions) if columns else set()
        weights.append({c: len(own.intersection(responses[c].positions)) / len(own) for c in columns})
    return _best_pairs(keys, responses, weights)


def pair_partial(keys: list[Span], responses: list[Span]) -> Pairs:
    """A response mention pairs with a key mention that it lies within and whose head it holds."""
    by_head = _by_head(keys)
    covered = [set(span.positions) for span in keys]
    weights: list[dict[int, float]] = [{} for _ in keys]
    for column, span in enumerate(responses):
        for position in span.positions:
            for row in by_head.get(position, ()):
                if covered[row].issuperset(span.positions):
                    weights[row][column] = len(span.positions) / len(covered[row])
    return _best_pairs(keys, responses, weights)


def _by_head(spans: list[Span]) -> dict[int, list[int]]:
    indices = defaultdict(list)
    for index, span in enumerate(spans):
        indices[span.head].append(index)
    return indices


def _best_pairs(keys: list[Span], responses: list[Span], weights: Weights) -> Pairs:
    return [(keys[row], responses[column]) for row, column in assign(weights, len(responses))]
