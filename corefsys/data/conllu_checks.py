"""Violations that show in the lines of a CoNLL-U file, though the reader gets past them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from corefsys.data.document import Document
from corefsys.data.enhanced import ROOT, reachable
from corefsys.data.errors import DataError
from corefsys.data.formats.bracket_reader import BRACKET
from corefsys.data.formats.corefud import ENTITY_TYPES, HEADER_LINE
from corefsys.data.header import STANDARD_HEADER, Header
from corefsys.data.sentence import COREFERENCE_KEYS, Node, NodeId, Sentence

Fault = tuple[int, str]
"""A line, and the cause with its way out."""


def _sentences(documents: Sequence[Document]) -> list[Sentence]:
    return [sentence for document in documents for sentence in document.sentences]


def multiword_token_faults(documents: Sequence[Document]) -> Iterator[Fault]:
    for token in (token for sentence in _sentences(documents) for token in sentence.multiword_tokens):
        for item in token.line.rpartition("\t")[2].split("|"):
            if item.startswith((*COREFERENCE_KEYS, "ClusterId")):
                yield token.line_number, f"{item.partition('=')[0]}= stands on a multiword token; move it to its words"


def enhanced_graph_faults(documents: Sequence[Document]) -> Iterator[Fault]:
    with_graph: list[Sentence] = []
    without: list[Sentence] = []
    for sentence in _sentences(documents):
        if any(node.is_empty or node.deps != "_" for node in sentence.nodes):
            with_graph.append(sentence)
            yield from _graph_faults(sentence)
        else:
            without.append(sentence)
    if with_graph and without:
        cause = (
            f"this sentence has no enhanced graph ({len(without)} in all), but the one on line "
            f"{with_graph[0].nodes[0].line_number} has DEPS or an empty node; fill DEPS from HEAD and DEPREL throughout"
        )
        yield without[0].nodes[0].line_number, cause


def _graph_faults(sentence: Sentence) -> list[Fault]:
    ids = {ROOT, *(node.id for node in sentence.nodes)}
    faults = [(node.line_number, cause) for node in sentence.nodes for cause in _edge_faults(node, ids)]
    # A broken edge cuts off all below it, which would only echo the fault.
    if faults:
        return faults
    reached = reachable(sentence.nodes)
    if cut_off := [node for node in sentence.nodes if node.id not in reached]:
        cause = f"the enhanced graph does not reach node {cut_off[0].id} from the root ({len(cut_off)} in all)"
        return [(cut_off[0].line_number, f"{cause}; fill DEPS from HEAD and DEPREL")]
    return []


def _edge_faults(node: Node, ids: set[NodeId]) -> list[str]:
    try:
        parents = [edge.parent for edge in node.dependencies]
    except DataError as error:
        return [error.cause]
    if node.is_empty and not parents:
        return [f"empty node {node.id} has no DEPS; give it a parent, as in 3:nsubj"]
    wrong = (parent for parent in parents if parent not in ids or parent == node.id)
    return [f"DEPS names {parent}, which is no other node of this sentence; correct it" for parent in wrong]


def bracket_faults(documents: Sequence[Document]) -> Iterator[Fault]:
    """What CorefUD demands of ``global.Entity``, ``Entity=``, ``Bridge=`` and ``SplitAnte=`` beyond being readable."""
    yield from _header_faults(documents)
    for document in documents:
        splits: dict[str, tuple[set[str], int]] = {}
        for node in document.nodes:
            if "Entity=" in node.line or "<" in node.line:
                causes = _misc_faults(node, document.header or STANDARD_HEADER, splits)
                yield from ((node.line_number, cause) for cause in causes)


def _header_faults(documents: Sequence[Document]) -> Iterator[Fault]:
    declared = [
        (sentence.line_number + offset, Header(tuple(match[1].split("-"))))
        for sentence in _sentences(documents)
        for offset, comment in enumerate(sentence.comments)
        if (match := HEADER_LINE.match(comment))
    ]
    for line, header in declared:
        if header != declared[0][1]:
            yield line, f"global.Entity differs from that on line {declared[0][0]}; use one for the whole file"
    if declared and not declared[0][1].is_standard:
        yield declared[0][0], f"global.Entity lacks CorefUD's fields; start it as in {STANDARD_HEADER.comment!r}"
    first = next((document.entities[0].mentions[0].line_number for document in documents if document.entities), 0)
    if first and not (declared and declared[0][0] < first):
        yield first, f"no global.Entity line comes before this mention; add {STANDARD_HEADER.comment!r}"


def _misc_faults(node: Node, header: Header, splits: dict[str, tuple[set[str], int]]) -> Iterator[str]:
    items = [item.split("=", 1) for item in node.raw_misc.split("|") if item.startswith(COREFERENCE_KEYS)]
    for key, count in Counter(key for key, _ in items).items():
        if count > 1:
            yield f"{key}= stands {count} times in MISC; join them into one"
    starting = set()
    brackets = (bracket for key, value in items if key == "Entity" for bracket in BRACKET.findall(value))
    for opening, closes_at_once, _, _ in brackets:
        if opening:
            fields = dict(zip(header.names, opening.split("-"), strict=False))
            starting.add(fields.get("eid", "").partition("[")[0])
            if opening.count("-") >= len(header.fields):
                yield f"({opening[:80]} has more fields than global.Entity names; write a hyphen in a value as %2D"
            yield from _field_faults(fields, is_one_node=bool(closes_at_once) and "[" not in opening)
    for key, value in items:
        if key != "Entity":
            pairs = (link.partition(":")[0].split("<") for link in value.split(","))
            links = [(pair[0], pair[1]) for pair in pairs if len(pair) == 2]
            yield from _link_faults(key, links, starting)
            if key != "Bridge":
                yield from _split_faults(links, node.line_number, splits)


def _field_faults(fields: dict[str, str], is_one_node: bool) -> Iterator[str]:
    label, entity_type, head = fields.get("eid", ""), fields.get("etype"), fields.get("head", "")
    if entity_type and entity_type not in ENTITY_TYPES:
        yield f"mention {label} has the unknown type {entity_type[:40]!r}; use none, or {', '.join(ENTITY_TYPES)}"
    # The reader reports every other wrong head, but lets this one pass, as the official scorer does.
    if is_one_node and head.isdecimal() and len(head) < 10 and int(head) > 1:
        yield f"mention {label} has head {head!r} but only one node; make it 1"


def _link_faults(key: str, links: Sequence[tuple[str, str]], starting: set[str]) -> Iterator[str]:
    for (antecedent, anaphor), count in Counter(links).items():
        if count > 1:
            yield f"{key} repeats the antecedent {antecedent} of {anaphor}; name it once"
    for anaphor in sorted({anaphor for _, anaphor in links} - starting):
        yield f"{key} stands where no mention of {anaphor} starts; move it to the first word of one"


def _split_faults(
    links: Sequence[tuple[str, str]], line: int, splits: dict[str, tuple[set[str], int]]
) -> Iterator[str]:
    by_anaphor: dict[str, list[str]] = {}
    for antecedent, anaphor in links:
        by_anaphor.setdefault(anaphor, []).append(antecedent)
    for anaphor, antecedents in by_anaphor.items():
        if len(antecedents) == 1:
            yield f"SplitAnte gives {anaphor} only one antecedent; add the others or remove the link"
        earlier, earlier_line = splits.setdefault(anaphor, (set(antecedents), line))
        if earlier != set(antecedents):
            yield f"SplitAnte gives {anaphor} other antecedents than on line {earlier_line}; make them agree"
