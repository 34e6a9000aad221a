"""Proposes mentions head first: scores each word's slots, then finds the ends of the filled ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import torch
from torch import Tensor, nn
from torch.nn import functional

from corefsys.model.encoder import Words
from corefsys.model.features import Features
from corefsys.model.labels import SLOTS, ZERO_SLOTS

EXCLUDED = -1e4
"""The score of a choice that is not open. Finite, so that a row of them gives no NaN."""

_BLOCK = 128
_POINTER_SIZE = 128
_BAG_SIZE = 256
_WIDTHS = (1, 2, 3, 4, 5, 6, 8, 11, 16, 24, 40)


def bucket(values: Tensor, starts: Sequence[float]) -> Tensor:
    """How many of ``starts`` each value has reached: 0 to ``len(starts)``."""
    return torch.bucketize(values, torch.tensor(starts, dtype=values.dtype, device=values.device), right=True)


def feed_forward(inputs: int, hidden: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.GELU(), nn.Linear(hidden, outputs))


@dataclass(frozen=True, slots=True)
class Text:
    """Features spread over the N words, on the network's device."""

    sentences: Tensor  # [N]
    sentence_starts: Tensor  # [N], the first word of each word's sentence
    sentence_stops: Tensor  # [N]
    speakers: Tensor  # [N]
    forms: Tensor  # [N]
    stems: Tensor  # [N]

    @classmethod
    def of(cls, features: Features, device: torch.device) -> Text:
        starts, speakers, forms, stems = (
            torch.as_tensor(values, device=device)
            for values in (features.sentence_starts, features.speakers, features.forms, features.stems)
        )
        sentences = torch.repeat_interleave(starts.diff())
        return cls(sentences, starts[sentences], starts[sentences + 1], speakers[sentences], forms, stems)


