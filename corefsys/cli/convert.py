"""``corefsys convert``"""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from corefsys.cli.options import TOOL_OPTIONS, add_input_options, add_tool_options
from corefsys.data.files import read, write
from corefsys.data.formats.registry import TOOL_SUFFIXES, WRITABLE, folder_files
from corefsys.data.output import protect_inputs
from corefsys.data.source import source_name

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IN", help="a file, a folder of MMAX2 or WebAnno TSV files, or - for standard input"
    )
    parser.add_argument("output", metavar="OUT", help="a file, or - for standard output")
    parser.add_argument(
        "--to",
        default="corefud",
        choices=WRITABLE,
        metavar="FORMAT",
        help=f"the output's format: {', '.join(WRITABLE)} (default: corefud)",
    )
    add_input_options(parser)
    parser.add_argument("--strict", action="store_true", help="write nothing if anything would be dropped")
    parser.add_argument("--overwrite", action="store_true", help="let the output replace the input")
    add_tool_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if not arguments.overwrite:
        protect_inputs(arguments.output, _input_files(arguments.input))
    options = {name: getattr(arguments, name) for name in TOOL_OPTIONS}
    documents = read(
        arguments.input, arguments.source_format, encoding=arguments.encoding, strict=arguments.strict, **options
    )
    if not documents:
        logger.warning("%s: holds no document; check that it was saved whole", source_name(arguments.input))
    write(documents, arguments.output, arguments.to, strict=arguments.strict)


def _input_files(name: str) -> list[str]:
    """The input, and the files that it stands for if it is a project."""
    paths = [Path(name), *(path for format in TOOL_SUFFIXES for path in folder_files(name, format))]
    projects = {path.parent for path in paths if path.suffix == TOOL_SUFFIXES["mmax2"]}
    paths += [path for folder in projects for pattern in ("*.xml", "*/*.xml") for path in folder.glob(pattern)]
    return list(map(str, paths))
