"""``corefsys view``: a file's entities, or its errors against a key, as a page or in the terminal."""

from __future__ import annotations

import argparse
import logging
import os
import sys

from corefsys.cli.matching import add_match_options, chosen_reading, chosen_task, has_match_options
from corefsys.data.document import Document
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import paused_collector, read
from corefsys.data.output import protect_inputs, write_text
from corefsys.data.source import source_name
from corefsys.eval.diagnosis import Diagnosis, diagnose
from corefsys.report.page import documents_page, errors_page
from corefsys.report.terminal import Terminal

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a file in any format, or - for standard input")
    add("-k", "--key", metavar="GOLD", help="show FILE beside this key, and count its errors")
    add("-o", "--output", metavar="PAGE", help="write one HTML page, or - for standard output (default: print text)")
    add("-d", "--document", action="append", metavar="ID", help="show only this document; may be repeated")
    add("--color", choices=["auto", "always", "never"], default="auto", help="of printed text (default: auto)")
    add("--overwrite", action="store_true", help="allow the page to replace an input")
    add_match_options(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.key is None and has_match_options(arguments):
        raise UsageError("the matching options need a key to match against; add --key GOLD, or leave them out")
    if arguments.file == arguments.key == "-":
        raise UsageError("only one of the file and the key can come from standard input; name a file for the other")
    if arguments.output and not arguments.overwrite:
        protect_inputs(arguments.output, filter(None, (arguments.file, arguments.key)))
    with paused_collector():
        if arguments.output:
            write_text(arguments.output, _page(arguments))
            if arguments.output != "-":
                logger.info("wrote %s; open it in a browser", arguments.output)
        else:
            _print(arguments)


def _page(arguments: argparse.Namespace) -> str:
    # Pages get passed on, so they name files without the author's folders, unless that is all that tells them apart.
    paths = [source_name(path) for path in (arguments.key, arguments.file) if path is not None]
    names = [os.path.basename(path) for path in paths]
    names = names if len(set(names)) == len(set(paths)) else paths
    if arguments.key is None:
        return documents_page(_documents(arguments), names[0])
    return errors_page(_diagnosis(arguments), *names)


def _print(arguments: argparse.Namespace) -> None:
    by_default = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    terminal = Terminal(by_default if arguments.color == "auto" else arguments.color == "always")
    plain = arguments.key is None
    encoding = sys.stdout.encoding or "utf-8"
    for line in terminal.documents(_documents(arguments)) if plain else terminal.errors(_diagnosis(arguments)):
        print(line.encode(encoding, "backslashreplace").decode(encoding))


def _documents(arguments: argparse.Namespace) -> list[Document]:
    documents = read(arguments.file, arguments.source_format, encoding=arguments.encoding)
    if not any(document.sentences for document in documents):
        raise DataError("holds no sentence, so there is nothing to show", source_name(arguments.file))
    _check_ids(arguments, [document.id for document in documents])
    return [document for document in documents if not arguments.document or document.id in arguments.document]


def _diagnosis(arguments: argparse.Namespace) -> Diagnosis:
    diagnosis = diagnose(arguments.key, arguments.file, chosen_task(arguments).settings, chosen_reading(arguments))
    _check_ids(arguments, [document.id for document in diagnosis.report.documents])
    return diagnosis.only(arguments.document) if arguments.document else diagnosis


def _check_ids(arguments: argparse.Namespace, ids: list[str | None]) -> None:
    for wanted in arguments.document or ():
        if wanted not in ids:
            named = [repr(one) for one in ids if one]
            known = f"use one of {', '.join(named[:5])}{', ...' * (len(named) > 5)}" if named else "none has an id"
            raise UsageError(f"there is no document {wanted!r}; {known}")
