"""``corefsys validate``"""

from __future__ import annotations

import argparse
import logging

from corefsys.cli.options import add_input_options
from corefsys.data.errors import UsageError, printable
from corefsys.data.source import source_name
from corefsys.data.validation import validate

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", metavar="FILE", nargs="+", help="files, or - for standard input")
    parser.add_argument("--official", action="store_true", help="also run udvalidate --level 2 --coref")
    parser.add_argument(
        "--lang", metavar="XX", help="for --official (default: from a name like cs_pdt-corefud-dev.conllu, else ud)"
    )
    add_input_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.lang and not arguments.official:
        raise UsageError("--lang is for the official validator; add --official")
    status = 0
    for path in arguments.inputs:
        problems = validate(
            path,
            arguments.source_format,
            encoding=arguments.encoding,
            with_official=arguments.official,
            language=arguments.lang,
        )
        if problems:
            print("\n".join(printable(str(problem)) for problem in problems), flush=True)
            status = 1
        count = len(problems)
        logger.info("%s: %s", source_name(path), f"{count} violation{'s' * (count > 1)}" if count else "valid")
    return status
