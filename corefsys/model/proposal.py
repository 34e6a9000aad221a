"""Finds the mentions of a piece of text, with one network or by the mean of several."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import torch
from torch import Tensor

from corefsys.data.sentence import Node
from corefsys.model.decode import Found
from corefsys.model.encoder import Words
from corefsys.model.labels import NO_ENTITY, SLOTS, ZERO_SLOTS, Anchor
from corefsys.model.mentions import Mentions, Text, blocks, choose_ends
from corefsys.model.network import SpanRanker

_FALLBACK_RELATION = "dep"


def propose(
    networks: Sequence[SpanRanker], encoded: Sequence[Words], text: Text, given: Mapping[Node, Anchor] | None
) -> tuple[list[Found], list[Mentions]]:
    """The mentions, not yet linked, and each network's view of them.

    ``given`` holds the empty nodes that may become mentions; None asks for zeros to be predicted.
    """
    pairs = list(zip(networks, encoded, strict=True))
    slot_probabilities = torch.stack([network.finder.score_slots(words).sigmoid() for network, words in pairs]).mean(0)
    filled = slot_probabilities > networks[0].config.mention_threshold
    if given is not None or not any(network.relations for network in networks):
        filled[:, :ZERO_SLOTS] = False
    numbers, nodes = _with_given(filled.flatten().nonzero()[:, 0], given or {})
    if not len(numbers):
        return [], []
    heads, slots = numbers // SLOTS, numbers % SLOTS

    described = [network.finder.describe_slots(words, heads, slots) for network, words in pairs]
    chosen = []
    for rows, columns in blocks(text, heads):
        scores = [
            network.finder.score_ends(words, text, vectors[rows], heads[rows], columns)
            for (network, words), vectors in zip(pairs, described, strict=True)
        ]
        chosen.append(choose_ends(torch.stack(scores).mean(0), heads[rows], slots[rows], columns))
    firsts, lasts, after = map(torch.cat, zip(*chosen, strict=True))

    relations = _relations(networks, described)
    for row, node in nodes.items():
        relations[row] = (given or {})[node].relation or relations[row]
    views = [
        network.finder.embed(words, text, heads, slots, firsts, lasts, network.relation_rows(relations))
        for network, words in pairs
    ]
    table = (column.tolist() for column in (heads, slots, firsts, lasts, after, slot_probabilities[heads, slots]))
    found = [
        Found(head, first, last, NO_ENTITY, probability, 1.0, relations[row] if slot < ZERO_SLOTS else None, is_after)
        for row, (head, slot, first, last, is_after, probability) in enumerate(zip(*table, strict=True))
    ]
    for row, node in nodes.items():
        found[row].node = node
    return found, views


def _with_given(numbers: Tensor, given: Mapping[Node, Anchor]) -> tuple[Tensor, dict[int, Node]]:
    """Add a slot for each given empty node, a word's third sharing that of its second. Also returns the nodes' rows."""
    used: Counter[int] = Counter()
    extra = []
    for anchor in given.values():
        extra.append(anchor.parent * SLOTS + min(used[anchor.parent], ZERO_SLOTS - 1))
        used[anchor.parent] += 1
    numbers, origins = torch.cat([numbers.new_tensor(extra), numbers]).sort(stable=True)
    return numbers, dict(zip(origins.argsort()[: len(extra)].tolist(), given, strict=True))


def _relations(networks: Sequence[SpanRanker], described: Sequence[Tensor]) -> list[str]:
    """The likeliest relation of each slot, were it a zero."""
    names = sorted({name for network in networks for name in network.relations}) or [_FALLBACK_RELATION]
    total = described[0].new_zeros(len(described[0]), len(names))
    for network, vectors in zip(networks, described, strict=True):
        rows = network.relation_rows(names)
        total += network.finder.score_relations(vectors).softmax(1)[:, rows] * (rows > 0)
    return [names[index] for index in total.argmax(1).tolist()]
