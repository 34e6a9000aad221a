"""CorefUD 0.1: CoNLL-U with each mention in the MISC of its head, as ``ClusterId=c1|MentionSpan=4-8,10.1``.

- ``ClusterType`` is the entity's type and ``MentionMisc`` the mention's attributes; ``Bridging`` and ``SplitAnte`` are
  its links, separated by ``,`` or ``+``. Several mentions on one head are numbered: ``ClusterId[1]``, ``ClusterId[2]``.
- Values are renamed as CorefUD 1.0 did, and back on writing: the relation ``Subset`` is ``subset``, the types ``Gen``
  and ``Spec`` are the attribute ``gstype``, and ``Spec.location`` is ``gstype:spec`` with the type ``place``.
- Of the extras in files from before the release, ``MentionHead`` becomes the attribute ``head_words`` where it names
  other nodes than the head, and ``ClusterTypeMismatch`` becomes ``type_mismatch``. ``MentionText`` only repeats the
  words and is not kept. None of these items stays in MISC after reading.
- Ids are written as they are if they are unique in the file, and are otherwise replaced by ``c1``, ``c2`` and so on.
- It cannot hold non-referring markables, discourse deixis, or a mention across sentences, of which the part in its
  head's sentence is written.
"""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from corefsys.data.document import Document
from corefsys.data.enhanced import lines_with_enhanced_graph
from corefsys.data.entity import Entity, Mention, mention_order
from corefsys.data.formats import conllu, corefud
from corefsys.data.formats.bracket_writer import continuous_parts
from corefsys.data.formats.corefud_01_reader import (
    ATTRIBUTE,
    GENERICITY,
    MAY_HOLD_ATTRIBUTE,
    RENAMED_TYPES,
    AttributeReader,
)
from corefsys.data.formats.fitting import close_empty_gaps
from corefsys.data.formats.losses import Losses
from corefsys.data.header import MINIMAL_SPAN
from corefsys.data.sentence import Node, Sentence, with_coreference
from corefsys.data.source import Source

logger = logging.getLogger(__name__)

_REQUIRED = re.compile(r"[\t|](?:ClusterId|MentionSpan)(?:\[[0-9]+\])?=[^\t]*$")
_BRACKETS = re.compile(r"[\t|](?:Entity|Bridge|Split)=[^\t]*$")
_WRITABLE_ID = re.compile(r"[^|=:,+\s\x00-\x1f]+")
_UNSAFE = re.compile(r"[|=,+%&\s\x00-\x1f]")
_OLD_TYPES = {new: old for old, new in RENAMED_TYPES.items()}

_Fields = dict[str, str]


def detect(source: Source) -> bool:
    for line in source.lines:
        if line[:1] == "#":
            # The files that are scored most say at their top that they are of the later format.
            if corefud.HEADER_LINE.match(line) and "eid" in line:
                return False
        elif ("ClusterId" in line or "MentionSpan" in line) and line.count("\t") == 9 and _REQUIRED.search(line):
            return True
    return False


def read(source: Source) -> list[Document]:
    documents = conllu.read_documents(source)
    _remove_brackets(source, documents)
    for document in documents:
        reader = AttributeReader(source)
        for sentence in document.sentences:
            reader.add(sentence)
        document.entities = reader.finish()
        document.sort_entities()
    return documents


def _remove_brackets(source: Source, documents: Sequence[Document]) -> None:
    """A corpus may carry its original ``Entity=`` brackets beside the attributes."""
    nodes = [node for document in documents for node in document.nodes]
    bracketed = [node for node in nodes if _BRACKETS.search(node.line)]
    if not bracketed:
        return
    if not any(_REQUIRED.search(node.line) for node in nodes):
        cause = "this is the bracket notation of CorefUD 1.0, and no line has 0.1's ClusterId; read the file as corefud"
        raise source.error(bracketed[0].line_number, cause)
    message = "%s:%d: Entity= brackets and their links are not read in a CorefUD 0.1 file (%d line(s) in all)"
    logger.warning(message, source.name, bracketed[0].line_number, len(bracketed))
    for node in bracketed:
        node.raw_misc = "|".join(item for item in node.raw_misc.split("|") if not _BRACKETS.match(f"|{item}"))


