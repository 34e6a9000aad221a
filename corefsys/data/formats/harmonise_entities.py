"""Turns one text's markables and links into entities that keep CorefUD's rules."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from corefsys.data.document import Document
from corefsys.data.entity import Bridge, Entity, Mention
from corefsys.data.formats.bracket_writer import BracketWriter
from corefsys.data.formats.tool_annotation import AnnotatedText, Link, Markable, Repairs
from corefsys.data.formats.tool_options import ToolOptions
from corefsys.data.header import ENTITY_TYPES

_TYPES = {
    **{name: name for name in ENTITY_TYPES},
    **dict.fromkeys(("per", "pers", "human"), "person"),
    **dict.fromkeys(("loc", "location", "gpe", "space"), "place"),
    **dict.fromkeys(("org", "organisation"), "organization"),
    **dict.fromkeys(("date", "temporal"), "time"),
    **dict.fromkeys(("numerical", "quantity"), "number"),
    "concrete": "object",
}
_BRIDGE_PREFIX = re.compile(r"^bridg(e|ing)(?![a-z])")


class EntityBuilder:
    """Adds the entities of ``text`` to ``document``, which has its words."""

    def __init__(self, text: AnnotatedText, document: Document, options: ToolOptions, repairs: Repairs) -> None:
        self.text, self.document, self.repairs = text, document, repairs
        self.words = document.words
        meanings = {relation: options.meaning(relation) for relation in {link.relation for link in text.links}}
        self.links = [(meanings[link.relation], link) for link in text.links]
        self.parents = {markable: markable for markable in text.markables}
        self.entities: dict[Markable, Entity] = {}
        self.mentions: dict[Markable, Mention] = {}

    def build(self) -> None:
        self._join_identical()
        copies = self._merge_same_spans()
        self._add_mentions([markable for markable in self.text.markables if markable not in copies])
        self._drop_crossing()
        self.mentions |= {copy: self.mentions[kept] for copy, kept in copies.items() if kept in self.mentions}
        self.document.sort_entities()
        for entity in self.document.entities:
            self._set_type(entity)
        self._add_links()

    def _note(self, what: str, line: int) -> None:
        self.repairs.add(what, self.text.markable_file, line)

    def _lose(self, what: str, line: int) -> None:
        self.repairs.drop(what, self.text.markable_file, line)

    def _root(self, markable: Markable) -> Markable:
        while (parent := self.parents[markable]) is not markable:
            self.parents[markable] = self.parents[parent]
            markable = self.parents[parent]
        return markable

    def _join(self, one: Markable, other: Markable) -> bool:
        """Put two markables into one entity, and say whether they were apart."""
        one, other = self._root(one), self._root(other)
        self.parents[one] = other
        return one is not other

    def _join_identical(self) -> None:
        groups: dict[str, Markable] = {}
        for markable in self.text.markables:
            if markable.group is not None:
                self._join(markable, groups.setdefault(markable.group, markable))
        for meaning, link in self.links:
            if meaning == "identity":
                self._join(link.anaphor, link.antecedent)
            elif meaning is None:
                self._lose(f"links of the type {link.relation!r}, which no option names, dropped", link.line)

    def _merge_same_spans(self) -> dict[Markable, Markable]:
        """Each markable that repeats a span, with the one that stays. One span has one referent, so entities join."""
        firsts: dict[tuple[int, ...], Markable] = {}
        copies = {}
        for markable in self.text.markables:
            if (first := firsts.setdefault(markable.span, markable)) is markable:
                continue
            copies[markable] = first
            if self._join(markable, first):
                self._note("markables on the span of another entity's, merged with their entities", markable.line)
            else:
                self._note("markables that repeat a span of their entity, merged", markable.line)
            first.minimal = first.minimal or markable.minimal
            for key, value in markable.attributes.items():
                if first.attributes.setdefault(key, value) != value:
                    self._lose("attribute values on which merged markables differ, dropped", markable.line)
        return copies

    def _add_mentions(self, markables: Sequence[Markable]) -> None:
        taken = {markable.span for markable in markables}
        for markable in markables:
            span = self._within_sentence(markable)
            if span != markable.span:
                if span in taken:
                    self._lose("mentions across sentences whose part is another mention, dropped", markable.line)
                    continue
                self._lose("mentions across sentences, cut to one", markable.line)
                taken.add(span)
            minimal = sorted(set(markable.minimal).intersection(span))
            if len(minimal) < len(markable.minimal):
                self._lose("minimal spans that leave their mention, cut to it", markable.line)
            if (root := self._root(markable)) not in self.entities:
                self.entities[root] = self.document.add_entity()
            attributes = {_composed(key): _composed(value) for key, value in markable.attributes.items()}
            head = self.words[(minimal or span)[0]]
            mention = self.entities[root].add_mention([self.words[at] for at in span], head, attributes)
            if minimal:
                mention.minimal = [self.words[at] for at in minimal]
            self.mentions[markable] = mention

    def _within_sentence(self, markable: Markable) -> tuple[int, ...]:
        """The part in one sentence: that with the minimal span, or else the longest."""
        parts = [tuple(part) for _, part in groupby(markable.span, lambda at: self.words[at].sentence)]
        return max(parts, key=lambda part: (not set(markable.minimal).isdisjoint(part), len(part)))

    def _drop_crossing(self) -> None:
        crossing = {mention for entity in self.document.entities for mention in _crossing_mentions(entity)}
        self.document.remove_mentions(crossing)
        writer = BracketWriter(self.words)
        crossing.update(mention for entity in self.document.entities for mention in writer.misread_mentions(entity))
        self.document.remove_mentions(crossing)
        for markable, mention in list(self.mentions.items()):
            if mention in crossing:
                self._lose("mentions that cross another of their entity, dropped", markable.line)
                del self.mentions[markable]

    def _set_type(self, entity: Entity) -> None:
        """The commonest of CorefUD's types among its mentions. A value that says something else stays an attribute."""
        if (key := self.text.type_attribute) is None:
            return
        values = (mention.attributes.get(key, "").lower() for mention in entity.mentions)
        votes = Counter(_TYPES[value] for value in values if value in _TYPES)
        entity.type = votes.most_common(1)[0][0] if votes else ""
        if len(votes) > 1:
            what = "entities whose mentions differ in type, given the commonest"
            self.repairs.add(what, self.text.file, entity.mentions[0].line_number)
        for mention in entity.mentions:
            if mention.attributes.get(key) == entity.type:
                del mention.attributes[key]

    def _add_links(self) -> None:
        splits: dict[Entity, dict[Entity, Link]] = {}
        bridges: list[tuple[Link, Entity]] = []
        for meaning, link in self.links:
            if meaning not in ("split", "bridging"):
                continue
            anaphor, antecedent = self.mentions.get(link.anaphor), self.entities.get(self._root(link.antecedent))
            if anaphor is None or antecedent is None:
                self._lose("links of dropped mentions, dropped", link.line)
            elif anaphor.entity is antecedent:
                self._lose("bridging and split links within one entity, dropped", link.line)
            elif meaning == "split":
                splits.setdefault(anaphor.entity, {}).setdefault(antecedent, link)
            else:
                bridges.append((link, antecedent))
        for entity, members in splits.items():
            antecedent, link = next(iter(members.items()))
            if len(members) > 1:
                entity.split_antecedents, entity.split_anaphor = list(members), self.mentions[link.anaphor]
            else:
                self._note("lone split antecedents, made bridging links", link.line)
                bridges.append((link, antecedent))
        self._add_bridges(bridges)

    def _add_bridges(self, bridges: Sequence[tuple[Link, Entity]]) -> None:
        """Bridging holds between entities, so a pair has one link; the validator wants its name in a to z."""
        linked = set()
        for link, antecedent in bridges:
            anaphor = self.mentions[link.anaphor]
            if (anaphor.entity, antecedent) in linked:
                self._lose("further bridging links between two entities, dropped", link.line)
                continue
            linked.add((anaphor.entity, antecedent))
            name = _BRIDGE_PREFIX.sub("", unicodedata.normalize("NFKD", link.relation).lower())
            anaphor.entity.bridges.append(Bridge(anaphor, antecedent, re.sub("[^a-z]", "", name)))


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _crossing_mentions(entity: Entity) -> list[Mention]:
    """The later of two mentions that overlap or interleave, unless one holds all the other's words."""
    crossing = []
    unfinished: list[Mention] = []
    for mention in entity.mentions:
        unfinished = [other for other in unfinished if other.nodes[-1].position >= mention.nodes[0].position]
        if any(_cross(other, mention) for other in unfinished):
            crossing.append(mention)
        else:
            unfinished.append(mention)
    return crossing


def _has_gap(mention: Mention) -> bool:
    return mention.nodes[-1].major - mention.nodes[0].major >= len(mention.nodes)


def _cross(earlier: Mention, later: Mention) -> bool:
    # The validator cannot tell whose part is whose while two discontinuous mentions of one entity are unfinished.
    if _has_gap(earlier) and _has_gap(later):
        return True
    nodes = set(earlier.nodes)
    if nodes.isdisjoint(later.nodes):
        return later.nodes[-1].position > earlier.nodes[-1].position
    return not nodes.issuperset(later.nodes)
