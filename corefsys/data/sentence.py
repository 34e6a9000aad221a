"""Sentences and their nodes: the CoNLL-U half of the document model."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from corefsys.data.errors import DataError

COREFERENCE_KEYS = ("Entity=", "Bridge=", "SplitAnte=", "Split=")
"""The MISC items that a document's entities stand for."""

_NODE_ID = re.compile(r"([0-9]{1,9})(?:\.([0-9]{1,9}))?")
_BREAKS = re.compile(r"[\t\r\n]")


class NodeId(NamedTuple):
    """``3`` is (3, 0) and ``3.10`` is (3, 10). The root is (0, 0)."""

    major: int
    minor: int = 0

    @classmethod
    def parse(cls, text: str) -> NodeId | None:
        match = _NODE_ID.fullmatch(text)
        return cls(int(match[1]), int(match[2] or 0)) if match else None

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}" if self.minor else str(self.major)


class Dependency(NamedTuple):
    """One edge of DEPS."""

    parent: NodeId
    relation: str


class Placement(NamedTuple):
    """Where the words of a sentence stand in the text that they were cut from."""

    text: str
    spans: list[tuple[int, int]]


def _cell(value: str) -> str:
    if _BREAKS.search(value):
        raise DataError(f"{value!r} holds a tab or a line end, which a CoNLL-U column cannot; replace it by a space")
    return value or "_"


class _Column:
    """A column of a node's line, as text. An unfilled column is ``_``."""

    def __init__(self, index: int) -> None:
        self.index = index

    def __get__(self, node: Node, owner: type | None = None) -> str:
        return node.line.split("\t", self.index + 1)[self.index]

    def __set__(self, node: Node, value: str) -> None:
        columns = node.line.split("\t")
        columns[self.index] = _cell(value)
        node.line = "\t".join(columns)


class Node:
    """A word or an empty node.

    It keeps its CoNLL-U line and splits it on demand, so reading is fast and an untouched line is written back as it
    came. ``line_number`` is its line in the file it was read from, or 0 for a node made in memory.
    """

    __slots__ = ("line", "line_number", "major", "minor", "sentence")

    form = _Column(1)
    lemma = _Column(2)
    upos = _Column(3)
    xpos = _Column(4)
    feats = _Column(5)
    head = _Column(6)
    deprel = _Column(7)
    deps = _Column(8)
    raw_misc = _Column(9)

    def __init__(self, sentence: Sentence, major: int, minor: int, line: str, line_number: int = 0) -> None:
        self.sentence = sentence
        self.major = major
        self.minor = minor
        self.line = line
        self.line_number = line_number

    @property
    def id(self) -> NodeId:
        return NodeId(self.major, self.minor)

    @property
    def is_empty(self) -> bool:
        return self.minor > 0

    @property
    def position(self) -> tuple[int, int, int]:
        """Sorts the nodes of one document in reading order."""
        return self.sentence.index, self.major, self.minor

    @property
    def misc(self) -> list[str]:
        """The items of MISC other than coreference, which lives in the document's entities. Assign to change them."""
        return [item for item in self.raw_misc.split("|") if item != "_" and not item.startswith(COREFERENCE_KEYS)]

    @misc.setter
    def misc(self, items: Iterable[str]) -> None:
        coreference = [item for item in self.raw_misc.split("|") if item.startswith(COREFERENCE_KEYS)]
        self.raw_misc = "|".join([*coreference, *items])

    @property
    def dependencies(self) -> list[Dependency]:
        """DEPS, parsed. Assign to change it."""
        if (deps := self.deps) == "_":
            return []
        edges = []
        for item in deps.split("|"):
            parent, _, relation = item.partition(":")
            if (parent_id := NodeId.parse(parent)) is None or not relation:
                cause = f"DEPS {deps!r} cannot be read; write parent:relation, as in 3:nsubj, or _"
                raise DataError(cause, self.sentence.file, self.line_number)
            edges.append(Dependency(parent_id, relation))
        return edges

    @dependencies.setter
    def dependencies(self, edges: Iterable[Dependency]) -> None:
        self.deps = "|".join(f"{parent}:{relation}" for parent, relation in sorted(set(edges)))

    @property
    def parent(self) -> Node | None:
        """A word's parent by HEAD, an empty node's first by DEPS. None under the root or without a tree."""
        parent = next((edge.parent for edge in self.dependencies), None) if self.minor else NodeId.parse(self.head)
        return None if parent is None else self.sentence.node(parent)

    @property
    def char_span(self) -> tuple[int, int] | None:
        """Its place in the raw text it came from, if any. That of an empty node is empty and on its parent's side."""
        if self.sentence.placement is None or self.major > len(spans := self.sentence.placement.spans):
            return None
        if not self.minor:
            return spans[self.major - 1]
        leans_right = not self.major or (self.major < len(spans) and (self.parent or self).major > self.major)
        place = spans[self.major][0] if leans_right else spans[self.major - 1][1]
        return place, place

    def __repr__(self) -> str:
        return f"Node({self.id}, {self.form!r})"


@dataclass(frozen=True, slots=True)
class MultiwordToken:
    """A range line such as ``3-4 del``. It is no node, and no mention holds it."""

    first: int
    last: int
    line: str
    line_number: int = 0


