"""Writes exploded Universal Anaphora."""

from __future__ import annotations

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.formats import conllu, corefud
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.ua_cells import (
    COLUMNS,
    MULTIWORD_COMMENT,
    NON_REFERRING,
    SPACE,
    escape,
    format_features,
    implied_head,
    membership_cycle,
)
from corefsys.data.sentence import Node, with_coreference

logger = logging.getLogger(__name__)

_Features = list[tuple[str, str]]
_Part = tuple[int, int, str, str]
"""An unbroken run of a markable: the index of its first and last node, its markable id and its opening's text."""


def write(documents: Sequence[Document], losses: Losses) -> str:
    losses.add("documents without words", sum(not document.sentences for document in documents))
    writers = [_DocumentWriter(document, losses) for document in documents if document.sentences]
    # The official scorer takes one kind of closing for a whole file.
    named = any(_cross(parts) for writer in writers for parts in writer.columns.values())
    if named:
        logger.info("markables cross, so closings name theirs; the official scorer needs --allow-boundary-crossing")
    lines = [line for writer in writers for line in writer.lines(named)]
    if spaced := sum(len(line.split()) > len(COLUMNS) for line in lines if not line.startswith("#")):
        logger.warning("%d word lines hold a no-break or other rare space, where the official scorer splits", spaced)
    return "\n".join([f"# global.columns = {' '.join(COLUMNS)}", *lines]) + "\n"


class _DocumentWriter:
    def __init__(self, document: Document, losses: Losses) -> None:
        self.document = document
        self.losses = losses
        self.nodes = document.nodes
        self.index = {node: index for index, node in enumerate(self.nodes)}
        self.numbers = {word: number for number, word in enumerate(document.words, 1)}
        self.spans: dict[Mention, tuple[Node, ...]] = {}
        self.names: dict[Mention, str] = {}
        self.columns: defaultdict[str, list[_Part]] = defaultdict(list)
        self.references: dict[int, str] = {}
        self.labels = {**_labels(document.entities, ""), **_labels(document.deixis, "-DD")}
        mentions = self._add_markables("IDENTITY", document.entities, "markable_")
        self._add_markables("DISCOURSE_DEIXIS", document.deixis, "dd_markable_")
        self._add_bridges()
        self._add_properties(mentions)

    def _add_markables(self, column: str, entities: Sequence[Entity], prefix: str) -> list[Mention]:
        # A deictic anaphor has the id of its markable in the identity column.
        known = {self.spans[mention]: name for mention, name in self.names.items()}
        mentions = [mention for entity in entities for mention in self._fit_spans(entity)]
        mentions.sort(key=lambda one: (self.index[self.spans[one][0]], -self.index[self.spans[one][-1]]))
        plurals = self._plurals(entities)
        # Where heads say more than a reader would guess, they stand in for missing minimal spans.
        has_heads = any(one.head is not implied_head(one.nodes, one.minimal) for one in mentions)
        for number, mention in enumerate(mentions, 1):
            self.names[mention] = known.pop(self.spans[mention], f"{prefix}{number}")
            features = [("EntityID", self.labels[mention.entity]), ("MarkableID", self.names[mention])]
            features += self._minimal(mention, has_heads)
            features += (
                (name, value)
                for name, value in mention.attributes.items()
                if name == "SemType" or (column != "IDENTITY" and name != "Min")
            )
            if labels := plurals.pop(mention.entity, None):
                features.append(("ElementOf", ",".join(labels)))
            self._add_parts(column, mention, features)
        return mentions

    def _fit_spans(self, entity: Entity) -> Iterator[Mention]:
        """A markable is words only, or one zero."""
        taken = {mention.nodes for mention in entity.mentions}
        for mention in entity.mentions:
            span = (mention.head,) if mention.is_zero else tuple(mention.words)
            if span != mention.nodes:
                if span in taken:
                    self.losses.add("mentions that differ from another only in empty nodes")
                    continue
                self.losses.add("other nodes of zero mentions" if mention.is_zero else "empty nodes inside mentions")
            taken.add(span)
            self.spans[mention] = span
            yield mention

    def _minimal(self, mention: Mention, has_heads: bool) -> _Features:
        if mention.is_zero and "Min" not in mention.attributes:
            # Min counts words, and the markable has none.
            return []
        numbers = [self.numbers[node] for node in mention.minimal if node in self.numbers]
        if numbers and numbers[-1] - numbers[0] + 1 != len(mention.minimal):
            self.losses.add("gaps in minimal spans")
        if not numbers and "Min" not in mention.attributes and has_heads:
            return [("Min", str(self.numbers[mention.head]))]
        if mention.head is not implied_head(self.spans[mention], mention.minimal):
            self.losses.add("heads that do not start their minimal span")
        if numbers:
            return [("Min", ",".join(map(str, sorted({numbers[0], numbers[-1]}))))]
        return [("Min", mention.attributes["Min"])] if "Min" in mention.attributes else []

    def _plurals(self, entities: Sequence[Entity]) -> dict[Entity, list[str]]:
        """The ids of the entities that each entity is an element of."""
        members = {
            entity: [member for member in dict.fromkeys(entity.split_antecedents) if member in self.labels]
            for entity in entities
            if entity.split_antecedents and entity.mentions
        }
        while cycle := membership_cycle(members):
            members[cycle[1]].remove(cycle[0])
            self.losses.add("split antecedents that form a cycle")
        plurals: dict[Entity, list[str]] = {}
        for entity, its_members in members.items():
            if entity.split_anaphor not in (None, entity.mentions[0]):
                self.losses.add("marks of which mention has the split antecedents")
            for member in its_members:
                plurals.setdefault(member, []).append(self.labels[entity])
        return plurals

    def _add_parts(self, column: str, mention: Mention, features: _Features) -> None:
        span, text = self.spans[mention], format_features(features)
        first = span[0]
        for node, following in zip(span, [*span[1:], None], strict=True):
            if following is None or self.numbers[following] != self.numbers[node] + 1:
                self.columns[column].append((self.index[first], self.index[node], self.names[mention], text))
                first = following or first
                if column not in ("IDENTITY", "DISCOURSE_DEIXIS"):
                    return

    def _add_bridges(self) -> None:
        for bridge in (bridge for entity in self.document.entities for bridge in entity.bridges):
            if bridge.anaphor not in self.names or bridge.antecedent not in self.labels:
                self.losses.add("bridging links")
                continue
            anchor = bridge.anchor or bridge.implied_anchor()
            features = [("MarkableID", self.names[bridge.anaphor])]
            features += [("Rel", bridge.relation)] if bridge.relation else []
            features += [("MentionAnchor", self.names[anchor])] if anchor in self.names else []
            self._add_parts("BRIDGING", bridge.anaphor, [*features, ("EntityAnchor", self.labels[bridge.antecedent])])

    def _add_properties(self, mentions: Sequence[Mention]) -> None:
        openers: dict[int, str] = {}
        for first, _, name, _ in _in_opening_order(self.columns["IDENTITY"]):
            openers.setdefault(first, name)
        for mention in mentions:
            features = ({"Entity_Type": mention.type} if mention.type else {}) | mention.attributes
            first = self.index[self.spans[mention][0]]
            if features.get("Reference", "_") not in ("", "_") and openers[first] == self.names[mention]:
                self.references[first] = escape(features.pop("Reference"))
            if rest := [(name, value) for name, value in features.items() if name not in ("Min", "SemType")]:
                self._add_parts("NOM_SEM", mention, [("MarkableID", self.names[mention]), *rest])

    def lines(self, named: bool) -> Iterator[str]:
        columns = [
            self.references if name == "REFERENCE" else _cells(self.columns[name], named) for name in COLUMNS[10:]
        ]
        words = 0
        for sentence in self.document.sentences:
            comments = sentence.comments if sentence.index else conllu.opening_comments(self.document, is_first=False)
            yield from (line for line in comments if not corefud.HEADER_LINE.match(line) and "global.col" not in line)
            if not sentence.id:
                yield f"# sent_id = {'_'.join((self.document.id or 'document').split())}-{sentence.index + 1}"
            if not sentence.comment("text"):
                yield f"# text = {sentence.text}"
            yield from (MULTIWORD_COMMENT + token.line for token in sentence.multiword_tokens)
            for node in sentence.nodes:
                words += not node.minor
                cells = [cell.replace(" ", SPACE) or "_" for cell in with_coreference(node.line, ()).split("\t")[1:]]
                cells += (column.get(self.index[node], "_") for column in columns)
                self.losses.add(f"{SPACE} signs, which will be read as spaces", node.line.count(SPACE))
                yield "\t".join([f"{words}.{node.minor}" if node.minor else str(words), *cells])
            yield ""