def write(documents: Sequence[Document], losses: Losses) -> str:
    losses.add("documents without words", sum(not document.sentences for document in documents))
    documents = [close_empty_gaps(document) for document in documents if document.sentences]
    filled = lines_with_enhanced_graph(documents)
    sentence_ids = _fresh("s", {sentence.id for document in documents for sentence in document.sentences})
    entity_ids = _fresh("c", {entity.id for document in documents for entity in document.entities})
    used: set[str] = set()
    lines: list[str] = []
    for document in documents:
        spans = _spans(document, losses)
        ids = {}
        for entity in dict.fromkeys(mention.entity for mention in spans):
            is_free = entity.id not in used and _WRITABLE_ID.fullmatch(entity.id)
            ids[entity] = entity.id if is_free else next(entity_ids)
            used.add(entity.id)
        items = _items(_fields(spans, ids, losses))
        changed = {node: _line(filled.get(node, node.line), items.get(node, ()), losses) for node in document.nodes}
        for sentence in document.sentences:
            comments = sentence.comments if sentence.index else conllu.opening_comments(document, is_first=not lines)
            lines += _comments(sentence, comments, sentence_ids)
            lines += [*conllu.sentence_lines(sentence, changed), ""]
    return "".join(line + "\n" for line in lines)


def _fresh(prefix: str, taken: set[str | None]) -> Iterator[str]:
    return (label for number in count(1) if (label := f"{prefix}{number}") not in taken)


def _comments(sentence: Sentence, comments: Sequence[str], sentence_ids: Iterator[str]) -> list[str]:
    lines = [line for line in comments if not corefud.HEADER_LINE.match(line)]
    if not sentence.is_conllu:
        lines += [] if sentence.id else [f"# sent_id = {next(sentence_ids)}"]
        lines += [] if sentence.comment("text") else [f"# text = {sentence.text}"]
    return lines


def _spans(document: Document, losses: Losses) -> dict[Mention, tuple[Node, ...]]:
    """The mentions to write, each with its nodes in the sentence of its head."""
    losses.add("non-referring markables", sum(len(one.mentions) for one in document.entities if not one.referring))
    losses.add("discourse deixis mentions", sum(len(entity.mentions) for entity in document.deixis))
    mentions = [mention for entity in document.entities if entity.referring for mention in entity.mentions]
    taken = {mention.nodes for mention in mentions}
    spans = {}
    for mention in mentions:
        nodes = tuple(node for node in mention.nodes if node.sentence is mention.head.sentence)
        if nodes != mention.nodes:
            if nodes in taken:
                losses.add("mentions that would repeat another's span")
                continue
            losses.add("parts of mentions across sentences")
            taken.add(nodes)
        spans[mention] = nodes
    return spans


def _fields(
    spans: Mapping[Mention, tuple[Node, ...]], ids: Mapping[Entity, str], losses: Losses
) -> dict[Mention, _Fields]:
    sentences = {nodes[0].sentence for nodes in spans.values()}
    index = {node: at for sentence in sentences for at, node in enumerate(sentence.nodes)}
    result = {}
    for entity, label in ids.items():
        splits = sorted(ids[antecedent] for antecedent in entity.split_antecedents if antecedent in ids)
        losses.add("split antecedents", len(entity.split_antecedents) - len(splits))
        bridges = _bridges(entity, spans, ids, losses)
        genericity = _genericity(entity)
        # A mention without ClusterType takes its entity's.
        if any(mention.type for mention in entity.mentions):
            losses.add("differences of type within an entity", sum(not one.type for one in entity.mentions))
        for mention in filter(spans.__contains__, entity.mentions):
            result[mention] = {
                "Bridging": ",".join(sorted(bridges.get(mention, ()))),
                "ClusterId": label,
                "ClusterType": _cluster_type(genericity, mention.type),
                "MentionMisc": _mention_misc(mention, spans[mention], genericity),
                "MentionSpan": _span_text(Mention(entity, spans[mention], mention.head), index),
                "SplitAnte": ",".join(splits),
            }
    return result


