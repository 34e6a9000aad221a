"""Writes the layers of a BERT-like encoder as an ONNX graph that multiplies in 8 bits.

ONNX Runtime's own quantiser gives all subwords one scale, which a few huge activations then set; that costs more
accuracy than we allow. Here each subword has its own. Writing the graph also takes a fraction of the time of an export.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import torch
from onnx import TensorProto, helper, numpy_helper
from torch import Tensor, nn

INPUT = "embedded"

_CONTRIB = "com.microsoft"
# GELU gives no less than -0.17, so in a row that reaches 1 this many of the 256 levels hold all negative values.
_GELU_ZERO = 38


class _Rows(NamedTuple):
    """States in 8 bits. They stand for ``(levels - zero) * steps * balance``."""

    levels: str  # [1, W, H]
    zero: int
    steps: str  # [1, W, 1]
    balance: Tensor | float = 1.0  # [H]


class _Graph:
    """Values are known by their names. Tensors among an operator's inputs become constants."""

    def __init__(self, signed: bool) -> None:
        self.signed = signed
        self.nodes: list[Any] = []
        self.constants: list[Any] = []

    def add(self, operator: str, *inputs: str | Tensor, **attributes: Any) -> str:
        names = [value if isinstance(value, str) else self._constant(value) for value in inputs]
        output = f"value{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, names, [output], **attributes))
        return output

    def _constant(self, value: Tensor) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(numpy_helper.from_array(value.detach().contiguous().numpy(), name))
        return name

    def quantise(self, states: str, sizes: Tensor | None = None) -> _Rows:
        """``sizes`` are the channels' typical magnitudes. The weights take over half of their spread."""
        balance = 1.0 if sizes is None else sizes.clamp(min=1e-3).sqrt()
        if isinstance(balance, Tensor):
            states = self.add("Mul", states, 1 / balance)
        return _Rows(*self._levels(states, self.add("Abs", states), 1e-6, 128), balance)

    def quantise_gelu(self, states: str) -> _Rows:
        return _Rows(*self._levels(states, states, 1.0, _GELU_ZERO))

    def _levels(self, states: str, sizes: str, least: float, zero: int) -> tuple[str, int, str]:
        largest = self.add("Max", self.add("ReduceMax", sizes, torch.tensor([-1])), torch.tensor(least))
        steps = self.add("Mul", largest, torch.tensor(1 / (255 - zero)))
        scaled = self.add("Mul", states, self.add("Reciprocal", steps))
        return self.add("QuantizeLinear", scaled, torch.tensor(1.0), _byte(zero)), zero, steps

    def multiply(self, rows: _Rows, linear: nn.Linear) -> str:
        """Without the bias, which the next operator adds in its own pass."""
        weight = linear.weight * rows.balance
        steps = weight.abs().amax(1).clamp(min=1e-12) / 127
        levels = (weight / steps[:, None]).round_()
        stored = levels.to(torch.int8) if self.signed else (levels + 128).to(torch.uint8)
        zeros = [_byte(rows.zero)] if self.signed else [_byte(rows.zero), _byte(128)]
        inputs: tuple[str | Tensor, ...] = rows.levels, stored.T, torch.tensor(1.0), steps, *zeros
        return self.add("Mul", self.add("MatMulIntegerToFloat", *inputs, domain=_CONTRIB), rows.steps)

    def close_block(self, rows: _Rows, residual: str, output: Any) -> str:
        norm = output.LayerNorm
        inputs = self.multiply(rows, output.dense), residual, norm.weight, norm.bias, output.dense.bias
        return self.add("SkipLayerNormalization", *inputs, epsilon=norm.eps, domain=_CONTRIB)

    def layer(self, states: str, layer: Any, sizes: Mapping[nn.Module, Tensor]) -> str:
        attention, widen = layer.attention.self, layer.intermediate.dense
        rows, projections = (
            self.quantise(states, sizes[attention.query]),
            (attention.query, attention.key, attention.value),
        )
        inputs: list[str | Tensor] = [self.multiply(rows, one) for one in projections]
        inputs.append(torch.cat([one.bias for one in projections]))
        attended = self.add("MultiHeadAttention", *inputs, num_heads=attention.num_attention_heads, domain=_CONTRIB)
        states = self.close_block(self.quantise(attended), states, layer.attention.output)
        wide = self.multiply(self.quantise(states, sizes[widen]), widen)
        wide = self.add("BiasGelu", wide, widen.bias, domain=_CONTRIB)
        return self.close_block(self.quantise_gelu(wide), states, layer.output)


def _byte(value: int) -> Tensor:
    return torch.tensor(value, dtype=torch.uint8)


def write_graph(
    transformer: Any, mix: list[tuple[int, Tensor]], sizes: Mapping[nn.Module, Tensor], signed: bool
) -> bytes:
    """A graph from one embedded window [1, W, H] to the mix of its normalised layers [1, W, H].

    ``mix`` pairs layers with their weights, and ``sizes`` gives the typical magnitudes of each linear layer's inputs.
    ``signed`` weights are faster, but their sums overflow on an x86 processor without VNNI.
    """
    graph, width, states = _Graph(signed), transformer.config.hidden_size, [INPUT]
    for layer in transformer.encoder.layer:
        states.append(graph.layer(states[-1], layer, sizes))
    mixed = graph.add("Sum", *(graph.add("LayerNormalization", states[at], weight.expand(width)) for at, weight in mix))
    ends = ([helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, "subwords", width])] for name in (INPUT, mixed))
    model = helper.make_model(
        helper.make_graph(graph.nodes, "encoder", next(ends), next(ends), graph.constants),
        opset_imports=[helper.make_opsetid("", 18), helper.make_opsetid(_CONTRIB, 1)],
        ir_version=9,
    )
    return model.SerializeToString()
