"""Run as a script, alone or by torchrun: saves the gradient of a run's first step, without dropout."""

import sys
from pathlib import Path

import torch

from corefsys.training.run import make_accelerator, make_trainer
from corefsys.training.splits import find_splits
from corefsys.training.step import accumulate_gradient
from tests.support.training import compose


def first_gradient(arguments):
    config = compose(*arguments)
    accelerator = make_accelerator(config)
    trainer = make_trainer(config, find_splits(config), accelerator)
    trainer.objective.eval()
    accumulate_gradient(trainer.objective, trainer.sampler, 0, config, accelerator)
    gradient = torch.cat([weight.grad.flatten() for weight in trainer.objective.parameters() if weight.requires_grad])
    accelerator.end_training()
    return gradient, accelerator.process_index


if __name__ == "__main__":
    gradient, rank = first_gradient(sys.argv[2:])
    torch.save(gradient, Path(sys.argv[1], f"gradient{rank}.pt"))
