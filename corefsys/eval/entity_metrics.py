"""MUC, B³, LEA, CEAF and BLANC, from the overlaps of entities. None of them lists pairs of mentions.

The first three give (found, total) for one side: recall from the key's overlaps, precision from the response's.
"""

from __future__ import annotations

from collections import defaultdict

from corefsys.eval.assignment import best_total
from corefsys.eval.counts import Counts
from corefsys.eval.overlaps import Overlaps


def _links(mentions: int) -> int:
    return mentions * (mentions - 1) // 2


def muc(overlaps: Overlaps) -> tuple[float, float]:
    found = sum(sum(row.values()) - len(row) for row in overlaps.counts)
    by_sets = sum(weight for entity, (other, weight) in overlaps.sets.items() if other in overlaps.counts[entity])
    return found + by_sets, sum(overlaps.sizes) - len(overlaps.sizes)


def muc_of_members(overlaps: Overlaps) -> tuple[float, float]:
    """Among split antecedents a singleton is one link, earned if it is found in a singleton."""
    found, total = muc(overlaps)
    rows = [row for size, row in zip(overlaps.sizes, overlaps.counts, strict=True) if size == 1]
    return found + sum(overlaps.other_sizes[other] == 1 for row in rows for other in row), total + len(rows)


def bcub(overlaps: Overlaps) -> tuple[float, float]:
    rows = zip(overlaps.sizes, overlaps.weights, strict=True)
    return sum(n * n / size for size, row in rows for n in row.values()), sum(overlaps.sizes)


def lea(overlaps: Overlaps) -> tuple[float, float]:
    found = 0.0
    for size, row, kept in zip(overlaps.sizes, overlaps.weights, overlaps.kept_links, strict=True):
        if size > 1:
            found += size * kept / _links(size)
        else:
            found += sum(weight for other, weight in row.items() if overlaps.other_sizes[other] == 1)
    return found, sum(overlaps.sizes)


def ceafm(key: Overlaps) -> Counts:
    found = best_total(key.weights, len(key.other_sizes))
    return Counts(found, sum(key.sizes), found, sum(key.other_sizes))


def ceafe(key: Overlaps) -> Counts:
    similarities = [
        {other: 2 * n / (size + key.other_sizes[other]) for other, n in row.items()}
        for size, row in zip(key.sizes, key.weights, strict=True)
    ]
    found = best_total(similarities, len(key.other_sizes))
    return Counts(found, len(key.sizes), found, len(key.other_sizes))


def blanc_coreference(key: Overlaps) -> Counts:
    found = sum(key.kept_links)
    return Counts(found, sum(map(_links, key.sizes)), found, sum(map(_links, key.other_sizes)))


def blanc_non_coreference(key: Overlaps) -> Counts:
    """Of all pairs of found mentions, those that share neither a key entity nor a response entity."""
    by_response: dict[int, float] = defaultdict(int)
    same_key: float = 0
    same_both: float = 0
    for row in key.weights:
        same_key += sum(row.values()) ** 2
        for other, n in row.items():
            by_response[other] += n
            same_both += n * n
    same_response = sum(n * n for n in by_response.values())
    found = (sum(by_response.values()) ** 2 - same_key - same_response + same_both) / 2
    key_total, response_total = (_links(sum(sizes)) - sum(map(_links, sizes)) for sizes in (key.sizes, key.other_sizes))
    return Counts(found, key_total, found, response_total)
