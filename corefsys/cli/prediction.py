"""What ``predict`` and ``submit`` share: the model's options, resolving one file, and the summary."""

from __future__ import annotations

import argparse
import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from corefsys.data.document import Document
from corefsys.data.source import PathLike, source_name
from corefsys.report.progress import progress_bar

if TYPE_CHECKING:
    from corefsys.resolver import Resolver

logger = logging.getLogger(__name__)


def add_model_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--corpus", help="annotate in the style of this training corpus, or none (default: by the file's name)"
    )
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
        choices=("auto", "fp32", "bf16", "fp16", "int8"),
        default="auto",
        help="the network's arithmetic (default: the device's fastest)",
    )


def load_resolver(models: Sequence[str], arguments: argparse.Namespace) -> Resolver:
    from corefsys.resolver import Resolver

    resolver = Resolver.from_pretrained(models, device=arguments.device, precision=arguments.precision)
    logger.info("Predicting on %s in %s", resolver.models[0].network.device, resolver.precision)
    return resolver


def resolve_file(
    resolver: Resolver, path: PathLike, documents: Sequence[Document], arguments: argparse.Namespace
) -> list[Document]:
    corpus, zeros = _corpus(resolver, path, arguments.corpus), arguments.zeros
    if zeros == "auto":
        # Decided for the file: where zeros are given, a document without any has none.
        zeros = "keep" if any(node.minor for document in documents for node in document.nodes) else "predict"
    with progress_bar(source_name(path), sum(len(document.words) for document in documents)) as bar:
        resolved = resolver.pipe(
            documents,
            corpus=corpus,
            zeros=zeros,
            singletons=not arguments.no_singletons,
            on_words=lambda words: bar.advance(words, "words"),
        )
        return list(resolved)


def _corpus(resolver: Resolver, path: PathLike, chosen: str | None) -> str | None:
    known = resolver.corpora
    if chosen:
        corpus, reason = None if chosen == "none" else resolver.find_corpus(chosen), "from --corpus"
    elif len(known) == 1:
        corpus, reason = known[0], "the model's only one"
    elif corpus := resolver.corpus_of(path):
        reason = "from the file's name"
    else:
        reason = f"--corpus takes {', '.join(known)}"
    logger.info("%s: corpus %s (%s)", source_name(path), corpus or "none", reason)
    return corpus


@dataclass
class Summary:
    documents: int = 0
    words: int = 0
    mentions: int = 0
    zeros: int = 0
    seconds: float = 0

    @contextmanager
    def timing(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - started

    def add(self, documents: Sequence[Document]) -> None:
        mentions = [mention for document in documents for entity in document.entities for mention in entity.mentions]
        self.documents += len(documents)
        self.words += sum(len(document.words) for document in documents)
        self.mentions += len(mentions)
        self.zeros += sum(mention.is_zero for mention in mentions)

    def __str__(self) -> str:
        return (
            f"{self.documents} documents, {self.words} words, {self.mentions} mentions, {self.zeros} zeros, "
            f"{self.words / self.seconds:.0f} words per second"
        )
