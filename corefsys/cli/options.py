"""Options that several commands share."""

from __future__ import annotations

import argparse

from corefsys.data.formats.registry import READABLE


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--from`` (as ``source_format``) and ``--encoding``, the arguments of ``corefsys.read``."""
    parser.add_argument(
        "--from",
        dest="source_format",
        choices=READABLE,
        metavar="FORMAT",
        help=f"the input's format: {', '.join(READABLE)} (default: detected from the content)",
    )
    parser.add_argument("--encoding", help="of input that is not UTF-8")
