"""CoNLL-2012: one word a line between ``#begin document`` and ``#end document``, coreference in the last column.

- ``(name); part 000`` is the document ``name``, and ``(name); part 002`` is ``name_2``. Parts are written back.
- Columns are separated by tabs or, in a line without any, by spaces. The part of speech becomes XPOS and the speaker
  ``# speaker``. The parse bit (``Parse=``), predicate, frameset, sense, named entity and arguments go to MISC.
- Also read: LitBank's empty last column, files with fewer columns, and GUM's three columns, whose brackets give a type
  and an identity and whose documents are one long sentence.
- ``(1(2`` opens two mentions, and a mention may cross sentences. A bracket without its partner is an error; other text
  in the last column is skipped with a warning. A mention's head is its first word.
- It cannot hold empty nodes, heads, types, attributes, links, trees, or two crossing mentions of one entity. Of a
  discontinuous mention the part with the head is written.
"""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Sequence

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.formats import conll2012_brackets, word_spans
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.word_spans import NO_VALUE
from corefsys.data.sentence import Node, Sentence
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

_BEGIN = re.compile(r"\s*#\s*begin document\b(.*)")
_END = re.compile(r"\s*#\s*end document\b")
_NAME = re.compile(r"\((.*)\)(?:;\s*(?:part\s+([0-9]{1,9}))?)?")
_TITLE = "begin_document"
"""The comment that keeps the rest of the opening line, where the document's id does not give it."""
_MISC_COLUMNS = {5: "Parse", 6: "Predicate", 7: "Frameset", 8: "Sense", 10: "NamedEntity"}
_SPEAKER_AT, _ARGUMENTS_AT = 9, 11
_HELD = ("XPOS tags", "Arguments", *_MISC_COLUMNS.values())

_Row = tuple[int, list[str]]
"""A line's number and its columns."""


def detect(source: Source) -> bool:
    for line in source.lines:
        if _BEGIN.match(line):
            return True
        if line and line[0] != "#":
            break
    return False


def read(source: Source) -> list[Document]:
    skipped: list[tuple[int, str]] = []
    lines = enumerate(source.lines, 1)
    documents = []
    for number, line in lines:
        if begin := _BEGIN.match(line):
            documents.append(_read_document(source, number, begin[1].strip(), lines, skipped))
        elif _END.match(line) or (line.strip() and not _is_comment(line)):
            cause = "this line is in no CoNLL-2012 document; put '#begin document (NAME); part 000' before it"
            raise source.error(number, f"{cause}, or name the file's true format")
    if skipped:
        message = "%s:%d: the last column, %r, holds text that is no bracket such as (7; skipped it on %d line(s)"
        logger.warning(message, source.name, skipped[0][0], skipped[0][1][:80], len(skipped))
    if comments := [number for number, line in enumerate(source.lines, 1) if _is_comment(line)]:
        logger.warning("%s:%d: comments are not read (%d in all)", source.name, comments[0], len(comments))
    return documents


def _is_comment(line: str) -> bool:
    return line[:1] == "#" and "\t" not in line and not _BEGIN.match(line) and not _END.match(line)


def _document_id(title: str) -> str:
    if not (match := _NAME.fullmatch(title)):
        return title
    part = int(match[2] or 0)
    return f"{match[1].strip()}_{part}" if part else match[1].strip()


def _read_document(
    source: Source, begin: int, title: str, lines: Iterator[tuple[int, str]], skipped: list[tuple[int, str]]
) -> Document:
    document = Document(_document_id(title) or None, source.name)
    reader = conll2012_brackets.ColumnReader(source, skipped)
    for rows in _blocks(source, begin, lines):
        sentence = document.add_sentence(Sentence(file=source.name, line_number=rows[0][0]))
        _fill_short_rows(source, rows)
        for number, columns in rows:
            reader.add(_add_word(sentence, number, columns, title), columns[-1])
        word_spans.set_speakers(sentence, [row[_SPEAKER_AT] if len(row) > _SPEAKER_AT + 1 else "" for _, row in rows])
    document.entities = reader.finish()
    if document.sentences and title != f"({document.id or ''}); part 000":
        document.sentences[0].set_comment(_TITLE, title)
    return document


def _blocks(source: Source, begin: int, lines: Iterator[tuple[int, str]]) -> Iterator[list[_Row]]:
    """The rows of each sentence, up to the end of the document."""
    rows: list[_Row] = []
    words = 0
    for number, line in lines:
        if "#" in line and _BEGIN.match(line):
            raise source.error(number, "a document begins inside another; put '#end document' before this line")
        is_end = "#" in line and _END.match(line)
        if is_end or not line.strip():
            if rows:
                yield rows
            if is_end:
                return
            rows = []
        elif not _is_comment(line):
            rows.append((number, _columns(line)))
            if (words := words + 1) > limits.DOCUMENT_WORDS:
                raise source.error(number, "this document passes the limit of 5 million words; divide it into parts")
    raise source.error(begin, "this document never ends, so the file may be cut short; add '#end document'")


