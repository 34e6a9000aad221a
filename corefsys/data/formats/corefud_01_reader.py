"""Reads the MISC attributes of CorefUD 0.1 into entities, and takes them off their lines."""

from __future__ import annotations

import re
from itertools import accumulate

from corefsys.data import limits
from corefsys.data.entity import Bridge, Entity, Mention
from corefsys.data.header import STANDARD_HEADER, unescape
from corefsys.data.sentence import Node, NodeId, Sentence
from corefsys.data.source import Source

ATTRIBUTE = re.compile(
    r"(ClusterId|ClusterType|ClusterTypeMismatch|MentionSpan|MentionMisc|MentionHead|MentionText|Bridging|SplitAnte)"
    r"(\[[0-9]+\])?=(.*)"
)
MAY_HOLD_ATTRIBUTE = re.compile(r"[\t|](?:Cluster|Mention|Bridging|SplitAnte)")
GENERICITY = "gstype"
"""The attribute under which CorefUD 1.0 keeps 0.1's types Gen and Spec, which its validator refuses as types."""
RENAMED_TYPES = {"location": "place", "date": "time"}
_LINK_SEPARATOR = re.compile(r"[,+]")

_Fields = dict[str, str]
"""The attributes of one mention, without their index."""
_Intervals = list[tuple[int, int]]


