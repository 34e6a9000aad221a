"""Sets a training run up: its files, its folder, its model and its processes."""

from __future__ import annotations

import logging
from collections import defaultdict
from pathlib import Path

import torch
from accelerate import Accelerator
from omegaconf import OmegaConf

from corefsys.data.errors import UsageError
from corefsys.data.output import write_text
from corefsys.model.encoder import load_tokenizer, load_transformer
from corefsys.model.features import Featurizer
from corefsys.model.network import SpanRanker
from corefsys.model.precision import choose_device, choose_precision
from corefsys.model.saved import Model
from corefsys.training import folders
from corefsys.training.cache import CachedFile, load_features
from corefsys.training.config import Config
from corefsys.training.loop import Trainer
from corefsys.training.sampling import Sampler
from corefsys.training.splits import Splits, corpus_of

logger = logging.getLogger(__name__)


def train(config: Config, splits: Splits) -> None:
    precision = choose_precision(config.train.precision, choose_device())
    accelerator = Accelerator(mixed_precision="no" if precision == "fp32" else precision)
    output_dir = Path(config.output_dir)
    if (output_dir / "config.yaml").exists() and not config.resume:
        raise UsageError(f"{output_dir} holds a run already; pass resume=true to go on with it, or another output_dir")
    for name in ("last", "best"):
        folders.recover(output_dir / name)

    featurizer = Featurizer(load_tokenizer(config.encoder.name))
    corpora: defaultdict[str, list[CachedFile]] = defaultdict(list)
    for path in splits.train:
        corpora[corpus_of(path)].append(load_features(path, featurizer, config.cache_dir, config.dataset.encoding))
    relations = sorted({name for files in corpora.values() for file in files for name in file.zero_relations})

    torch.manual_seed(config.seed)
    transformer = load_transformer(config.encoder.name, "eager" if accelerator.device.type == "cpu" else None)
    transformer.get_input_embeddings().requires_grad_(not config.encoder.freeze_embeddings)
    model = Model(SpanRanker(transformer, config.model, relations, list(corpora)), featurizer, config.encoder.name)

    write_text(output_dir / "config.yaml", OmegaConf.to_yaml(config))
    logging.getLogger("corefsys").addHandler(logging.FileHandler(output_dir / "train.log", encoding="utf-8"))
    Trainer(config, accelerator, model, Sampler(corpora, config.train, config.seed), splits.dev).run()
