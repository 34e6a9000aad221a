"""One step of training, over all processes."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np
import torch
from accelerate import Accelerator
from torch import Tensor, nn

from corefsys.model.config import LossWeights
from corefsys.model.loss import Example, batch_loss
from corefsys.model.network import SpanRanker
from corefsys.model.saved import Model
from corefsys.model.windows import pack
from corefsys.training.config import Config
from corefsys.training.masking import mask_subwords
from corefsys.training.sampling import Sampler


class Objective(nn.Module):
    """The loss as a forward pass, which is what Accelerate wraps for mixed precision and several processes."""

    def __init__(self, model: Model, weights: LossWeights, masking: float = 0.0) -> None:
        super().__init__()
        self.network: SpanRanker = model.network
        self.featurizer = model.featurizer
        self.weights = weights
        self.masking = masking
        # What Accelerate's FSDP shards one at a time: the encoder's layers.
        layers = next(one for one in self.network.encoder.transformer.modules() if isinstance(one, nn.ModuleList))
        self._no_split_modules = [type(layers[0]).__name__]

    def forward(self, examples: Sequence[Example]) -> Tensor:
        texts = [example.features for example in examples]
        # Under FSDP every process must call the encoder equally often.
        windows = pack(texts, self.featurizer, self.network.config, self.network.device, one_batch=True)
        if self.training:
            windows = mask_subwords(windows, self.featurizer.tokenizer, self.masking)
        return batch_loss(self.network, windows, examples, self.weights)


def chunks_per_step(config: Config, accelerator: Accelerator) -> int:
    return config.train.batch_size * config.train.accumulation * accelerator.num_processes


def accumulate_gradient(
    objective: nn.Module, sampler: Sampler, step: int, config: Config, accelerator: Accelerator
) -> tuple[float, int]:
    """Add the gradient of step number ``step`` (from 0) to the weights. Returns its loss per word and its words."""
    size, passes = config.train.batch_size, config.train.accumulation
    first = step * chunks_per_step(config, accelerator) + accelerator.process_index * size * passes
    batches = {
        at: [sampler[at + row].load() for row in range(size)] for at in range(first, first + size * passes, size)
    }
    own_words = sum(example.features.word_count for batch in batches.values() for example in batch)
    words = int(accelerator.reduce(torch.tensor(own_words, device=accelerator.device), "sum"))
    total = torch.zeros((), device=accelerator.device)
    for number, (position, batch) in enumerate(batches.items(), 1):
        # Dropout follows from the position in the data, whatever ran before in this process.
        torch.manual_seed(int(np.random.SeedSequence([config.seed, position]).generate_state(1)[0]))
        with accelerator.no_sync(objective) if number < passes else nullcontext():
            loss = objective(batch) / words
            # Gradients are averaged over the processes, and their sum is wanted.
            accelerator.backward(loss * accelerator.num_processes)
        total += loss.detach()
    return float(accelerator.reduce(total, "sum")), words