class AttributeReader:
    """Reads the entities of one document, sentence by sentence."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.entities: dict[str, Entity] = {}
        self.mentions: list[tuple[Mention, _Fields]] = []

    def _report(self, node: Node, cause: str) -> None:
        self.source.report(node.line_number, cause)

    def add(self, sentence: Sentence) -> None:
        for token in sentence.multiword_tokens:
            if any(map(ATTRIBUTE.fullmatch, token.line.rpartition("\t")[2].split("|"))):
                self.source.report(token.line_number, "a multiword token cannot head a mention; annotate its word")
        index = {node.id: at for at, node in enumerate(sentence.nodes)}
        found = [
            (node, fields, intervals)
            for node in sentence.nodes
            if MAY_HOLD_ATTRIBUTE.search(node.line)
            for fields in self._take_attributes(node)
            if (intervals := self._intervals(node, fields["MentionSpan"], index))
        ]
        self._check_depth(sentence, [interval for _, _, intervals in found for interval in intervals])
        for head, fields, intervals in found:
            offsets = sorted({at for first, last in intervals for at in range(first, last + 1)})
            self._add_mention(tuple(sentence.nodes[at] for at in offsets), head, fields)

    def _take_attributes(self, node: Node) -> list[_Fields]:
        """Left on the line, they would outlive their mentions in a blinded or predicted file."""
        mentions: dict[str, _Fields] = {}
        kept = []
        for item in node.raw_misc.split("|"):
            if not (match := ATTRIBUTE.fullmatch(item)):
                kept.append(item)
            elif match[1] in (fields := mentions.setdefault(match[2] or "", {})):
                self._report(node, f"{match[1]} stands twice; number a node's mentions: {match[1]}[1], {match[1]}[2]")
            else:
                fields[match[1]] = match[3]
        node.raw_misc = "|".join(kept)
        return [fields for suffix, fields in mentions.items() if self._is_complete(node, suffix[:12], fields)]

    def _is_complete(self, node: Node, suffix: str, fields: _Fields) -> bool:
        # The converter's note on a cluster takes no index, even where the node's mentions have one.
        if list(fields) == ["ClusterTypeMismatch"]:
            return False
        missing = [key + suffix for key in ("ClusterId", "MentionSpan") if not fields.get(key)]
        if missing:
            self._report(node, f"a mention here has no {' and no '.join(missing)}; every mention needs both")
        return not missing

    def _intervals(self, head: Node, span: str, index: dict[NodeId, int]) -> _Intervals:
        intervals = []
        for part in span.split(","):
            ids = (NodeId.parse(text.strip()) for text in part.split("-"))
            ends = [-1 if node_id is None else index.get(node_id, -1) for node_id in ids]
            if len(ends) > 2 or not 0 <= ends[0] <= ends[-1]:
                advice = "give ids of its nodes in order, as in 4-8,10.1-13"
                self._report(head, f"{part[:40]!r} in MentionSpan is no span of this sentence; {advice}")
                return []
            intervals.append((ends[0], ends[-1]))
        if not any(first <= index[head.id] <= last for first, last in intervals):
            self._report(
                head, f"MentionSpan={span[:40]} leaves out its own node, {head.id}; put it on one of its nodes"
            )
            return []
        return intervals

    def _check_depth(self, sentence: Sentence, intervals: _Intervals) -> None:
        changes = [0] * len(sentence.nodes)
        for first, last in intervals:
            changes[first] += 1
            changes[last] -= 1
        for node, depth in zip(sentence.nodes, accumulate(changes), strict=True):
            if depth > limits.OPEN_MENTIONS:
                cause = "more than the limit of 1,000 mentions are open here; check their MentionSpan values"
                raise self.source.error(node.line_number, cause)

    def _add_mention(self, nodes: tuple[Node, ...], head: Node, fields: _Fields) -> None:
        label = fields["ClusterId"]
        genericity, entity_type = _split_type(fields.get("ClusterType", ""))
        if (entity := self.entities.get(label)) is None:
            entity = self.entities[label] = Entity(label)
        entity.type = entity.type or entity_type
        # MentionMisc became the field "other" of CorefUD 1.0, so it is parsed as that.
        mention = Mention(entity, nodes, head, (STANDARD_HEADER, ("", "", "", _other(head, fields))))
        if entity_type not in ("", entity.type):
            mention.own_type = entity_type
        if genericity:
            mention.attributes[GENERICITY] = genericity
        entity.mentions.append(mention)
        self.mentions.append((mention, fields))

    def finish(self) -> list[Entity]:
        for mention, fields in self.mentions:
            entity = mention.entity
            for link in _links(fields.get("Bridging", "")):
                label, _, relation = link.partition(":")
                if antecedent := self._target(mention, "Bridging", label):
                    entity.bridges.append(Bridge(mention, antecedent, _relation(relation)))
            targets = (self._target(mention, "SplitAnte", label) for label in _links(fields.get("SplitAnte", "")))
            antecedents = [target for target in targets if target]
            if not entity.split_antecedents:
                entity.split_antecedents = antecedents
            elif antecedents and set(antecedents) != set(entity.split_antecedents):
                self._report(
                    mention.head, f"SplitAnte differs among the mentions of {entity.id[:80]}; make it the same"
                )
        return list(self.entities.values())

    def _target(self, mention: Mention, key: str, label: str) -> Entity | None:
        target = self.entities.get(label)
        if target is None:
            cause = f"{key} names {label[:80]}, which has no mention in this document; remove the link"
            self._report(mention.head, cause)
        elif target is mention.entity:
            self._report(mention.head, f"{key} links {label[:80]} to itself; remove the link")
            return None
        return target


def _split_type(text: str) -> tuple[str, str]:
    """``Spec.location`` is the genericity ``spec`` and the type ``place``."""
    first, _, rest = text.partition(".")
    if first in ("Gen", "Spec"):
        return first.lower(), RENAMED_TYPES.get(rest) or unescape(rest)
    return "", unescape(text)


def _relation(text: str) -> str:
    """``Subset`` is ``subset`` since CorefUD 1.0, whose validator refuses capitals."""
    return "" if text == "_" else text.lower() if text.isalpha() and text.istitle() else unescape(text)


def _links(value: str) -> list[str]:
    return [link.strip() for link in _LINK_SEPARATOR.split(value) if link.strip()]


def _other(head: Node, fields: _Fields) -> str:
    """MentionMisc and the early files' extras as ``key:value`` items. The values of a repeated key are joined."""
    values: dict[str, list[str]] = {}
    for item in filter(None, fields.get("MentionMisc", "").split(",")):
        key, _, value = item.partition(":")
        values.setdefault(key, []).append(value)
    if fields.get("MentionHead", "") not in ("", str(head.id)):
        values["head_words"] = fields["MentionHead"].split(",")
    if fields.get("ClusterTypeMismatch"):
        values["type_mismatch"] = fields["ClusterTypeMismatch"].split(",")
    return ",".join(f"{key}:{'%2C'.join(filter(None, own))}" for key, own in values.items())
