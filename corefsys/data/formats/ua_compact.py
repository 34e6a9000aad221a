"""Compact Universal Anaphora: CorefUD's brackets, with ``GRP`` ids that restart in each document, and any fields."""

from __future__ import annotations

import re
from collections.abc import Sequence

from corefsys.data.document import Document
from corefsys.data.formats import corefud
from corefsys.data.formats.corefud import read
from corefsys.data.formats.fitting import fit_brackets, has_exploded_layers
from corefsys.data.formats.losses import Losses
from corefsys.data.header import ENTITY_TYPES, MINIMAL_SPAN, Header
from corefsys.data.source import Source

__all__ = ["detect", "read", "write"]

_FIRST_FIELD = re.compile(r"[\t|]Entity=\(([^-()\[|]*)")
_FIELD_NAME = re.compile(r"[a-z][a-z_]*")
_RESERVED = {"eid", "entity", "etype", "head", "other", MINIMAL_SPAN}


def detect(source: Source) -> bool:
    """CoNLL-U whose header has no ``eid`` or, without a header, whose first bracket starts with a number or a type."""
    if not corefud.detect(source):
        return False
    for line in (line for line in source.lines if "Entity" in line):
        if match := corefud.HEADER_LINE.match(line):
            return "eid" not in match[1].strip().split("-")
        if line[0] != "#" and (match := _FIRST_FIELD.search(line)):
            return match[1].isdecimal() or match[1] in ENTITY_TYPES
    return False


def write(documents: Sequence[Document], losses: Losses) -> str:
    """Documents that were read in this format keep their header, if it can still hold them."""
    own = corefud.own_header(documents)
    if own and "eid" not in own.fields and not any(map(has_exploded_layers, documents)):
        return corefud.render(documents, own)
    fitted = [fit_brackets(document, losses) for document in documents]
    for document in fitted:
        if not all(entity.id.isdecimal() for entity in document.entities):
            for number, entity in enumerate(document.entities, 1):
                entity.id = str(number)
    return corefud.render(fitted, _header(fitted))


def _header(documents: Sequence[Document]) -> Header:
    """Just the fields that the mentions need."""
    mentions = [mention for document in documents for entity in document.entities for mention in entity.mentions]
    needed = {
        "GRP": True,
        "etype": any(mention.type for mention in mentions),
        "head": any(mention.head is not mention.nodes[0] for mention in mentions),
        MINIMAL_SPAN: any(mention.minimal or MINIMAL_SPAN in mention.attributes for mention in mentions),
    }
    attributes = [item for mention in mentions for item in mention.attributes.items() if item[0] != MINIMAL_SPAN]
    # An empty field means that the attribute is absent, so one without a value needs ``other``.
    other = {name for name, value in attributes if not value or name in _RESERVED or not _FIELD_NAME.fullmatch(name)}
    needed |= {name: True for name, _ in attributes if name not in other} | {"other": bool(other)}
    return Header(tuple(name for name, is_needed in needed.items() if is_needed))
