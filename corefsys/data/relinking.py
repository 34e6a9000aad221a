"""Keeps bridges and split antecedents consistent when mentions change their entity."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence

from corefsys.data.entity import Bridge, Entity, Mention, mention_order
from corefsys.data.sentence import Node

logger = logging.getLogger(__name__)


def move_mentions(mentions: Sequence[Mention], target: Entity, entities: Sequence[Entity]) -> set[Entity]:
    """Move mentions to ``target``, mend the links of ``entities``, and return those left without a mention."""
    sources = list(dict.fromkeys(mention.entity for mention in mentions))
    successors = _transfer(mentions, target)
    for source in sources:
        source.mentions = [mention for mention in source.mentions if mention not in successors]
        target.bridges += [bridge for bridge in source.bridges if bridge.anaphor in successors]
        source.bridges = [bridge for bridge in source.bridges if bridge.anaphor not in successors]
        if source.mentions and source.split_anaphor in successors:
            source.split_anaphor = None
    emptied = [source for source in sources if not source.mentions]
    for source in emptied:
        if source.split_anaphor and not target.split_antecedents:
            target.split_anaphor = successors[source.split_anaphor]
        target.split_antecedents += source.split_antecedents
    merged = set(emptied)
    for entity in entities:
        if entity not in merged:
            _redirect_bridges(entity, target, successors, merged)
            _redirect_split(entity, target, merged)
    return merged


def _transfer(mentions: Iterable[Mention], target: Entity) -> dict[Mention, Mention]:
    """What each mention has become: itself, or the mention that ``target`` already had on its span."""
    by_span = {mention.nodes: mention for mention in target.mentions}
    successors = {}
    for mention in mentions:
        target.type = target.type or mention.type
        successors[mention] = by_span.setdefault(mention.nodes, mention)
        mention.entity, mention.own_type = target, None
    # CorefUD wants all mentions of an entity to agree on its identity, which GUM gives as a Wikipedia title.
    identities = (one.attributes.get("identity") for one in [*target.mentions, *successors])
    if identity := next(filter(None, identities), None):
        for mention in by_span.values():
            mention.attributes["identity"] = identity
    target.mentions = sorted(by_span.values(), key=mention_order)
    return successors


def _redirect_bridges(entity: Entity, target: Entity, successors: dict[Mention, Mention], merged: set[Entity]) -> None:
    changed = entity is target
    for bridge in entity.bridges:
        if bridge.antecedent in merged or bridge.anchor in successors:
            bridge.antecedent, changed = target, True
        bridge.anaphor = successors.get(bridge.anaphor, bridge.anaphor)
        bridge.anchor = bridge.anchor and successors.get(bridge.anchor, bridge.anchor)
    if changed:
        tidy_bridges(entity)


def tidy_bridges(entity: Entity) -> None:
    """Leave what CorefUD allows: no bridge to the entity itself, none twice, and one relation to each antecedent."""
    kept: dict[tuple[Node, Entity], Bridge] = {}
    relations: dict[Entity, str] = {}
    for bridge in entity.bridges:
        if bridge.antecedent is entity:
            continue
        relation = relations.setdefault(bridge.antecedent, bridge.relation)
        if relation != bridge.relation:
            message = "entity %s now bridges to %s as both %r and %r; kept the first"
            logger.warning(message, entity.id, bridge.antecedent.id, relation, bridge.relation)
            bridge.relation = relation
        kept.setdefault((bridge.anaphor.nodes[0], bridge.antecedent), bridge)
    entity.bridges = list(kept.values())


def _redirect_split(entity: Entity, target: Entity, merged: set[Entity]) -> None:
    if entity is target or not merged.isdisjoint(entity.split_antecedents):
        members = dict.fromkeys(target if member in merged else member for member in entity.split_antecedents)
        members.pop(entity, None)
        # A split with one antecedent is invalid.
        entity.split_antecedents = list(members) if len(members) > 1 else []
