"""Renders entities as ``Entity=``, ``Bridge=`` and ``SplitAnte=`` items of MISC."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from corefsys.data.entity import Entity, Mention, mention_order
from corefsys.data.formats.bracket_reader import BracketReader
from corefsys.data.header import MINIMAL_SPAN, Header, escape
from corefsys.data.sentence import Node
from corefsys.data.source import Source

_BARE_HEADER = Header(("eid",))


def continuous_parts(mention: Mention, index: Mapping[Node, int]) -> list[tuple[int, int]]:
    """The first and last index of each unbroken run of a mention's nodes."""
    first, last = index[mention.nodes[0]], index[mention.nodes[-1]]
    if last - first + 1 == len(mention.nodes):
        return [(first, last)]
    parts = []
    for before, after in pairwise(index[node] for node in mention.nodes):
        if after != before + 1:
            parts.append((first, before))
            first = after
    return [*parts, (first, last)]


class BracketWriter:
    """Renders entities on the nodes of one document."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.index = {node: index for index, node in enumerate(nodes)}

    def render(self, ids: Mapping[Entity, str], header: Header) -> dict[int, list[str]]:
        """The MISC items of each node that has any, by the node's index, for the entities in ``ids``."""
        mentions = [mention for entity in ids for mention in entity.mentions]
        items: defaultdict[int, list[str]] = defaultdict(list)
        bridges: defaultdict[int, list[str]] = defaultdict(list)
        splits: defaultdict[int, list[str]] = defaultdict(list)
        for entity, label in ids.items():
            for bridge in entity.bridges:
                if bridge.antecedent in ids:
                    relation = f":{escape(bridge.relation).replace(',', '%2C')}" if bridge.relation else ""
                    bridges[self.index[bridge.anaphor.nodes[0]]].append(f"{ids[bridge.antecedent]}<{label}{relation}")
            for antecedent in entity.split_antecedents:
                if antecedent in ids:
                    anaphor = entity.split_anaphor or entity.mentions[0]
                    splits[self.index[anaphor.nodes[0]]].append(f"{ids[antecedent]}<{label}")
        for at, links in bridges.items():
            items[at].append("Bridge=" + ",".join(links))
        for at, brackets in self._brackets(mentions, ids, header).items():
            items[at].append("Entity=" + brackets)
        for at, links in splits.items():
            items[at].append("SplitAnte=" + ",".join(links))
        return dict(items)

    def _brackets(self, mentions: Iterable[Mention], ids: Mapping[Entity, str], header: Header) -> dict[int, str]:
        spans = []
        for mention in sorted(mentions, key=lambda one: (mention_order(one), ids[one.entity])):
            parts = continuous_parts(mention, self.index)
            head, attributes = mention.nodes.index(mention.head) + 1, _attributes(mention)
            for number, (first, last) in enumerate(parts, 1):
                label = ids[mention.entity] if "eid" in header.names else escape(mention.type)
                label += f"[{number}/{len(parts)}]" if len(parts) > 1 else ""
                spans.append((first, last, label, header.encode(label, mention.type, head, attributes)))
        spans.sort(key=lambda span: (span[0], -span[1]))
        pieces: defaultdict[int, tuple[list[str], list[str], list[str]]] = defaultdict(lambda: ([], [], []))
        for first, last, label, fields in spans:
            if first == last:
                pieces[first][1].append(f"({fields})")
            else:
                pieces[first][0].append(f"({fields}")
                pieces[last][2].append(f"{label})")
        values = {}
        for at, (openings, singles, closings) in sorted(pieces.items()):
            opening, single, closing = "".join(openings), "".join(singles), "".join(reversed(closings))
            # "(e1" before "e2)" would read as the one bracket "(e1e2)".
            values[at] = closing + opening + single if opening else single + closing
        return values

    def misread_mentions(self, entity: Entity) -> list[Mention]:
        """The mentions that must go for the entity's brackets to be read back as they were meant.

        Mentions on words 1-3 and 2-4 give ``(e1 (e1 e1) e1)``, which reads as 1-4 and 2-3.
        """
        mentions = sorted(entity.mentions, key=mention_order)
        if all(len(continuous_parts(mention, self.index)) == 1 for mention in mentions):
            return self._crossing(mentions)
        if self._reads_back(mentions):
            return []
        misread = []
        overlapping: list[Mention] = []
        for mention in mentions:
            start = mention.nodes[0].position
            overlapping = [other for other in overlapping if other.nodes[-1].position >= start]
            if self._reads_back([*overlapping, mention]):
                overlapping.append(mention)
            else:
                misread.append(mention)
        return misread

    def _crossing(self, mentions: Iterable[Mention]) -> list[Mention]:
        """Of continuous mentions in order, those that start inside an earlier one and end after it."""
        crossing = []
        open_ends: list[int] = []
        for mention in mentions:
            first, last = self.index[mention.nodes[0]], self.index[mention.nodes[-1]]
            while open_ends and open_ends[-1] <= first:
                open_ends.pop()
            if open_ends and open_ends[-1] < last:
                crossing.append(mention)
            else:
                open_ends.append(last)
        return crossing

    def _reads_back(self, mentions: list[Mention]) -> bool:
        brackets = self._brackets(mentions, {mentions[0].entity: "e"}, _BARE_HEADER)
        reader = BracketReader(Source("", [], problems=[]), _BARE_HEADER, self.nodes)
        entities = reader.read((at, "Entity=" + value) for at, value in brackets.items())
        return {one.nodes for entity in entities for one in entity.mentions} == {one.nodes for one in mentions}


def _attributes(mention: Mention) -> Mapping[str, str]:
    if minimal := set(mention.minimal):
        numbers = [str(number) for number, node in enumerate(mention.nodes, 1) if node in minimal]
        return {**mention.attributes, MINIMAL_SPAN: ",".join(numbers)}
    return mention.attributes
