"""The entities that count on each side of a document."""

from __future__ import annotations

import logging
from collections.abc import Hashable, Sequence
from functools import cached_property

from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.errors import DataError
from corefsys.eval.formats import EXPLODED, counts_words, has_file_wide_ids, has_heads
from corefsys.eval.settings import Settings
from corefsys.eval.spans import WORD, Entities, Places, Positions, Span, distinct

logger = logging.getLogger(__name__)


def extract(key: Sequence[Document], response: Sequence[Document], settings: Settings) -> tuple[Side, Side]:
    """Several documents on a side are taken as one."""
    by_words = any(map(counts_words, [*key, *response]))
    identities: dict[Hashable, int] = {}
    ours, theirs = (Side(documents, settings, by_words, identities) for documents in (key, response))
    ours.by_minimal = theirs.by_minimal = settings.match == "partial" and any(one.format == EXPLODED for one in key)
    if settings.match == "head":
        for side, other in (ours, theirs), (theirs, ours):
            if not has_heads(side.documents, other.documents) and has_heads(other.documents, side.documents):
                side.lender = _HeadLender(other)
    ours.select()
    theirs.select()
    return ours, theirs


def _file_order(span: Span) -> tuple[int, int, int]:
    positions = span.positions
    return positions[0], -len(positions), positions[-1]


class Side:
    """A key or a response. ``sets[i]`` lists the split antecedents of ``entities[i]``, each a whole entity."""

    def __init__(
        self, documents: Sequence[Document], settings: Settings, by_words: bool, identities: dict[Hashable, int]
    ) -> None:
        self.documents = documents
        self.settings = settings
        self.places = Places(documents, by_words)
        self.by_minimal = False
        self.lender: _HeadLender | None = None
        self.entities: Entities = []
        self.sets: dict[int, Entities] = {}
        self._drops_inner_zeros = by_words and bool(self.places.zeros)
        self._identities = identities
        self._by_head = settings.match == "head"

    def positions(self, mention: Mention) -> Positions:
        if self._drops_inner_zeros:
            return self.places.of_nodes([mention.head] if mention.is_zero else mention.words)
        return self.places.of_nodes(mention.nodes)

    def _span(self, mention: Mention) -> Span:
        places, identities = self.places, self._identities
        node = mention.head
        start = places.starts[node.sentence]
        head = places.zeros[node] if node.minor else start + node.major * WORD
        positions = (head,) if len(mention.nodes) == 1 else self.positions(mention)
        if self.lender:
            head = self.lender.head(positions)
        identity = identities.setdefault((positions, self._by_head and head), len(identities))
        span = Span(mention, positions, head, start, identity)
        if self.by_minimal and mention.minimal:
            span.minimal = places.of_nodes(mention.minimal)
        return span

    def select(self) -> None:
        """Fill ``entities`` and ``sets``."""
        settings = self.settings
        least = 1 if settings.singletons else 2
        listed = [(one, self._spans(mentions)) for one, mentions in self._referring() if len(mentions) >= least]
        listed = [entry for entry in listed if len(entry[1]) >= least]
        if not any(map(counts_words, self.documents)):
            # A span in two entities is found in the later one, so documents made in memory get a file's order too.
            listed.sort(key=lambda entry: (_file_order(entry[1][0]), entry[0].id))
        owners: dict[frozenset[Entity], int] = {}
        for entity, spans in listed:
            if settings.zeros == "none":
                spans = [span for span in spans if not span.is_zero]
            if settings.split_antecedents and entity.split_antecedents:
                self._add_plural(entity, spans, owners)
            # Officially, an entity stays if removing its zeros leaves one mention.
            elif len(spans) >= (least if settings.corrected else 1):
                self.entities.append(spans)

    def _spans(self, mentions: Sequence[Mention]) -> list[Span]:
        spans = list(map(self._span, mentions))
        if len(spans) == 1:
            return spans
        spans.sort(key=_file_order)
        if self.settings.remove_nested:
            spans = _outermost(spans)
        return spans if self.keeps_repeats else distinct(spans)

    @cached_property
    def keeps_repeats(self) -> bool:
        return keeps_repeats(self.documents, self.settings)

    def _referring(self) -> list[tuple[Entity, list[Mention]]]:
        layers = [(one, one.deixis if self.settings.deixis else one.entities) for one in self.documents]
        if len(layers) == 1:
            return [(entity, entity.mentions) for entity in layers[0][1] if entity.referring]
        joined: dict[Hashable, tuple[Entity, list[Mention]]] = {}
        for document, entities in layers:
            by_id = has_file_wide_ids(document)
            for entity in entities:
                if entity.referring:
                    label = (document.file, entity.id) if by_id else entity
                    joined.setdefault(label, (entity, []))[1].extend(entity.mentions)
        return list(joined.values())

    def _add_plural(self, entity: Entity, spans: list[Span], owners: dict[frozenset[Entity], int]) -> None:
        members = _members(entity)
        index = owners.setdefault(frozenset(members), len(self.entities))
        if index == len(self.entities):
            self.entities.append(spans)
            self.sets[index] = [self._spans(member.mentions) for member in members if member.mentions]
        else:
            self.entities[index] = distinct(self.entities[index] + spans)
            first = entity.mentions[0]
            message = "%s:%d: entity %s has the same split antecedents as an earlier one; the two are scored as one"
            logger.warning(message, first.head.sentence.file, first.line_number, entity.id)


def keeps_repeats(documents: Sequence[Document], settings: Settings) -> bool:
    """The UA scorer's numbers count a span twice if it stands twice in one entity."""
    official = not settings.corrected and not settings.split_antecedents
    return official and any(document.format == EXPLODED for document in documents)


def _members(plural: Entity) -> list[Entity]:
    """Its split antecedents, with those that are plural themselves replaced by their own."""
    seen = dict.fromkeys(plural.split_antecedents)
    queue = list(seen)
    for member in queue:
        if member is plural:
            first = plural.mentions[0]
            cause = f"entity {plural.id} is among its own split antecedents; remove one link of the cycle"
            raise DataError(cause, first.head.sentence.file, first.line_number)
        new = [one for one in dict.fromkeys(member.split_antecedents) if one not in seen]
        seen.update(dict.fromkeys(new))
        queue += new
    return [member for member in seen if not member.split_antecedents]


def _outermost(spans: list[Span]) -> list[Span]:
    """Of spans in file order, those that lie inside no other."""
    kept: list[Span] = []
    around: list[Span] = []
    for span in spans:
        around = [other for other in around if other.positions[-1] >= span.positions[0]]
        if not any(set(span.positions).issubset(other.positions) for other in around):
            kept.append(span)
            around.append(span)
    return kept


class _HeadLender:
    """Gives heads to a side whose format has none, from the side that has them."""

    def __init__(self, side: Side) -> None:
        place = side.places.of_node
        mentions = [mention for one in side.documents for entity in one.entities for mention in entity.mentions]
        self.heads = {side.positions(mention): place(mention.head) for mention in mentions}
        parents = ((word, word.parent) for document in side.documents for word in document.words)
        self.parents = {place(word): place(parent) for word, parent in parents if parent}

    def head(self, positions: Positions) -> int:
        """The head of an equal mention, or else the span's highest word in the tree."""
        return self.heads.get(positions) or min(positions, key=self._depth)

    def _depth(self, position: int) -> int:
        passed = set()
        while position in self.parents and position not in passed:
            passed.add(position)
            position = self.parents[position]
        return len(passed)
