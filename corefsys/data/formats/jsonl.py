"""JSON lines, as neural coreference systems use them: one document a line.

- ``doc_key`` is the document's id, ``sentences`` its lists of words, and ``speakers`` a name for each word in the same
  shape (``-`` for none). ``clusters`` lists each entity's mentions as ``[first, last]``: inclusive word offsets from
  the start of the document, counted from 0. Only ``sentences`` is required.
- Where a line has ``predicted_clusters``, they are read in place of ``clusters``, with a warning. Other keys are not
  read, and a warning names them. A file of subwords (``subtoken_map``) is refused.
- A mention may cross sentences or other mentions, and its head is its first word.
- It cannot hold empty nodes, heads, types, attributes, links, tags or trees. Of a discontinuous mention the part with
  the head is written. The limit of 1 MB on a line is one on a document here: about 55,000 words.
"""

from __future__ import annotations

import json
import logging
import re
from collections.abc import Sequence
from itertools import accumulate, islice
from typing import Any, NoReturn

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.errors import DataError
from corefsys.data.formats import conll2012, word_spans
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.word_spans import Span
from corefsys.data.sentence import Sentence
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

_KEYS = ("doc_key", "sentences", "speakers", "clusters", "predicted_clusters")
_OPENING = re.compile(r'\s*(?:\[\s*)?\{\s*(?:"|$)')
# JSON can spell characters that no column of a text file can hold.
_UNWRITABLE = re.compile("[\t\r\n\0\ud800-\udfff]")


def detect(source: Source) -> bool:
    # The second line counts too, so that a JSON array, or a file under a title, gets this reader's advice.
    return any(map(_OPENING.match, islice(filter(None, source.lines), 2))) and not conll2012.detect(source)


def read(source: Source) -> list[Document]:
    documents = []
    first_lines: dict[str, int] = {}
    for number, line in enumerate(source.lines, 1):
        # Files joined with `cat` keep a byte-order mark at each seam.
        if line := line.removeprefix("\ufeff").strip():
            record = _Record(source, number, line)
            documents.append(record.document())
            for key, value in record.fields.items():
                if value or key == "predicted_clusters":
                    first_lines.setdefault(key, number)
    if predicted := first_lines.get("predicted_clusters"):
        logger.warning("%s:%d: read predicted_clusters in place of clusters", source.name, predicted)
    if unread := [key for key in first_lines if key not in _KEYS]:
        names = ", ".join(repr(key[:40]) for key in unread[:10])
        logger.warning("%s:%d: these keys are not read: %s", source.name, first_lines[unread[0]], names)
    return documents


def _number(text: str) -> float:
    """Tables of data export the offset 2 as ``2.0``."""
    value = float(text)
    return int(value) if value.is_integer() else value


def _shown(value: object) -> str:
    # Not the value itself: it may be nested too deeply to print.
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(one, list | dict) for one in value)):
        return "an object" if isinstance(value, dict) else "a nested list"
    text = json.dumps(value)
    return text if len(text) <= 60 else f"{text[:60]}..."


