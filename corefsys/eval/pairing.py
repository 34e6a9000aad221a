"""Pairs the documents of a key and a response, after checking that they hold the same text."""

from __future__ import annotations

import logging
from collections.abc import Hashable, Iterator, Sequence
from itertools import zip_longest

from corefsys.data.document import Document
from corefsys.data.errors import DataError, location
from corefsys.data.sentence import Node, Sentence
from corefsys.eval.formats import counts_words
from corefsys.eval.word_pairing import pair_by_name

logger = logging.getLogger(__name__)

DocumentPair = tuple[list[Document], list[Document]]
"""A key document and its response; several of each where documents share an id."""

_Difference = tuple[str, int, str, int]
"""What the key has and on which line, then the same for the response."""


def pair_documents(
    key: Sequence[Document], response: Sequence[Document], check_words: bool = True
) -> list[DocumentPair]:
    """Two CoNLL-U files go sentence by sentence. Without ``check_words``, only the number of words must agree."""
    key, response = ([document for document in side if document.sentences] for side in (key, response))
    if key and response and any(map(counts_words, (*key, *response))):
        return [([ours], [theirs]) for ours, theirs in pair_by_name(key, response, check_words)]
    _check_same_text(key, response, check_words)
    pairs: dict[Hashable, DocumentPair] = {}
    for ours, theirs in zip(key, response, strict=True):
        keys, responses = pairs.setdefault(ours.id or ours, ([], []))
        keys.append(ours)
        responses.append(theirs)
    if repeated := [keys[1] for keys, _ in pairs.values() if len(keys) > 1]:
        message = "%s: documents that share an id are scored as one (%d such id(s), the first being %r)"
        logger.warning(
            message, location(repeated[0].file or "key", repeated[0].line_number), len(repeated), repeated[0].id
        )
    return list(pairs.values())


def _sentences(documents: Sequence[Document]) -> Iterator[tuple[Document, Sentence]]:
    return ((document, sentence) for document in documents for sentence in document.sentences)


def _check_same_text(key: Sequence[Document], response: Sequence[Document], check_words: bool) -> None:
    for ours, theirs in zip_longest(_sentences(key), _sentences(response)):
        if ours and theirs:
            difference = _different_start(*ours, *theirs) or _different_words(ours[1], theirs[1], check_words)
        else:
            difference = (*_more_text(ours, key), *_more_text(theirs, response))
        if difference:
            key_has, key_line, response_has, response_line = difference
            key_file = ours[0].file if ours else key[-1].file if key else None
            response_file = theirs[0].file if theirs else response[-1].file if response else None
            place = f" ({location(key_file, key_line)})" if key_file else ""
            cause = (
                f"the response has {response_has} where the key{place} has {key_has}; "
                "both need the same documents, sentences and words, in the same order"
            )
            raise DataError(cause, response_file, response_line)


def _more_text(place: tuple[Document, Sentence] | None, documents: Sequence[Document]) -> tuple[str, int]:
    if place:
        return _start(*place), place[1].line_number
    nodes = documents[-1].sentences[-1].nodes if documents else []
    return "no more text", nodes[-1].line_number if nodes else 0


def _start(document: Document, sentence: Sentence) -> str:
    if sentence is document.sentences[0]:
        return f"the start of document {document.id!r}" if document.id else "the start of a document without an id"
    return _named(sentence)


def _named(sentence: Sentence) -> str:
    return f"sentence {sentence.id!r}" if sentence.id else f"a sentence without sent_id ({sentence.text[:40]!r})"


def _different_start(key: Document, ours: Sentence, response: Document, theirs: Sentence) -> _Difference | None:
    def differ(first: str | None, second: str | None) -> bool:
        # Text that did not come from CoNLL-U need not have ids.
        return first != second and bool((first and second) or (ours.is_conllu and theirs.is_conllu))

    opens = ours is key.sentences[0]
    if opens != (theirs is response.sentences[0]) or (opens and differ(key.id, response.id)):
        return _start(key, ours), ours.line_number, _start(response, theirs), theirs.line_number
    if ours.comments != theirs.comments and differ(ours.id, theirs.id):
        return _named(ours), ours.line_number, _named(theirs), theirs.line_number
    return None


def _different_words(key: Sentence, response: Sentence, by_form: bool) -> _Difference | None:
    if len(key.nodes) == len(response.nodes):
        # Most lines are equal as a whole, which is quicker to see than their forms are.
        for one, other in zip(key.nodes, response.nodes, strict=True):
            if one.line != other.line and one.line.split("\t", 2)[:2] != other.line.split("\t", 2)[:2]:
                break
        else:
            return None
    for ours, theirs in zip_longest(key.words, response.words):
        if ours is None or theirs is None or (ours.line != theirs.line and by_form and ours.form != theirs.form):
            return *_word(ours, key), *_word(theirs, response)
    return None


def _word(word: Node | None, sentence: Sentence) -> tuple[str, int]:
    if word is None:
        return f"the end of {_named(sentence)}", sentence.nodes[-1].line_number if sentence.nodes else 0
    return f"the word {word.form[:80]!r}", word.line_number
