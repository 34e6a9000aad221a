"""A report's documents, each scored alone, worst first."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from corefsys.eval.report import Report


@dataclass(frozen=True, slots=True)
class RankedDocument:
    """``number`` is its place in the key, from 1. ``rank_score`` is None if there is nothing to score."""

    corpus: str
    id: str | None
    number: int
    report: Report
    rank_score: float | None

    def as_dict(self) -> dict[str, object]:
        scores = {name: value for name, value in self.report.as_dict().items() if name != "signature"}
        corpus = {"corpus": self.corpus} if self.corpus else {}
        return {**corpus, "id": self.id, "number": self.number, "empty": self.rank_score is None, **scores}


def worst_first(corpora: Mapping[str, Report]) -> list[RankedDocument]:
    """By the CoNLL score, or without it by the first metric. Documents with nothing to score come last."""
    ranked = [one for corpus, report in corpora.items() for one in _documents(corpus, report)]
    return sorted(ranked, key=lambda one: (one.rank_score is None, one.rank_score or 0))


def _documents(corpus: str, report: Report) -> Iterator[RankedDocument]:
    for number, counts in enumerate(report.documents, 1):
        own = Report(report.settings, report.metrics, [counts])
        metric, score = ("bcub", own.conll) if own.has_conll else (own.metrics[0], own[own.metrics[0]].f1)
        is_empty = not any(part.key_total or part.response_total for part in counts.tallies[metric])
        yield RankedDocument(corpus, counts.id, number, own, None if is_empty else score)
