"""The metrics by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from corefsys.data.errors import UsageError
from corefsys.eval import entity_metrics, mention_metrics
from corefsys.eval.alignment import Alignment
from corefsys.eval.counts import Counts, Tally
from corefsys.eval.overlaps import Overlaps
from corefsys.eval.settings import check_choice

Metric = Callable[[Alignment], Tally]


def _from_both_sides(side: Callable[[Overlaps], tuple[float, float]]) -> Metric:
    return lambda alignment: (Counts(*side(alignment.key_overlaps), *side(alignment.response_overlaps)),)


def _blanc(alignment: Alignment) -> Tally:
    overlaps = alignment.key_overlaps
    return entity_metrics.blanc_coreference(overlaps), entity_metrics.blanc_non_coreference(overlaps)


METRICS: dict[str, Metric] = {
    "muc": _from_both_sides(entity_metrics.muc),
    "bcub": _from_both_sides(entity_metrics.bcub),
    "ceafe": lambda alignment: (entity_metrics.ceafe(alignment.ceaf_overlaps),),
    "ceafm": lambda alignment: (entity_metrics.ceafm(alignment.ceaf_overlaps),),
    "blanc": _blanc,
    "lea": _from_both_sides(entity_metrics.lea),
    "mor": lambda alignment: (mention_metrics.mor(alignment),),
    "zero": lambda alignment: (mention_metrics.zero(alignment),),
    "mention": lambda alignment: (mention_metrics.mention(alignment),),
}
CONLL_METRICS = ("muc", "bcub", "ceafe")
COREFUD_METRICS = (*CONLL_METRICS, "ceafm", "blanc", "lea", "mor", "zero")


def choose_metrics(names: str | Iterable[str]) -> tuple[str, ...]:
    """The names in the order given, each once. ``all`` anywhere puts the CorefUD scorer's eight first."""
    listed = [names] if isinstance(names, str) else list(names)
    if not listed:
        raise UsageError(f"no metric is chosen; name some of {', '.join(METRICS)}, or all")
    for name in listed:
        check_choice("metric", name, [*METRICS, "all"])
    if "all" in listed:
        listed = [*COREFUD_METRICS, *listed]
    return tuple(name for name in dict.fromkeys(listed) if name != "all")