def _labels(entities: Sequence[Entity], suffix: str) -> dict[Entity, str]:
    """Entity ids are numbers, with a suffix for deixis and for non-referring markables."""
    taken = {entity.id.partition("-")[0] for entity in entities}
    fresh = (str(number) for number in count(1) if str(number) not in taken)
    owners: dict[str, Entity] = {}
    for entity in (entity for entity in entities if entity.mentions):
        ending = suffix if entity.referring else NON_REFERRING
        stays = re.fullmatch(f"[0-9]+{ending}", entity.id) and entity.id not in owners
        owners[entity.id if stays else next(fresh) + ending] = entity
    return {entity: label for label, entity in owners.items()}


def _in_opening_order(parts: Sequence[_Part]) -> list[_Part]:
    return sorted(parts, key=lambda part: (part[0], -part[1]))


def _cross(parts: Sequence[_Part]) -> bool:
    """Whether a bare ``)`` would somewhere close the wrong part."""
    open_ends: list[int] = []
    for first, last, _, _ in _in_opening_order(parts):
        while open_ends and open_ends[-1] <= first:
            open_ends.pop()
        if open_ends and open_ends[-1] < last:
            return True
        open_ends.append(last)
    return False


def _cells(parts: Sequence[_Part], named: bool) -> dict[int, str]:
    """A column's cells by node index. Each holds its closings first, as the official scorer needs."""
    openings: defaultdict[int, list[str]] = defaultdict(list)
    closings: defaultdict[int, list[str]] = defaultdict(list)
    for first, last, name, text in _in_opening_order(parts):
        openings[first].append(f"({text})" if first == last else f"({text}")
        if first != last:
            closings[last].append(f"{name})" if named else ")")
    return {at: "".join([*reversed(closings[at]), *openings[at]]) for at in {*openings, *closings}}
