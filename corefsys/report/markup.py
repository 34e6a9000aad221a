"""Turns mentions that nest, cross and have gaps into brackets that only nest, for the page and the terminal alike."""

from __future__ import annotations

import unicodedata
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import ClassVar

from corefsys.data.entity import Mention
from corefsys.data.sentence import Node, surface_text

ZERO = "Ø"


@dataclass(slots=True)
class Open:
    """``is_edge`` is false where the mention goes on from an earlier piece, and in ``Close`` to a later one."""

    type: ClassVar[str] = "open"
    mention: Mention
    is_edge: bool


@dataclass(slots=True)
class Close:
    type: ClassVar[str] = "close"
    mention: Mention
    is_edge: bool


@dataclass(slots=True)
class Text:
    """``heads`` are the mentions of several nodes that this word heads."""

    type: ClassVar[str] = "text"
    text: str
    is_zero: bool = False
    heads: Sequence[Mention] = ()


Piece = Open | Close | Text


class Markup:
    """The pieces of any stretch of a text with these mentions."""

    def __init__(self, mentions: Iterable[Mention], with_heads: bool) -> None:
        self._holders: dict[Node, list[Mention]] = defaultdict(list)
        self._headed: dict[Node, list[Mention]] = defaultdict(list)
        for mention in mentions:
            for node in mention.nodes:
                self._holders[node].append(mention)
            if with_heads and len(mention.nodes) > 1:
                self._headed[mention.head].append(mention)

    def pieces(self, nodes: Sequence[Node]) -> list[Piece]:
        pieces: list[Piece] = []
        stack: list[Mention] = []
        before: Node | None = None
        for run in self._runs(nodes):
            wanted = self._holders.get(run[0], [])
            inside = set(wanted)
            # Where mentions cross, those opened inside the one that ends are closed with it and opened again.
            kept = next((depth for depth, mention in enumerate(stack) if mention not in inside), len(stack))
            pieces += [Close(mention, mention.nodes[-1] is before) for mention in reversed(stack[kept:])]
            del stack[kept:]
            if before and _spaced(before, run[0]):
                pieces.append(Text(" "))
            for mention in sorted(inside.difference(stack), key=_outer_first):
                stack.append(mention)
                pieces.append(Open(mention, mention.nodes[0] is run[0]))
            text = _zero_text(run[0]) if run[0].minor else _run_text(run)
            pieces.append(Text(text, run[0].is_empty, self._headed.get(run[0], ())))
            before = run[-1]
        return pieces + [Close(mention, mention.nodes[-1] is before) for mention in reversed(stack)]

    def _runs(self, nodes: Sequence[Node]) -> Iterator[list[Node]]:
        """Stretches of words that look alike. A head and an empty node each stand alone."""
        run: list[Node] = []
        for node in nodes:
            if run and (
                node.minor
                or run[-1].minor
                or node in self._headed
                or run[-1] in self._headed
                or self._holders.get(node) != self._holders.get(run[-1])
            ):
                yield run
                run = []
            run.append(node)
        if run:
            yield run


def _outer_first(mention: Mention) -> tuple[object, ...]:
    ends_late = [-part for part in mention.nodes[-1].position]
    return ends_late, mention.nodes[0].position, -len(mention.nodes), mention.entity.id


def _zero_text(node: Node) -> str:
    return ZERO if node.form == "_" else f"{ZERO}({node.form})"


def _run_text(run: Sequence[Node]) -> str:
    return run[0].form if len(run) == 1 else surface_text(run)


def _spaced(before: Node, after: Node) -> bool:
    if before.minor or after.minor:
        return True
    sentence, line = before.sentence, before.line
    at = bisect_right(sentence.multiword_tokens, before.major, key=attrgetter("first"))
    if at and (token := sentence.multiword_tokens[at - 1]).last >= before.major:
        if token.last > before.major:
            # "Ann's" is its words joined, so they can touch. "del" is not "de" and "el" joined.
            words = (sentence.node(before.id._replace(major=number)) for number in range(token.first, token.last + 1))
            return "".join(word.form for word in words if word) != token.line.split("\t")[1]
        line = token.line
    return "SpaceAfter=No" not in line.rpartition("\t")[2].split("|")


def mention_text(mention: Mention, limit: int = 70) -> str:
    """A mention in a list: with its zeros and gaps shown, and its middle left out if it is long."""
    stretches: list[list[Node]] = []
    for node in mention.nodes:
        last = stretches[-1][-1] if stretches else None
        if last and not (last.minor or node.minor or _has_gap(last, node)):
            stretches[-1].append(node)
        else:
            stretches.append([node])
    text = ""
    for index, stretch in enumerate(stretches):
        if index:
            text += " … " if _has_gap(stretches[index - 1][-1], stretch[0]) else " "
        text += _zero_text(stretch[0]) if stretch[0].minor else _run_text(stretch)
    if len(text) <= limit:
        return text
    start, end = text[: limit * 2 // 3], text[-limit // 4 :]
    return f"{start.rpartition(' ')[0] or start} … {end.partition(' ')[2] or end}"


def _has_gap(before: Node, after: Node) -> bool:
    skipped = after.major - (not after.minor)
    if before.sentence is after.sentence:
        return skipped > before.major
    return skipped > 0 or before.major < before.sentence.nodes[-1].major


def direction(text: str, around: str = "ltr") -> str:
    """By most letters, but within right-to-left text one such letter is enough.

    Browsers go by the first letter, which turns a Hebrew sentence round if it starts with a Latin name.
    """
    if text.isascii():
        return "ltr" if text.lower() != text.upper() else around
    classes = Counter(map(unicodedata.bidirectional, text))
    right, left = classes["R"] + classes["AL"], classes["L"]
    if not right:
        return "ltr" if left else around
    return "rtl" if right >= left or around == "rtl" else "ltr"
