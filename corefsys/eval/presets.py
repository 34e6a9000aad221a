"""The settings of the two official scorers and of the shared tasks."""

from __future__ import annotations

import logging
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from corefsys.data.errors import UsageError
from corefsys.eval.formats import CONLL_2012, CONLLU, EXPLODED
from corefsys.eval.metrics import CONLL_METRICS, COREFUD_METRICS, ENTITY_METRICS, check_metrics, choose_metrics
from corefsys.eval.settings import Settings, check_choice

logger = logging.getLogger(__name__)

_UA = (EXPLODED, "ua-compact")


@dataclass(frozen=True, slots=True)
class Task:
    """What to score and how. With ``by_format`` the files' format decides the metrics, as in the UA scorer."""

    settings: Settings
    metrics: tuple[str, ...]
    by_format: bool = False

    def changed(self, preset: str | None, metrics: str | Iterable[str] | None, given: Mapping[str, Any]) -> Task:
        """This task or a preset, with the ``given`` settings that are not None, and all that those turn on."""
        if preset is not None:
            check_choice("preset", preset, PRESETS)
        base = self if preset is None else PRESETS[preset]
        values = asdict(base.settings) | {name: value for name, value in given.items() if value is not None}
        values["only_split_antecedents"] &= not values["deixis"]
        values["split_antecedents"] |= values["only_split_antecedents"] or values["deixis"]
        values["singletons"] |= values["split_antecedents"]
        return Task(Settings(**values), base.metrics if metrics is None else check_metrics(metrics), self.by_format)

    def scores(self, formats: Collection[str | None] = ()) -> tuple[str, ...]:
        """The names of the scores for files in these formats."""
        if not self.by_format:
            return choose_metrics(self.metrics)
        if "conll" in self.metrics:
            return CONLL_METRICS
        own = [name for name in (*COREFUD_METRICS[-2:], "non-referring", "bridging") if _allows(name, formats)]
        return choose_metrics(self.metrics, [*ENTITY_METRICS, "mention", *own])

    def check(self, formats: Collection[str | None]) -> None:
        """Refuse what neither file's format can hold, since it would only score 0 or change nothing."""
        settings = self.settings
        wanted = {
            "discourse deixis": settings.deixis,
            "split antecedents": settings.split_antecedents,
            "CRAFT match": settings.match == "craft",
            "removing nested mentions": settings.remove_nested,
            "non-referring": "non-referring" in self.metrics,
            "bridging": "bridging" in self.metrics,
            "the dependent zero method": self.by_format and settings.zeros == "dependent",
            "mor": self.by_format and "mor" in self.metrics,
            "zero": self.by_format and "zero" in self.metrics,
        }
        for what in filter(wanted.__getitem__, wanted):
            if not _allows(what, formats):
                found, needed = " and ".join(sorted(set(map(str, formats)))), " or ".join(_FORMATS[what])
                raise UsageError(f"{what} is for files in {needed}, not {found}; leave it out, or convert the files")
            if lacking := [format for format in formats if format in _CANNOT_HOLD.get(what, ())]:
                logger.warning("%s cannot hold %s, so one side has none and the score is low", lacking[0], what)


_FORMATS = {
    "discourse deixis": (EXPLODED,),
    "split antecedents": _UA,
    "CRAFT match": _UA,
    "removing nested mentions": (CONLL_2012, "jsonl"),
    "non-referring": (EXPLODED,),
    "bridging": _UA,
    "the dependent zero method": CONLLU,
    "mor": CONLLU,
    "zero": CONLLU,
}
_CANNOT_HOLD = {
    **dict.fromkeys(["discourse deixis", "non-referring"], (*CONLLU, CONLL_2012, "jsonl")),
    **dict.fromkeys(["split antecedents", "bridging"], (CONLL_2012, "jsonl")),
}


def _allows(what: str, formats: Collection[str | None]) -> bool:
    # Documents made in memory have no format, and can hold anything.
    return any(format is None or format in _FORMATS[what] for format in formats)


COREFUD_SCORER = Task(Settings(), ("all",))
UA_SCORER = Task(Settings("exact", zeros="none"), ("conll",), by_format=True)

_CRAC23_METRICS = (*CONLL_METRICS, "mention", "zero")
PRESETS = {
    "conll12": Task(Settings("exact", False, "none"), CONLL_METRICS),
    "crac18": Task(Settings("exact", True, "none"), (*CONLL_METRICS, "non-referring")),
    "craft19": Task(Settings("craft", True, "none"), CONLL_METRICS),
    "codicrac22ar": Task(Settings("exact", True, "none", split_antecedents=True), CONLL_METRICS),
    "codicrac22br": Task(Settings("exact", True, "none"), ("bridging",)),
    "codicrac22dd": Task(Settings("exact", True, "none", split_antecedents=True, deixis=True), CONLL_METRICS),
    "crac22": Task(Settings("partial", False, "linear"), ("lea", *CONLL_METRICS, "ceafm", "blanc", "mor", "zero")),
    "crac23": Task(Settings("head", False, "linear"), _CRAC23_METRICS),
    "crac24": Task(Settings("head", False, "dependent"), _CRAC23_METRICS),
}
