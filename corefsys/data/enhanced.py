"""Keeps the enhanced graph (DEPS) valid when empty nodes come and go."""

from __future__ import annotations

from collections.abc import Sequence

from corefsys.data.document import Document
from corefsys.data.sentence import Dependency, Node, NodeId, Sentence

ROOT = NodeId(0)


def basic_edge(word: Node) -> Dependency | None:
    """HEAD and DEPREL as an edge of DEPS, or None without a tree."""
    if (parent := NodeId.parse(word.head)) is None:
        return None
    return Dependency(parent, word.deprel if word.deprel != "_" else "root" if parent == ROOT else "dep")


def lines_with_enhanced_graph(documents: Sequence[Document]) -> dict[Node, str]:
    """New lines for the nodes without DEPS, if an empty node was added or files with and without DEPS were joined.

    The validator wants a sentence with an empty node to have a connected enhanced graph, and then every other
    sentence of the file too. An empty node without a parent crashes the official scorer, so it goes under the root.
    """
    nodes = [node for document in documents for node in document.nodes]
    added = any(node.minor and not node.line_number for node in nodes)
    joined = len({document.file for document in documents}) > 1
    if not added and not (joined and any(node.deps != "_" for node in nodes)):
        return {}
    lines = {}
    for node in nodes:
        columns = node.line.split("\t")
        if columns[8] == "_" and (edge := Dependency(ROOT, "dep") if node.minor else basic_edge(node)):
            columns[8] = f"{edge.parent}:{edge.relation}"
            lines[node] = "\t".join(columns)
    return lines


def remove_empty_nodes(sentence: Sentence) -> None:
    """Remove empty nodes and the edges from them. A word that this cuts off from the root gets its basic edge."""
    words = sentence.words
    if len(words) == len(sentence.nodes):
        return
    sentence.nodes = words
    cut_off = []
    for word in words:
        edges = word.dependencies
        if len(kept := [edge for edge in edges if not edge.parent.minor]) < len(edges):
            word.dependencies = kept
            cut_off.append(word)
    if not cut_off:
        return
    for candidates in (cut_off, words):
        reached = reachable(words)
        for word in candidates:
            if word.id not in reached and (edge := basic_edge(word)):
                word.dependencies = [*word.dependencies, edge]


def reachable(words: Sequence[Node]) -> set[NodeId]:
    """The ids that DEPS leads to from the root."""
    children: dict[NodeId, list[NodeId]] = {}
    for word in words:
        for edge in word.dependencies:
            children.setdefault(edge.parent, []).append(word.id)
    reached, waiting = {ROOT}, [ROOT]
    while waiting:
        found = [child for child in children.get(waiting.pop(), ()) if child not in reached]
        reached.update(found)
        waiting += found
    return reached
