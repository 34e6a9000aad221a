"""``corefsys score``: the flags and output of the CorefUD scorer 1.2."""

from __future__ import annotations

import argparse
import gc
import json
from collections.abc import Sequence

from corefsys.data.files import paused_collector
from corefsys.eval.metrics import METRICS, choose_metrics
from corefsys.eval.scorer import score
from corefsys.eval.settings import MATCHES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("key", metavar="KEY", help="the gold file, or - for standard input")
    add("response", metavar="RESPONSE", help="the system's file, or - for standard input")
    add(
        "-m",
        "--metrics",
        nargs="+",
        choices=[*METRICS, "all"],
        default=["all"],
        metavar="METRIC",
        help=f"any of {', '.join(METRICS)}; default: all, which is the first eight. End the list with -- before files",
    )
    add("-s", "--keep-singletons", action="store_true", help="also score entities that have one mention")
    add("-a", "--match", choices=MATCHES, default="head", help="how mentions are matched (default: head)")
    add("-x", "--exact-match", action="store_true", help="match exactly, whatever -a says")
    add(
        "-z",
        "--zero-match-method",
        choices=["linear", "dependent"],
        default="dependent",
        help="align zeros by their place, or by their parent and relation (default: dependent)",
    )
    add("--corrected", action="store_true", help="mend the official scorer's two faults in scoring moved zeros")
    add("--json", action="store_true", help="print unrounded scores from 0 to 1, and a signature, as JSON")
    add("--encoding", help="the encoding of both files (default: UTF-8, or what a byte order mark says)")


def run(arguments: argparse.Namespace) -> None:
    match = "exact" if arguments.exact_match else arguments.match
    singletons, zeros = arguments.keep_singletons, arguments.zero_match_method
    metrics = choose_metrics(arguments.metrics)
    if not arguments.json:
        print(_header(match, singletons, zeros, metrics), flush=True)
    with paused_collector():
        report = score(
            arguments.key,
            arguments.response,
            match=match,
            singletons=singletons,
            zeros=zeros,
            metrics=metrics,
            corrected=arguments.corrected,
            encoding=arguments.encoding,
        )
        # The process is about to end, so searching two corpora for garbage first would only delay it.
        gc.freeze()
    print(json.dumps(report.as_dict()) if arguments.json else report)


def _header(match: str, singletons: bool, zeros: str, metrics: Sequence[str]) -> str:
    subject = f"coreferential mentions{', singletons' if singletons else ''}, zeros (using {zeros} match method)"
    return (
        f"The scorer is evaluating {'' if list(metrics) == ['mor'] else subject} "
        f"using {'partial-corefud' if match == 'partial' else match} match evaluation setting.\n"
        f"The following metrics will be evaluated: {', '.join(metrics)}\n"
    )
