"""Reads ``Entity=``, ``Bridge=`` and ``SplitAnte=``, the notation of CorefUD 1.0 and compact Universal Anaphora."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter

from corefsys.data import limits
from corefsys.data.entity import Bridge, Entity, Mention, mention_order
from corefsys.data.header import Header, unescape
from corefsys.data.sentence import COREFERENCE_KEYS, Node
from corefsys.data.source import Source

# An opening, which ends at once if a ")" follows; or a closing; or text that is neither, taken whole so that
# it is not searched again from each of its characters.
BRACKET = re.compile(r"\(([^()]+)(\)?)|([^()]+)\)|([^()]+|.)")
_PART = re.compile(r"\[([0-9]{1,9})/([0-9]{1,9})\]")


@dataclass(slots=True)
class _Parts:
    """A discontinuous mention that is being read."""

    total: int
    start: Node
    nodes: list[Node] = field(default_factory=list)
    opened: int = 0
    is_open: bool = False


_Open = tuple[int, list[str], _Parts | None]
"""A bracket that is open: the index of its node, its fields, and the discontinuous mention it is a part of."""


class BracketReader:
    """Reads the entities of one document."""

    def __init__(self, source: Source, header: Header, nodes: Sequence[Node]) -> None:
        self.source = source
        self.header = header
        self.nodes = nodes
        self.id_at, self.type_at, self.head_at = header.index("eid"), header.index("etype"), header.index("head")
        self.entities: dict[str, Entity] = {}
        self.stacks: dict[str, list[_Open]] = {}
        self.unfinished: dict[str, list[_Parts]] = {}
        self.open_count = 0
        self.links: list[tuple[Node, str, str]] = []
        # Both ends of the move, for each link that a writer would put on another node than the one it stands on.
        self.moved_links: set[Node] = set()

    def read(self, miscs: Iterable[tuple[int, str]] | None = None) -> list[Entity]:
        """Read the nodes' own MISC columns, or else ``miscs``: pairs of a node's index and a MISC value."""
        if miscs is None:
            miscs = (
                (index, line[line.rindex("\t") + 1 :])
                for index, line in enumerate(map(attrgetter("line"), self.nodes))
                if "Entity=" in line or "<" in line
            )
        for index, misc in miscs:
            for item in misc.split("|"):
                if item.startswith("Entity="):
                    self._read_brackets(index, item[7:])
                elif item.startswith(COREFERENCE_KEYS):
                    key, _, value = item.partition("=")
                    self.links.append((self.nodes[index], key, value))
        self._report_unclosed()
        for entity in self.entities.values():
            if len(entity.mentions) > 1:
                entity.mentions.sort(key=mention_order)
        if self.links:
            self._read_links()
        return sorted(self.entities.values(), key=lambda entity: (mention_order(entity.mentions[0]), entity.id))

    def _report(self, node: Node, cause: str) -> None:
        self.source.report(node.line_number, cause)

    def _read_brackets(self, index: int, value: str) -> None:
        for opening, closes_at_once, closing, stray in BRACKET.findall(value):
            if opening:
                self._open(index, opening, bool(closes_at_once))
            elif closing:
                self._close(index, closing)
            elif stray:
                self._report(
                    self.nodes[index], f"Entity={value[:80]} is not brackets such as (e1, e1) or (e1-person-1)"
                )
                return

    def _open(self, index: int, text: str, closes_at_once: bool) -> None:
        part = _PART.search(text) if "[" in text else None
        if part:
            # CorefUD puts [1/2] after the id and Universal Anaphora after the last field.
            text = text[: part.start()] + text[part.end() :]
        values = text.split("-")
        if len(values) > len(self.header.fields):
            # An unescaped hyphen, as in a last field "Spider-Man".
            last = len(self.header.fields) - 1
            values[last:] = ["-".join(values[last:])]
        label = self._label(values)
        if not label:
            self._report(self.nodes[index], f"({text[:80]} has no entity id; the fields are {self.header.comment!r}")
            return
        parts = self._join_parts(index, label, int(part[1]), int(part[2])) if part else None
        if closes_at_once:
            self._end(label, (index, values, parts), index)
            return
        self.stacks.setdefault(label, []).append((index, values, parts))
        self.open_count += 1
        if self.open_count > limits.OPEN_MENTIONS:
            cause = "more than the limit of 1,000 mentions are open here; check that the mentions before it close"
            raise self.source.error(self.nodes[index].line_number, cause)

    def _label(self, values: list[str]) -> str:
        """What a mention's closing bracket repeats: its id or, in a file with types alone, its type."""
        at = self.id_at or 0
        return values[at] if at < len(values) else ""

    def _join_parts(self, index: int, label: str, number: int, total: int) -> _Parts | None:
        node = self.nodes[index]
        waiting = self.unfinished.setdefault(label, [])
        if number == 1 and total >= 1:
            if len(waiting) >= limits.OPEN_MENTIONS:
                raise self.source.error(node.line_number, "more than the limit of 1,000 mentions are open here")
            waiting.append(parts := _Parts(total, node))
        else:
            fitting = (one for one in waiting if not one.is_open and (one.opened + 1, one.total) == (number, total))
            if (found := next(fitting, None)) is None:
                self._report(node, f"part {label}[{number}/{total}] follows no earlier part; number the parts from 1")
                return None
            parts = found
        parts.opened += 1
        parts.is_open = True
        return parts

    def _close(self, index: int, text: str) -> None:
        label = _PART.sub("", text) if "[" in text else text
        stack = self.stacks.get(label)
        if not stack and "-" in label:
            # Early Universal Anaphora files repeat all fields: (person-1 ... person-1).
            label = self._label(label.split("-"))
            stack = self.stacks.get(label)
        if not stack:
            cause = f"mention {text[:80]} closes here but never opened; add its opening bracket or remove this one"
            self._report(self.nodes[index], cause)
            return
        self.open_count -= 1
        self._end(label, stack.pop(), index)

    def _end(self, label: str, bracket: _Open, last: int) -> None:
        first, values, parts = bracket
        nodes = self.nodes[first : last + 1]
        if parts:
            parts.nodes += nodes
            parts.is_open = False
            if parts.opened < parts.total:
                return
            self.unfinished[label] = [other for other in self.unfinished[label] if other is not parts]
            nodes = sorted(set(parts.nodes), key=attrgetter("position"))
        if self.id_at is None:
            label = f"e{len(self.entities) + 1}"
        entity_type = values[self.type_at] if self.type_at is not None and self.type_at < len(values) else ""
        if "%" in entity_type or "&" in entity_type:
            entity_type = unescape(entity_type)
        if (entity := self.entities.get(label)) is None:
            entity = self.entities[label] = Entity(label, entity_type)
        mention = Mention(entity, tuple(nodes), self._head(label, nodes, values), (self.header, values))
        if entity_type != entity.type:
            mention.own_type = entity_type
        entity.mentions.append(mention)

    def _head(self, label: str, nodes: Sequence[Node], values: list[str]) -> Node:
        if self.head_at is None or self.head_at >= len(values):
            return nodes[0]
        text = values[self.head_at]
        number = int(text) if text.isdecimal() and len(text) < 10 else 0
        if 1 <= number <= len(nodes):
            return nodes[number - 1]
        # The official scorer takes any number as the head of a one-node mention.
        if not (number and len(nodes) == 1):
            self._report(nodes[0], f"mention {label} has head {text[:40]!r}; give a number from 1 to {len(nodes)}")
        return nodes[0]

    def _report_unclosed(self) -> None:
        unclosed = sorted((bracket[0], label) for label, stack in self.stacks.items() for bracket in stack)
        for index, label in unclosed:
            cause = f"mention {label} opens here and never closes; add Entity={label}) to its last word"
            self._report(self.nodes[index], cause)
        for label, waiting in self.unfinished.items():
            for parts in waiting:
                if not parts.is_open:
                    missing = f"{label}[{parts.opened + 1}/{parts.total}]"
                    self._report(parts.start, f"discontinuous mention {label} lacks a part; add {missing}")

    def _read_links(self) -> None:
        starts: dict[tuple[Entity, Node], Mention] = {}
        for entity in self.entities.values():
            for mention in entity.mentions:
                starts.setdefault((entity, mention.nodes[0]), mention)
        for node, key, value in self.links:
            for link in value.split(","):
                pair, _, relation = link.partition(":") if key == "Bridge" else (link, "", "")
                if (ends := self._link_ends(node, key, pair)) is None:
                    continue
                antecedent, entity = ends
                anaphor = starts.get((entity, node), entity.mentions[0])
                if key == "Bridge":
                    entity.bridges.append(Bridge(anaphor, antecedent, unescape(relation)))
                elif not entity.split_antecedents:
                    entity.split_antecedents, entity.split_anaphor = [antecedent], anaphor
                else:
                    entity.split_antecedents.append(antecedent)
                    anaphor = entity.split_anaphor or anaphor
                if anaphor.nodes[0] is not node:
                    self.moved_links.update((node, anaphor.nodes[0]))

    def _link_ends(self, node: Node, key: str, pair: str) -> tuple[Entity, Entity] | None:
        ids = pair.split("<")
        if len(ids) != 2:
            self._report(node, f"{key} link {pair[:80]!r} cannot be read; write antecedent<anaphor, as in e1<e2")
        elif missing := [label for label in ids if label not in self.entities]:
            self._report(node, f"{key} names {missing[0][:80]}, which has no mention in this document; remove the link")
        elif ids[0] == ids[1]:
            self._report(node, f"{key} links {ids[0]} to itself; remove the link")
        else:
            return self.entities[ids[0]], self.entities[ids[1]]
        return None
