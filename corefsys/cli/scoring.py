"""What ``score`` and ``ua-score`` share: their common options, and scoring two files or two folders."""

from __future__ import annotations

import argparse
import gc
import json
import os
from collections.abc import Callable

from corefsys.cli.options import add_input_options
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import paused_collector
from corefsys.eval.loading import Reading
from corefsys.eval.metrics import CHOICES, asked_as
from corefsys.eval.presets import PRESETS, Task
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
    add("--no-check-words", dest="check_words", action="store_false", help="allow the files' word forms to differ")
    add_input_options(parser)


def print_scores(
    arguments: argparse.Namespace, task: Task, format: str | None, mentions: str, setting: Callable[[str], str]
) -> None:
    """``mentions`` is the command's word for what it scores, and ``setting`` its words for a match."""
    reading = Reading(format, arguments.encoding, arguments.check_words)
    folders = [os.path.isdir(path) for path in (arguments.key, arguments.response)]
    if all(folders):
        from corefsys.eval.folders import score_folders

        table = score_folders(arguments.key, arguments.response, task, reading)
        print(json.dumps(table.as_dict()) if arguments.json else f"{table}\n\n{table.signature}")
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
    print(json.dumps(report.as_dict()) if arguments.json else f"{_header(report, mentions, setting)}\n{report}")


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
