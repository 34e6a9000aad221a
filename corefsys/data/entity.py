"""Mentions, entities and the links between them: the coreference half of the document model."""

from __future__ import annotations

import re
from bisect import bisect_left, insort
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter

from corefsys.data.errors import DataError
from corefsys.data.header import MINIMAL_SPAN, Header
from corefsys.data.sentence import Node, surface_text

_INDICES = re.compile(r"[0-9]{1,9}(,[0-9]{1,9})*")


def _in_order(nodes: Iterable[Node]) -> tuple[Node, ...]:
    ordered = tuple(sorted(set(nodes), key=attrgetter("position")))
    if not ordered:
        raise DataError("a mention needs at least one node")
    return ordered


def mention_order(mention: Mention) -> tuple[int, ...]:
    """Sort key: by first node, then longer first, then by last node."""
    return *mention.nodes[0].position, -len(mention.nodes), *mention.nodes[-1].position


class Mention:
    """An ordered set of nodes with a head. Make one with :meth:`Entity.add_mention`.

    ``own_type`` is set only where the file gives this mention another type than its entity's. A predicted mention
    has a ``probability``: that it belongs to its entity or, for the first one, that it starts a new entity.
    """

    __slots__ = ("_attributes", "_minimal", "_unparsed", "entity", "head", "nodes", "own_type", "probability")

    def __init__(
        self, entity: Entity, nodes: tuple[Node, ...], head: Node, bracket: tuple[Header, Sequence[str]] | None = None
    ) -> None:
        self.entity = entity
        self.nodes = nodes
        self.head = head
        self.own_type: str | None = None
        self.probability: float | None = None
        # Scoring never looks at attributes, so a bracket's fields are parsed only when asked for.
        self._unparsed = bracket
        self._attributes: dict[str, str] | None = None
        self._minimal: tuple[Node, ...] = ()

    @property
    def attributes(self) -> dict[str, str]:
        """What the file says of the mention besides its entity, type, head and minimal span."""
        return self._parse() if self._attributes is None else self._attributes

    @property
    def minimal(self) -> tuple[Node, ...]:
        """The minimal span, or ``()`` if none is annotated."""
        if self._attributes is None:
            self._parse()
        return self._minimal

    @minimal.setter
    def minimal(self, nodes: Iterable[Node]) -> None:
        self.attributes.pop(MINIMAL_SPAN, None)
        self._minimal = tuple(sorted(set(nodes), key=attrgetter("position")))

    def _parse(self) -> dict[str, str]:
        attributes = self._unparsed[0].decode(self._unparsed[1]) if self._unparsed else {}
        # A minimal span that points outside the mention stays a plain attribute, so that it is not lost.
        if _INDICES.fullmatch(value := attributes.get(MINIMAL_SPAN, "")):
            indices = sorted({int(index) for index in value.split(",")})
            if indices[0] >= 1 and indices[-1] <= len(self.nodes):
                self._minimal = tuple(self.nodes[index - 1] for index in indices)
                del attributes[MINIMAL_SPAN]
        self._attributes, self._unparsed = attributes, None
        return attributes

    @property
    def type(self) -> str:
        return self.entity.type if self.own_type is None else self.own_type

    @property
    def words(self) -> list[Node]:
        return [node for node in self.nodes if not node.minor]

    @property
    def is_zero(self) -> bool:
        return self.head.minor > 0

    @property
    def text(self) -> str:
        """As it is written; empty for a zero. Of raw text, an unbroken mention gives its exact characters."""
        placement, words = self.head.sentence.placement, self.words
        if placement and words and (span := self.char_span):
            first = words[0]
            if words[-1].position == (first.sentence.index, first.major + len(words) - 1, 0):
                return placement.text[span[0] : span[1]]
        return surface_text(self.nodes)

    @property
    def char_span(self) -> tuple[int, int] | None:
        """Its start and end in ``document.text``, equal for a zero. None in a document that was read from a file."""
        nodes = self.words or [self.head]
        first, last = nodes[0].char_span, nodes[-1].char_span
        return (first[0], last[1]) if first and last else None

    @property
    def parent(self) -> Node | None:
        """The word that governs a zero; None for other mentions."""
        return self.head.parent if self.is_zero else None

    @property
    def line_number(self) -> int:
        return self.nodes[0].line_number

    def set_nodes(self, nodes: Iterable[Node], head: Node | None = None) -> None:
        """Change the span. The head stays if the new span holds it, and is otherwise the first node."""
        ordered = _in_order(nodes)
        if head is not None and head not in ordered:
            raise DataError(f"the head {head!r} is not one of the mention's nodes")
        self.minimal = [node for node in self.minimal if node in ordered]
        self.nodes = ordered
        self.head = head or (self.head if self.head in ordered else ordered[0])
        self.entity.mentions.sort(key=mention_order)

    def set_head(self, head: Node) -> None:
        self.set_nodes(self.nodes, head)

    def add_bridge(self, antecedent: Entity, relation: str = "") -> Bridge:
        """Link this mention to another entity. A link that is there already is returned, not repeated."""
        if antecedent is self.entity:
            raise DataError(f"{self!r} cannot bridge to its own entity; choose another antecedent")
        for bridge in self.entity.bridges:
            if bridge.antecedent is antecedent and bridge.relation != relation:
                cause = f"entity {self.entity.id} bridges to {antecedent.id} as {bridge.relation!r} already"
                raise DataError(f"{cause}, and two entities have one relation; use that one, or change that bridge")
            if bridge.antecedent is antecedent and bridge.anaphor.nodes[0] is self.nodes[0]:
                return bridge
        self.entity.bridges.append(bridge := Bridge(self, antecedent, relation))
        return bridge

    def __repr__(self) -> str:
        return f"Mention({self.text!r}, entity={self.entity.id!r})"


