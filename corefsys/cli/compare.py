"""``corefsys compare``: whether two responses to one key differ by more than the choice of documents explains."""

from __future__ import annotations

import argparse
import json

from corefsys.cli.matching import add_match_options, chosen_reading, chosen_task
from corefsys.data.errors import UsageError
from corefsys.eval.bootstrap import check_resampling, paired_bootstrap
from corefsys.eval.loading import load
from corefsys.eval.metrics import CHOICES
from corefsys.eval.scorer import score_task
from corefsys.report.score_tables import comparison_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("key", metavar="KEY", help="the gold file")
    add("a", metavar="A", help="one system's file, usually the baseline")
    add("b", metavar="B", help="the other system's file; differences are B minus A")
    metrics = f"any of {', '.join(CHOICES)} (default: conll, or the preset's). End the list with -- before files"
    add("-m", "--metrics", nargs="+", choices=CHOICES, metavar="METRIC", help=metrics)
    add("--samples", type=int, default=10_000, help="how many times to resample the documents (default: 10000)")
    add("--seed", type=int, default=0, help="of the resampling (default: 0)")
    add("--confidence", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--json", action="store_true", help="print unrounded figures from 0 to 1 as JSON")
    add_match_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if [arguments.key, arguments.a, arguments.b].count("-") > 1:
        raise UsageError("only one of KEY, A and B can come from standard input; name files for the others")
    resampling = arguments.samples, arguments.seed, arguments.confidence
    check_resampling(*resampling)
    task = chosen_task(arguments, arguments.metrics or (None if arguments.shared_task else ["conll"]))
    reading = chosen_reading(arguments)
    key = load(arguments.key, "key", reading, task.settings)
    a, b = (score_task(key, response, task, reading) for response in (arguments.a, arguments.b))
    result = paired_bootstrap(a, b, *resampling)
    print(json.dumps(result.as_dict()) if arguments.json else comparison_table(result, arguments.a, arguments.b))
