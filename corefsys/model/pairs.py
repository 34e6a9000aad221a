"""What the linker sees of two mentions besides their vectors: distances, speakers, likeness of text and nesting."""

from __future__ import annotations

from itertools import accumulate

import torch
from torch import Tensor

from corefsys.model.mentions import Mentions, bucket

# Each last bucket starts within a training chunk, so that any greater distance falls in one that was trained.
_MENTION_DISTANCES = (2, 3, 4, 5, 7, 10, 16, 32, 64, 128)
_SENTENCE_DISTANCES = (1, 2, 3, 4, 6, 10, 20)
_WORD_DISTANCES = (1, 2, 3, 5, 8, 14, 28, 60, 150)
_SIMILARITIES = (0.1, 0.2, 0.3, 0.45, 0.6, 0.75, 0.9)

_VALUE_COUNTS = {
    "mentions": len(_MENTION_DISTANCES) + 1,
    "sentences": len(_SENTENCE_DISTANCES) + 1,
    "words": len(_WORD_DISTANCES) + 1,
    "speaker": 3,
    "match": 6,
    "nesting": 5,
    "containment": 4,
    "head likeness": len(_SIMILARITIES) + 1,
    "span likeness": len(_SIMILARITIES) + 1,
}
_OFFSETS = [0, *accumulate(_VALUE_COUNTS.values())]
PAIR_VALUES = _OFFSETS.pop()


@torch.no_grad()
def pair_features(mentions: Mentions, others: Mentions) -> Tensor:
    """Each feature's value as an index into one table of ``PAIR_VALUES`` rows. -> [M, C, F]"""
    values = {
        "mentions": _distance(mentions.order, others.order, _MENTION_DISTANCES),
        "sentences": _distance(mentions.sentences, others.sentences, _SENTENCE_DISTANCES),
        "words": _distance(mentions.heads, others.heads, _WORD_DISTANCES),
        "speaker": (mentions.speakers[:, None] > 0).byte() + _same(mentions.speakers, others.speakers),
        "match": _match(mentions, others),
        "nesting": _nesting(mentions, others),
        "containment": _holds_head(mentions, others).byte() + 2 * _holds_head(others, mentions).T.byte(),
        "head likeness": _likeness(mentions.head_lexical, others.head_lexical),
        "span likeness": _likeness(mentions.span_lexical, others.span_lexical),
    }
    shifted = [values[name].byte() + offset for name, offset in zip(_VALUE_COUNTS, _OFFSETS, strict=True)]
    return torch.stack(shifted, 2).long()


def _distance(later: Tensor, earlier: Tensor, starts: tuple[int, ...]) -> Tensor:
    # Looking a clipped distance up is several times as fast as searching the buckets for each pair.
    table = bucket(torch.arange(starts[-1] + 1, device=later.device), starts).byte()
    return table.take((later[:, None] - earlier).clamp_(0, starts[-1]))


def _likeness(vectors: Tensor, others: Tensor) -> Tensor:
    table = bucket((torch.arange(21, device=vectors.device) + 0.5) / 20, _SIMILARITIES).byte()
    with torch.autocast(vectors.device.type, enabled=False):
        return table.take((vectors.float() @ others.float().T * 20).long().clamp_(0, 20))


def _same(hashes: Tensor, others: Tensor) -> Tensor:
    return (hashes[:, None] == others) & (hashes[:, None] > 0)


def _match(mentions: Mentions, others: Mentions) -> Tensor:
    """0 nothing, 1 the head's stem, 2 the head, 3 the text; 4 and 5 are 2 and 3 for the nearest with that head."""
    heads = _same(mentions.forms, others.forms)
    level = _same(mentions.stems, others.stems).byte() + heads + (heads & _same(mentions.texts, others.texts))
    nearest = torch.where(heads & (others.order < mentions.order[:, None]), others.order, -1).amax(1, keepdim=True)
    return level + 2 * (others.order == nearest).byte()


def _nesting(mentions: Mentions, others: Mentions) -> Tensor:
    """0 apart, 1 inside the other, 2 around it, 3 the same words, 4 just after it as in an apposition."""
    first, last = mentions.firsts[:, None], mentions.lasts[:, None]
    inside = (first >= others.firsts) & (last <= others.lasts)
    around = (first <= others.firsts) & (last >= others.lasts)
    adjacent = (first > others.lasts) & (first <= others.lasts + 2)
    return inside.byte() + 2 * around.byte() + 4 * adjacent.byte()


def _holds_head(mentions: Mentions, others: Mentions) -> Tensor:
    return mentions.bags.index_select(1, others.forms % mentions.bags.shape[1]) & (others.forms > 0)
