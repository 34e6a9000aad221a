"""``corefsys convert``"""

from __future__ import annotations

import argparse
import logging

from corefsys.cli.options import add_input_options
from corefsys.data.files import read, write
from corefsys.data.formats.registry import WRITABLE
from corefsys.data.output import protect_inputs
from corefsys.data.source import source_name

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT", help="a file, or - for standard output")
    parser.add_argument(
        "--to", required=True, choices=WRITABLE, metavar="FORMAT", help=f"the output's format: {', '.join(WRITABLE)}"
    )
    add_input_options(parser)
    parser.add_argument("--strict", action="store_true", help="write nothing if anything would be dropped")
    parser.add_argument("--overwrite", action="store_true", help="let the output replace the input")


def run(arguments: argparse.Namespace) -> None:
    if not arguments.overwrite:
        protect_inputs(arguments.output, [arguments.input])
    documents = read(arguments.input, arguments.source_format, encoding=arguments.encoding)
    if not documents:
        logger.warning("%s: holds no document; check that it was saved whole", source_name(arguments.input))
    write(documents, arguments.output, arguments.to, strict=arguments.strict)
