"""The optimiser, with a learning rate for each layer, and its schedule."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

import torch
from torch.optim import Optimizer
from torch.optim.lr_scheduler import LambdaLR
from transformers.optimization import Adafactor

from corefsys.model.network import SpanRanker
from corefsys.training.config import Config

_LAYER = re.compile(r"\.(\d+)\.")


def make_optimizer(network: SpanRanker, config: Config, is_sharded: bool = False) -> Optimizer:
    depth = network.encoder.transformer.config.num_hidden_layers
    grouped: defaultdict[tuple[float, float], list[torch.nn.Parameter]] = defaultdict(list)
    for name, weight in network.named_parameters():
        if weight.requires_grad:
            decay = config.train.weight_decay if weight.ndim > 1 else 0.0
            grouped[_learning_rate(name, depth, config), decay].append(weight)
    groups: list[Any] = [
        {"params": weights, "lr": rate, "weight_decay": decay} for (rate, decay), weights in grouped.items()
    ]
    if config.train.optimizer == "adafactor":
        return Adafactor(groups, lr=config.train.learning_rate, relative_step=False, scale_parameter=False)
    return torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=not is_sharded)


def _learning_rate(name: str, depth: int, config: Config) -> float:
    if not name.startswith("encoder.transformer."):
        return config.train.learning_rate
    layer = _LAYER.search(name)
    below_top = depth - 1 - int(layer[1]) if layer else depth if "embed" in name else 0
    # Scaled to twelve layers, so that the bottom of a deep encoder learns as fast as that of a shallow one.
    return config.encoder.learning_rate * config.encoder.layer_decay ** (below_top * 12 / max(depth, 12))


def make_schedule(optimizer: Optimizer, steps: int, warmup: float) -> LambdaLR:
    rising = max(round(steps * warmup), 1)
    return LambdaLR(optimizer, lambda step: min((step + 1) / rising, (steps - step) / max(steps - rising, 1)))
