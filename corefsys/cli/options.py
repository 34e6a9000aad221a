"""Options that several commands share."""

from __future__ import annotations

import argparse

from corefsys.data.formats.registry import READABLE


def add_input_options(parser: argparse.ArgumentParser, *more_formats: str) -> None:
    """Add ``--from`` (as ``source_format``) and ``--encoding``, the arguments of ``corefsys.read``."""
    formats = (*READABLE, *more_formats)
    parser.add_argument(
        "--from",
        dest="source_format",
        choices=formats,
        metavar="FORMAT",
        help=f"the input's format: {', '.join(formats)} (default: detected from the content)",
    )
    parser.add_argument("--encoding", help="of input that is not UTF-8")
