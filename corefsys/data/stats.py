"""The figures of sections 5.1 and 5.3 of the CorefUD 0.1 report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Node, NodeId

HEAD_TAGS = ("NOUN", "PRON", "PROPN", "DET", "ADJ", "VERB", "ADV", "NUM")
_LONG = 5


@dataclass(frozen=True, slots=True)
class Lengths:
    """Of entities, in mentions (table 5.2), or of mentions, in words (tables 5.3 and 5.4)."""

    count: int
    per_1k_words: float
    max_length: int
    mean_length: float
    length_percent: dict[str, float]


@dataclass(frozen=True, slots=True)
class MentionDetails:
    """Table 5.5, over all mentions."""

    with_empty_percent: float
    with_gap_percent: float
    non_tree_percent: float
    head_upos_percent: dict[str, float]


@dataclass(frozen=True, slots=True)
class Bridging:
    """Table 5.6. A link without a relation has the type ``_``."""

    count: int
    per_1k_words: float
    type_percent: dict[str, float]


@dataclass(frozen=True, slots=True)
class Stats:
    documents: int
    sentences: int
    words: int
    empty_nodes: int
    entities: Lengths
    non_singleton_mentions: Lengths
    singleton_mentions: Lengths
    mentions: MentionDetails
    bridging: Bridging


def corpus_stats(documents: Sequence[Document]) -> Stats:
    """Non-referring markables are no entities, and are not counted."""
    words = sum(len(document.words) for document in documents)
    entities = [entity for document in documents for entity in document.entities if entity.referring]
    linked = [len(mention.words) for entity in entities if len(entity.mentions) > 1 for mention in entity.mentions]
    alone = [len(entity.mentions[0].words) for entity in entities if len(entity.mentions) == 1]
    return Stats(
        documents=len(documents),
        sentences=sum(len(document.sentences) for document in documents),
        words=words,
        empty_nodes=sum(len(document.nodes) for document in documents) - words,
        entities=_lengths([len(entity.mentions) for entity in entities], words, shortest=1),
        non_singleton_mentions=_lengths(linked, words, shortest=0),
        singleton_mentions=_lengths(alone, words, shortest=0),
        mentions=_details(documents),
        bridging=_bridging(documents, words),
    )


def _ratio(count: int, total: int, scale: int = 1) -> float:
    return scale * count / total if total else 0.0


def _lengths(lengths: Sequence[int], words: int, shortest: int) -> Lengths:
    total = len(lengths)
    counts = Counter(min(length, _LONG) for length in lengths)
    shares = {f"{n}+" if n == _LONG else str(n): _ratio(counts[n], total, 100) for n in range(shortest, _LONG + 1)}
    return Lengths(total, _ratio(total, words, 1000), max(lengths, default=0), _ratio(sum(lengths), total), shares)


def _details(documents: Sequence[Document]) -> MentionDetails:
    tags: Counter[str] = Counter()
    with_empty = with_gap = non_tree = 0
    for document in documents:
        index = {node: at for at, node in enumerate(document.nodes)}
        for mention in (mention for entity in document.entities if entity.referring for mention in entity.mentions):
            nodes = mention.nodes
            tags[mention.head.upos if mention.head.upos in HEAD_TAGS else "other"] += 1
            with_empty += any(node.is_empty for node in nodes)
            with_gap += index[nodes[-1]] - index[nodes[0]] >= len(nodes)
            non_tree += _is_disconnected(mention)
    total = tags.total()
    shares = {tag: _ratio(tags[tag], total, 100) for tag in (*HEAD_TAGS, "other")}
    return MentionDetails(
        _ratio(with_empty, total, 100), _ratio(with_gap, total, 100), _ratio(non_tree, total, 100), shares
    )


def _is_disconnected(mention: Mention) -> bool:
    """Whether several of its nodes hang outside it. A word without a HEAD does not: text without trees gives 0."""
    if len(mention.nodes) == 1:
        return False
    inside = {(node.sentence, node.id) for node in mention.nodes}
    parsed = (node for node in mention.nodes if node.is_empty or node.head != "_")
    return sum(all((node.sentence, parent) not in inside for parent in _parents(node)) for node in parsed) > 1


def _parents(node: Node) -> list[NodeId | None]:
    """An empty node has no place in the basic tree, so its parents are those in DEPS."""
    return [edge.parent for edge in node.dependencies] if node.is_empty else [NodeId.parse(node.head)]


def _bridging(documents: Sequence[Document], words: int) -> Bridging:
    entities = (entity for document in documents for entity in document.entities)
    types = Counter(bridge.relation or "_" for entity in entities for bridge in entity.bridges)
    total = types.total()
    return Bridging(total, _ratio(total, words, 1000), {name: _ratio(n, total, 100) for name, n in types.most_common()})
