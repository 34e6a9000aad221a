"""``corefsys predict``"""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from corefsys.cli.enrich import parse
from corefsys.cli.options import add_input_options
from corefsys.cli.prediction import Summary, add_model_options, load_resolver, resolve_file
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import write
from corefsys.data.formats.registry import WRITABLE, WRITTEN_SUFFIXES
from corefsys.data.inputs import TEXT, expand_folders, read_input
from corefsys.data.output import output_targets, protect_inputs
from corefsys.data.source import source_name
from corefsys.data.udpipe import Parser

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", metavar="MODEL", help="a model folder or hub id; several folders in a row are averaged"
    )
    parser.add_argument("inputs", metavar="INPUT", nargs="+", help="corpus or text files, folders, or - for stdin")
    parser.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="a file, or a folder for one file an input (default: -)"
    )
    parser.add_argument("--to", choices=WRITABLE, default="corefud", metavar="FORMAT", help=", ".join(WRITABLE))
    parser.add_argument("--lang", help="the language of raw text, such as en (default: the corpus's, or else any)")
    parser.add_argument("--udpipe", metavar="MODEL", help="also write lemmas, tags and trees, by this UDPipe 1 model")
    parser.add_argument("--overwrite", action="store_true", help="let the output replace an input")
    add_input_options(parser, TEXT)
    add_model_options(parser)


def run(arguments: argparse.Namespace) -> None:
    models, inputs = _models_and_inputs([arguments.model, *arguments.inputs])
    output = arguments.output
    if output != "-" and not Path(output).suffix and any(Path(name).is_dir() for name in inputs):
        output += "/"
    inputs = expand_folders(inputs)
    targets = output_targets(inputs, output, WRITTEN_SUFFIXES.get(arguments.to, ".conllu"))
    for target in () if arguments.overwrite else targets:
        protect_inputs(target, filter(None, [*inputs, arguments.udpipe]))
    parser = None if arguments.udpipe is None else Parser(arguments.udpipe)
    resolver, summary = load_resolver(models, arguments), Summary()
    lang = arguments.lang or resolver.language_of(None if arguments.corpus == "none" else arguments.corpus)
    for target, paths in targets.items():
        with summary.timing():
            documents = []
            for path in paths:
                source = read_input(path, arguments.source_format, arguments.encoding, lang)
                documents += resolve_file(resolver, path, source, arguments)
            if parser:
                # After resolving, so that the enhanced graph takes in the predicted zeros.
                parse(parser, documents, source_name(paths[0]) if len(paths) == 1 else f"{len(paths)} files")
            write(documents, target, arguments.to)
        summary.add(documents)
    logger.info("%s", summary)


def _models_and_inputs(paths: list[str]) -> tuple[list[str], list[str]]:
    count = 1
    while count < len(paths) and Path(paths[count], "model.safetensors").is_file():
        count += 1
    if count == len(paths):
        raise UsageError("all the paths are models; add a file to predict")
    for name in paths[count:]:
        # Loading the model takes seconds, and the files before a missing one may take hours.
        if name != "-" and not Path(name).exists():
            raise DataError("there is no such file; check the path", name)
    return paths[:count], paths[count:]
