"""Takes one empty node out of a sentence, and mends all that pointed at it or at those after it."""

from __future__ import annotations

from collections.abc import Mapping

from corefsys.data.sentence import Dependency, Node, NodeId


def take_out(empty: Node) -> None:
    sentence = empty.sentence
    sentence.nodes.remove(empty)
    for node in sentence.nodes:
        if any(edge.parent == empty.id for edge in node.dependencies):
            _reattach(node, empty)
    # Empty nodes are numbered without gaps, so 3.2 becomes 3.1 when 3.1 goes.
    later = [node for node in sentence.nodes if node.major == empty.major and node.minor > empty.minor]
    new_ids = {node.id: NodeId(node.major, node.minor - 1) for node in later}
    for node in sentence.nodes:
        if any(edge.parent in new_ids for edge in node.dependencies):
            node.dependencies = [Dependency(new_ids.get(parent, parent), label) for parent, label in node.dependencies]
        if (misc := [new for item in node.misc if (new := _renumbered(item, empty.id, new_ids))]) != node.misc:
            node.misc = misc
    for node in later:
        node.minor -= 1
        node.line = f"{node.id}\t" + node.line.partition("\t")[2]


def _reattach(child: Node, empty: Node) -> None:
    """Keep the enhanced graph connected: an empty node moves up, and a word falls back on the basic tree."""
    kept = [edge for edge in child.dependencies if edge.parent != empty.id]
    if child.is_empty:
        relation = next(edge.relation for edge in child.dependencies if edge.parent == empty.id)
        kept += [Dependency(edge.parent, relation) for edge in empty.dependencies if edge.parent != child.id]
        child.dependencies = kept
        return
    child.dependencies = kept
    word: Node | None = child
    while word and (parent := NodeId.parse(word.head)) is not None:
        if all(edge.parent != parent for edge in word.dependencies):
            word.dependencies = [*word.dependencies, Dependency(parent, word.deprel)]
        word = word.parent


def _renumbered(item: str, removed: NodeId, new_ids: Mapping[NodeId, NodeId]) -> str | None:
    """An item of MISC without its pointers to the removed node, or None if it held nothing else."""
    key, equals, value = item.partition("=")
    parts = []
    for part in value.split(","):
        # A pointer is Functor=12.1:RSTR or CopyOf=12.1. In LNumValue=12.1 the same digits are a number.
        number, colon, label = part.partition(":")
        if not (colon or key == "CopyOf") or (pointer := NodeId.parse(number)) is None:
            parts.append(part)
        elif pointer != removed:
            parts.append(f"{new_ids.get(pointer, number)}{colon}{label}")
    return key + equals + ",".join(parts) if parts else None
