"""Runs an encoder's layers in 8 bits with ONNX Runtime, for prediction on a CPU."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import torch
from torch import Tensor, nn

from corefsys.model.encoder import WordEncoder
from corefsys.model.int8_graph import INPUT, write_graph

# Unless this is set before its import, ONNX Runtime stores a device id and sends usage events to its maker.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

import onnxruntime

_PROBE_SUBWORDS = 96


class Int8Reader:
    """Stands in for ``WordEncoder.read``. Windows are read one by one, so none depends on its batch or is padded.

    ``error`` is how far its states are from the encoder's own on a made-up window, relative to their spread.
    """

    @torch.no_grad()
    def __init__(self, encoder: WordEncoder, prefix: list[int], suffix: list[int], signed: bool) -> None:
        self.embeddings: Any = encoder.transformer.embeddings
        probe = _probe(encoder.transformer.config, prefix, suffix)
        exact, sizes = _read_and_measure(encoder, probe)
        mix = list(zip(encoder.layers, encoder.mix.softmax(0), strict=True))
        self.graph = write_graph(encoder.transformer, mix, sizes, signed)
        self.error = float((self(probe, torch.ones_like(probe)) - exact).norm() / (exact - exact.mean(1)).norm())

    @cached_property
    def _session(self) -> Any:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        return onnxruntime.InferenceSession(self.graph, options, providers=["CPUExecutionProvider"])

    def __getstate__(self) -> dict[str, Any]:
        """A session cannot be pickled or copied; the copy makes its own."""
        return {name: value for name, value in vars(self).items() if name != "_session"}

    def __call__(self, subwords: Tensor, mask: Tensor) -> Tensor:
        """subwords [B, W], mask [B, W] -> [B, W, H]"""
        session, states = self._session, self.embeddings(input_ids=subwords).float()

        def read(window: Any, length: int) -> None:
            window[:length] = session.run(None, {INPUT: window[None, :length]})[0][0]

        # A window is too small to share among threads, so each takes whole ones.
        with ThreadPoolExecutor(torch.get_num_threads()) as pool:
            list(pool.map(read, states.numpy(), mask.sum(1).tolist()))
        return states


def _probe(config: Any, prefix: list[int], suffix: list[int]) -> Tensor:
    """A fixed window that favours low ids, which are the common subwords. -> [1, W]"""
    count = min(_PROBE_SUBWORDS, config.max_position_embeddings // 2)
    shares = torch.rand(count, generator=torch.Generator().manual_seed(0))
    ids = (4 + config.vocab_size**shares).long().clamp(max=config.vocab_size - 1)
    return torch.tensor([[*prefix, *ids.tolist(), *suffix]])


def _read_and_measure(encoder: WordEncoder, probe: Tensor) -> tuple[Tensor, dict[nn.Module, Tensor]]:
    """The probe's states, and the root mean square of each linear layer's input channels."""
    sizes: dict[nn.Module, Tensor] = {}

    def measure(module: nn.Module, inputs: tuple[Tensor, ...]) -> None:
        sizes[module] = inputs[0][0].square().mean(0).sqrt()

    linears = (module for module in encoder.transformer.modules() if isinstance(module, nn.Linear))
    hooks = [module.register_forward_pre_hook(measure) for module in linears]
    states = encoder.read(probe, torch.ones_like(probe))
    for hook in hooks:
        hook.remove()
    return states, sizes
