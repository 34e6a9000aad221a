"""Hides random subwords from the encoder, which makes a small corpus harder to learn by heart."""

from __future__ import annotations

from dataclasses import replace

import torch
from torch import Tensor
from transformers import PreTrainedTokenizerBase

from corefsys.model.windows import Windows


def mask_subwords(windows: Windows, tokenizer: PreTrainedTokenizerBase, share: float) -> Windows:
    """Special tokens and padding stay, and the linker still sees which words are alike."""
    # T5's tokenizers have no mask token.
    stand_in = tokenizer.unk_token_id if tokenizer.mask_token_id is None else tokenizer.mask_token_id
    if not share or stand_in is None:
        return windows
    special = torch.tensor(tokenizer.all_special_ids, device=windows.subwords.device)

    def masked(subwords: Tensor, attended: Tensor) -> Tensor:
        drawn = torch.rand(subwords.shape, device=subwords.device) < share
        return subwords.masked_fill(drawn & attended.bool() & ~torch.isin(subwords, special), stand_in)

    return replace(windows, batches=[(masked(subwords, attended), attended) for subwords, attended in windows.batches])
