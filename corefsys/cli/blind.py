"""``corefsys blind``"""

from __future__ import annotations

import argparse
import logging

from corefsys.cli.options import add_input_options
from corefsys.data.files import read, write
from corefsys.data.output import output_targets, protect_inputs
from corefsys.data.task_input import task_input

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", metavar="FILE", nargs="+", help="files, or - for standard input")
    parser.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="a file, or a folder for one file an input (default: -)"
    )
    parser.add_argument("--keep-zeros", action="store_true", help="keep empty nodes, as the tasks of 2022 and 2023 did")
    parser.add_argument("--overwrite", action="store_true", help="let the output replace an input")
    add_input_options(parser)


def run(arguments: argparse.Namespace) -> None:
    targets = output_targets(arguments.inputs, arguments.output)
    for target in () if arguments.overwrite else targets:
        protect_inputs(target, arguments.inputs)
    mentions = empty_nodes = 0
    for target, paths in targets.items():
        documents = [one for path in paths for one in read(path, arguments.source_format, encoding=arguments.encoding)]
        blinded = [task_input(document, arguments.keep_zeros) for document in documents]
        write(blinded, target, "corefud")
        mentions += sum(len(entity.mentions) for document in documents for entity in document.entities)
        empty_nodes += sum(len(old.nodes) - len(new.nodes) for old, new in zip(documents, blinded, strict=True))
    logger.info("removed %d mentions and %d empty nodes", mentions, empty_nodes)
