"""``corefsys predict``"""

from __future__ import annotations

import argparse
import logging
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.files import read, write
from corefsys.data.output import protect_inputs
from corefsys.data.source import source_name

if TYPE_CHECKING:
    from corefsys.resolver import Resolver

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model folder, such as outputs/demo/best")
    parser.add_argument("inputs", metavar="INPUT", nargs="+", help="files, or - for standard input")
    parser.add_argument(
        "-o", "--output", default="-", metavar="OUT", help="a file, or a folder for one file an input (default: -)"
    )
    parser.add_argument("--encoding", help="of input that is not UTF-8")
    parser.add_argument("--overwrite", action="store_true", help="let the output replace an input")
    add_model_arguments(parser)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--zeros",
        choices=("auto", "keep", "predict"),
        default="auto",
        help="keep the input's empty nodes, or drop them and predict new ones (default: keep if the file has any)",
    )
    parser.add_argument("--no-singletons", action="store_true", help="leave out entities with one mention")
    parser.add_argument("--device", help="cpu, cuda, cuda:1, ... (default: a GPU if there is one)")
    parser.add_argument(
        "--precision",
        choices=("auto", "fp32", "bf16", "fp16"),
        default="auto",
        help="the encoder's arithmetic (default: the device's fastest)",
    )


@dataclass
class Summary:
    documents: int = 0
    words: int = 0
    mentions: int = 0
    zeros: int = 0

    def add(self, documents: Sequence[Document]) -> None:
        mentions = [mention for document in documents for entity in document.entities for mention in entity.mentions]
        self.documents += len(documents)
        self.words += sum(len(document.words) for document in documents)
        self.mentions += len(mentions)
        self.zeros += sum(mention.is_zero for mention in mentions)

    def line(self, seconds: float) -> str:
        return (
            f"{self.documents} documents, {self.words} words, {self.mentions} mentions, {self.zeros} zeros, "
            f"{self.words / seconds:.0f} words per second"
        )


def run(arguments: argparse.Namespace) -> None:
    from corefsys.resolver import Resolver

    targets = _targets(arguments.inputs, arguments.output)
    for target in () if arguments.overwrite else targets:
        protect_inputs(target, arguments.inputs)
    resolver = Resolver.from_pretrained(arguments.model, device=arguments.device, precision=arguments.precision)
    summary, started = Summary(), time.perf_counter()
    for target, paths in targets.items():
        documents = [document for path in paths for document in predict_file(resolver, path, arguments)]
        write(documents, target, "corefud")
        summary.add(documents)
    logger.info("%s", summary.line(time.perf_counter() - started))


def predict_file(resolver: Resolver, path: str, arguments: argparse.Namespace) -> list[Document]:
    from corefsys.report.progress import progress_bar
    from corefsys.resolver import has_empty_nodes

    documents = read(path, encoding=arguments.encoding)
    zeros = arguments.zeros
    if zeros == "auto":
        # Decided for the file: where zeros are given, a document without any has none.
        zeros = "keep" if any(map(has_empty_nodes, documents)) else "predict"
    with progress_bar(source_name(path), sum(len(document.words) for document in documents)) as advance:
        resolved = resolver.pipe(
            documents,
            corpus=resolver.corpus_of(path),
            zeros=zeros,
            singletons=not arguments.no_singletons,
            on_words=lambda words: advance(words, "words"),
        )
        return list(resolved)


def _targets(inputs: Sequence[str], output: str) -> dict[str, list[str]]:
    """Each output file with the inputs that go into it."""
    is_folder = output.endswith("/") or Path(output).is_dir() or (len(inputs) > 1 and not Path(output).suffix)
    if output == "-" or not is_folder:
        return {output: list(inputs)}
    targets: dict[str, list[str]] = {}
    for path in inputs:
        stem = "stdin" if path == "-" else Path(path.removesuffix(".gz")).stem
        target = str(Path(output, f"{stem}.conllu"))
        if target in targets:
            raise UsageError(f"{targets[target][0]} and {path} would both be written to {target}; rename one")
        targets[target] = [path]
    return targets
