"""The last column of CoNLL-2012: brackets such as ``(7|(8)``, or GUM's ``(person-7-Lord_Byron(place-8)``."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from corefsys.data import limits
from corefsys.data.entity import Entity, Mention, mention_order
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.word_spans import NO_VALUE, Span
from corefsys.data.header import unescape
from corefsys.data.sentence import Node
from corefsys.data.source import Source

_NUMBERED = re.compile(r"(\(?)([0-9]+)(\)?)")
_NAMED = re.compile(r"(\(?)([^()|]+)(\)?)")
_NAME = re.compile(r"(?:([A-Za-z_]+)-)?([A-Za-z_]*[0-9]+)(?:-(.+))?")
_BARE_NUMBER = re.compile(r"(?:^|\|)[0-9]+\|")

_Bracket = tuple[str, str, str]
"""An opening parenthesis or nothing, a label, and a closing parenthesis or nothing."""


class ColumnReader:
    """Reads the entities of one document, word by word. They are listed by their first completed mention."""

    def __init__(self, source: Source, skipped: list[tuple[int, str]]) -> None:
        self.source = source
        self.skipped = skipped
        self.words: list[Node] = []
        self.entities: dict[str, Entity] = {}
        self.stacks: dict[str, list[tuple[int, str, str]]] = {}
        self.open_count = 0

    def add(self, word: Node, cell: str) -> None:
        self.words.append(word)
        if cell in NO_VALUE:
            return
        for opens, label, closes in self._brackets(cell, word.line_number):
            name = _NAME.fullmatch(label)
            assert name is not None
            entity_id = name[2].lstrip("0") or "0"
            stack = self.stacks.setdefault(entity_id, [])
            if opens:
                stack.append((len(self.words) - 1, name[1] or "", name[3] or ""))
                self.open_count += 1
            if closes and stack:
                self._close(entity_id, *stack.pop())
            elif closes:
                cause = f"mention {label[:80]} closes here but never opened; add its opening bracket or remove this one"
                self.source.report(word.line_number, cause)
            if self.open_count > limits.OPEN_MENTIONS:
                cause = "more than the limit of 1,000 mentions are open here; check that the mentions before it close"
                raise self.source.error(word.line_number, cause)

    def _brackets(self, cell: str, line: int) -> list[_Bracket]:
        """A cell's brackets in the order in which they act."""
        named = _NAMED.findall(cell)
        if not all(label.isdecimal() for _, label, _ in named) and _is_all_of(named, cell):
            return named
        if _BARE_NUMBER.search(cell):
            self.source.report(line, f"{cell[:80]!r} has a number without a bracket; write (7), (7 or 7)")
        numbered = [bracket for bracket in _NUMBERED.findall(cell) if bracket[0] or bracket[2]]
        if sum(len("".join(bracket)) for bracket in numbered) != len(cell) - sum(map(cell.count, "|-_*")):
            self.skipped.append((line, cell))
        # One-word mentions, then openings, then closings, whatever the written order: "1)|(1" is one word.
        return sorted(numbered, key=lambda bracket: (not bracket[0], not bracket[2]))

    def _close(self, entity_id: str, first: int, entity_type: str, identity: str) -> None:
        self.open_count -= 1
        if (entity := self.entities.get(entity_id)) is None:
            entity = self.entities[entity_id] = Entity(entity_id, entity_type)
        mention = Mention(entity, tuple(self.words[first:]), self.words[first])
        if entity_type != entity.type:
            mention.own_type = entity_type
        if identity:
            mention.attributes["identity"] = unescape(identity)
        entity.mentions.append(mention)

    def finish(self) -> list[Entity]:
        for first, label in sorted((one[0], label[:80]) for label, stack in self.stacks.items() for one in stack):
            cause = f"mention {label} opens here and never closes; add {label}) to the last column of its last word"
            self.source.report(self.words[first].line_number, cause)
        for entity in self.entities.values():
            entity.mentions.sort(key=mention_order)
        return list(self.entities.values())


def _is_all_of(brackets: Sequence[_Bracket], cell: str) -> bool:
    well_formed = all((opens or closes) and _NAME.fullmatch(label) for opens, label, closes in brackets)
    return well_formed and "".join(map("".join, brackets)) == cell.replace("|", "")


def render(clusters: Mapping[Entity, Sequence[Span]], losses: Losses) -> dict[int, str]:
    """The cell of each word that has brackets, by its offset."""
    spans = [
        (first, last, number)
        for number, own in zip(_numbers(list(clusters)), clusters.values(), strict=True)
        for first, last in _without_crossing(own, losses)
    ]
    spans.sort(key=lambda span: (span[0], -span[1]))
    cells: dict[int, list[str]] = {}
    for first, last, number in spans:
        cells.setdefault(first, []).append(f"({number})" if first == last else f"({number}")
    for first, last, number in reversed(spans):
        if first != last:
            cells.setdefault(last, []).append(f"{number})")
    return {offset: "|".join(items) for offset, items in cells.items()}


def _numbers(entities: Sequence[Entity]) -> list[str]:
    """The numbers in ids such as ``7`` and ``e7``, if they tell the entities apart."""
    numbers = [entity.id.lstrip("ce").lstrip("0") or "0" for entity in entities]
    if len(set(numbers)) == len(numbers) and all(number.isascii() and number.isdecimal() for number in numbers):
        return numbers
    return [str(number) for number in range(len(entities))]


def _without_crossing(spans: Sequence[Span], losses: Losses) -> list[Span]:
    """One entity's brackets on words 1-3 and 2-4 would read as 1-4 and 2-3, so the later mention goes."""
    kept = []
    open_until: list[int] = []
    for first, last in spans:
        while open_until and open_until[-1] < first:
            open_until.pop()
        if open_until and open_until[-1] < last:
            losses.add("mentions that cross another of their entity")
        else:
            open_until.append(last)
            kept.append((first, last))
    return kept
