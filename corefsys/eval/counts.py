"""Scores as counts that add up over documents and are divided once."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple


class Counts(NamedTuple):
    """Recall is ``key_found / key_total`` and precision ``response_found / response_total``."""

    key_found: float = 0
    key_total: float = 0
    response_found: float = 0
    response_total: float = 0


Tally = tuple[Counts, ...]
"""What a metric counts: one part, or for BLANC two (coreference links and non-coreference links).

Two further parts, if there are any, only decide which of BLANC's two are averaged.
"""


def add_up(tallies: Iterable[Tally]) -> Tally:
    return tuple(Counts(*map(fsum, zip(*parts, strict=True))) for parts in zip(*tallies, strict=True))


@dataclass(frozen=True, slots=True)
class Score:
    """From 0 to 1."""

    recall: float = 0.0
    precision: float = 0.0
    f1: float = 0.0

    @classmethod
    def of(cls, tally: Tally) -> Score:
        """The mean over the parts that either side has anything of. So BLANC's F1 is a mean of two F1s."""
        decided = zip(tally[:2], tally[2:] or tally, strict=True)
        parts = [_divide(counts) for counts, totals in decided if totals.key_total or totals.response_total]
        return cls(*(sum(values) / len(parts) for values in zip(*parts, strict=True)))


def _divide(counts: Counts) -> tuple[float, float, float]:
    recall = counts.key_found / counts.key_total if counts.key_total else 0.0
    precision = counts.response_found / counts.response_total if counts.response_total else 0.0
    return recall, precision, 2 * recall * precision / (recall + precision) if recall + precision else 0.0
