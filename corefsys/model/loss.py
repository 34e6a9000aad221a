"""The training objective of the span ranker."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn import functional

from corefsys.model.config import LossWeights
from corefsys.model.encoder import Words
from corefsys.model.features import Features
from corefsys.model.labels import NO_ENTITY, SLOTS, ZERO_SLOTS, Labels
from corefsys.model.linker import best_candidates
from corefsys.model.mentions import EXCLUDED, Mentions, Text, blocks, choose_ends
from corefsys.model.network import SpanRanker
from corefsys.model.pairs import pair_features
from corefsys.model.tags import TAGS, UNKNOWN
from corefsys.model.windows import Windows

# Wrong slots this likely are ranked too, so that the linker learns to leave them alone.
_SPURIOUS_THRESHOLD = 0.15
_SPURIOUS_PER_WORD = 0.2


@dataclass(frozen=True, slots=True)
class Example:
    features: Features
    labels: Labels
    corpus: str | None


def batch_loss(network: SpanRanker, windows: Windows, examples: Sequence[Example], weights: LossWeights) -> Tensor:
    """The loss summed over the examples. The caller divides it by the words of the whole step."""
    counts = [example.features.word_count for example in examples]
    encoded = network.encode(windows, counts, [example.corpus for example in examples])
    # Processes wait for each other's gradient of every weight, also after a batch without mentions or zeros.
    heads = (*network.finder.parameters(), *network.linker.parameters(), *network.typer.parameters())
    total = 0 * torch.stack([weight.sum() for weight in heads]).sum()
    for words, example in zip(encoded, examples, strict=True):
        total = total + _example_loss(network, words, example, weights)
    return total


def _example_loss(network: SpanRanker, words: Words, example: Example, weights: LossWeights) -> Tensor:
    finder, labels, device = network.finder, example.labels, network.device
    text = Text.of(example.features, device)
    slot_scores = finder.score_slots(words).flatten()
    gold = torch.as_tensor(labels.heads * SLOTS + labels.slots, device=device)
    filled = torch.zeros_like(slot_scores)
    filled[gold] = torch.as_tensor(labels.entities != NO_ENTITY, device=device).float()
    loss = weights.slots * functional.binary_cross_entropy_with_logits(slot_scores, filled, reduction="sum")
    loss = loss + weights.tags * _tag_loss(network, words, labels)

    ranked = torch.cat([gold, _spurious_slots(slot_scores, gold)]).sort().values
    if not len(ranked):
        return loss
    heads, slots, gold_rows = ranked // SLOTS, ranked % SLOTS, torch.searchsorted(ranked, gold)

    def spread(values: object, default: int) -> Tensor:
        return torch.full_like(ranked, default).index_put_((gold_rows,), torch.as_tensor(values, device=device))

    entities = spread(labels.entities, NO_ENTITY)
    described = finder.describe_slots(words, heads, slots)
    gold_ends = torch.stack([spread(labels.firsts, 0), spread(labels.lasts, 0), spread(labels.zero_after, 0)], 1)
    chosen = []
    for rows, columns in blocks(text, heads):
        scores = finder.score_ends(words, text, described[rows], heads[rows], columns)
        real = entities[rows] != NO_ENTITY
        loss = loss + weights.ends * _ends_loss(scores[real], slots[rows][real], gold_ends[rows][real], columns)
        chosen.append(choose_ends(scores.detach(), heads[rows], slots[rows], columns))
    firsts, lasts, _ = map(torch.cat, zip(*chosen, strict=True))

    relation_scores = finder.score_relations(described)
    relations = spread(network.relation_rows(labels.relations), 0)
    targets = relations.masked_fill((relations == 0) | (entities == NO_ENTITY), UNKNOWN)
    loss = loss + weights.relations * functional.cross_entropy(relation_scores, targets, reduction="sum")
    relations = torch.where(relations > 0, relations, relation_scores.argmax(1))

    # The linker gets the predicted ends even of right mentions, as it will when predicting.
    mentions = finder.embed(words, text, heads, slots, firsts, lasts, relations)
    type_scores = network.typer(mentions.vectors).float()
    loss = loss + weights.types * functional.cross_entropy(type_scores, spread(labels.types, UNKNOWN), reduction="sum")
    return loss + _link_loss(network, mentions, entities, weights)


def _spurious_slots(slot_scores: Tensor, gold: Tensor) -> Tensor:
    probabilities = slot_scores.detach().sigmoid().index_fill(0, gold, 0)
    best = probabilities.topk(int(len(slot_scores) / SLOTS * _SPURIOUS_PER_WORD))
    return best.indices[best.values > _SPURIOUS_THRESHOLD]


def _tag_loss(network: SpanRanker, words: Words, labels: Labels) -> Tensor:
    targets = torch.as_tensor(labels.tags, device=network.device).view(-1, len(TAGS))
    scores = network.tagger(words.vectors).float().split([len(values) for values in TAGS.values()], 1)
    losses = [functional.cross_entropy(part, targets[:, at], reduction="sum") for at, part in enumerate(scores)]
    return torch.stack(losses).sum()


def _ends_loss(scores: Tensor, slots: Tensor, gold: Tensor, columns: slice) -> Tensor:
    """scores [M, 2, W], gold [M, 3]: first word, last word, and whether a zero stands after its head."""
    right = scores.gather(2, gold[:, :2, None] - columns.start)[..., 0]
    totals = scores.logsumexp(2)
    span = (totals - right).sum(1)
    zero = totals.logsumexp(1) - right.gather(1, gold[:, 2:])[:, 0]
    return torch.where(slots < ZERO_SLOTS, zero, span).sum()


def _link_loss(network: SpanRanker, mentions: Mentions, entities: Tensor, weights: LossWeights) -> Tensor:
    features = pair_features(mentions, mentions)
    cheap = network.linker.score_all(mentions, mentions, features)
    candidates = best_candidates(cheap, network.config.antecedents)
    final = network.linker.rank(mentions, mentions, features, cheap, candidates)
    coreferent = ((entities[:, None] == entities) & (entities != NO_ENTITY)).tril(-1)
    is_new = ~coreferent.any(1, keepdim=True)
    pruning = _marginal_loss(cheap, torch.cat([is_new, coreferent], 1))
    return weights.pruning * pruning + _marginal_loss(final, torch.cat([is_new, coreferent.gather(1, candidates)], 1))


def _marginal_loss(scores: Tensor, right: Tensor) -> Tensor:
    """Minus the log of the probability of all right choices. A row whose right choices were all pruned is left out."""
    losses = scores.logsumexp(1) - scores.masked_fill(~right, EXCLUDED).logsumexp(1)
    return (losses * right.any(1)).sum()