def _columns(line: str) -> list[str]:
    # Only tabs let a form hold a space. Scripts that append the last column with a space give a mixed line.
    if "\t" in line and " " not in line.rpartition("\t")[2].strip(" "):
        return [cell.strip(" ") for cell in line.split("\t")]
    return [cell for cell in line.replace("\t", " ").split(" ") if cell]


def _fill_short_rows(source: Source, rows: list[_Row]) -> None:
    """Give back the empty last column that went with a line's trailing tab, as in LitBank."""
    width = max(len(columns) for _, columns in rows)
    for number, columns in rows:
        if len(columns) < min(width, 5) - 1:
            source.report(number, f"found {len(columns)} column(s) where the sentence has {width}; complete the line")
        elif len(columns) == width - 1 and (width <= 5 or columns[-1] in NO_VALUE):
            has_brackets = ("(" in columns[-1] or ")" in columns[-1]) and len(columns[-1]) > 1
            columns += [] if has_brackets else [""]


def _add_word(sentence: Sentence, number: int, columns: list[str], title: str) -> Node:
    cells = columns[:-1]
    if len(cells) < 4:
        # The reference scorer's own tests have the document's name and the brackets, and no words.
        is_name = len(cells) == 1 and title.startswith(f"({cells[0]})")
        return sentence.add_word(cells[-1] if cells and not is_name else "_", number)
    word = sentence.add_word(cells[3], number)
    if len(cells) > 4 and cells[4] not in NO_VALUE:
        word.xpos = cells[4]
    values = {key: cells[at] for at, key in _MISC_COLUMNS.items() if at < len(cells) and cells[at] not in NO_VALUE}
    if values.get("NamedEntity") == "*":
        del values["NamedEntity"]
    if any(cell not in NO_VALUE for cell in cells[_ARGUMENTS_AT:]):
        values["Arguments"] = ";".join(cells[_ARGUMENTS_AT:])
    if values:
        word.misc = [word_spans.misc_item(key, value) for key, value in values.items()]
    return word


def write(documents: Sequence[Document], losses: Losses) -> str:
    lines = []
    nameless = 0
    for position, document in enumerate(documents, 1):
        # Scorers pair documents by name, so only one may go without.
        nameless += not document.id
        title = _title(document, f"document{position}" if nameless > 1 else "")
        lines += [f"#begin document {title}", *_word_lines(document, title, losses), "#end document"]
        word_spans.count_text_losses(document.sentences, losses, _HELD, [_TITLE])
    return "".join(line + "\n" for line in lines)


def _title(document: Document, fallback: str) -> str:
    kept = document.sentences[0].comment(_TITLE) if document.sentences else None
    if kept and _document_id(kept) == document.id:
        return kept
    return f"({' '.join((document.id or fallback).split())}); part 000"


def _word_lines(document: Document, title: str, losses: Losses) -> Iterator[str]:
    match = _NAME.fullmatch(title)
    name = "_".join((match[1] if match else title).lstrip("# ").split()) or "-"
    part = str(int(match[2] or 0)) if match else "0"
    cells = conll2012_brackets.render(word_spans.clusters(document, losses), losses)
    offset = 0
    for sentence in document.sentences:
        words = sentence.words
        for number, (word, speaker) in enumerate(zip(words, word_spans.speakers(sentence), strict=True)):
            columns = [name, part, str(number), *_word_columns(word, speaker, losses), cells.get(offset + number, "-")]
            yield "\t".join(columns)
        if words:
            yield ""
        offset += len(words)


def _word_columns(word: Node, speaker: str, losses: Losses) -> list[str]:
    """The columns from the form to the last argument."""
    values = {"NamedEntity": "*", **word_spans.misc_values(word)}
    parse, predicate, frameset, sense, named_entity = (values.get(key, "") for key in _MISC_COLUMNS.values())
    arguments = values["Arguments"].split(";") if "Arguments" in values else []
    losses.add("XPOS tags", word.xpos == "-")
    tag = "-" if word.xpos == "_" else word.xpos
    cells = [tag, parse, predicate, frameset, sense, speaker, named_entity, *arguments]
    return [word.form.strip(" ") or "_", *(" ".join(cell.split()) or "-" for cell in cells)]
