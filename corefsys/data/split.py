"""The train/dev/test division of section 5.1 of the CorefUD 0.1 report."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import cycle

from corefsys.data.document import Document

_ROUND = ("train",) * 8 + ("dev", "test")


def split_documents(documents: Iterable[Document]) -> dict[str, list[Document]]:
    """Of every ten documents in order, the first eight go to train, the ninth to dev and the tenth to test."""
    sections: dict[str, list[Document]] = {section: [] for section in _ROUND}
    for document, section in zip(documents, cycle(_ROUND)):
        sections[section].append(document)
    return sections