@dataclass(eq=False, slots=True)
class Bridge:
    """A bridging link from the mention ``anaphor`` to the entity ``antecedent``.

    ``anchor`` is the antecedent's mention that the link points at, in formats that say which.
    """

    anaphor: Mention
    antecedent: Entity
    relation: str = ""
    anchor: Mention | None = None

    def implied_anchor(self) -> Mention:
        """The antecedent's last mention that starts before the anaphor, or else its first."""
        mentions = self.antecedent.mentions
        after = bisect_left(mentions, self.anaphor.nodes[0].position, key=lambda mention: mention.nodes[0].position)
        return mentions[max(after - 1, 0)]


class Entity:
    """The mentions of one referent, in :func:`mention_order`. Make one with ``Document.add_entity``.

    ``bridges`` are the links that start at its mentions. ``split_antecedents`` are the entities it is the union of,
    and ``split_anaphor`` the mention at which a file says so (the first, if None). ``referring`` is false for
    Universal Anaphora's non-referring markables. ``origin`` is a token for the reading that made it, with the id it
    had there: by it a writer tells an id that the file itself used twice from a new clash.
    """

    __slots__ = ("bridges", "id", "mentions", "origin", "referring", "split_anaphor", "split_antecedents", "type")

    def __init__(self, id: str, type: str = "") -> None:
        self.id = id
        self.type = type
        self.mentions: list[Mention] = []
        self.bridges: list[Bridge] = []
        self.split_antecedents: list[Entity] = []
        self.split_anaphor: Mention | None = None
        self.referring = True
        self.origin: tuple[object, str] | None = None

    def add_mention(
        self, nodes: Iterable[Node], head: Node | None = None, attributes: Mapping[str, str] | None = None
    ) -> Mention:
        """Add a mention on ``nodes``. Its head is the first of them unless given.

        Without ``attributes`` it takes the entity's ``identity``, on which CorefUD wants all mentions to agree.
        """
        ordered = _in_order(nodes)
        if head is not None and head not in ordered:
            raise DataError(f"the head {head!r} is not one of the mention's nodes")
        mention = Mention(self, ordered, head or ordered[0])
        if attributes is None and self.mentions and (identity := self.mentions[0].attributes.get("identity")):
            mention.attributes["identity"] = identity
        if attributes:
            mention.attributes.update(attributes)
        insort(self.mentions, mention, key=mention_order)
        return mention

    def set_split_antecedents(self, antecedents: Iterable[Entity]) -> None:
        """Say that this entity is the union of two or more others or, given none, that it is not."""
        members = list(dict.fromkeys(antecedents))
        if len(members) == 1 or self in members:
            raise DataError(f"entity {self.id} cannot be split into one antecedent or itself; give two other entities")
        self.split_antecedents = members

    def __repr__(self) -> str:
        return f"Entity({self.id!r}, {[mention.text for mention in self.mentions]})"
