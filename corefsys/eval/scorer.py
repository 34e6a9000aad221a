"""Scores a response against a key, as the CorefUD scorer 1.2 and the Universal Anaphora scorer 2.0 do."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.files import paused_collector
from corefsys.eval.alignment import align
from corefsys.eval.formats import CONLL_2012, EXPLODED, has_heads
from corefsys.eval.loading import Annotation, Reading, load
from corefsys.eval.metrics import METRICS
from corefsys.eval.pairing import pair_documents
from corefsys.eval.presets import COREFUD_SCORER, UA_SCORER, Task
from corefsys.eval.report import DocumentCounts, Report
from corefsys.eval.settings import Settings

logger = logging.getLogger(__name__)


def score(
    key: Annotation,
    response: Annotation,
    *,
    match: str | None = None,
    singletons: bool | None = None,
    zeros: str | None = None,
    metrics: str | Iterable[str] | None = None,
    preset: str | None = None,
    corrected: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    check_words: bool = True,
) -> Report:
    """Score two annotations of the same text, each a path, a document or several documents. Neither is changed.

    ``match`` is exact, partial or head. ``zeros`` are aligned by their DEPS (dependent), by their place (linear), or
    removed (none). What is not given comes from ``preset``, or else is the CorefUD scorer's default: head match, no
    singletons, dependent zeros, all metrics. The numbers are the official ones, unless ``corrected`` mends them.
    """
    given = {"match": match, "singletons": singletons, "zeros": zeros, "corrected": corrected}
    task = COREFUD_SCORER.changed(preset, metrics, given)
    return score_task(key, response, task, Reading(format, encoding, check_words))


def ua_score(
    key: Annotation,
    response: Annotation,
    *,
    match: str | None = None,
    singletons: bool | None = None,
    zeros: str | None = None,
    split_antecedents: bool | None = None,
    only_split_antecedents: bool | None = None,
    deixis: bool | None = None,
    remove_nested: bool | None = None,
    metrics: str | Iterable[str] | None = None,
    preset: str | None = None,
    corrected: bool = False,
    format: str | None = None,
    encoding: str | None = None,
    check_words: bool = True,
) -> Report:
    """:func:`score` with the UA scorer's options and defaults: exact match, no singletons or zeros, the CoNLL metrics.

    ``match`` may also be craft. ``deixis`` and ``only_split_antecedents`` turn on ``split_antecedents``, which turns on
    ``singletons``.
    """
    given = {
        "match": match,
        "singletons": singletons,
        "zeros": zeros,
        "split_antecedents": split_antecedents,
        "only_split_antecedents": only_split_antecedents,
        "deixis": deixis,
        "remove_nested": remove_nested,
        "corrected": corrected,
    }
    return score_task(key, response, UA_SCORER.changed(preset, metrics, given), Reading(format, encoding, check_words))


def score_task(key: Annotation, response: Annotation, task: Task, reading: Reading) -> Report:
    if key == response == "-":
        raise UsageError("only one of the key and the response can come from standard input; name a file for the other")
    if reading.format:
        task.check([reading.format])
    with paused_collector():
        keys, responses = load(key, "key", reading, task.settings), load(response, "response", reading, task.settings)
        formats = keys[0].format, responses[0].format
        task.check(formats)
        pairs = pair_documents(keys, responses, reading.check_words)
        _warn_of_lost_zeros(keys, responses, task.settings)
        settings, names = fit_match(task.settings, keys, responses), task.scores(formats)
        counts = []
        for ours, theirs in pairs:
            alignment = align(ours, theirs, settings)
            counts.append(DocumentCounts(ours[0].id, {name: METRICS[name](alignment) for name in names}))
    return Report(settings, names, counts)


def _warn_of_lost_zeros(key: Sequence[Document], response: Sequence[Document], settings: Settings) -> None:
    for side, other in (key, response), (response, key):
        if settings.zeros != "none" and side[0].format in (CONLL_2012, "jsonl"):
            ours, theirs = (sum(m.is_zero for one in both for m in one.mentions) for both in (side, other))
            if theirs and not ours:
                message = "%s: %s cannot hold zeros, so the other file's %d count as errors"
                logger.warning(message, side[0].file, side[0].format, theirs)


def fit_match(settings: Settings, key: Sequence[Document], response: Sequence[Document]) -> Settings:
    """Keep a format without heads from being matched by first words, which would give a quietly wrong score."""
    if settings.match == "partial" and key[0].format != EXPLODED and not has_heads(key):
        raise UsageError(
            f"partial match needs the key's heads or minimal spans, and {key[0].format} has neither; match exactly"
        )
    if settings.match != "head":
        return settings
    lacking = [side[0] for side, other in ((key, response), (response, key)) if not has_heads(side, other)]
    if len(lacking) == 2:
        logger.warning("neither the key nor the response has heads, so mentions are matched exactly")
        return replace(settings, match="exact")
    if lacking:
        message = "%s: has no heads, so its mentions take theirs from the other file's mentions and trees"
        logger.warning(message, lacking[0].file or lacking[0].format)
    return settings
