"""Reads a column of markables in exploded Universal Anaphora: identity, or discourse deixis."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from corefsys.data import limits
from corefsys.data.entity import Entity, Mention
from corefsys.data.formats.ua_cells import BRACKET, NON_REFERRING, implied_head, membership_cycle, parse_features
from corefsys.data.sentence import Node
from corefsys.data.source import Source

Cell = tuple[Node, int, str]
"""A cell that is not empty: its node, the number of words before that node, and its text."""

_RANGE = re.compile(r"([0-9]{1,9})(?:[,-]([0-9]{1,9}))?")


@dataclass(slots=True)
class _Markable:
    id: str
    start: Node
    features: dict[str, str]
    parts: list[Sequence[Node]] = field(default_factory=list)


class MarkableReader:
    """Reads one column of one document. ``mentions`` then holds its mentions by markable id."""

    def __init__(self, source: Source, words: Sequence[Node]) -> None:
        self.source = source
        self.words = words
        self.mentions: dict[str, Mention] = {}
        self.entities: dict[str, Entity] = {}
        self._markables: dict[str, _Markable] = {}
        self._open: list[tuple[_Markable, Node, int]] = []
        self._memberships: list[tuple[Node, str, str]] = []

    def read(self, cells: Iterable[Cell]) -> list[Entity]:
        """The entities, and the mentions of each, in the order of their first opening brackets."""
        for node, before, text in cells:
            self._read_cell(node, before, text)
        for markable, node, _ in self._open:
            self._report(node, f"markable {markable.id} opens here and never closes; add ) to its last word")
        for markable in self._markables.values():
            if markable.parts:
                self._add_mention(markable)
        self._read_memberships()
        return list(self.entities.values())

    def _report(self, node: Node, cause: str) -> None:
        self.source.report(node.line_number, cause)

    def _read_cell(self, node: Node, before: int, text: str) -> None:
        for match in BRACKET.finditer(text):
            opening, closes_at_once, name, closes = match.groups()
            if opening is not None:
                self._open_part(node, before, opening)
            if closes_at_once or closes:
                self._close_part(node, before, (name or "").lstrip("@"))
            elif name and name != "@":
                self._report(node, f"{text[:80]!r} is not brackets such as (EntityID=1|MarkableID=m1 and ); or write _")

    def _open_part(self, node: Node, before: int, text: str) -> None:
        features = parse_features(text)
        entity, name = features.get("EntityID"), features.pop("MarkableID", "")
        markable = _Markable(name, node, features)
        if not (entity and name):
            self._report(node, f"({text[:80]} lacks an id; write both, as in (EntityID=1|MarkableID=m1")
        elif (markable := self._markables.setdefault(name, markable)).features["EntityID"] != entity:
            first = f"entity {markable.features['EntityID']} on line {markable.start.line_number}"
            self._report(node, f"markable {name} is of entity {entity} here but of {first}; give each its own id")
        elif plurals := features.pop("ElementOf", ""):
            self._memberships += ((node, entity, plural) for plural in plurals.split(","))
        self._open.append((markable, node, before))
        if len(self._open) > limits.OPEN_MENTIONS:
            cause = "more than the limit of 1,000 mentions are open here; check that the mentions before it close"
            raise self.source.error(node.line_number, cause)

    def _close_part(self, node: Node, before: int, name: str) -> None:
        latest_first = reversed(range(len(self._open)))
        at = next((at for at in latest_first if not name or self._open[at][0].id == name), None)
        if at is None:
            self._report(node, f"{name[:80]}) closes no open markable; add its opening bracket or remove this one")
            return
        markable, first, start = self._open.pop(at)
        if first is not node and (first.minor or node.minor):
            cause = f"markable {markable.id} starts or ends on a zero; a zero is a markable only by itself"
            self._report(first if first.minor else node, cause)
        elif markable.parts and (node.minor or markable.parts[0][0].minor):
            self._report(node, f"markable {markable.id} has a zero and another part; give the zero its own markable")
        else:
            markable.parts.append([node] if node.minor else self.words[start : before + 1])

    def _add_mention(self, markable: _Markable) -> None:
        features = markable.features
        label = features.pop("EntityID")
        if (entity := self.entities.get(label)) is None:
            entity = self.entities[label] = Entity(label)
            entity.referring = not label.endswith(NON_REFERRING)
        nodes = markable.parts[0]
        if len(markable.parts) > 1:
            nodes = sorted({node for part in markable.parts for node in part}, key=lambda node: node.line_number)
        minimal = self._minimal(features.get("Min", ""))
        # Real files have a Min outside its markable. It stays an attribute too, which other formats can carry.
        if minimal and set(minimal).issubset(nodes):
            del features["Min"]
        mention = self.mentions[markable.id] = Mention(entity, tuple(nodes), implied_head(nodes, minimal))
        mention.minimal = minimal
        mention.attributes.update(features)
        entity.mentions.append(mention)

    def _minimal(self, text: str) -> Sequence[Node]:
        if match := _RANGE.fullmatch(text):
            first, last = int(match[1]), int(match[2] or match[1])
            if 1 <= first <= last <= len(self.words):
                return self.words[first - 1 : last]
        return ()

    def _read_memberships(self) -> None:
        members: dict[Entity, dict[Entity, Node]] = {}
        for node, member, plural in self._memberships:
            if plural not in self.entities:
                self._report(
                    node, f"ElementOf names {plural[:80]!r}, which has no markable in this document; remove it"
                )
            elif member in self.entities:
                members.setdefault(self.entities[plural], {}).setdefault(self.entities[member], node)
        if cycle := membership_cycle(members):
            path = " in ".join(entity.id for entity in cycle[:20])
            self._report(members[cycle[1]][cycle[0]], f"ElementOf makes an entity its own member ({path}); remove one")
            return
        for entity, its_members in members.items():
            entity.split_antecedents = list(its_members)
