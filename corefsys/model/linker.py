"""Ranks antecedents: a cheap score for all pairs of mentions, then a small network for the best few."""

from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn import functional

from corefsys.model.mentions import EXCLUDED, Mentions, feed_forward
from corefsys.model.pairs import PAIR_VALUES


class Linker(nn.Module):
    """In its scores, column 0 means "starts a new entity"."""

    def __init__(self, size: int, pair_size: int) -> None:
        super().__init__()
        self.bilinear = nn.Linear(size, size, bias=False)
        # Each mention weighs the features itself: distance matters to a pronoun, spelling to a name.
        self.feature_weights = feed_forward(size, pair_size, PAIR_VALUES)
        self.new_entity = feed_forward(size, pair_size, 2)

        self.as_anaphor = nn.Linear(size, 2 * pair_size)
        self.as_antecedent = nn.Linear(size, 2 * pair_size)
        self.product = nn.Linear(pair_size + PAIR_VALUES, pair_size)
        self.output = nn.Sequential(nn.GELU(), feed_forward(pair_size, pair_size // 2, 1))
        with torch.no_grad():
            # Both scores start out as a similarity, which is most of what they have to learn.
            self.bilinear.weight.copy_(0.2 * torch.eye(size))
            self.as_antecedent.weight[pair_size:] = self.as_anaphor.weight[pair_size:]
            nn.init.normal_(self.product.weight[:, pair_size:], std=0.15)

    def score_all(self, mentions: Mentions, others: Mentions, features: Tensor) -> Tensor:
        """The cheap score. Only earlier mentions are open.

        features [M, C, F] -> [M, 1 + C]
        """
        similarity = self.bilinear(mentions.vectors) @ others.vectors.T * mentions.vectors.shape[1] ** -0.5
        weights = self.feature_weights(mentions.vectors).float()
        scores = similarity.float() + weights.gather(1, features.flatten(1)).view_as(features).sum(2)
        scores = scores.masked_fill(others.order >= mentions.order[:, None], EXCLUDED)
        return torch.cat([self.new_entity(mentions.vectors)[:, :1].float(), scores], 1)

    def rank(self, mentions: Mentions, others: Mentions, features: Tensor, cheap: Tensor, candidates: Tensor) -> Tensor:
        """Rescore each mention's candidates, which index ``others``.

        features [M, C, F], cheap [M, 1 + C], candidates [M, K] -> [M, 1 + K]
        """
        own, own_factor = self.as_anaphor(mentions.vectors)[:, None].chunk(2, 2)
        antecedents = self.as_antecedent(others.vectors).index_select(0, candidates.flatten())
        other, other_factor = antecedents.view(*candidates.shape, -1).chunk(2, 2)
        chosen = features.gather(1, candidates[..., None].expand(-1, -1, features.shape[2]))
        marks = other.new_zeros(*candidates.shape, PAIR_VALUES).scatter_(2, chosen, 1)
        hidden = own + other + self.product(torch.cat([own_factor * other_factor, marks], 2))
        scores = torch.cat([self.new_entity(mentions.vectors)[:, 1:], self.output(hidden)[..., 0]], 1)
        return scores.float() + cheap.gather(1, functional.pad(candidates + 1, (1, 0)))


def best_candidates(cheap: Tensor, count: int) -> Tensor:
    """cheap [M, 1 + C] -> [M, K]"""
    return cheap[:, 1:].topk(min(count, cheap.shape[1] - 1), dim=1).indices
