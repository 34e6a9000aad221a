"""``corefsys score``: the flags and output of the CorefUD scorer 1.2."""

from __future__ import annotations

import argparse

from corefsys.cli.scoring import add_shared_arguments, print_scores
from corefsys.eval.presets import COREFUD_SCORER

_MATCH_NAMES = {"partial": "partial-corefud", "craft": "partial-craft"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(parser, "all, which is the first eight")
    add = parser.add_argument
    add("-a", "--match", choices=["exact", "partial", "head"], help="how mentions are matched (default: head)")
    add("-x", "--exact-match", action="store_true", help="match exactly, whatever -a says")
    add(
        "-z",
        "--zero-match-method",
        choices=["linear", "dependent"],
        help="align zeros by their place, or by their parent and relation (default: dependent)",
    )


def run(arguments: argparse.Namespace) -> None:
    given = {
        "match": "exact" if arguments.exact_match else arguments.match,
        "singletons": arguments.keep_singletons,
        "zeros": arguments.zero_match_method,
        "corrected": arguments.corrected,
    }
    task = COREFUD_SCORER.changed(arguments.shared_task, arguments.metrics, given)
    print_scores(arguments, task, arguments.source_format, "coreferential mentions", _setting)


def _setting(match: str) -> str:
    return f"{_MATCH_NAMES.get(match, match)} match evaluation setting"
