"""``corefsys stats``"""

from __future__ import annotations

import argparse
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from corefsys.cli.options import add_input_options
from corefsys.data.files import read
from corefsys.data.source import source_name
from corefsys.data.stats import corpus_stats
from corefsys.report.corpus_tables import stats_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", metavar="FILE", nargs="+", help="files, a row each, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print a list of objects, one a file, unrounded")
    add_input_options(parser)


def run(arguments: argparse.Namespace) -> None:
    names = [source_name(path) for path in arguments.inputs]
    rows = [corpus_stats(read(path, arguments.source_format, encoding=arguments.encoding)) for path in arguments.inputs]
    if arguments.json:
        print(json.dumps([{"file": name, **asdict(row)} for name, row in zip(names, rows, strict=True)], indent=2))
    else:
        print(stats_tables(list(zip(_labels(names), rows, strict=True))))


def _labels(names: Sequence[str]) -> list[str]:
    """``en_gum-dev`` for ``data/en_gum-corefud-dev.conllu``, where that still tells the files apart."""
    short = [Path(name).name.removesuffix(".gz").removesuffix(".conllu").replace("-corefud-", "-") for name in names]
    counts = Counter(short)
    return [label if counts[label] == 1 else name for name, label in zip(names, short, strict=True)]
