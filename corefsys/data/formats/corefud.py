"""CorefUD 1.0: CoNLL-U with coreference as brackets in MISC."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence
from itertools import count, groupby, pairwise

from corefsys.data.document import Document
from corefsys.data.enhanced import lines_with_enhanced_graph
from corefsys.data.entity import Entity
from corefsys.data.errors import DataError
from corefsys.data.formats import conllu
from corefsys.data.formats.bracket_reader import BRACKET, BracketReader
from corefsys.data.formats.bracket_writer import BracketWriter
from corefsys.data.formats.fitting import fit_corefud, has_exploded_layers
from corefsys.data.formats.losses import Losses
from corefsys.data.header import ENTITY_TYPES, MINIMAL_SPAN, STANDARD_HEADER, Header
from corefsys.data.sentence import Node, Sentence, with_coreference
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

HEADER_LINE = re.compile(r"#\s*global\.Entity\s*=\s*(.*)")
_ENTITY_VALUE = re.compile(r"[\t|]Entity=([^|\t]*)")
_WRITABLE_ID = re.compile(r"[^-()\[\]|=<,:\s\x00-\x1f]+")


def detect(source: Source) -> bool:
    """Any CoNLL-U, with or without coreference."""
    first = next((line for line in source.lines if line and line[0] != "#"), "")
    return first.count("\t") == 9 and first[0].isdecimal()


def read(source: Source) -> list[Document]:
    """A header holds from its document on; the first one also holds for the documents before it."""
    documents = []
    reading = object()
    for document, header in _with_headers(source):
        documents.append(document)
        document.header = header
        document.entities = BracketReader(source, header or STANDARD_HEADER, document.nodes).read()
        for entity in document.entities:
            entity.origin = reading, entity.id
    unread = [
        token.line_number
        for document in documents
        for sentence in document.sentences
        for token in sentence.multiword_tokens
        if "Entity=" in token.line and _ENTITY_VALUE.search(token.line)
    ]
    if unread:
        message = "%s:%d: Entity= on a multiword token is not read (%d in all); move it to the token's words"
        logger.warning(message, source.name, unread[0], len(unread))
    return documents


def _with_headers(source: Source) -> Iterator[tuple[Document, Header | None]]:
    """Each document as soon as its header is known, so that its brackets are read while it is still in the cache."""
    header = None
    waiting = []
    for document in conllu.iterate_documents(source):
        waiting.append(document)
        if header := _declared_header(source, document) or header:
            yield from ((one, header) for one in waiting)
            waiting = []
    if waiting:
        header = _infer_header(source)
        yield from ((one, header) for one in waiting)


def _declared_header(source: Source, document: Document) -> Header | None:
    header = None
    for sentence in document.sentences:
        for line in sentence.comments:
            if "global.Entity" in line and (match := HEADER_LINE.match(line)):
                earlier, header = header, Header(tuple(match[1].strip().split("-")))
                number = source.lines.index(line, sentence.line_number - source.lines_before - 1) + 1
                number += source.lines_before
                if "eid" not in header.names and header.names[0] != "etype":
                    cause = f"global.Entity names no eid or GRP field; the usual line is {STANDARD_HEADER.comment!r}"
                    source.report(number, cause)
                    header = STANDARD_HEADER
                elif earlier and earlier != header:
                    cause = "global.Entity changes inside a document; start a new one here with '# newdoc'"
                    source.report(number, cause)
    return header


def _infer_header(source: Source) -> Header | None:
    """Tell ``(e1-person-1``, ``(person-1`` and ``(person`` apart in a file that does not name its fields."""
    openings = [
        bracket[0].partition("[")[0].split("-")
        for line in source.lines
        if "Entity=" in line and line[0] != "#"
        for value in _ENTITY_VALUE.findall(line)
        for bracket in BRACKET.findall(value)
        if bracket[0]
    ]
    if not openings:
        return None
    if all(len(values) == 1 and values[0] in ENTITY_TYPES for values in openings):
        return Header(("entity",), declared=False)
    if all(len(values) > 1 and values[0].isalpha() and values[1].isdecimal() for values in openings):
        return Header(("entity", "GRP", "other"), declared=False)
    return Header(STANDARD_HEADER.fields, declared=False)


def write(documents: Sequence[Document], losses: Losses | None = None) -> str:
    """The documents' own header stays if it is CorefUD's kind and can hold their annotation.

    With ``losses``, documents from other formats are first made to fit. Without, what does not fit is an error.
    """
    if losses is not None:
        documents = [document if _is_native(document) else fit_corefud(document, losses) for document in documents]
    header = own_header(documents)
    return render(documents, header if header and header.declared and "eid" in header.fields else STANDARD_HEADER)


def _is_native(document: Document) -> bool:
    return document.header is not None and "eid" in document.header.fields and not has_exploded_layers(document)


def write_as_read(documents: Sequence[Document]) -> str:
    """Like :func:`write`, but any header stays, and an untouched file may keep several."""
    if header := own_header(documents):
        return render(documents, header)
    if not _is_untouched_file(documents):
        return write(documents)
    runs = groupby(documents, lambda document: document.header or STANDARD_HEADER)
    return "".join(render(list(run), header) for header, run in runs)


def _is_untouched_file(documents: Sequence[Document]) -> bool:
    return (
        all(one.file == other.file and 0 < one.line_number < other.line_number for one, other in pairwise(documents))
        and all(node.line_number for document in documents for node in document.nodes)
        and all(
            (header := document.header)
            and all(_fits(entity, header) for entity in document.entities)
            and not _changed_lines(document, {entity: entity.id for entity in document.entities}, header, {})
            for document in documents
        )
    )


def own_header(documents: Sequence[Document]) -> Header | None:
    """The header that the documents were read with, if they agree on one and nothing has outgrown it."""
    headers = {document.header for document in documents if document.header}
    if len(headers) != 1:
        return None
    header = headers.pop()
    entities = (entity for document in documents for entity in document.entities)
    return header if header.names[:4] == STANDARD_HEADER.fields or all(_fits(e, header) for e in entities) else None


def _fits(entity: Entity, header: Header) -> bool:
    if "eid" not in header.names and (len(entity.mentions) > 1 or entity.bridges or entity.split_antecedents):
        return False
    return all(
        ("head" in header.names or mention.head is mention.nodes[0])
        and ("etype" in header.names or not mention.type)
        and (header.holds(MINIMAL_SPAN) or not mention.minimal)
        and all(map(header.holds, mention.attributes))
        for mention in entity.mentions
    )


def render(documents: Sequence[Document], header: Header) -> str:
    """The text of a file whose brackets follow ``header``."""
    documents = [document for document in documents if document.sentences]
    needs_header = header.declared and any(document.entities for document in documents)
    header_is_missing = not _header_precedes_mentions(documents)
    filled = lines_with_enhanced_graph(documents)
    sentence_ids = _fresh_sentence_ids(documents)
    lines: list[str] = []
    for document, ids in zip(documents, _entity_ids(documents, header), strict=True):
        changed = _changed_lines(document, ids, header, filled)
        for sentence in document.sentences:
            comments = sentence.comments
            if sentence.index == 0:
                comments = conllu.opening_comments(document, is_first=not lines)
                if needs_header and ((header_is_missing and not lines) or document.header != header):
                    comments = _with_header(comments, header)
            if document.header != header:
                comments = [header.comment if HEADER_LINE.match(line) else line for line in comments]
            lines += comments
            lines += _missing_comments(sentence, sentence_ids)
            lines += conllu.sentence_lines(sentence, changed)
            lines.append("")
    return "\n".join(lines) + "\n" if lines else ""


def _header_precedes_mentions(documents: Sequence[Document]) -> bool:
    """The validator asks no more: a file may name its fields in any sentence up to that of its first mention."""
    for document in documents:
        starts = {mention.nodes[0].sentence for entity in document.entities for mention in entity.mentions}
        for sentence in document.sentences:
            if any(map(HEADER_LINE.match, sentence.comments)):
                return True
            if sentence in starts:
                return False
    return False


def _with_header(comments: list[str], header: Header) -> list[str]:
    if any(HEADER_LINE.match(line) for line in comments):
        return comments
    at = next((index + 1 for index, line in enumerate(comments) if conllu.NEWDOC.match(line)), 0)
    return [*comments[:at], header.comment, *comments[at:]]


def _fresh_sentence_ids(documents: Sequence[Document]) -> Iterator[str]:
    taken = {sentence.id for document in documents for sentence in document.sentences}
    yield from (label for number in count(1) if (label := f"s{number}") not in taken)


def _missing_comments(sentence: Sentence, sentence_ids: Iterator[str]) -> list[str]:
    """The two comments that the validator requires, for a sentence that did not come from a CoNLL-U file."""
    if sentence.is_conllu:
        return []
    lines = [] if sentence.id else [f"# sent_id = {next(sentence_ids)}"]
    return lines if sentence.comment("text") else [*lines, f"# text = {sentence.text}"]


def _entity_ids(documents: Sequence[Document], header: Header) -> list[dict[Entity, str]]:
    """Ids that are unique in the file (under GRP, in the document). Those read together from one file all stay."""
    taken = {entity.id for document in documents for entity in document.entities}
    prefix = "e" if "eid" in header.fields else ""
    fresh = (label for number in count(1) if (label := f"{prefix}{number}") not in taken)
    entities = [
        (at, entity) for at, document in enumerate(documents) for entity in document.entities if entity.mentions
    ]
    owners: dict[tuple[int, str], object] = {}
    kept: dict[Entity, int] = {}
    # Ids that stand in the lines already are claimed first, so that a new entity never displaces one.
    for at, entity in entities:
        as_read = entity.origin and entity.origin[1] == entity.id and documents[at].header == header
        if as_read and owners.setdefault((0 if prefix else at, entity.id), entity.origin) == entity.origin:
            kept.setdefault(entity, at)
    result: list[dict[Entity, str]] = [{} for _ in documents]
    for at, entity in entities:
        key = 0 if prefix else at, entity.id
        stays = kept.get(entity) == at or (key not in owners and _WRITABLE_ID.fullmatch(entity.id))
        owners.setdefault(key, entity)
        result[at][entity] = entity.id if stays else next(fresh)
    return result


def _changed_lines(
    document: Document, ids: dict[Entity, str], header: Header, filled: dict[Node, str]
) -> dict[Node, str]:
    """The lines that differ from their nodes' own: those in ``filled``, and those whose coreference has changed."""
    nodes = document.nodes
    writer = BracketWriter(nodes)
    _check_nodes(document, writer)
    wanted = writer.render(ids, header)
    # Rendering what the lines say now shows which of them mean the right thing already, however they spell it.
    as_read = None
    moved: set[Node] = set()
    if document.header == header:
        reader = BracketReader(Source("", [], problems=[]), header, nodes)
        entities = reader.read()
        if not reader.source.problems:
            as_read = writer.render({entity: entity.id for entity in entities}, header)
            # Lines that all stay read back as they did, even where our order of brackets would not.
            if as_read == wanted and _spans(entities) == _spans(document.entities):
                return {node: filled[node] for node in nodes if node in filled}
            # A link away from its mention's first node would outlive the mention, or come out twice.
            moved = reader.moved_links
    _check_crossing(document, writer)
    changed = {}
    for index, node in enumerate(nodes):
        line = filled.get(node, node.line)
        if as_read is None or as_read.get(index) != wanted.get(index) or node in moved:
            line = with_coreference(line, wanted.get(index, []))
        if line != node.line:
            changed[node] = line
    return changed


def _spans(entities: Sequence[Entity]) -> set[tuple[str, tuple[Node, ...]]]:
    return {(entity.id, mention.nodes) for entity in entities for mention in entity.mentions}


def _check_nodes(document: Document, writer: BracketWriter) -> None:
    for entity in document.entities:
        for mention in entity.mentions:
            if mention.head not in mention.nodes or not all(node in writer.index for node in mention.nodes):
                cause = f"{mention!r} has a head outside its nodes, or a node outside its document; use set_nodes()"
                raise DataError(cause, document.file, mention.line_number)


def _check_crossing(document: Document, writer: BracketWriter) -> None:
    for entity in document.entities:
        if misread := writer.misread_mentions(entity):
            cause = f"{misread[0]!r} crosses another mention of its entity, which brackets cannot show; remove one"
            raise DataError(cause, document.file, misread[0].line_number)
