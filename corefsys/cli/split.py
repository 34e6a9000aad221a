"""``corefsys split``"""

from __future__ import annotations

import argparse
import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from corefsys.cli.options import add_input_options
from corefsys.data.corpora import corpus_id
from corefsys.data.document import Document
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import read, write
from corefsys.data.output import protect_inputs
from corefsys.data.source import source_name
from corefsys.data.split import split_documents
from corefsys.report.corpus_tables import table

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", metavar="FILE", nargs="+", help="one corpus: files, taken in the order of their names, or -"
    )
    parser.add_argument("-o", "--output", default=".", metavar="FOLDER", help="for the three files (default: .)")
    parser.add_argument("--name", help="as in NAME-corefud-train.conllu (default: the file's name, or the folder's)")
    parser.add_argument("--overwrite", action="store_true", help="let an output replace an input")
    add_input_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output == "-" or os.path.isfile(arguments.output):
        raise UsageError(f"split writes three files, and {arguments.output} is no folder; name one with -o")
    paths = sorted(arguments.inputs)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise UsageError("an input is named twice, which would put its documents in two sections; name it once")
    documents = [one for path in paths for one in read(path, arguments.source_format, encoding=arguments.encoding)]
    if not documents:
        raise DataError("holds no document to split; check the file", source_name(paths[0]))
    sections = split_documents(documents)
    name = arguments.name or _corpus_name(paths)
    targets = {section: Path(arguments.output, f"{name}-corefud-{section}.conllu") for section in sections}
    for target in () if arguments.overwrite else targets.values():
        protect_inputs(target, paths)
    for section, target in targets.items():
        write(sections[section], target, "corefud")
        if not sections[section]:
            logger.warning("%s is empty: an 8/1/1 split needs 10 documents, and there are %d", target, len(documents))
    print(_sizes(sections, Path(arguments.output, f"{name}-corefud-*.conllu")))


def _corpus_name(paths: Sequence[str]) -> str:
    stems = {"corpus" if path == "-" else corpus_id(path) or Path(path.removesuffix(".gz")).stem for path in paths}
    if len(stems) == 1:
        return stems.pop().removesuffix("-corefud")
    return Path(os.path.commonpath([os.path.abspath(path) for path in paths])).name or "corpus"


def _sizes(sections: Mapping[str, Sequence[Document]], pattern: Path) -> str:
    words = {name: sum(len(document.words) for document in documents) for name, documents in sections.items()}
    total = sum(words.values()) or 1
    rows = [
        (name, {"docs": f"{len(sections[name]):,}", "words": f"{count:,}", "% of words": f"{100 * count / total:.1f}"})
        for name, count in words.items()
    ]
    return table(f"Written to {pattern}", rows)
