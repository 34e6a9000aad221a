"""The settings of the network and of decoding. A saved model carries them."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass
class ModelConfig:
    window: int = 256
    """Subwords in one pass of the encoder, its special tokens and context included."""
    context: int = 0
    """Subwords of the neighbouring text that a window shows on each side."""
    size: int = 384
    """Width of word and mention vectors."""
    pair_size: int = 256
    """Width of the network that scores a pair of mentions."""
    antecedents: int = 16
    """Candidates that the cheap score keeps for each mention."""
    dropout: float = 0.2
    mention_threshold: float = 0.3
    """A slot this likely is ranked. Left without a link, it is kept only if it is more likely than not."""
    link_odds: float = 1.0
    """A mention joins its best entity if that is at least this many times as likely as a new one."""


@dataclass
class LossWeights:
    """The weight of each part of the loss, beside 1 for the final ranking of antecedents."""

    slots: float = 1.0
    ends: float = 0.3
    relations: float = 0.5
    pruning: float = 0.5
    tags: float = 0.15
    types: float = 0.3
