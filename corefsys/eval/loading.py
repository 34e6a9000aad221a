"""Gets the documents of a key or a response, and warns of what in them would make a score surprising."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable
from dataclasses import dataclass

from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import read_source
from corefsys.data.formats import registry
from corefsys.data.formats.ua_cells import split_columns
from corefsys.data.formats.ua_exploded_reader import COLUMNS_LINE
from corefsys.data.sentence import Node
from corefsys.data.source import PathLike, Source
from corefsys.eval.formats import EXPLODED, has_file_wide_ids
from corefsys.eval.settings import Settings
from corefsys.eval.sides import keeps_repeats

logger = logging.getLogger(__name__)

Annotation = PathLike | Document | Iterable[Document]


@dataclass(frozen=True, slots=True)
class Reading:
    """How both files are read. Without ``check_words``, their forms may differ."""

    format: str | None = None
    encoding: str | None = None
    check_words: bool = True


def load(annotation: Annotation, side: str, reading: Reading, settings: Settings) -> list[Document]:
    file = None
    if isinstance(annotation, str | os.PathLike):
        source = Source.open(annotation, reading.encoding)
        file, documents = source.name, _read(source, reading.format, settings.deixis)
        _warn_of_repeated_spans(documents, settings)
        _warn_of_reused_ids(documents)
    else:
        documents = [annotation] if isinstance(annotation, Document) else list(annotation)
        if not all(isinstance(document, Document) for document in documents):
            raise UsageError(f"the {side} must be one path, a Document or a list of Documents")
    if not any(document.sentences for document in documents):
        raise DataError(f"the {side} holds no sentence, so there is nothing to score", file)
    return documents


def _read(source: Source, format: str | None, deixis: bool) -> list[Document]:
    try:
        # Which repeats count as one depends on the match, so they are dropped later.
        return read_source(source, format, keep_repeats=True)
    except DataError as error:
        if not deixis or format not in (None, EXPLODED) or not _has_usual_columns(source):
            raise
        # The UA scorer reads only the column that it scores, so a fault in another one must not stop this.
        documents = read_source(Source(source.name, list(map(_only_deixis, source.lines))), EXPLODED, keep_repeats=True)
        logger.warning("%s; went on, since only discourse deixis is scored", error)
        return documents


def _has_usual_columns(source: Source) -> bool:
    headers = (match[1].upper().split() for match in map(COLUMNS_LINE.match, source.lines) if match)
    return registry.detect(source) == EXPLODED and all(names[12:13] == ["DISCOURSE_DEIXIS"] for names in headers)


def _only_deixis(line: str) -> str:
    if line[:1] == "#" or len(columns := split_columns(line)) <= 10:
        return line
    return "\t".join([*columns[:10], "_", "_", *columns[12:13]])


def _warn_of_repeated_spans(documents: list[Document], settings: Settings) -> None:
    repeats = [pair for one in documents for pair in _repeats(one.deixis if settings.deixis else one.entities)]
    repeats.sort(key=lambda pair: pair[0].line_number)
    if within := [mention for mention, earlier in repeats if mention.entity is earlier.entity]:
        kept = keeps_repeats(documents, settings)
        rule = "they count twice, as in the UA scorer, unless --corrected is given" if kept else "they are dropped"
        message = "%s:%d: %r stands twice in entity %s (%d repeat(s) in all); %s"
        first = within[0]
        logger.warning(
            message, documents[0].file, first.line_number, first.text[:80], first.entity.id, len(within), rule
        )
    if shared := [pair for pair in repeats if pair[0].entity is not pair[1].entity]:
        first, earlier = shared[0]
        message = (
            "%s:%d: %r is a mention of both entity %s and entity %s, which is invalid (%d such span(s) in all); "
            "it counts in both and is found in the later one"
        )
        ids = earlier.entity.id, first.entity.id
        logger.warning(message, documents[0].file, first.line_number, first.text[:80], *ids, len(shared))


def _repeats(entities: list[Entity]) -> list[tuple[Mention, Mention]]:
    """Each mention whose span an earlier one has, with the latest of those."""
    mentions = [mention for entity in entities for mention in entity.mentions]
    if len({mention.nodes for mention in mentions}) == len(mentions):
        return []
    latest: dict[tuple[Node, ...], Mention] = {}
    repeats = []
    for mention in mentions:
        if earlier := latest.get(mention.nodes):
            repeats.append((mention, earlier))
        latest[mention.nodes] = mention
    return repeats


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
