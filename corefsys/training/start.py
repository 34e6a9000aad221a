"""The model that a run starts from: a pretrained encoder under new layers, or a trained model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import torch

from corefsys.data.errors import UsageError
from corefsys.model.encoder import load_tokenizer, load_transformer
from corefsys.model.features import Featurizer
from corefsys.model.hub import model_folder
from corefsys.model.network import SpanRanker
from corefsys.model.saved import Model, load_featurizer, load_model
from corefsys.training.config import Config


def start_featurizer(config: Config) -> Featurizer:
    return (
        load_featurizer(model_folder(config.init_from))
        if config.init_from
        else Featurizer(load_tokenizer(config.encoder.name))
    )


def start_model(
    config: Config, featurizer: Featurizer, relations: Sequence[str], corpora: Sequence[str], device: torch.device
) -> Model:
    on_cpu = device.type == "cpu"
    torch.manual_seed(config.seed)
    if config.init_from:
        trained = load_model(model_folder(config.init_from), on_cpu)
        model = Model(_extended(trained.network, config, relations, corpora), featurizer, trained.encoder_name)
    else:
        network = SpanRanker(load_transformer(config.encoder.name, on_cpu), config.model, relations, corpora)
        model = Model(network, featurizer, config.encoder.name)

    transformer = model.network.encoder.transformer
    # RoBERTa's positions start after the index of its padding.
    unused = 1 + transformer.config.pad_token_id if "roberta" in transformer.config.model_type else 0
    if (
        positions := getattr(transformer.config, "max_position_embeddings", 0)
    ) and config.model.window > positions - unused:
        raise UsageError(f"model.window must be at most {positions - unused} for the encoder {model.encoder_name}")
    transformer.get_input_embeddings().requires_grad_(not config.encoder.freeze_embeddings)
    if config.train.gradient_checkpointing:
        # transformers renamed it within version 5.
        enable = getattr(transformer, "activation_checkpointing_enable", transformer.gradient_checkpointing_enable)
        enable()
    return model


def _extended(trained: SpanRanker, config: Config, relations: Sequence[str], corpora: Sequence[str]) -> SpanRanker:
    """The trained network, in its own shape, with rows added for new relations and corpora."""
    network = SpanRanker(
        trained.encoder.transformer,
        replace(config.model, size=trained.config.size, pair_size=trained.config.pair_size),
        list(dict.fromkeys([*trained.relations, *relations])),
        list(dict.fromkeys([*trained.corpora, *corpora])),
    )
    weights = network.state_dict()
    for name, values in trained.state_dict().items():
        weights[name][: len(values)] = values
    if len(trained.corpora) == 1:
        # Its one style was that of every text, and stays the starting point for all.
        styles = network.corpus.weight.data
        styles[0] += styles[1]
        styles[1] = 0
    return network
