"""Mentions as integer positions that a key and a response share, filtered for scoring."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Sentence
from corefsys.eval.settings import Settings

# The room between two words, which holds any empty node's number. A prime, so that positions hash well.
_WORD = 1_000_000_007


class Span:
    """A mention as the scorer sees it. Identical mentions have the same ``identity``, on either side.

    ``sentence`` stands for the head's sentence.
    """

    __slots__ = ("head", "identity", "is_zero", "mention", "positions", "sentence")

    def __init__(
        self, mention: Mention, starts: dict[Sentence, int], identities: dict[Hashable, int], by_head: bool
    ) -> None:
        head = mention.head
        self.mention = mention
        self.sentence = starts[head.sentence]
        self.head = self.sentence + head.major * _WORD + head.minor
        self.is_zero = head.minor > 0
        self.positions: tuple[int, ...] = (
            (self.head,)
            if len(mention.nodes) == 1
            else tuple([starts[node.sentence] + node.major * _WORD + node.minor for node in mention.nodes])
        )
        self.identity = identities.setdefault((self.positions, by_head and self.head), len(identities))

    def __repr__(self) -> str:
        return f"Span({self.mention!r})"


Entities = list[list[Span]]
"""One side of a document."""


def span_order(span: Span) -> tuple[int, int, int]:
    """The official scorers' order of mentions: by first position, then last, then size."""
    positions = span.positions
    return positions[0], positions[-1], len(positions)


def _file_order(span: Span) -> tuple[int, int, int]:
    positions = span.positions
    return positions[0], -len(positions), positions[-1]


def extract(key: Sequence[Document], response: Sequence[Document], settings: Settings) -> tuple[Entities, Entities]:
    """The entities that count on each side. Several documents on a side are taken as one."""
    identities: dict[Hashable, int] = {}
    return _side(key, settings, identities), _side(response, settings, identities)


def _side(documents: Sequence[Document], settings: Settings, identities: dict[Hashable, int]) -> Entities:
    starts, by_head = _sentence_starts(documents), settings.match == "head"
    least = 1 if settings.singletons else 2
    listed = []
    for name, mentions in _referring_entities(documents):
        if len(mentions) >= least:
            spans = [Span(mention, starts, identities, by_head) for mention in mentions]
            if len(spans) > 1:
                spans = distinct(sorted(spans, key=_file_order))
            if len(spans) >= least:
                listed.append((_file_order(spans[0]), name, spans))
    # A span in two entities is found in the later one, so documents made in memory get a file's order too.
    entities = [spans for _, _, spans in sorted(listed, key=lambda entry: entry[:2])]
    if settings.zeros == "none":
        # An entity left with one mention stays, as in the official scorers.
        return [kept for spans in entities if (kept := [span for span in spans if not span.is_zero])]
    return entities


def distinct(spans: list[Span]) -> list[Span]:
    """The first of each set of identical spans."""
    first: dict[int, Span] = {}
    for span in spans:
        first.setdefault(span.identity, span)
    return list(first.values())


def _sentence_starts(documents: Sequence[Document]) -> dict[Sentence, int]:
    starts, words = {}, 0
    for document in documents:
        for sentence in document.sentences:
            starts[sentence] = words * _WORD
            # One more than its words, so that node 0.1 differs from an empty node that ends the sentence before.
            words += 1 + (sentence.nodes[-1].major if sentence.nodes else 0)
    return starts


def has_file_wide_ids(document: Document) -> bool:
    """``eid`` names an entity throughout its file, ``GRP`` only within a document."""
    return document.format is not None and document.header is not None and "eid" in document.header.fields


def _referring_entities(documents: Sequence[Document]) -> list[tuple[str, list[Mention]]]:
    if len(documents) == 1:
        return [(entity.id, entity.mentions) for entity in documents[0].entities if entity.referring]
    joined: dict[Hashable, tuple[str, list[Mention]]] = {}
    for document in documents:
        by_id = has_file_wide_ids(document)
        for entity in document.entities:
            if entity.referring:
                label = (document.file, entity.id) if by_id else entity
                joined.setdefault(label, (entity.id, []))[1].extend(entity.mentions)
    return list(joined.values())
