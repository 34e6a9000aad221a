"""Reads ``Entity=``, ``Bridge=`` and ``SplitAnte=``, the notation of CorefUD 1.0 and compact Universal Anaphora."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter, itemgetter

from corefsys.data import limits
from corefsys.data.entity import Bridge, Entity, Mention
from corefsys.data.header import Header, unescape
from corefsys.data.sentence import COREFERENCE_KEYS, Node
from corefsys.data.source import Source

# An opening, which ends at once if a ")" follows; or a closing; or text that is neither, taken whole so that
# it is not searched again from each of its characters.
BRACKET = re.compile(r"\(([^()]+)(\)?)|([^()]+)\)|([^()]+|.)")
_PART = re.compile(r"\[([0-9]{1,9})/([0-9]{1,9})\]")
_LINK_KEYS = {key.removesuffix("=") for key in COREFERENCE_KEYS} - {"Entity"}


@dataclass(slots=True)
class _Parts:
    """A discontinuous mention that is being read."""

    total: int
    first: int
    nodes: list[Node] = field(default_factory=list)
    opened: int = 0
    is_open: bool = False


@dataclass(frozen=True, slots=True)
class _Fields:
    """What an opening bracket says. ``head`` counts from 1, and is 0 if ``head_text`` is no number.

    ``label`` is what the closing bracket repeats: the id or, in a file with types alone, the type.
    """

    label: str
    type: str
    head: int
    head_text: str
    unparsed: tuple[Header, Sequence[str]]


@lru_cache(maxsize=8)
def _field_parser(header: Header) -> Callable[[str], _Fields]:
    """Most brackets of a corpus differ only in their ids, so what is parsed is kept."""
    last, id_at, type_at, head_at = len(header.fields) - 1, *map(header.index, ("eid", "etype", "head"))

    @lru_cache(maxsize=4096)
    def parse(text: str) -> _Fields:
        # The last field may hold an unescaped hyphen, as in "Spider-Man".
        values = text.split("-", last)
        by_index: dict[int | None, str] = dict(enumerate(values))
        head_text = by_index.get(head_at, "1")
        head = int(head_text) if head_text.isdecimal() and len(head_text) < 10 else 0
        label, entity_type = by_index.get(id_at or 0, ""), unescape(by_index.get(type_at, ""))
        return _Fields(label, entity_type, head, head_text, (header, values))

    return parse


_Open = tuple[int, _Fields, _Parts | None]
"""A bracket that is open: the index of its node, its fields, and the discontinuous mention it is a part of."""


class BracketReader:
    """Reads the entities of one document."""

    def __init__(self, source: Source, header: Header, nodes: Sequence[Node]) -> None:
        self.source = source
        self.header = header
        self.nodes = tuple(nodes)
        self.id_at = header.index("eid")
        self.starts_with_id = self.id_at == 0 and len(header.fields) > 1
        self.parse = _field_parser(header)
        self.entities: dict[str, Entity] = {}
        # Each mention after what it sorts by: first node, length, last node, entity, and order of completion.
        self.mentions: list[tuple[int, int, int, str, int, Mention]] = []
        self.stacks: dict[str, list[_Open]] = {}
        self.unfinished: dict[str, list[_Parts]] = {}
        self.open_count = 0
        self.links: list[tuple[Node, str, str]] = []
        # Both ends of the move, for each link that a writer would put on another node than the one it stands on.
        self.moved_links: set[Node] = set()

    def read(self, miscs: Iterable[tuple[int, str]] | None = None) -> list[Entity]:
        """Read the nodes' own MISC columns, or else ``miscs``: pairs of a node's index and a MISC value."""
        if miscs is None:
            miscs = [
                (index, line.rpartition("\t")[2])
                for index, node in enumerate(self.nodes)
                if "Entity=" in (line := node.line) or "<" in line
            ]
        for index, misc in miscs:
            for item in misc.split("|"):
                key, equals, value = item.partition("=")
                if key == "Entity":
                    self._read_brackets(index, value)
                elif key in _LINK_KEYS and equals:
                    self.links.append((self.nodes[index], key, value))
        self._report_unclosed()
        entities = []
        for mention in map(itemgetter(-1), sorted(self.mentions)):
            if not mention.entity.mentions:
                entities.append(mention.entity)
            mention.entity.mentions.append(mention)
        if self.links:
            self._read_links()
        return entities

    def _report(self, node: Node, cause: str) -> None:
        self.source.report(node.line_number, cause)

    def _read_brackets(self, index: int, value: str) -> None:
        # Most values are one bracket, which needs no search.
        if ")" not in value:
            if value.rfind("(") == 0 and len(value) > 1:
                self._open(index, value[1:], "")
                return
        elif value[-1] == ")" and (stack := self.stacks.get(label := value[:-1])) and "[" not in label:
            self.open_count -= 1
            self._end(label, stack.pop(), index)
            return
        for opening, closes_at_once, closing, stray in BRACKET.findall(value):
            if opening:
                self._open(index, opening, closes_at_once)
            elif closing:
                self._close(index, closing)
            elif stray:
                self._report(
                    self.nodes[index], f"Entity={value[:80]} is not brackets such as (e1, e1) or (e1-person-1)"
                )
                return

    def _open(self, index: int, text: str, closes_at_once: str) -> None:
        part = _PART.search(text) if "[" in text else None
        if part:
            # CorefUD puts [1/2] after the id and Universal Anaphora after the last field.
            text = text[: part.start()] + text[part.end() :]
        if self.starts_with_id:
            label = text.partition("-")[0]
            fields = self.parse(text[len(label) :])
        else:
            fields = self.parse(text)
            label = fields.label
        if not label:
            self._report(self.nodes[index], f"({text[:80]} has no entity id; the fields are {self.header.comment!r}")
            return
        parts = self._join_parts(index, label, int(part[1]), int(part[2])) if part else None
        if closes_at_once:
            self._end(label, (index, fields, parts), index)
            return
        self.stacks.setdefault(label, []).append((index, fields, parts))
        self.open_count += 1
        if self.open_count > limits.OPEN_MENTIONS:
            cause = "more than the limit of 1,000 mentions are open here; check that the mentions before it close"
            raise self.source.error(self.nodes[index].line_number, cause)

    def _join_parts(self, index: int, label: str, number: int, total: int) -> _Parts | None:
        node = self.nodes[index]
        waiting = self.unfinished.setdefault(label, [])
        if number == 1 and total >= 1:
            if len(waiting) >= limits.OPEN_MENTIONS:
                raise self.source.error(node.line_number, "more than the limit of 1,000 mentions are open here")
            waiting.append(parts := _Parts(total, index))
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
            label = self.parse(label).label if len(self.header.fields) > 1 else label.partition("-")[0]
            stack = self.stacks.get(label)
        if not stack:
            cause = f"mention {text[:80]} closes here but never opened; add its opening bracket or remove this one"
            self._report(self.nodes[index], cause)
            return
        self.open_count -= 1
        self._end(label, stack.pop(), index)

    def _end(self, label: str, bracket: _Open, last: int) -> None:
        first, fields, parts = bracket
        nodes = self.nodes[first : last + 1]
        if parts:
            parts.nodes += nodes
            parts.is_open = False
            if parts.opened < parts.total:
                return
            self.unfinished[label] = [other for other in self.unfinished[label] if other is not parts]
            nodes = tuple(sorted(set(parts.nodes), key=attrgetter("position")))
            first = parts.first
        if self.id_at is None:
            label = f"e{len(self.entities) + 1}"
        if (entity := self.entities.get(label)) is None:
            entity = self.entities[label] = Entity(label, fields.type)
        head = nodes[fields.head - 1] if 0 < fields.head <= len(nodes) else self._odd_head(label, nodes, fields)
        mention = Mention(entity, nodes, head, fields.unparsed)
        if fields.type != entity.type:
            mention.own_type = fields.type
        self.mentions.append((first, -len(nodes), last, label, len(self.mentions), mention))

    def _odd_head(self, label: str, nodes: Sequence[Node], fields: _Fields) -> Node:
        # The official scorer takes any number as the head of a one-node mention.
        if not (fields.head and len(nodes) == 1):
            cause = f"mention {label} has head {fields.head_text[:40]!r}; give a number from 1 to {len(nodes)}"
            self._report(nodes[0], cause)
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
                    self._report(self.nodes[parts.first], f"discontinuous mention {label} lacks a part; add {missing}")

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
