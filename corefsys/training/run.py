"""Sets a training run up: its processes, its features, its model and its folder."""

from __future__ import annotations

import logging
import os
from collections import defaultdict
from contextlib import nullcontext
from datetime import timedelta

from accelerate import Accelerator, InitProcessGroupKwargs

from corefsys.model.precision import choose_device, choose_precision
from corefsys.training.cache import CachedFile, load_features
from corefsys.training.config import Config
from corefsys.training.loop import Trainer
from corefsys.training.output_dir import own_output_dir
from corefsys.training.sampling import Sampler
from corefsys.training.splits import Splits, corpus_of
from corefsys.training.start import start_featurizer, start_model

logger = logging.getLogger(__name__)

# The other processes wait while the main one fetches the encoder and makes the features of a whole release.
_PATIENCE = timedelta(hours=1)


def train(config: Config, splits: Splits) -> None:
    accelerator = make_accelerator(config)
    with own_output_dir(config) if accelerator.is_main_process else nullcontext():
        make_trainer(config, splits, accelerator).run()
    accelerator.end_training()


def make_accelerator(config: Config) -> Accelerator:
    device = choose_device()
    precision = choose_precision(config.train.precision, device)
    if device.type == "cpu" and precision == "fp16":
        logger.warning("training in fp16 needs a GPU; using fp32")
        precision = "fp32"
    handlers = []
    if int(os.environ.get("WORLD_SIZE", "1")) > 1:
        handlers.append(InitProcessGroupKwargs(backend="gloo" if device.type == "cpu" else "nccl", timeout=_PATIENCE))
    return Accelerator(
        mixed_precision="no" if precision == "fp32" else precision,
        # Without this, the processes that torchrun starts on a CPU would each train alone.
        cpu=device.type == "cpu",
        log_with=None if config.wandb.mode == "disabled" else "wandb",
        kwargs_handlers=handlers,
    )


def make_trainer(config: Config, splits: Splits, accelerator: Accelerator) -> Trainer:
    corpora: defaultdict[str, list[CachedFile]] = defaultdict(list)
    with accelerator.main_process_first():
        featurizer = start_featurizer(config)
        for path in splits.train:
            corpora[corpus_of(path)].append(load_features(path, featurizer, config.cache_dir, config.dataset.encoding))
    relations = sorted({name for files in corpora.values() for file in files for name in file.zero_relations})
    model = start_model(config, featurizer, relations, list(corpora), accelerator.device)
    sampler = Sampler(corpora, config.train, config.seed)
    for name, words in sampler.word_counts.items():
        logger.info("%s: %d words, shown %.2f times a pass", name, words, sampler.repeats[name])
    return Trainer(config, accelerator, model, sampler, splits.dev)
