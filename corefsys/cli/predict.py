"""``corefsys predict``"""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from corefsys.cli.options import add_input_options
from corefsys.cli.prediction import Summary, add_model_options, load_resolver, resolve_file
from corefsys.data.errors import UsageError
from corefsys.data.files import read, write
from corefsys.data.output import output_targets, protect_inputs

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model folder; the scores of several in a row are averaged")
    parser.add_argument("inputs", metavar="INPUT", nargs="+", help="files, or - for standard input")
    parser.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="a file, or a folder for one file an input (default: -)"
    )
    parser.add_argument("--overwrite", action="store_true", help="let the output replace an input")
    add_input_options(parser)
    add_model_options(parser)


def run(arguments: argparse.Namespace) -> None:
    models, inputs = [arguments.model], list(arguments.inputs)
    while inputs and Path(inputs[0], "model.safetensors").is_file():
        models.append(inputs.pop(0))
    if not inputs:
        raise UsageError("all the paths are models; add a file to predict")
    targets = output_targets(inputs, arguments.output)
    for target in () if arguments.overwrite else targets:
        protect_inputs(target, inputs)
    resolver, summary = load_resolver(models, arguments), Summary()
    for target, paths in targets.items():
        with summary.timing():
            documents = []
            for path in paths:
                source = read(path, arguments.source_format, encoding=arguments.encoding)
                documents += resolve_file(resolver, path, source, arguments)
            write(documents, target, "corefud")
        summary.add(documents)
    logger.info("%s", summary)
