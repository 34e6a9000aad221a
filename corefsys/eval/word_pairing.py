"""Pairs documents by name and compares their words, for the formats in which sentences and order play no role."""

from __future__ import annotations

import logging
import re
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from itertools import zip_longest

from corefsys.data.document import Document
from corefsys.data.errors import DataError, location
from corefsys.data.sentence import Node
from corefsys.eval.formats import CONLL_2012

logger = logging.getLogger(__name__)

_PART = re.compile(r"(?:_|\)?;\s*part\s*)0*([0-9]+)$")


def pair_by_name(
    key: Sequence[Document], response: Sequence[Document], check_words: bool
) -> list[tuple[Document, Document]]:
    partners = _partners(key, response)
    for ours in key:
        if ours not in partners:
            raise _unpaired(ours, key, response, set(partners.values()))
    if len(partners) < len(response):
        raise _unpaired(None, key, response, set(partners.values()))
    pairs = [(ours, partners[ours]) for ours in key]
    if tolerated := [error for pair in pairs for error in _compare_words(*pair, check_words)]:
        logger.warning("%s; scored by position (%d document(s) with such words)", tolerated[0], len(tolerated))
    return pairs


def _plain_name(document: Document) -> str:
    """``bc/cnn/00/cnn_0001_0`` and ``(bc/cnn/00/cnn_0001); part 000`` are both ``bc/cnn/00/cnn_0001``."""
    name = (document.id or "").strip().removeprefix("(")
    return _PART.sub(lambda part: "" if part[1] == "0" else f"_{part[1]}", name).rstrip("); ")


def _partners(key: Sequence[Document], response: Sequence[Document]) -> dict[Document, Document]:
    """By name, then by its plain spelling. Across formats, or without names, the same words suffice, and then order."""
    labels: list[Callable[[Document], object]] = [lambda document: document.id, _plain_name]
    if key[0].format != response[0].format or not all(document.id for document in (*key, *response)):
        labels.append(lambda document: tuple(word.form for word in document.words))
        # Then the comparison of words can say where the two part.
        labels += [lambda document: None] * (len(key) == len(response))
    partners: dict[Document, Document] = {}
    for label in labels:
        taken = set(partners.values())
        waiting: dict[object, deque[Document]] = defaultdict(deque)
        for theirs in response:
            if theirs not in taken:
                waiting[label(theirs)].append(theirs)
        for ours in key:
            if ours not in partners and (queue := waiting.get(label(ours))):
                partners[ours] = queue.popleft()
    return partners


def _place(file: str | None, line: int) -> str:
    return f" ({location(file, line)})" if file else ""


def _named(document: Document) -> str:
    return f"document {document.id!r}" if document.id else "a document without an id"


def _unpaired(
    ours: Document | None, key: Sequence[Document], response: Sequence[Document], taken: set[Document]
) -> DataError:
    theirs = next((document for document in response if document not in taken), None)
    the_key = f"the key{_place(ours.file, ours.line_number) if ours else _place(key[0].file, 0)}"
    if ours and theirs:
        cause = f"the response has {_named(theirs)} where {the_key} has {_named(ours)}"
    elif theirs:
        cause = f"the response has {_named(theirs)}, which {the_key} lacks"
    else:
        cause = f"the response lacks {_named(ours or key[0])} of {the_key}"
    file, line = (theirs.file, theirs.line_number) if theirs else (response[-1].file, None)
    return DataError(f"{cause}; both need the same documents, in any order", file, line)


def _compare_words(key: Document, response: Document, check_words: bool) -> list[DataError]:
    """Raise the first difference, or return it if it is one to warn of."""
    keys, responses = key.words, response.words
    same_length = len(keys) == len(responses)
    if same_length and not check_words:
        return []
    # CoNLL-2012 files may come without their words.
    unknown = "_" if CONLL_2012 in (key.format, response.format) else None
    for ours, theirs in zip_longest(keys, responses):
        if ours and theirs and (ours.form == theirs.form or unknown in (ours.form, theirs.form)):
            continue
        (key_has, key_line), (has, line) = _word(ours, key), _word(theirs, response)
        cause = f"the response has {has} where the key{_place(key.file, key_line)} has {key_has}"
        # The reference scorer's own test files differ in their forms, though not in their layout.
        if key.format == response.format == CONLL_2012 and _layout(key) == _layout(response):
            return [DataError(cause, response.file, line)]
        advice = " (--no-check-words compares only their number)" if same_length else ""
        raise DataError(f"{cause}; both need the same words{advice}", response.file, line)
    return []


def _layout(document: Document) -> list[int]:
    return [len(sentence.nodes) for sentence in document.sentences]


def _word(word: Node | None, document: Document) -> tuple[str, int]:
    if word is None:
        return f"the end of {_named(document)}", max((node.line_number for node in document.nodes), default=0)
    return f"the word {word.form[:80]!r}", word.line_number
