"""What ``score`` and ``ua-score`` share: their common options, and scoring two files or two folders."""

from __future__ import annotations

import argparse
import gc
import json
import os
from collections.abc import Callable, Mapping

from corefsys.cli.options import add_input_options
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import paused_collector
from corefsys.data.formats.registry import is_mmax2_folder
from corefsys.eval.loading import Reading
from corefsys.eval.metrics import CHOICES, asked_as
from corefsys.eval.presets import PRESETS, Task
from corefsys.eval.ranking import worst_first
from corefsys.eval.report import Report
from corefsys.eval.scorer import score_task
from corefsys.eval.settings import Settings


def add_shared_arguments(parser: argparse.ArgumentParser, default_metrics: str) -> None:
    add = parser.add_argument
    add("key", metavar="KEY", help="the gold file, a folder of them, or - for standard input")
    add("response", metavar="RESPONSE", help="the system's file, a folder of them, or - for standard input")
    add(
        "-m",
        "--metrics",
        nargs="+",
        choices=CHOICES,
        metavar="METRIC",
        help=f"any of {', '.join(CHOICES)} (default: {default_metrics}). End the list with -- before files",
    )
    add("-s", "--keep-singletons", action="store_true", default=None, help="also score entities that have one mention")
    add(
        "-t",
        "--shared-task",
        choices=PRESETS,
        metavar="PRESET",
        help=f"a shared task's settings, which other flags override: {', '.join(PRESETS)}",
    )
    add("--corrected", action="store_true", help="mend the faults that shape the official scorers' numbers")
    add("--json", action="store_true", help="print unrounded scores from 0 to 1, and a signature, as JSON")
    add("--per-document", action="store_true", help="also list each document's scores, worst first")
    add("--no-check-words", dest="check_words", action="store_false", help="allow the files' word forms to differ")
    add_input_options(parser)


def print_scores(
    arguments: argparse.Namespace, task: Task, format: str | None, mentions: str, setting: Callable[[str], str]
) -> None:
    """``mentions`` is the command's word for what it scores, and ``setting`` its words for a match."""
    reading = Reading(format, arguments.encoding, arguments.check_words)
    folders = [os.path.isdir(path) and not is_mmax2_folder(path) for path in (arguments.key, arguments.response)]
    if all(folders):
        from corefsys.eval.folders import score_folders

        table = score_folders(arguments.key, arguments.response, task, reading)
        _print(arguments, table.as_dict(), f"{table}\n\n{table.signature}", table.corpora)
        return
    folder, other = (arguments.key, arguments.response) if folders[0] else (arguments.response, arguments.key)
    if any(folders) and (other == "-" or os.path.exists(other)):
        raise UsageError(f"{folder} is a folder but {other} is not; give two files or two folders")
    if any(folders):
        raise DataError("there is no such folder; check the path", other)
    with paused_collector():
        report = score_task(arguments.key, arguments.response, task, reading)
        # The process is about to end, so searching two corpora for garbage first would only delay it.
        gc.freeze()
    _print(arguments, report.as_dict(), f"{_header(report, mentions, setting)}\n{report}", {"": report})


def _print(arguments: argparse.Namespace, fields: dict[str, object], text: str, corpora: Mapping[str, Report]) -> None:
    if arguments.per_document:
        # Tables load rich, which plain scoring does not wait for.
        from corefsys.report.score_tables import documents_table

        ranked = worst_first(corpora)
        fields["documents"] = [one.as_dict() for one in ranked]
        text += f"\n\n{documents_table(ranked)}" if ranked else ""
    print(json.dumps(fields) if arguments.json else text)


def _header(report: Report, mentions: str, setting: Callable[[str], str]) -> str:
    subject = "" if report.metrics == ("mor",) else _subject(report.settings, mentions)
    return (
        f"The scorer is evaluating {subject} using {setting(report.settings.match)}.\n"
        f"The following metrics will be evaluated: {', '.join(asked_as(report.metrics))}\n"
    )


def _subject(settings: Settings, mentions: str) -> str:
    if settings.deixis:
        return "discourse deixis"
    if settings.only_split_antecedents:
        return "only split-antecedents"
    kept = {
        mentions: True,
        "singletons": settings.singletons,
        "split-antecedents": settings.split_antecedents,
        f"zeros (using {settings.zeros} match method)": settings.zeros != "none",
    }
    return ", ".join(name for name, is_kept in kept.items() if is_kept)
