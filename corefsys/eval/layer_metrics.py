"""Non-referring markables and bridging links. Their spans must be equal, whatever the match."""

from __future__ import annotations

from corefsys.eval.alignment import Alignment
from corefsys.eval.counts import Counts
from corefsys.eval.sides import Side
from corefsys.eval.spans import Positions


def non_referring(alignment: Alignment) -> Counts:
    keys, responses = _non_referring(alignment.key_side), _non_referring(alignment.response_side)
    shared = set(keys) & set(responses)
    found = sum(span in shared for span in keys)
    return Counts(found, len(keys), found, found + sum(span not in shared for span in responses))


def _non_referring(side: Side) -> list[Positions]:
    layers = (document.deixis if side.settings.deixis else document.entities for document in side.documents)
    return [side.positions(one.mentions[0]) for layer in layers for one in layer if not one.referring and one.mentions]


def bridging(alignment: Alignment, level: str) -> Counts:
    """A link needs its anaphor (``recognition``), its anchor too (``mention``), or an anchor in its ``entity``."""
    keys, responses = _anchors(alignment.key_side), _anchors(alignment.response_side)
    anchors = [(anchor, responses[anaphor]) for anaphor, anchor in keys.items() if anaphor in responses]
    if level == "recognition":
        found = len(anchors)
    else:
        holders: dict[Positions, set[int]] = {}
        for index, spans in enumerate(alignment.key if level == "entity" else ()):
            for span in spans:
                holders.setdefault(span.positions, set()).add(index)
        found = sum(a == b or not holders.get(a, set()).isdisjoint(holders.get(b, ())) for a, b in anchors)
    return Counts(found, len(keys), found, len(responses))


def _anchors(side: Side) -> dict[Positions, Positions]:
    """The anchor of each anaphor's last link."""
    bridges = (bridge for document in side.documents for entity in document.entities for bridge in entity.bridges)
    return {side.positions(one.anaphor): side.positions(one.anchor or one.implied_anchor()) for one in bridges}
