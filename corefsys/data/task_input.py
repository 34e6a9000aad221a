"""Blind documents to hand out: also without what comments and other MISC items give away.

``predict`` uses :func:`corefsys.data.blind.blind` alone, because it must leave the rest of a user's file as it is.
"""

from __future__ import annotations

import re
from dataclasses import replace

from corefsys.data.blind import blind
from corefsys.data.document import Document
from corefsys.data.sentence import COREFERENCE_KEYS

# GUM lists its salient entities, and derives each sentence's Centering transition from its coreference.
_TELLING_COMMENT = re.compile(r"#\s*(meta::salientEntities|transition)\s*=")
# CorefUD 0.1, with the leftovers of its converters, such as ClusterTypeMismatch.
_TELLING_ITEM = re.compile(r"(Cluster(Id|Type)|Mention(Span|Head|Text|Misc)|Bridging|SplitAnte)[^=]*=")
# GUM's discourse signals of reference, repetition, synonymy and meronymy list the words of linked mentions.
_TELLING_SIGNALS = ("ref-", "sem-rpt", "sem-synym", "sem-mrnym")


def task_input(document: Document, keep_zeros: bool = False) -> Document:
    """A copy from which neither coreference nor, unless they are kept, empty nodes can be read off."""
    result = blind(document, keep_empty_nodes=keep_zeros)
    for original, sentence in zip(document.sentences, result.sentences, strict=True):
        removed = set() if keep_zeros else {str(node.id) for node in original.empty_nodes}
        sentence.comments = [line for line in sentence.comments if not _TELLING_COMMENT.match(line)]
        for node in sentence.nodes:
            node.line = _clean_line(node.line, removed)
        tokens = sentence.multiword_tokens
        sentence.multiword_tokens = [replace(token, line=_clean_line(token.line, removed)) for token in tokens]
    return result


def _clean_line(line: str, removed: set[str]) -> str:
    start, _, misc = line.rpartition("\t")
    items = (_clean_item(item, removed) for item in misc.split("|"))
    return f"{start}\t{'|'.join(filter(None, items)) or '_'}"


def _clean_item(item: str, removed: set[str]) -> str:
    """What may stay of an item of MISC, if anything."""
    if item.startswith(COREFERENCE_KEYS) or _TELLING_ITEM.match(item):
        return ""
    key, _, value = item.partition("=")
    if key == "Discourse" and value:
        return f"{key}={';'.join(map(_clean_relation, value.split(';')))}"
    # A pointer is Functor=12.1:RSTR or CopyOf=12.1. In LNumValue=12.1 the same digits are a number.
    parts = value.split(",")
    kept = [part for part in parts if not (part.partition(":")[0] in removed and (":" in part or key == "CopyOf"))]
    if len(kept) == len(parts):
        return item
    return f"{key}={','.join(kept)}" if kept else ""


def _clean_relation(relation: str) -> str:
    """``elaboration:7->2:3:ref-prs-3,46+dm-and-47`` keeps only its second signal. ``_`` stands for none."""
    start, colon, signals = relation.rpartition(":")
    if not colon:
        return relation
    return f"{start}:{'+'.join(one for one in signals.split('+') if not one.startswith(_TELLING_SIGNALS)) or '_'}"
