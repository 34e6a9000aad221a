"""Makes CorefUD documents of what annotation tools hold, by chapter 4 of the CorefUD 0.1 report."""

from __future__ import annotations

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, pairwise

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.formats.harmonise_entities import EntityBuilder
from corefsys.data.formats.tool_annotation import AnnotatedText, Repairs
from corefsys.data.formats.tool_options import ToolOptions, matches
from corefsys.data.sentence import Sentence

logger = logging.getLogger(__name__)

# The validator keeps the slash for parallel treebanks.
_NOT_IN_IDS = re.compile(r"[\s/]+")


def harmonise(
    name: str, texts: Sequence[AnnotatedText], options: ToolOptions, repairs: Repairs, strict: bool
) -> list[Document]:
    """One document of each text, with ids that are unique among them. The summary is logged."""
    documents = []
    entity_ids = (f"e{number}" for number in count(1))
    sentence_ids: set[str] = set()
    for text in texts:
        if not text.tokens:
            repairs.add("documents without words, left out", text.file)
            continue
        _check_limits(text)
        document = _document(text, sentence_ids, repairs)
        EntityBuilder(text, document, options, repairs).build()
        for entity in document.entities:
            entity.id = next(entity_ids)
        documents.append(document)
    if strict and repairs.lossy:
        lost = "; ".join(repairs.describe(what) for what in repairs.counts if what in repairs.lossy)
        raise DataError(f"cannot be read without loss: {lost}; mend the annotation, or leave out --strict", name)
    _log_summary(name, texts, documents, options, repairs)
    return documents


def _check_limits(text: AnnotatedText) -> None:
    if len(text.tokens) > limits.DOCUMENT_WORDS:
        raise DataError("passes the limit of 5 million words in one document; divide it", text.file)
    depths: Counter[int] = Counter()
    for markable in text.markables:
        depths.update(markable.span)
        if max(map(depths.__getitem__, markable.span)) > limits.OPEN_MENTIONS:
            cause = "passes the limit of 1,000 mentions open at one word; check the spans"
            raise DataError(cause, text.markable_file, markable.line)


def _document(text: AnnotatedText, sentence_ids: set[str], repairs: Repairs) -> Document:
    document = Document(_tidy(text.name) or "document", text.markable_file)
    for start, stop in pairwise(sorted({0, *text.sentences, len(text.tokens)})):
        sentence = document.add_sentence(Sentence(file=text.file, line_number=text.tokens[start].line))
        own = text.sentences.get(start, "")
        label = next(one for one in _sentence_ids(document, own) if one not in sentence_ids)
        if own and label != own:
            repairs.add("sentence ids that repeat or hold a space or a slash, changed", text.file, sentence.line_number)
        sentence_ids.add(label)
        sentence.set_comment("sent_id", label)
        for token in text.tokens[start:stop]:
            if not (form := _tidy(token.form)):
                repairs.add("words without text, written as _", text.file, token.line)
            elif form != token.form.strip():
                repairs.add("words with odd spaces or not in Unicode NFC, normalised", text.file, token.line)
            word = sentence.add_word(form, token.line)
            if not token.space_after:
                word.raw_misc = "SpaceAfter=No"
    return document


def _sentence_ids(document: Document, own: str) -> Iterator[str]:
    """The ids that the document's last sentence may have, best first."""
    if _tidy(own):
        yield _NOT_IN_IDS.sub("_", _tidy(own))
    label = _NOT_IN_IDS.sub("_", f"{document.id}-{len(document.sentences)}")
    yield label
    yield from (f"{label}.{number}" for number in count(2))


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _log_summary(
    name: str, texts: Sequence[AnnotatedText], documents: Sequence[Document], options: ToolOptions, repairs: Repairs
) -> None:
    entities = [entity for document in documents for entity in document.entities]
    sizes = len(documents), len(entities), sum(len(entity.mentions) for entity in entities), repairs.counts.total()
    logger.info("%s: documents %d, entities %d, mentions %d, repairs %d", name, *sizes)
    relations = Counter(link.relation for text in texts for link in text.links)
    for meaning in ("identity", "bridging", "split"):
        found = [f"{one or 'no type'} ({n})" for one, n in relations.most_common() if options.meaning(one) == meaning]
        if found:
            logger.info("%s: %s links: %s", name, meaning, ", ".join(found))
        for pattern in options.patterns(meaning):
            if not any(matches(relation, [pattern]) for relation in relations):
                known = ", ".join(sorted(filter(None, relations))) or "none"
                logger.warning("%s: --%s %s matches no relation type; it has %s", name, meaning, pattern, known)
    for what in repairs.counts:
        logger.warning("%s: %s", name, repairs.describe(what))