@dataclass(frozen=True, slots=True)
class Mentions:
    """All that the linker knows of M mentions. Positions count words; a zero is at its head."""

    vectors: Tensor  # [M, D]
    head_lexical: Tensor  # [M, L], of unit length
    span_lexical: Tensor  # [M, L], of unit length
    bags: Tensor  # [M, _BAG_SIZE], which hashed forms the span holds
    order: Tensor  # [M], the mention's number in its document
    heads: Tensor
    firsts: Tensor
    lasts: Tensor
    sentences: Tensor
    speakers: Tensor
    forms: Tensor  # of the head; 0 for a zero
    stems: Tensor
    texts: Tensor

    def __len__(self) -> int:
        return len(self.order)

    def __getitem__(self, rows: Tensor | slice) -> Mentions:
        return Mentions(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def join(cls, parts: Sequence[Mentions]) -> Mentions:
        return cls(*(torch.cat([getattr(part, field.name) for part in parts]) for field in fields(cls)))


def blocks(text: Text, heads: Tensor) -> Iterator[tuple[slice, slice]]:
    """Runs of slots (sorted by head), each with the run of words that their sentences cover."""
    for start in range(0, len(heads), _BLOCK):
        rows = slice(start, start + _BLOCK)
        yield rows, slice(int(text.sentence_starts[heads[rows][0]]), int(text.sentence_stops[heads[rows][-1]]))


def choose_ends(scores: Tensor, heads: Tensor, slots: Tensor, columns: slice) -> tuple[Tensor, Tensor, Tensor]:
    """The best first and last word of each slot, and whether a zero stands after its head.

    A zero uses one pointer, the stronger: it stands before its first word or after its last.

    scores [M, 2, W] -> 3 x [M]
    """
    best, words = scores.max(2)
    is_zero = slots < ZERO_SLOTS
    after = is_zero & (best[:, 1] > best[:, 0])
    firsts = torch.where(after, heads, words[:, 0] + columns.start)
    lasts = torch.where(is_zero & ~after, heads, words[:, 1] + columns.start)
    return firsts, lasts, after


class MentionFinder(nn.Module):
    def __init__(self, size: int, relations: int, dropout: float) -> None:
        super().__init__()
        self.slot_scorer = feed_forward(size, size, SLOTS)
        self.slot_input = nn.Linear(size, size)
        self.slot_kind = nn.Embedding(SLOTS, size)
        self.queries = nn.Linear(size, 2 * _POINTER_SIZE)
        self.keys = feed_forward(size, size, 2 * _POINTER_SIZE)
        self.reach = nn.Linear(size, 2 * (len(_WIDTHS) + 1))
        self.relation_scorer = nn.Linear(size, relations)

        self.span_input = nn.Linear(4 * size, size)
        self.width = nn.Embedding(len(_WIDTHS) + 1, size)
        self.kind = nn.Embedding(SLOTS, size)
        self.relation = nn.Embedding(relations, size)
        self.span_output = feed_forward(size, size, size)
        self.norm = nn.LayerNorm(size)
        self.dropout = nn.Dropout(dropout)
        for table in (self.slot_kind, self.width, self.kind, self.relation):
            nn.init.normal_(table.weight, std=0.1)
        # Most slots are empty; starting there keeps the first steps from ranking every one.
        self.slot_scorer.get_parameter("2.bias").data = torch.tensor([-5.0, -6.0, -1.5, -4.0])

    def score_slots(self, words: Words) -> Tensor:
        """-> [N, SLOTS] logits"""
        return self.slot_scorer(words.vectors).float()

    def describe_slots(self, words: Words, heads: Tensor, slots: Tensor) -> Tensor:
        """heads [M], slots [M] -> [M, D]"""
        return functional.gelu(self.slot_input(words.vectors.index_select(0, heads)) + self.slot_kind(slots))

    def score_relations(self, described: Tensor) -> Tensor:
        """described [M, D] -> [M, R] logits"""
        return self.relation_scorer(described).float()

    def score_ends(self, words: Words, text: Text, described: Tensor, heads: Tensor, columns: slice) -> Tensor:
        """Score each word of ``columns`` as a slot's first word (row 0) and as its last (row 1).

        described [M, D], heads [M] -> [M, 2, W]
        """
        queries = self.queries(described).view(-1, 2, _POINTER_SIZE)
        keys = self.keys(words.vectors[columns]).view(-1, 2, _POINTER_SIZE)
        scores = torch.einsum("msp,wsp->msw", queries, keys).float() * _POINTER_SIZE**-0.5
        positions = torch.arange(columns.start, columns.stop, device=heads.device)
        offsets = positions - heads[:, None]
        distances = bucket(offsets.abs(), _WIDTHS)[:, None].expand(-1, 2, -1)
        scores = scores + self.reach(described).float().view(len(heads), 2, -1).gather(2, distances)
        can_start = (offsets <= 0) & (positions >= text.sentence_starts[heads, None])
        can_end = (offsets >= 0) & (positions < text.sentence_stops[heads, None])
        return scores.masked_fill(~torch.stack([can_start, can_end], 1), EXCLUDED)

    def embed(
        self, words: Words, text: Text, heads: Tensor, slots: Tensor, firsts: Tensor, lasts: Tensor, relations: Tensor
    ) -> Mentions:
        """A mention is its head, first and last word, the mean of its words, its width and a zero's relation."""
        is_span = slots >= ZERO_SLOTS
        firsts, lasts = torch.where(is_span, firsts, heads), torch.where(is_span, lasts, heads)
        widths = lasts - firsts + 1
        vectors = words.vectors.float()
        ends = vectors.index_select(0, torch.stack([heads, firsts, lasts], 1).flatten())
        mean = _span_sums(vectors, firsts, lasts) / widths[:, None]
        hidden = self.span_input(torch.cat([ends.view(len(heads), 3 * vectors.shape[1]), mean], 1))
        hidden = hidden + self.width(bucket(widths, _WIDTHS)) + self.kind(slots) + self.relation(relations * ~is_span)
        hidden = self.dropout(self.norm(hidden + self.span_output(hidden)))

        bags = torch.zeros(len(vectors), _BAG_SIZE, device=heads.device).scatter_(1, text.forms[:, None] % _BAG_SIZE, 1)
        spoken = is_span[:, None]
        return Mentions(
            vectors=hidden,
            head_lexical=functional.normalize(words.lexical[heads]) * spoken,
            span_lexical=functional.normalize(_span_sums(words.lexical, firsts, lasts)) * spoken,
            bags=(_span_sums(bags, firsts, lasts) > 0) & spoken,
            order=torch.arange(len(heads), device=heads.device),
            heads=heads,
            firsts=firsts,
            lasts=lasts,
            sentences=text.sentences[heads],
            speakers=text.speakers[heads],
            forms=text.forms[heads] * is_span,
            stems=text.stems[heads] * is_span,
            texts=_span_sums(text.forms[:, None], firsts, lasts)[:, 0] * is_span,
        )


def _span_sums(values: Tensor, firsts: Tensor, lasts: Tensor) -> Tensor:
    """values [N, D] -> [M, D]"""
    totals = functional.pad(values, (0, 0, 1, 0)).cumsum(0)
    return totals.index_select(0, lasts + 1) - totals.index_select(0, firsts)