class Sentence:
    """Comment lines, then words and empty nodes in order.

    ``index`` is its place in its document. ``is_conllu`` says that it was read from CoNLL-U, so that a writer leaves
    its comments as they are.
    """

    __slots__ = ("comments", "file", "index", "is_conllu", "line_number", "multiword_tokens", "nodes", "placement")

    def __init__(self, comments: Iterable[str] = (), file: str | None = None, line_number: int = 0) -> None:
        self.comments = list(comments)
        self.nodes: list[Node] = []
        self.multiword_tokens: list[MultiwordToken] = []
        self.index = 0
        self.is_conllu = False
        self.placement: Placement | None = None
        self.file = file
        self.line_number = line_number

    @property
    def words(self) -> list[Node]:
        return [node for node in self.nodes if not node.minor]

    @property
    def empty_nodes(self) -> list[Node]:
        return [node for node in self.nodes if node.minor]

    @property
    def id(self) -> str | None:
        return self.comment("sent_id")

    @property
    def speaker(self) -> str | None:
        return self.comment("speaker")

    @property
    def text(self) -> str:
        return surface_text(self.nodes)

    def comment(self, key: str) -> str | None:
        """The value of the comment ``# key = value``."""
        index = self._find_comment(key)
        return None if index is None else self.comments[index].partition("=")[2].strip()

    def set_comment(self, key: str, value: str) -> None:
        line = f"# {key} = {_BREAKS.sub(' ', value)}".rstrip()
        if (index := self._find_comment(key)) is None:
            self.comments.append(line)
        else:
            self.comments[index] = line

    def _find_comment(self, key: str) -> int | None:
        for index, line in enumerate(self.comments):
            if key in line and line[1:].partition("=")[0].strip() == key:
                return index
        return None

    def node(self, node_id: NodeId) -> Node | None:
        index = bisect_left(self.nodes, node_id, key=attrgetter("id"))
        return self.nodes[index] if index < len(self.nodes) and self.nodes[index].id == node_id else None

    def add_word(self, form: str, line_number: int = 0) -> Node:
        """Append a word whose other columns are unfilled."""
        number = self.nodes[-1].major + 1 if self.nodes else 1
        node = Node(self, number, 0, f"{number}\t{_cell(form)}" + "\t_" * 8, line_number)
        self.nodes.append(node)
        return node

    def add_empty_node(self, after: int, dependencies: Iterable[Dependency] = (), form: str = "_") -> Node:
        """Insert an empty node after word number ``after`` (0 for the start) and the empty nodes that follow it.

        It joins no mention, so one that runs across this place becomes discontinuous unless you add the node to it.
        """
        if not 0 <= after <= (self.nodes[-1].major if self.nodes else 0):
            raise DataError(f"the sentence has no word {after} to put an empty node after", self.file, self.line_number)
        index = bisect_right(self.nodes, after, key=attrgetter("major"))
        minor = self.nodes[index - 1].minor + 1 if index else 1
        node = Node(self, after, minor, f"{after}.{minor}\t{_cell(form)}" + "\t_" * 8)
        node.dependencies = dependencies
        self.nodes.insert(index, node)
        return node

    def copy(self) -> Sentence:
        twin = Sentence(self.comments, self.file, self.line_number)
        twin.index, twin.is_conllu, twin.placement = self.index, self.is_conllu, self.placement
        twin.nodes = [Node(twin, node.major, node.minor, node.line, node.line_number) for node in self.nodes]
        twin.multiword_tokens = list(self.multiword_tokens)
        return twin

    def __repr__(self) -> str:
        return f"Sentence({self.text!r})"


def with_coreference(line: str, items: Iterable[str]) -> str:
    """A token's line with ``items`` as the coreference in its MISC, each at its place in alphabetical order."""
    start, _, misc = line.rpartition("\t")
    kept = [item for item in misc.split("|") if item != "_" and not item.startswith(COREFERENCE_KEYS)]
    for item in items:
        kept.insert(next((at for at, other in enumerate(kept) if other.lower() > item.lower()), len(kept)), item)
    return f"{start}\t{'|'.join(kept) or '_'}"


def surface_text(nodes: Iterable[Node]) -> str:
    """The words among ``nodes`` as they are written: with SpaceAfter=No, and whole multiword tokens as one form."""
    words = [node for node in nodes if not node.minor]
    pieces = []
    index = 0
    while index < len(words):
        word = words[index]
        line, count = word.line, 1
        tokens = word.sentence.multiword_tokens
        at = bisect_left(tokens, word.major, key=attrgetter("first"))
        if at < len(tokens) and (token := tokens[at]).first == word.major:
            end = index + token.last - token.first
            if end < len(words) and words[end].position == (word.sentence.index, token.last, 0):
                line, count = token.line, end - index + 1
        index += count
        columns = line.split("\t")
        adjacent = index < len(words) and words[index].major in (1, words[index - 1].major + 1)
        joined = adjacent and "SpaceAfter=No" in columns[9].split("|")
        pieces.append(columns[1] if joined or index == len(words) else columns[1] + " ")
    return "".join(pieces)
