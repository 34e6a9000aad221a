"""``corefsys submit``"""

from __future__ import annotations

import argparse
import logging
import tempfile
from pathlib import Path

from corefsys.cli.prediction import Summary, add_model_options, load_resolver, resolve_file
from corefsys.data.errors import DataError
from corefsys.data.files import read, write
from corefsys.data.official import require_validator
from corefsys.data.output import protect_inputs, write_bytes
from corefsys.data.submission import flat_zip, input_files, rejections
from corefsys.report.messages import print_error

logger = logging.getLogger(__name__)

_SHOWN_PROBLEMS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("models", metavar="MODEL", nargs="+", help="a model folder; several are averaged")
    parser.add_argument("input_dir", metavar="INPUT_DIR", type=Path, help="the task's input: one .conllu file a corpus")
    parser.add_argument("-o", "--output", required=True, metavar="ZIP", help="the submission to write")
    parser.add_argument("--encoding", help="of input that is not UTF-8")
    add_model_options(parser)


def run(arguments: argparse.Namespace) -> None:
    sources = input_files(arguments.input_dir)
    require_validator()
    protect_inputs(arguments.output, sources)
    resolver, summary, rejected = load_resolver(arguments.models, arguments), Summary(), []
    with tempfile.TemporaryDirectory(prefix="corefsys-") as scratch:
        predictions = [Path(scratch, source.name) for source in sources]
        for source, prediction in zip(sources, predictions, strict=True):
            with summary.timing():
                documents = resolve_file(resolver, source, read(source, encoding=arguments.encoding), arguments)
                write(documents, prediction, "corefud")
            summary.add(documents)
            if problems := rejections(prediction, source, arguments.encoding):
                rejected.append(f"{source.name} ({len(problems)} problem(s))")
            for problem in problems[:_SHOWN_PROBLEMS]:
                print_error(DataError(problem.cause, f"prediction for {source.name}", problem.line))
        logger.info("%s", summary)
        if rejected:
            raise DataError(
                f"no zip was written, since these would be rejected: {', '.join(rejected)}. Check the input with "
                "`corefsys validate --official`, and the lines above in the output of `corefsys predict`"
            )
        write_bytes(arguments.output, flat_zip(predictions))
    logger.info("%s: %d file(s), all accepted by the official validator", arguments.output, len(sources))