class _Record:
    """One line of the file."""

    def __init__(self, source: Source, number: int, line: str) -> None:
        self.source = source
        self.number = number
        advice = "put each document on one line, as an object with doc_key, sentences and clusters"
        try:
            fields = json.loads(line, parse_float=_number)
        except json.JSONDecodeError as error:
            self._fail(f"this is not JSON ({error.msg.removesuffix(' at')} at character {error.colno}); {advice}")
        except (RecursionError, ValueError):
            self._fail(f"this JSON is nested too deeply, or has a number of thousands of digits; {advice}")
        if not isinstance(fields, dict) or "sentences" not in fields:
            self._fail(f'found no object with "sentences"; {advice}')
        if "subtoken_map" in fields:
            self._fail("subtoken_map shows that these are subwords; give words, and offsets that count words")
        self.fields: dict[str, Any] = fields

    def _fail(self, cause: str) -> NoReturn:
        raise DataError(cause, self.source.name, self.number) from None

    def _list(self, value: object, place: str, content: str) -> list[Any]:
        if not isinstance(value, list):
            self._fail(f"{place} is {_shown(value)}; make it a list of {content}")
        return value

    def _text(self, value: object, place: str, allow_number: bool = False) -> str:
        if allow_number and (value is None or type(value) is int):
            return "" if value is None else str(value)
        if not isinstance(value, str):
            self._fail(f"{place} is {_shown(value)}; make it a string")
        if _UNWRITABLE.search(value):
            self._fail(f"{place}, {_shown(value)}, holds a tab, a line end, a NUL or half a character; remove that")
        return value

    def document(self) -> Document:
        name = self._text(self.fields.get("doc_key"), "doc_key", allow_number=True).strip()
        document = Document(name or None, self.source.name)
        sentences = self._list(self.fields["sentences"], "sentences", "sentences, each a list of words")
        sentences = [self._list(forms, f"sentences[{at}]", "words") for at, forms in enumerate(sentences)]
        for at, (forms, names) in enumerate(zip(sentences, self._speakers(sentences), strict=True)):
            if forms:
                sentence = document.add_sentence(Sentence(file=self.source.name, line_number=self.number))
                for index, form in enumerate(forms):
                    sentence.add_word(self._text(form, f"sentences[{at}][{index}]"), self.number)
                word_spans.set_speakers(
                    sentence, [self._text(name, f"a name in speakers[{at}]", True) for name in names]
                )
        self._add_entities(document)
        return document

    def _speakers(self, sentences: list[list[Any]]) -> list[list[Any]]:
        if self.fields.get("speakers") in (None, []):
            return [[""] * len(forms) for forms in sentences]
        speakers = self._list(self.fields["speakers"], "speakers", "lists of names, shaped like sentences")
        if len(speakers) != len(sentences):
            self._fail(f"speakers has {len(speakers)} item(s) for {len(sentences)} sentence(s); give a list for each")
        for at, (names, forms) in enumerate(zip(speakers, sentences, strict=True)):
            if len(self._list(names, f"speakers[{at}]", "names, one for each word")) != len(forms):
                self._fail(f"speakers[{at}] has {len(names)} name(s) for {len(forms)} word(s); give one for each")
        return speakers

    def _add_entities(self, document: Document) -> None:
        key = "predicted_clusters" if "predicted_clusters" in self.fields else "clusters"
        words = document.words
        given = [] if self.fields.get(key) is None else self._list(self.fields[key], key, "entities")
        clusters = [self._spans(cluster, f"{key}[{at}]", len(words)) for at, cluster in enumerate(given)]
        self._check_depth(clusters, len(words))
        for at, spans in enumerate(clusters):
            if spans:
                entity = Entity(f"e{at + 1}")
                spans.sort(key=lambda span: (span[0], -span[1]))
                entity.mentions = [
                    Mention(entity, tuple(words[first : last + 1]), words[first]) for first, last in spans
                ]
                document.entities.append(entity)

    def _spans(self, cluster: object, place: str, words: int) -> list[Span]:
        spans = []
        for at, span in enumerate(self._list(cluster, place, "mentions, each [first, last]")):
            if not isinstance(span, list) or [type(offset) for offset in span] != [int, int]:
                self._fail(f"{place}[{at}] is {_shown(span)}; a mention is two whole numbers, [first, last]")
            if 0 <= span[0] <= span[1] < words:
                spans.append((span[0], span[1]))
            else:
                advice = "give the first and last word, inclusive, counting from 0 through the document"
                self.source.report(
                    self.number, f"{place}[{at}], {_shown(span)}, is no span of {words} word(s); {advice}"
                )
        return spans

    def _check_depth(self, clusters: list[list[Span]], words: int) -> None:
        changes = [0] * words
        for spans in clusters:
            for first, last in spans:
                changes[first] += 1
                changes[last] -= 1
        for offset, depth in enumerate(accumulate(changes)):
            if depth > limits.OPEN_MENTIONS:
                self._fail(f"more than the limit of 1,000 mentions are open at word {offset}; check their offsets")


def write(documents: Sequence[Document], losses: Losses) -> str:
    lines = []
    for document in documents:
        sentences = [sentence for sentence in document.sentences if sentence.words]
        fields = {
            "doc_key": " ".join((document.id or "").split()),
            "sentences": [[word.form for word in sentence.words] for sentence in sentences],
            "speakers": [word_spans.speakers(sentence) for sentence in sentences],
            "clusters": list(word_spans.clusters(document, losses).values()),
        }
        word_spans.count_text_losses(document.sentences, losses)
        line = json.dumps(fields, ensure_ascii=False, separators=(",", ":"))
        # Python's splitlines() would cut a line at these.
        line = re.sub("[\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", line)
        if len(line) > limits.LINE_LENGTH:
            cause = f"as jsonl, document {fields['doc_key']!r} would pass the limit of 1 MB on a line"
            advice = "divide the document, or write it as corefud or conll-2012"
            raise DataError(f"{cause} and could not be read back; {advice}", document.file, document.line_number)
        lines.append(line + "\n")
    return "".join(lines)
