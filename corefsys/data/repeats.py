"""Spans that a file annotates more than once."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from corefsys.data.document import Document
from corefsys.data.entity import Mention
from corefsys.data.sentence import Node

logger = logging.getLogger(__name__)


def drop_repeats(documents: Sequence[Document]) -> None:
    """Keep one copy of a span that stands twice in one entity. A span in two entities stays in both. Warn of either."""
    repeats: list[tuple[Document, Mention]] = []
    shared: list[tuple[Document, Mention, Mention]] = []
    for document in documents:
        seen: dict[tuple[Node, ...], Mention] = {}
        copies = {}
        for entity in document.entities:
            for mention in entity.mentions:
                earlier = seen.get(mention.nodes)
                if earlier and earlier.entity is entity:
                    copies[mention] = earlier
                    continue
                if earlier:
                    shared.append((document, earlier, mention))
                seen[mention.nodes] = mention
        for entity in document.entities if copies else ():
            entity.split_anaphor = entity.split_anaphor and copies.get(entity.split_anaphor, entity.split_anaphor)
            for bridge in entity.bridges:
                bridge.anaphor = copies.get(bridge.anaphor, bridge.anaphor)
                bridge.anchor = bridge.anchor and copies.get(bridge.anchor, bridge.anchor)
        document.remove_mentions(copies)
        repeats += ((document, mention) for mention in copies)
    if repeats:
        document, mention = min(repeats, key=lambda repeat: repeat[1].line_number)
        message = "%s:%d: %r stands twice in entity %s; dropped %d repeated mention(s), this being the first"
        logger.warning(message, document.file, mention.line_number, mention.text, mention.entity.id, len(repeats))
    if shared:
        document, earlier, mention = min(shared, key=lambda pair: pair[1].line_number)
        message = "%s:%d: %r is a mention of both entity %s and entity %s and stays in both (%d such span(s) in all)"
        ids = earlier.entity.id, mention.entity.id
        logger.warning(message, document.file, mention.line_number, mention.text, *ids, len(shared))
