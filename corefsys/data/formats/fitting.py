"""Makes documents from other formats fit the brackets of CorefUD and compact Universal Anaphora."""

from __future__ import annotations

from copy import copy
from itertools import pairwise

from corefsys.data.document import Document
from corefsys.data.entity import Bridge, Entity, Mention
from corefsys.data.formats.bracket_writer import BracketWriter
from corefsys.data.formats.losses import Losses
from corefsys.data.header import ENTITY_TYPES

TYPE_ATTRIBUTE = "Entity_Type"
"""Where a type goes that CorefUD's ``etype`` may not hold."""


def has_exploded_layers(document: Document) -> bool:
    """Whether it holds anything that only exploded Universal Anaphora can."""
    return bool(document.deixis) or any(
        not entity.referring or any(bridge.anchor for bridge in entity.bridges) for entity in document.entities
    )


def close_empty_gaps(document: Document) -> Document:
    """An exploded markable cannot hold an empty node, so a gap of only those is no gap. The document itself stays."""
    if document.format != "ua-exploded" or not any(sentence.empty_nodes for sentence in document.sentences):
        return document
    closed, nodes = _copy_entities(document), document.nodes
    index = {node: at for at, node in enumerate(nodes)}
    for mention in closed.mentions:
        gaps = (nodes[index[one] + 1 : index[other]] for one, other in pairwise(mention.nodes))
        if inner := [node for gap in gaps if all(node.is_empty for node in gap) for node in gap]:
            mention.nodes = tuple(sorted((*mention.nodes, *inner), key=index.__getitem__))
    closed.sort_entities()
    return closed


def fit_brackets(document: Document, losses: Losses) -> Document:
    """A copy without what brackets cannot show."""
    fitted = _copy_entities(close_empty_gaps(document))
    losses.add("documents without words", not document.sentences)
    losses.add("discourse deixis markables", sum(len(entity.mentions) for entity in document.deixis))
    fitted.deixis = []
    non_referring = [entity for entity in fitted.entities if not entity.referring]
    losses.add("non-referring markables", sum(len(entity.mentions) for entity in non_referring))
    fitted.remove_entities(non_referring)
    writer = BracketWriter(fitted.nodes)
    crossing = [mention for entity in fitted.entities for mention in writer.misread_mentions(entity)]
    losses.add("mentions that cross another of their entity", len(crossing))
    fitted.remove_mentions(crossing)
    fitted.sort_entities()
    for entity in fitted.entities:
        _fit_entity(entity, losses)
    for what, links in (("bridging links", "bridges"), ("split antecedents", "split_antecedents")):
        before, after = (sum(len(getattr(entity, links)) for entity in one.entities) for one in (document, fitted))
        losses.add(what, before - after)
    return fitted


def _fit_entity(entity: Entity, losses: Losses) -> None:
    entity.bridges = [bridge for bridge in entity.bridges if bridge.antecedent is not entity]
    entity.split_antecedents = [member for member in entity.split_antecedents if member is not entity]
    longest = {mention.nodes[0]: mention for mention in reversed(entity.mentions)}
    for bridge in entity.bridges:
        if bridge.anchor not in (None, bridge.implied_anchor()):
            losses.add("anchor mentions of bridging links")
        if longest[bridge.anaphor.nodes[0]] is not bridge.anaphor:
            losses.add("marks of which nested mention a bridging link starts at")
    for mention in entity.mentions:
        if mention.minimal and not set(mention.minimal).issubset(mention.nodes):
            losses.add("minimal spans outside their mentions", "Min" not in mention.attributes)
            mention.minimal = ()


def fit_corefud(document: Document, losses: Losses) -> Document:
    """A copy that also keeps the validator's rules on types and split antecedents."""
    fitted = fit_brackets(document, losses)
    for entity in fitted.entities:
        if entity.id.isdecimal():
            # Numbers start again in each document. An entity without an id gets a new one from the writer.
            entity.id = ""
        if len(set(entity.split_antecedents)) == 1:
            losses.add("split antecedents", len(entity.split_antecedents))
            entity.split_antecedents = []
        types = {mention.type for mention in entity.mentions}
        if len(types) > 1 or not types <= {"", *ENTITY_TYPES}:
            for mention in entity.mentions:
                if mention.type:
                    mention.attributes[TYPE_ATTRIBUTE] = mention.type
                mention.own_type = None
            entity.type = ""
    return fitted


def restore_types(document: Document) -> Document:
    """Undo what :func:`fit_corefud` did to types, for a format that takes any. The document itself stays."""
    if not any(TYPE_ATTRIBUTE in mention.attributes for entity in document.entities for mention in entity.mentions):
        return document
    restored = _copy_entities(document)
    for entity in restored.entities:
        types = [mention.type or mention.attributes.pop(TYPE_ATTRIBUTE, "") for mention in entity.mentions]
        entity.type = types[0] if types else entity.type
        for mention, own in zip(entity.mentions, types, strict=True):
            mention.own_type = None if own == entity.type else own
    return restored


def _copy_entities(document: Document) -> Document:
    """A document with the same sentences, and entities of its own."""
    entities = {entity: copy(entity) for entity in document.entities}
    mentions = {old: _copy_mention(old, new) for entity, new in entities.items() for old in entity.mentions}
    for entity in entities.values():
        entity.mentions = [mentions[mention] for mention in entity.mentions]
        entity.split_antecedents = [entities[member] for member in entity.split_antecedents if member in entities]
        entity.split_anaphor = entity.split_anaphor and mentions.get(entity.split_anaphor)
        entity.bridges = [
            Bridge(anaphor, entities[old.antecedent], old.relation, old.anchor and mentions.get(old.anchor))
            for old in entity.bridges
            if old.antecedent in entities and (anaphor := mentions.get(old.anaphor))
        ]
    twin = copy(document)
    twin.entities = list(entities.values())
    return twin


def _copy_mention(mention: Mention, entity: Entity) -> Mention:
    twin = Mention(entity, mention.nodes, mention.head)
    twin.own_type, twin.minimal = mention.own_type, mention.minimal
    twin.attributes.update(mention.attributes)
    return twin
