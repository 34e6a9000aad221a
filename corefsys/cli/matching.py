"""The scorer's options for pairing mentions, as ``view`` and ``compare`` take them."""

from __future__ import annotations

import argparse
from collections.abc import Iterable

from corefsys.cli.options import add_input_options
from corefsys.eval.loading import Reading
from corefsys.eval.presets import COREFUD_SCORER, PRESETS, Task


def add_match_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("matching, as in corefsys score").add_argument
    add("-a", "--match", choices=["exact", "partial", "head"], help="how mentions are matched (default: head)")
    add("-x", "--exact-match", action="store_true", help="match exactly, whatever -a says")
    add("-s", "--keep-singletons", action="store_true", default=None, help="also score entities that have one mention")
    add("-z", "--zero-match-method", choices=["linear", "dependent"], help="how zeros are aligned (default: dependent)")
    add("-t", "--shared-task", choices=PRESETS, metavar="PRESET", help=f"a task's settings: {', '.join(PRESETS)}")
    add("--corrected", action="store_true", help="mend the faults that shape the official scorers' numbers")
    add("--no-check-words", action="store_true", help="allow the files' word forms to differ")
    add_input_options(parser)


def has_match_options(arguments: argparse.Namespace) -> bool:
    return any([arguments.shared_task, arguments.no_check_words, *_given(arguments).values()])


def chosen_task(arguments: argparse.Namespace, metrics: Iterable[str] | None = None) -> Task:
    return COREFUD_SCORER.changed(arguments.shared_task, metrics, _given(arguments))


def chosen_reading(arguments: argparse.Namespace) -> Reading:
    return Reading(arguments.source_format, arguments.encoding, not arguments.no_check_words)


def _given(arguments: argparse.Namespace) -> dict[str, object]:
    return {
        "match": "exact" if arguments.exact_match else arguments.match,
        "singletons": arguments.keep_singletons,
        "zeros": arguments.zero_match_method,
        "corrected": arguments.corrected,
    }
