"""What the format that a document was read from means for scoring it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from corefsys.data.document import Document

CONLLU = ("corefud", "corefud-0.1", "ua-compact")
EXPLODED = "ua-exploded"
CONLL_2012 = "conll-2012"


def counts_words(document: Document) -> bool:
    """Whether its format places mentions by words alone: sentences play no role, and no mention holds an inner zero."""
    return document.format is not None and document.format not in CONLLU


def has_file_wide_ids(document: Document) -> bool:
    """``eid`` names an entity throughout its file, ``GRP`` only within a document."""
    return document.format is not None and document.header is not None and "eid" in document.header.fields


def has_heads(documents: Iterable[Document], others: Sequence[Document] = ()) -> bool:
    """False where the format has no heads and none has been set since.

    Brackets without a head field have their first token as head, as in the official scorer. That would be unfair to
    compact Universal Anaphora beside ``others`` of another format.
    """
    for document in documents:
        lacks_field = document.format == "ua-compact" and not (document.header and "head" in document.header.names)
        if not counts_words(document) and not (lacks_field and others and others[0].format != document.format):
            return True
        for entity in document.entities:
            if any(mention.head not in (mention.nodes[0], *mention.minimal[:1]) for mention in entity.mentions):
                return True
    return False
