"""Scores a response against a key, as the CorefUD scorer 1.2 does."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable

from corefsys.data.document import Document
from corefsys.data.entity import Entity
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import paused_collector, read
from corefsys.data.source import PathLike
from corefsys.eval.alignment import align
from corefsys.eval.metrics import METRICS, choose_metrics
from corefsys.eval.pairing import pair_documents
from corefsys.eval.report import DocumentCounts, Report
from corefsys.eval.settings import Settings
from corefsys.eval.spans import has_file_wide_ids

logger = logging.getLogger(__name__)

Annotation = PathLike | Document | Iterable[Document]


def score(
    key: Annotation,
    response: Annotation,
    *,
    match: str = "head",
    singletons: bool = False,
    zeros: str = "dependent",
    metrics: str | Iterable[str] = "all",
    corrected: bool = False,
    encoding: str | None = None,
) -> Report:
    """Score two annotations of the same text, each a path, a document or several documents. Neither is changed.

    ``match`` is exact, partial or head. ``zeros`` are aligned by their DEPS (dependent), by their place (linear), or
    removed (none). The numbers are the official scorer's, unless ``corrected`` mends its handling of moved zeros.
    """
    settings = Settings(match, singletons, zeros, corrected)
    names = choose_metrics(metrics)
    if key == response == "-":
        raise UsageError("only one of the key and the response can come from standard input; name a file for the other")
    counts = []
    with paused_collector():
        for keys, responses in pair_documents(_load(key, "key", encoding), _load(response, "response", encoding)):
            alignment = align(keys, responses, settings)
            counts.append(DocumentCounts(keys[0].id, {name: METRICS[name](alignment) for name in names}))
    return Report(settings, names, counts)


def _load(annotation: Annotation, side: str, encoding: str | None) -> list[Document]:
    file = None
    if isinstance(annotation, str | os.PathLike):
        file = os.fspath(annotation)
        # Which repeats count as one depends on the match, so they are dropped later.
        documents = read(annotation, encoding=encoding, keep_repeats=True)
        _warn_of_repeated_spans(documents)
        _warn_of_reused_ids(documents)
    else:
        documents = [annotation] if isinstance(annotation, Document) else list(annotation)
        if not all(isinstance(document, Document) for document in documents):
            raise UsageError(f"the {side} must be one path, a Document or a list of Documents")
    if not any(document.sentences for document in documents):
        raise DataError(f"the {side} holds no sentence, so there is nothing to score", file)
    return documents


def _warn_of_repeated_spans(documents: list[Document]) -> None:
    repeats = []
    for document in documents:
        mentions = [mention for entity in document.entities for mention in entity.mentions]
        last = {mention.nodes: mention for mention in mentions}
        if len(last) < len(mentions):
            repeats += [(document.file, mention) for mention in mentions if last[mention.nodes] is not mention]
    if repeats:
        file, mention = min(repeats, key=lambda repeat: repeat[1].line_number)
        message = "%s:%d: %r is annotated twice (%d repeat(s) in all); a span counts once in each entity that has it"
        logger.warning(message, file, mention.line_number, mention.text[:80], len(repeats))


def _warn_of_reused_ids(documents: list[Document]) -> None:
    owners: dict[str, object] = {}
    reused: list[tuple[str | None, Entity]] = []
    for document in filter(has_file_wide_ids, documents):
        owner = document.id or document
        reused += [(document.file, one) for one in document.entities if owners.setdefault(one.id, owner) != owner]
    if reused:
        file, entity = reused[0]
        message = "%s:%d: entity id %s is used in an earlier document (%d such in all); each document is scored apart"
        logger.warning(message, file, entity.mentions[0].line_number, entity.id, len(reused))
