"""A model folder: ``model.safetensors``, the tokenizer and ``config.json``. Loading needs no network and no pickle."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file
from torch import Tensor
from transformers import AutoConfig, AutoTokenizer
from transformers.initialization import no_init_weights

from corefsys.data.errors import DataError
from corefsys.model.config import ModelConfig
from corefsys.model.encoder import build_transformer
from corefsys.model.features import Featurizer
from corefsys.model.network import SpanRanker

FORMAT_VERSION = 1
WEIGHTS = "model.safetensors"
CONFIG = "config.json"


@dataclass(frozen=True, slots=True)
class Model:
    network: SpanRanker
    featurizer: Featurizer
    encoder_name: str


def save_model(model: Model, folder: Path, weights: Mapping[str, Tensor] | None = None) -> None:
    """Write a model folder. Pass ``weights`` where the network holds only a shard of them."""
    network = model.network
    folder.mkdir(parents=True, exist_ok=True)
    encoder = network.encoder.transformer.config.to_dict()
    encoder.pop("_name_or_path", None)
    config = {
        "format_version": FORMAT_VERSION,
        "model": asdict(network.config),
        "relations": network.relations,
        "corpora": network.corpora,
        "encoder_name": model.encoder_name,
        "encoder": encoder,
    }
    (folder / CONFIG).write_text(json.dumps(config, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    model.featurizer.tokenizer.save_pretrained(folder)
    weights = network.state_dict() if weights is None else weights
    save_file({name: tensor.contiguous() for name, tensor in weights.items()}, folder / WEIGHTS)
    # safetensors makes its file private; a model is for sharing as much as its config is.
    (folder / WEIGHTS).chmod((folder / CONFIG).stat().st_mode)


def read_config(folder: Path) -> dict[str, Any]:
    path = folder / CONFIG
    if not path.is_file():
        hint = f"use {folder / 'best'}" if (folder / "best").is_dir() else "give the best/ folder of a training run"
        raise DataError(f"is not a model folder, since it has no {CONFIG}; {hint}", str(folder))
    try:
        config = json.loads(path.read_bytes())
    except ValueError as error:
        raise DataError(f"is damaged ({error}); copy the model again", str(path)) from None
    version = config.get("format_version") if isinstance(config, dict) else None
    if not isinstance(version, int):
        raise DataError("is not a corefsys model's config; give the best/ folder of a training run", str(path))
    if version > FORMAT_VERSION:
        raise DataError(f"has format version {version}, newer than {FORMAT_VERSION}; upgrade corefsys", str(path))
    return config


def load_featurizer(folder: Path) -> Featurizer:
    config = read_config(folder)
    with _reporting_damage(folder):
        if not (folder / "tokenizer.json").is_file():
            raise FileNotFoundError("tokenizer.json is missing")
        encoder = AutoConfig.for_model(**config["encoder"])
        return Featurizer(AutoTokenizer.from_pretrained(folder, config=encoder, local_files_only=True))


def load_model(folder: Path, trains_on_cpu: bool = False) -> Model:
    """Load in fp32, on the CPU, ready to predict."""
    config = read_config(folder)
    with _reporting_damage(folder):
        # Drawing weights only to overwrite them takes seconds, and would disturb a training run's random numbers.
        with no_init_weights(), torch.random.fork_rng(devices=[]):
            transformer = build_transformer(config["encoder"], trains_on_cpu)
            network = SpanRanker(transformer, ModelConfig(**config["model"]), config["relations"], config["corpora"])
        network.load_state_dict(load_file(folder / WEIGHTS), assign=True)
        return Model(network.eval(), load_featurizer(folder), config["encoder_name"])


@contextmanager
def _reporting_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except (OSError, SafetensorError, RuntimeError, KeyError, TypeError, ValueError) as error:
        cause = " ".join(str(error).split())[:200]
        raise DataError(f"is a damaged or incomplete model ({cause}); copy it again", str(folder)) from None
