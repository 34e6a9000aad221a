"""The pretrained encoder, and the word vectors made from its states."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import torch
import transformers
from torch import Tensor, nn
from torch.nn import functional
from transformers import (
    AutoConfig,
    AutoModel,
    AutoModelForTextEncoding,
    AutoTokenizer,
    PreTrainedConfig,
    PreTrainedModel,
    PreTrainedTokenizerBase,
)

from corefsys.data.errors import CorefsysError
from corefsys.model.attention import choose_attention
from corefsys.model.windows import Windows

_MIXED_LAYERS = 4
_LEXICAL_SIZE = 256

# Its reports of unused language-model weights and its loading bars would bury our own messages.
transformers.logging.set_verbosity_error()
transformers.logging.disable_progress_bar()


def load_tokenizer(name: str) -> PreTrainedTokenizerBase:
    try:
        return AutoTokenizer.from_pretrained(name)
    except (OSError, ValueError) as error:
        raise _unavailable(name, error) from None


def load_transformer(name: str, trains_on_cpu: bool = False) -> PreTrainedModel:
    """A pretrained encoder from a hub id or a folder, without attention dropout, which is slow and does not help."""
    try:
        config = AutoConfig.from_pretrained(name)
        for key in ("attention_probs_dropout_prob", "attention_dropout"):
            if hasattr(config, key):
                setattr(config, key, 0.0)
        model = _auto_class(config).from_pretrained(
            name, config=config, attn_implementation=choose_attention(config, trains_on_cpu), dtype=torch.float32
        )
    except (OSError, ValueError) as error:
        raise _unavailable(name, error) from None
    return _encoder_only(model)


def build_transformer(settings: dict[str, Any], trains_on_cpu: bool = False) -> PreTrainedModel:
    """An encoder of a saved shape, for weights to be loaded into."""
    config = AutoConfig.for_model(**settings)
    return _encoder_only(
        _auto_class(config).from_config(
            config, attn_implementation=choose_attention(config, trains_on_cpu), dtype=torch.float32
        )
    )


def _auto_class(config: PreTrainedConfig) -> Any:
    has_decoder = config.is_encoder_decoder or hasattr(config, "num_decoder_layers")
    return AutoModelForTextEncoding if has_decoder else AutoModel


def _encoder_only(model: Any) -> PreTrainedModel:
    """Shed weights that would get no gradient, or be stored twice."""
    if hasattr(model, "shared"):
        return model.encoder
    if getattr(model, "pooler", None) is not None:
        model.pooler = None
    return model


def _unavailable(name: str, error: Exception) -> CorefsysError:
    cause = str(error).strip().partition("\n")[0]
    return CorefsysError(f"the encoder {name} cannot be loaded ({cause}); set encoder.name to a hub id or a folder")


@dataclass(frozen=True, slots=True)
class Words:
    """N encoded words."""

    vectors: Tensor  # [N, D], in context
    lexical: Tensor  # [N, L], the encoder's input embeddings: they say which words are alike, whatever the context

    def split(self, counts: list[int]) -> list[Words]:
        return [Words(*pair) for pair in zip(self.vectors.split(counts), self.lexical.split(counts), strict=True)]


class WordEncoder(nn.Module):
    """A word is its first and last subword, in a learnt mix of the encoder's upper layers."""

    lexical_centre: Tensor

    def __init__(self, transformer: PreTrainedModel, size: int, dropout: float) -> None:
        super().__init__()
        self.transformer = transformer
        depth, hidden = transformer.config.num_hidden_layers, transformer.config.hidden_size
        self.layers = [depth - depth * step // 6 for step in range(_MIXED_LAYERS)]
        self.mix = nn.Parameter(torch.zeros(_MIXED_LAYERS))
        self.dropout = nn.Dropout(dropout / 2)
        self.project = nn.Linear(2 * hidden, size)
        self.fast_read: Callable[[Tensor, Tensor], Tensor] | None = None
        """Takes the place of ``read`` in a network that only predicts."""
        self.register_buffer("lexical_centre", self._embeddings.weight.detach()[:, :_LEXICAL_SIZE].mean(0))

    @property
    def _embeddings(self) -> Any:
        return self.transformer.get_input_embeddings()

    def forward(self, windows: Windows) -> Words:
        read = self.fast_read or self.read
        states = torch.cat([read(subwords, mask).flatten(0, 1) for subwords, mask in windows.batches])
        starts, stops = windows.word_starts[:-1], windows.word_starts[1:]
        ends = states.index_select(0, torch.stack([windows.places[starts], windows.places[stops - 1]], 1).flatten())
        vectors = self.project(self.dropout(ends.view(len(starts), -1)))
        with torch.no_grad():
            embedded = self._embeddings(windows.subwords)[:, :_LEXICAL_SIZE].float() - self.lexical_centre
            word_of = torch.repeat_interleave(stops - starts)
            lexical = embedded.new_zeros(len(starts), embedded.shape[1]).index_add_(0, word_of, embedded)
        return Words(vectors, lexical)

    def read(self, subwords: Tensor, mask: Tensor) -> Tensor:
        """subwords [B, W], mask [B, W] -> [B, W, H]"""
        states = self.transformer(input_ids=subwords, attention_mask=mask, output_hidden_states=True).hidden_states
        # The layers of a T5 encoder differ in scale by orders of magnitude.
        normed = [functional.layer_norm(states[layer].float(), states[layer].shape[-1:]) for layer in self.layers]
        weighted = [weight * state for weight, state in zip(self.mix.softmax(0), normed, strict=True)]
        return sum(weighted[1:], weighted[0])
