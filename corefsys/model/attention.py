"""Attention for training on a CPU, where SDPA's backward pass is slow.

transformers' eager attention is faster, but under mixed precision its fp32 mask turns the whole score matrix into
fp32 and back. Staying in one type saves about a seventh of a step.
"""

from __future__ import annotations

from typing import Any

from torch import Tensor, nn
from transformers import AttentionInterface, AttentionMaskInterface, PreTrainedConfig
from transformers.masking_utils import eager_mask

_NAME = "corefsys_cpu"
# Their attention is the plain one, without position biases or sliding windows.
BERT_TYPES = ("bert", "roberta", "xlm-roberta")


def _attend(
    module: nn.Module, query: Tensor, key: Tensor, value: Tensor, mask: Tensor | None, scaling: float, **unused: Any
) -> tuple[Tensor, None]:
    """query, key, value [B, heads, W, D], mask [B, 1, W, W] -> [B, W, heads, D]"""
    scores = (query * scaling) @ key.transpose(2, 3)
    if mask is not None:
        scores += mask.to(scores.dtype)
    return (scores.softmax(-1) @ value).transpose(1, 2).contiguous(), None


AttentionInterface.register(_NAME, _attend)
AttentionMaskInterface.register(_NAME, eager_mask)


def choose_attention(config: PreTrainedConfig, trains_on_cpu: bool) -> str | None:
    """The value for ``attn_implementation``; None leaves the choice to transformers."""
    if not trains_on_cpu:
        return None
    return _NAME if config.model_type in BERT_TYPES else "eager"
