"""``corefsys ua-score``: the flags and output of the Universal Anaphora scorer 2.0."""

from __future__ import annotations

import argparse
import logging

from corefsys.cli.scoring import add_shared_arguments, print_scores
from corefsys.data.errors import UsageError
from corefsys.eval.presets import PRESETS, UA_SCORER
from corefsys.eval.settings import Settings

logger = logging.getLogger(__name__)

_FORMATS = {"ua": "ua-exploded", "corefud": "corefud", "conll": "conll-2012"}
_MATCHES = {"exact": "exact", "partial-corefud": "partial", "partial-craft": "craft", "head": "head"}
_METHODS = {"default": "partial", "craft": "craft"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(parser, "conll, which is muc, bcub and ceafe")
    add = parser.add_argument

    def switch(*flags: str, help: str) -> None:
        add(*flags, action="store_true", default=None, help=help)

    add("-f", "--format", choices=_FORMATS, help="the format of both files (default: detected for each)")
    switch("-z", "--keep-zeros", help="also score zero mentions")
    add("--zero-match-method", choices=["linear", "dependent"], help="how -z aligns zeros (default: linear)")
    add("-p", "--partial-match", action=argparse.BooleanOptionalAction, help="match by minimal span or head")
    add("--partial-match-method", choices=_METHODS, help="with -p; craft matches by the key mention's first part")
    add("-a", "--match", choices=_MATCHES, help="the match in one flag, in place of the two above (default: exact)")
    switch("-l", "--keep-split-antecedents", help="also score split antecedents; turns on -s")
    switch("--only-split-antecedent", help="score split antecedents alone; turns on -s and -l")
    switch("-d", "--evaluate-discourse-deixis", help="score discourse deixis instead of identity; turns on -s and -l")
    switch("--allow-boundary-crossing", help="has no effect: closings that name their markable are always read")
    switch("--remove-nested-mentions", help="drop mentions that lie inside another of their entity (CoNLL-2012)")
    switch("--np-only", help="refused: no scorer defines its result")


def run(arguments: argparse.Namespace) -> None:
    if arguments.np_only:
        raise UsageError(
            "--np-only is not offered: it needs constituency trees, which responses seldom have, and it crashes in the "
            "UA scorer, so no result defines it; remove verb phrases from both files and leave it out"
        )
    base = PRESETS.get(arguments.shared_task, UA_SCORER).settings
    given = {
        "match": _match(arguments, base),
        "singletons": arguments.keep_singletons,
        "zeros": _zeros(arguments, base),
        "split_antecedents": arguments.keep_split_antecedents,
        "only_split_antecedents": arguments.only_split_antecedent,
        "deixis": arguments.evaluate_discourse_deixis,
        "remove_nested": arguments.remove_nested_mentions,
        "corrected": arguments.corrected,
    }
    task = UA_SCORER.changed(arguments.shared_task, arguments.metrics, given)
    print_scores(arguments, task, _format(arguments), "coreferent markables", _setting)


def _format(arguments: argparse.Namespace) -> str | None:
    if arguments.format and arguments.source_format not in (None, _FORMATS[arguments.format]):
        raise UsageError(f"-f {arguments.format} and --from {arguments.source_format} disagree; give one of them")
    format: str | None = _FORMATS.get(arguments.format, arguments.source_format)
    if arguments.allow_boundary_crossing and format not in (None, "ua-exploded"):
        raise UsageError(f"--allow-boundary-crossing is for files in ua-exploded, not {format}; leave it out")
    return format


def _match(arguments: argparse.Namespace, base: Settings) -> str:
    is_partial, method = arguments.partial_match, arguments.partial_match_method
    if arguments.match:
        if is_partial is not None or method:
            raise UsageError("-a replaces -p and --partial-match-method; give one or the other")
        return _MATCHES[arguments.match]
    was_partial = base.match in _METHODS.values()
    if is_partial or (is_partial is None and was_partial):
        return _METHODS.get(method, base.match if was_partial else "partial")
    if method == "craft":
        raise UsageError("--partial-match-method craft needs partial match; add -p")
    return base.match if is_partial is None else "exact"


def _zeros(arguments: argparse.Namespace, base: Settings) -> str:
    method: str | None = arguments.zero_match_method
    if base.zeros != "none":
        return method or base.zeros
    if method and not arguments.keep_zeros:
        logger.warning("--zero-match-method has no effect, since zeros are removed; add -z to score them")
    return (method or "linear") if arguments.keep_zeros else "none"


def _setting(match: str) -> str:
    methods = {name: method for method, name in _METHODS.items()}
    if match in methods:
        return f"partial match evaluation setting with {methods[match]} method"
    return f"{match} match evaluation setting"