def _bridges(
    entity: Entity, spans: Mapping[Mention, object], ids: Mapping[Entity, str], losses: Losses
) -> dict[Mention, list[str]]:
    links: dict[Mention, list[str]] = {}
    for bridge in entity.bridges:
        if bridge.anaphor in spans and bridge.antecedent in ids:
            relation = bridge.relation.capitalize() if re.fullmatch("[a-z]+", bridge.relation) else bridge.relation
            links.setdefault(bridge.anaphor, []).append(f"{ids[bridge.antecedent]}:{_escape(relation)}")
            losses.add("anchors of bridging links", bridge.anchor is not None and len(bridge.antecedent.mentions) > 1)
        else:
            losses.add("bridging links")
    return links


def _escape(value: str) -> str:
    return _UNSAFE.sub(lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), value)


def _genericity(entity: Entity) -> str:
    """``Gen`` or ``Spec`` if all mentions agree, as ClusterType must. Otherwise it stays in MentionMisc."""
    values = {mention.attributes.get(GENERICITY, "") for mention in entity.mentions}
    return values.pop().capitalize() if values in ({"gen"}, {"spec"}) else ""


def _cluster_type(genericity: str, entity_type: str) -> str:
    if genericity and entity_type:
        return f"{genericity}.{_OLD_TYPES.get(entity_type) or _escape(entity_type)}"
    return genericity or _escape(entity_type)


def _mention_misc(mention: Mention, nodes: Sequence[Node], genericity: str) -> str:
    attributes = dict(mention.attributes)
    if genericity:
        del attributes[GENERICITY]
    minimal = set(mention.minimal)
    if numbers := [str(number) for number, node in enumerate(nodes, 1) if node in minimal]:
        attributes[MINIMAL_SPAN] = ",".join(numbers)
    items = ((_escape(key).replace(":", "%3A"), _escape(value)) for key, value in attributes.items())
    return ",".join(f"{key}:{value}" if value else key for key, value in items)


def _span_text(mention: Mention, index: Mapping[Node, int]) -> str:
    nodes = mention.head.sentence.nodes
    parts = ((nodes[first].id, nodes[last].id) for first, last in continuous_parts(mention, index))
    return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in parts)


def _items(fields: Mapping[Mention, _Fields]) -> dict[Node, list[str]]:
    """The MISC items of each head. They are numbered only where it heads several mentions."""
    headed: dict[Node, list[_Fields]] = {}
    for mention in sorted(fields, key=mention_order):
        headed.setdefault(mention.head, []).append(fields[mention])
    return {
        head: [
            f"{key}[{number}]={value}" if len(mentions) > 1 else f"{key}={value}"
            for number, own in enumerate(mentions, 1)
            for key, value in own.items()
            if value
        ]
        for head, mentions in headed.items()
    }


def _line(line: str, items: Sequence[str], losses: Losses) -> str:
    line = with_coreference(line, ())
    if MAY_HOLD_ATTRIBUTE.search(line):
        # A stray MentionMisc= from a file of another format would be read as part of a mention.
        start, _, misc = line.rpartition("\t")
        kept = [item for item in misc.split("|") if not ATTRIBUTE.fullmatch(item)]
        losses.add("MISC attributes", misc.count("|") + 1 - len(kept))
        line = f"{start}\t{'|'.join(kept) or '_'}"
    return with_coreference(line, items) if items else line
