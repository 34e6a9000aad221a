"""Cuts features into the windows that the encoder reads, and packs them into padded batches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import torch
from torch import Tensor

from corefsys.model.config import ModelConfig
from corefsys.model.features import Features, Featurizer, Integers, integers

_BATCH_SUBWORDS = 2048
_GPU_BATCH_SUBWORDS = 16384


@dataclass(frozen=True, slots=True)
class Windows:
    """Several texts, ready for the encoder. Their T subwords and N words are numbered through."""

    batches: list[tuple[Tensor, Tensor]]  # subwords [B, W] and attention mask [B, W]
    places: Tensor  # [T], where each subword is read: an index into the flattened batches
    subwords: Tensor  # [T]
    word_starts: Tensor  # [N + 1]


def window_borders(features: Features, room: int) -> list[int]:
    """Subword offsets that cut a text into as few windows of ``room`` subwords as whole sentences allow.

    The windows are of similar length, which saves padding. Only a sentence longer than ``room`` is cut, between words.
    """
    cuts = features.word_starts[features.sentence_starts]
    for sentence in np.flatnonzero(np.diff(cuts) > room):
        first, end = features.sentence_starts[sentence : sentence + 2]
        cuts = np.union1d(cuts, features.word_starts[first:end])
    best = _fill(cuts, room)
    low, high = int(np.diff(cuts).max(initial=1)), room
    while low < high:
        middle = (low + high) // 2
        if len(borders := _fill(cuts, middle)) <= len(best):
            best, high = borders, middle
        else:
            low = middle + 1
    return best


def _fill(cuts: Integers, room: int) -> list[int]:
    borders = [0]
    while borders[-1] < cuts[-1]:
        borders.append(int(cuts[cuts.searchsorted(borders[-1] + room, side="right") - 1]))
    return borders


def pack(
    texts: Sequence[Features],
    featurizer: Featurizer,
    config: ModelConfig,
    device: torch.device,
    one_batch: bool = False,
) -> Windows:
    """Windows of all the texts, batched by length."""
    prefix, suffix = integers(featurizer.prefix), integers(featurizer.suffix)
    room = config.window - len(prefix) - len(suffix) - 2 * config.context
    windows = []  # the subwords shown, then the offset of those read: in the window, in all the texts, and their count
    offsets = np.cumsum([0, *(len(text.subwords) for text in texts)])
    for text, offset in zip(texts, offsets, strict=False):
        for start, stop in pairwise(window_borders(text, room)):
            left = max(start - config.context, 0)
            shown = np.concatenate([prefix, text.subwords[left : stop + config.context], suffix])
            windows.append((shown, len(prefix) + start - left, offset + start, stop - start))
    windows.sort(key=lambda window: -len(window[0]))

    places = np.zeros(offsets[-1], dtype=np.int64)
    batches = []
    done = filled = 0
    while done < len(windows):
        width = len(windows[done][0])
        rows = max((_BATCH_SUBWORDS if device.type == "cpu" else _GPU_BATCH_SUBWORDS) // width, 1)
        batch = windows if one_batch else windows[done : done + rows]
        ids = np.full((len(batch), width), featurizer.padding, dtype=np.int64)
        mask = np.zeros_like(ids)
        for row, (shown, inside, offset, count) in enumerate(batch):
            ids[row, : len(shown)] = shown
            mask[row, : len(shown)] = 1
            places[offset : offset + count] = filled + row * width + inside + np.arange(count)
        batches.append((torch.as_tensor(ids, device=device), torch.as_tensor(mask, device=device)))
        done, filled = done + len(batch), filled + ids.size
    word_starts = [
        *(text.word_starts[:-1] + offset for text, offset in zip(texts, offsets, strict=False)),
        offsets[-1:],
    ]
    return Windows(
        batches,
        places=torch.as_tensor(places, device=device),
        subwords=torch.as_tensor(np.concatenate([text.subwords for text in texts]), device=device),
        word_starts=torch.as_tensor(np.concatenate(word_starts), device=device),
    )
