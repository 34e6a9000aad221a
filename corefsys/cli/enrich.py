"""``corefsys enrich``"""

from __future__ import annotations

import argparse
import logging
from collections.abc import Sequence

from corefsys.cli.options import add_input_options
from corefsys.data.document import Document
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import read, write
from corefsys.data.heads import move_heads
from corefsys.data.output import protect_inputs
from corefsys.data.source import source_name
from corefsys.data.udpipe import Parser
from corefsys.report.progress import progress_bar

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a corpus in any format, or - for standard input")
    parser.add_argument("output", metavar="OUT", help="the CorefUD file to write, or - for standard output")
    parser.add_argument("--udpipe", metavar="MODEL", help="replace lemmas, tags and trees by this UDPipe 1 model's")
    parser.add_argument("--heads", action="store_true", help="move each mention's head to its syntactic head")
    add_input_options(parser)
    parser.add_argument("--overwrite", action="store_true", help="let the output replace the input")


def run(arguments: argparse.Namespace) -> None:
    if arguments.udpipe is None and not arguments.heads:
        raise UsageError("there is nothing to add; give --udpipe MODEL, --heads or both")
    if not arguments.overwrite:
        protect_inputs(arguments.output, filter(None, [arguments.input, arguments.udpipe]))
    parser = None if arguments.udpipe is None else Parser(arguments.udpipe)
    documents = read(arguments.input, arguments.source_format, encoding=arguments.encoding)
    name = source_name(arguments.input)
    if not documents:
        logger.warning("%s: holds no document; check that it was saved whole", name)
    if parser:
        parse(parser, documents, name)
    if arguments.heads:
        _move_heads(documents, name)
    write(documents, arguments.output, "corefud")


def parse(parser: Parser, documents: Sequence[Document], name: str) -> None:
    words = [word for document in documents for word in document.words]
    had_trees = sum(word.head != "_" for word in words)
    with progress_bar(f"parsing {name}", len(words)) as bar:
        parser.annotate(documents, lambda count: bar.advance(count, "words"))
    replaced = f", replacing the annotation that {had_trees} of them had" if had_trees else ""
    logger.info("%s: tagged and parsed %d words%s", name, len(words), replaced)


def _move_heads(documents: Sequence[Document], name: str) -> None:
    mentions = [mention for document in documents for mention in document.mentions]
    treeless = [mention for mention in mentions if any(word.head == "_" for word in mention.words)]
    if treeless and all(word.head == "_" for document in documents for word in document.words):
        raise DataError("--heads needs dependency trees, and there are none; add --udpipe MODEL", name)
    if treeless:
        message = "%s:%d: %d mention(s) from here on have no tree and keep their heads; add --udpipe MODEL"
        logger.warning(message, name, treeless[0].line_number, len(treeless))
    moved = move_heads(set(mentions).difference(treeless))
    logger.info("%s: moved the heads of %d of %d mentions", name, moved, len(mentions))
