"""The metrics by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from corefsys.data.errors import UsageError
from corefsys.eval import entity_metrics, layer_metrics, mention_metrics
from corefsys.eval.alignment import Alignment
from corefsys.eval.counts import Counts, Tally
from corefsys.eval.overlaps import Compared, Overlaps
from corefsys.eval.settings import check_choice
from corefsys.eval.split_antecedents import EntityMetric

Metric = Callable[[Alignment], Tally]


def _both_sides(side: Callable[[Overlaps], tuple[float, float]]) -> Callable[[Compared], Counts]:
    return lambda compared: Counts(*side(compared.key_overlaps), *side(compared.response_overlaps))


def _of_entities(*parts: EntityMetric) -> Metric:
    def count(alignment: Alignment) -> Tally:
        settings = alignment.key_side.settings
        if not settings.only_split_antecedents:
            return tuple(part(alignment) for part in parts)
        # Officially, the halves of BLANC that are averaged are those of the ordinary score.
        deciding = parts if len(parts) > 1 and not settings.corrected else ()
        return *(part.of_sets(alignment) for part in parts), *(part(alignment) for part in deciding)

    return count


def _blanc_half(half: Callable[[Overlaps], Counts]) -> EntityMetric:
    return EntityMetric(lambda compared: half(compared.key_overlaps), by_f1=True, finds_equal=True)


def _ceaf(kind: Callable[[Overlaps], Counts]) -> Metric:
    return _of_entities(EntityMetric(lambda compared: kind(compared.ceaf_overlaps), by_f1=True))


METRICS: dict[str, Metric] = {
    "muc": _of_entities(EntityMetric(_both_sides(entity_metrics.muc), _both_sides(entity_metrics.muc_of_members))),
    "bcub": _of_entities(EntityMetric(_both_sides(entity_metrics.bcub))),
    "ceafe": _ceaf(entity_metrics.ceafe),
    "ceafm": _ceaf(entity_metrics.ceafm),
    "blanc": _of_entities(*map(_blanc_half, (entity_metrics.blanc_coreference, entity_metrics.blanc_non_coreference))),
    "lea": _of_entities(EntityMetric(_both_sides(entity_metrics.lea), finds_equal=True)),
    "mor": lambda alignment: (mention_metrics.mor(alignment),),
    "zero": lambda alignment: (mention_metrics.zero(alignment),),
    "mention": lambda alignment: (mention_metrics.mention(alignment),),
    "non_referring": lambda alignment: (layer_metrics.non_referring(alignment),),
    "bridging_recognition": lambda alignment: (layer_metrics.bridging(alignment, "recognition"),),
    "bridging_mention": lambda alignment: (layer_metrics.bridging(alignment, "mention"),),
    "bridging_entity": lambda alignment: (layer_metrics.bridging(alignment, "entity"),),
}
CONLL_METRICS = ("muc", "bcub", "ceafe")
ENTITY_METRICS = (*CONLL_METRICS, "ceafm", "blanc", "lea")
COREFUD_METRICS = (*ENTITY_METRICS, "mor", "zero")
CHOICES = (*COREFUD_METRICS, "mention", "non-referring", "bridging", "conll", "all")
"""What users ask for."""

_SCORES = {
    "non-referring": ("non_referring",),
    "bridging": ("bridging_recognition", "bridging_mention", "bridging_entity"),
}


def check_metrics(names: str | Iterable[str]) -> tuple[str, ...]:
    listed = (names,) if isinstance(names, str) else tuple(names)
    if not listed:
        raise UsageError(f"no metric is chosen; name some of {', '.join(CHOICES)}")
    for name in listed:
        check_choice("metric", name, CHOICES)
    return listed


def choose_metrics(names: str | Iterable[str], every: Iterable[str] = COREFUD_METRICS) -> tuple[str, ...]:
    """The scores asked for, in the order given, each once. ``all`` anywhere puts ``every`` first."""
    listed = check_metrics(names)
    chosen = [*every, *listed] if "all" in listed else listed
    groups = {**_SCORES, "conll": CONLL_METRICS, "all": ()}
    return tuple(dict.fromkeys(score for name in chosen for score in groups.get(name, (name,))))


def asked_as(scores: Iterable[str]) -> list[str]:
    """The names by which users ask for these scores."""
    names = {score: name for name, own in _SCORES.items() for score in own}
    return list(dict.fromkeys(names.get(score, score) for score in scores))
