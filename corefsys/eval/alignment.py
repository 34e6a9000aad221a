"""Which mention of the response stands for which mention of the key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from corefsys.data.document import Document
from corefsys.eval.matching import Pairs, passes
from corefsys.eval.overlaps import Comparison
from corefsys.eval.settings import Settings
from corefsys.eval.sides import Side, extract
from corefsys.eval.spans import Span, distinct, span_order


@dataclass(frozen=True)
class Alignment(Comparison):
    """One document's scored entities, and their distinct mentions: paired, ``missed`` or ``spurious``.

    Each span's ``mention`` leads back to the document.
    """

    pairs: Pairs
    missed: list[Span]
    spurious: list[Span]
    key_side: Side
    response_side: Side

    @property
    def corrected(self) -> bool:
        return self.key_side.settings.corrected


def align(key: Document | Sequence[Document], response: Document | Sequence[Document], settings: Settings) -> Alignment:
    """Align two annotations of one text. Several documents on a side are taken as one."""
    keys, responses = ([side] if isinstance(side, Document) else side for side in (key, response))
    return _align_sides(*extract(keys, responses, settings), settings)


def _align_sides(key: Side, response: Side, settings: Settings) -> Alignment:
    missed, spurious = (
        sorted(distinct([span for spans in side.entities for span in spans]), key=span_order)
        for side in (key, response)
    )
    pairs: Pairs = []
    for pair_up in passes(settings, key.by_minimal):
        if new := pair_up(missed, spurious):
            pairs += new
            paired = {span for pair in new for span in pair}
            missed = [span for span in missed if span not in paired]
            spurious = [span for span in spurious if span not in paired]
    if settings.corrected:
        to_response = {ours.identity: theirs.identity for ours, theirs in pairs}
        to_key = {theirs: ours for ours, theirs in to_response.items()}
    else:
        to_response = to_key = _official_table(pairs, missed + spurious)
    return Alignment(key.entities, response.entities, to_response, to_key, pairs, missed, spurious, key, response)


def _official_table(pairs: Pairs, unpaired: list[Span]) -> dict[int, int]:
    """One table for both directions. It errs where a zero's place holds a different zero on the other side."""
    table = {span.identity: span.identity for span in unpaired}
    different = []
    for ours, theirs in pairs:
        table[ours.identity] = theirs.identity
        if ours.identity != theirs.identity:
            different.append((theirs.identity, ours.identity))
    table.update(different)
    return table
