"""The result of scoring."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass

from corefsys import __version__
from corefsys.data.errors import UsageError
from corefsys.eval.counts import Score, Tally, add_up
from corefsys.eval.metrics import CONLL_METRICS
from corefsys.eval.settings import Settings

_TITLES = {
    "non_referring": "=" * 44 + "\nNon-referring markable identification scores:",
    "bridging_recognition": "=" * 44 + "\nBridging anaphora recognition scores:",
    "bridging_mention": "Full bridging scores (Markable Level):",
    "bridging_entity": "Full bridging scores (Entity Level):",
}


@dataclass(frozen=True, slots=True)
class DocumentCounts:
    id: str | None
    tallies: dict[str, Tally]


class Report(Mapping[str, Score]):
    """Scores by metric. One made from some of another's ``documents`` is the score of those documents alone."""

    def __init__(self, settings: Settings, metrics: Sequence[str], documents: Sequence[DocumentCounts]) -> None:
        self.settings = settings
        self.metrics = tuple(metrics)
        self.documents = tuple(documents)
        self._scores = {name: Score.of(add_up(one.tallies[name] for one in documents)) for name in metrics}

    def __getitem__(self, metric: str) -> Score:
        return self._scores[metric]

    def __iter__(self) -> Iterator[str]:
        return iter(self._scores)

    def __len__(self) -> int:
        return len(self._scores)

    @property
    def has_conll(self) -> bool:
        return all(name in self for name in CONLL_METRICS)

    @property
    def conll(self) -> float:
        """The mean F1 of MUC, B³ and CEAF-e."""
        if not self.has_conll:
            raise UsageError("the CoNLL score needs the metrics muc, bcub and ceafe; ask for all three")
        return sum(self[name].f1 for name in CONLL_METRICS) / len(CONLL_METRICS)

    @property
    def signature(self) -> str:
        """Scores are comparable if their signatures agree."""
        return f"{self.settings.signature}|version:{__version__}"

    def as_dict(self) -> dict[str, object]:
        """What ``--json`` prints."""
        conll = {"conll": self.conll} if self.has_conll else {}
        return {**conll, **{name: asdict(score) for name, score in self.items()}, "signature": self.signature}

    def __str__(self) -> str:
        """The scores as the official scorers print them."""
        lines: list[str] = []
        for name, score in self.items():
            recall, precision, f1 = score.recall * 100, score.precision * 100, score.f1 * 100
            lines += _TITLES.get(name, name), f"Recall: {recall:.2f}  Precision: {precision:.2f}  F1: {f1:.2f}"
        if self.has_conll:
            lines.append(f"CoNLL score: {self.conll * 100:.2f}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        scores = ", ".join(f"{name}={score.f1:.4f}" for name, score in self.items())
        return f"Report({scores}, {self.signature!r})"
