"""Which mention of the response stands for which mention of the key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from corefsys.data.document import Document
from corefsys.eval.matching import Pairs, passes
from corefsys.eval.overlaps import Holders, Overlaps, count_overlaps, holders
from corefsys.eval.settings import Settings
from corefsys.eval.spans import Entities, Span, distinct, extract, span_order


@dataclass(frozen=True)
class Alignment:
    """One document's scored entities, and their distinct mentions: paired, ``missed`` or ``spurious``.

    Each span's ``mention`` leads back to the document. ``to_response`` and ``to_key`` give the identity under which
    the metrics look for a mention on the other side.
    """

    key: Entities
    response: Entities
    pairs: Pairs
    missed: list[Span]
    spurious: list[Span]
    to_response: dict[int, int]
    to_key: dict[int, int]
    corrected: bool

    @cached_property
    def response_holders(self) -> Holders:
        return holders(self.response)

    @cached_property
    def key_overlaps(self) -> Overlaps:
        return count_overlaps(self.key, self.response, self.response_holders, self.to_response)

    @cached_property
    def response_overlaps(self) -> Overlaps:
        return count_overlaps(self.response, self.key, holders(self.key), self.to_key)

    @cached_property
    def ceaf_overlaps(self) -> Overlaps:
        """CEAF finds a mention in every entity that holds its partner; the other metrics only in the last."""
        if len(self.response_holders) == sum(map(len, self.response)):
            return self.key_overlaps
        return count_overlaps(self.key, self.response, self.response_holders, self.to_response, in_every=True)


def align(key: Document | Sequence[Document], response: Document | Sequence[Document], settings: Settings) -> Alignment:
    """Align two annotations of one text. Several documents on a side are taken as one."""
    keys, responses = ([side] if isinstance(side, Document) else side for side in (key, response))
    return align_entities(*extract(keys, responses, settings), settings)


def align_entities(key: Entities, response: Entities, settings: Settings) -> Alignment:
    missed, spurious = (
        sorted(distinct([span for spans in side for span in spans]), key=span_order) for side in (key, response)
    )
    pairs: Pairs = []
    for pair_up in passes(settings):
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
    return Alignment(key, response, pairs, missed, spurious, to_response, to_key, settings.corrected)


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
