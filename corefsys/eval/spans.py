"""Mentions as integer positions that a key and a response share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Node, Sentence

# The room between two words, which holds any two empty nodes' numbers. A prime, so that positions hash well.
WORD = 4_000_000_007

Positions = tuple[int, ...]


class Places:
    """The positions of one side's nodes. Word n of the text is at ``n * WORD``, with the empty nodes in between.

    With ``by_words`` an empty node's place is its rank among those between two words, whatever the sentences are.
    """

    def __init__(self, documents: Sequence[Document], by_words: bool) -> None:
        self.starts: dict[Sentence, int] = {}
        self.zeros: dict[Node, int] = {}
        self.with_zeros: set[Sentence] = set()
        self._last_zero = start = 0
        for document in documents:
            for sentence in document.sentences:
                self.starts[sentence] = start
                words = sentence.nodes[-1].major if sentence.nodes else 0
                if words != len(sentence.nodes):
                    self._place_zeros(sentence, by_words)
                start += words * WORD

    def _place_zeros(self, sentence: Sentence, by_words: bool) -> None:
        self.with_zeros.add(sentence)
        for node in sentence.empty_nodes:
            word = self.starts[sentence] + node.major * WORD
            if by_words:
                self.zeros[node] = self._last_zero = max(word, self._last_zero) + 1
            else:
                # Node 0.1 differs from an empty node that ends the sentence before.
                self.zeros[node] = word + node.minor + (0 if node.major else WORD // 2)

    def of_node(self, node: Node) -> int:
        return self.zeros[node] if node.minor else self.starts[node.sentence] + node.major * WORD

    def of_nodes(self, nodes: Sequence[Node]) -> Positions:
        first, last = nodes[0], nodes[-1]
        sentence = first.sentence
        if last.major - first.major + 1 == len(nodes) and last.sentence is sentence and sentence not in self.with_zeros:
            start = self.starts[sentence] + first.major * WORD
            return tuple(range(start, start + len(nodes) * WORD, WORD))
        return tuple(map(self.of_node, nodes))


class Span:
    """A mention as the scorer sees it. Identical mentions have the same ``identity``, on either side.

    ``sentence`` stands for the head's sentence. ``minimal`` is filled only where it is matched by.
    """

    __slots__ = ("head", "identity", "is_zero", "mention", "minimal", "positions", "sentence")

    def __init__(self, mention: Mention, positions: Positions, head: int, sentence: int, identity: int) -> None:
        self.mention = mention
        self.positions = positions
        self.head = head
        self.sentence = sentence
        self.identity = identity
        self.is_zero = mention.head.minor > 0
        self.minimal: Positions = ()

    def __repr__(self) -> str:
        return f"Span({self.mention!r})"


Entities = list[list[Span]]
"""One side of a document."""


def span_order(span: Span) -> tuple[int, int, int]:
    """The official scorers' order of mentions: by first position, then last, then size."""
    positions = span.positions
    return positions[0], positions[-1], len(positions)


def distinct(spans: Iterable[Span]) -> list[Span]:
    """The first of each set of identical spans."""
    first: dict[int, Span] = {}
    for span in spans:
        first.setdefault(span.identity, span)
    return list(first.values())


def parts(positions: Positions) -> list[tuple[int, int]]:
    """The first and last position of each stretch in which no word is left out."""
    stretches = [(positions[0], positions[0])]
    for position in positions[1:]:
        first, last = stretches[-1]
        if (position - 1) // WORD <= last // WORD:
            stretches[-1] = first, position
        else:
            stretches.append((position, position))
    return stretches
