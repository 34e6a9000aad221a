"""Builds entities from left to right, with a bounded set of candidates however long the document is."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import nlargest

import torch

from corefsys.model.linker import best_candidates
from corefsys.model.mentions import Mentions
from corefsys.model.network import SpanRanker
from corefsys.model.pairs import pair_features

_BLOCK = 128
RECENT_MENTIONS = 384
_LARGEST_ENTITIES = 64
_VOTES = 12


class Clusters:
    """The entity of each mention so far. An entity is named by the number of its first mention."""

    def __init__(self, link_odds: float) -> None:
        self.link_odds = link_odds
        self.entities: list[int] = []
        self.probabilities: list[float] = []

    def add(self, new: float, antecedents: Sequence[int], probabilities: Sequence[float]) -> None:
        """Join the next mention to the entity whose mentions hold most of its probability, or start one."""
        number = len(self.entities)
        votes: dict[int, float] = {}
        for antecedent, probability in zip(antecedents, probabilities, strict=True):
            if antecedent < number:
                votes[self.entities[antecedent]] = votes.get(self.entities[antecedent], 0) + probability
        entity = max(votes, key=votes.__getitem__, default=number)
        linked = entity != number and votes[entity] > self.link_odds * new
        self.entities.append(entity if linked else number)
        self.probabilities.append(min(votes[entity] if linked else new, 1.0))


class _Memory:
    """Chooses which mentions, of those that are no longer recent, a block of mentions may still link to.

    They are the latest with the same head or text as a mention of the block, so that a name is picked up after any
    distance, and the first and latest of the largest entities.
    """

    def __init__(self, mentions: Mentions) -> None:
        self.keys = list(zip(mentions.forms.tolist(), (-mentions.texts).tolist(), strict=True))
        self.filed = 0
        self.by_key: dict[int, int] = {}
        self.latest: dict[int, int] = {}
        self.sizes: dict[int, int] = {}
        self.largest: list[int] = []

    def candidates(self, block: range, entities: Sequence[int]) -> list[int]:
        recent = range(max(block.start - RECENT_MENTIONS, 0), block.stop)
        for number in range(self.filed, recent.start):
            self.by_key.update(dict.fromkeys(self.keys[number], number))
            self.latest[entities[number]] = number
            self.sizes[entities[number]] = self.sizes.get(entities[number], 0) + 1
        contenders = sorted({*self.largest, *entities[self.filed : recent.start]})
        self.largest = nlargest(_LARGEST_ENTITIES, contenders, key=self.sizes.__getitem__)
        self.filed = recent.start
        alike = (self.by_key[key] for number in block for key in self.keys[number] if key and key in self.by_key)
        return [*sorted({*alike, *self.largest, *(self.latest[entity] for entity in self.largest)}), *recent]


def cluster(networks: Sequence[SpanRanker], views: Sequence[Mentions]) -> Clusters:
    """Link a document's mentions. ``views`` are the same mentions as each network sees them."""
    config, device, count = networks[0].config, networks[0].device, len(views[0])
    clusters, memory = Clusters(config.link_odds), _Memory(views[0])
    for start in range(0, count, _BLOCK):
        block = range(start, min(start + _BLOCK, count))
        columns = torch.tensor(memory.candidates(block, clusters.entities), device=device)
        inputs = []
        for network, view in zip(networks, views, strict=True):
            mentions, others = view[block.start : block.stop], view[columns]
            features = pair_features(mentions, others)
            inputs.append((mentions, others, features, network.linker.score_all(mentions, others, features)))
        candidates = best_candidates(torch.stack([one[3].log_softmax(1) for one in inputs]).mean(0), config.antecedents)
        ranked = [network.linker.rank(*one, candidates) for network, one in zip(networks, inputs, strict=True)]
        probabilities = torch.stack(ranked).softmax(2).mean(0)
        votes, chosen = probabilities[:, 1:].topk(min(_VOTES, candidates.shape[1]), dim=1)
        antecedents = columns[candidates.gather(1, chosen)]
        for row in zip(probabilities[:, 0].tolist(), antecedents.tolist(), votes.tolist(), strict=True):
            clusters.add(*row)
    return clusters
