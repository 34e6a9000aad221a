"""Chooses a device and its fastest arithmetic."""

from __future__ import annotations

import logging

import torch

from corefsys.data.errors import UsageError
from corefsys.model.attention import BERT_TYPES
from corefsys.model.saved import Model

logger = logging.getLogger(__name__)

DTYPES = {"fp32": torch.float32, "bf16": torch.bfloat16, "fp16": torch.float16}

# Of `Int8Reader.error`. MiniLM has about 0.04 and loses 0.1; XLM-R base has about 0.12 and loses up to 0.5 CoNLL.
_MAX_INT8_ERROR = 0.06


def choose_device(name: str | torch.device | None = None) -> torch.device:
    if name is None:
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        return torch.empty(0, device=name).device
    except (RuntimeError, AssertionError) as error:
        cause = str(error).partition("\n")[0]
        raise UsageError(f"the device {name} cannot be used ({cause}); try cpu or cuda") from None


def has_fast_bf16(device: torch.device) -> bool:
    """Without instructions of its own, bf16 is emulated and slower than fp32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and torch.backends.mkldnn.is_available() and _cpu_has("avx512_bf16", "amx_tile")


def has_vnni() -> bool:
    """Whether the CPU has x86's instructions for sums of 8-bit products."""
    return _cpu_has("avx512_vnni", "avx_vnni", "vnni")


def _cpu_has(*features: str) -> bool:
    # Older versions of torch have only the private checks.
    known: dict[str, object] = getattr(torch.cpu, "get_capabilities", dict)()
    return any(known.get(name) or getattr(torch.cpu, f"_is_{name}_supported", bool)() for name in features)


def choose_precision(name: str, device: torch.device) -> str:
    """Resolve ``auto`` to a floating-point type. It never picks fp16, in which T5 encoders overflow."""
    if name == "auto":
        return "bf16" if has_fast_bf16(device) else "fp32"
    if name not in DTYPES:
        raise UsageError(f"unknown precision {name!r}; use auto, {', '.join(DTYPES)} or, to predict, int8")
    return name


def prepare_to_predict(model: Model, precision: str, device: torch.device) -> None:
    """Move a model, as loaded, to its device and arithmetic."""
    floats = choose_precision("auto" if precision == "int8" else precision, device)
    # AMX multiplies bf16 on units of its own, also in attention, which the int8 graph leaves in fp32.
    tries_int8 = precision == "int8" or (precision == "auto" and has_vnni() and not _cpu_has("amx_tile"))
    if tries_int8 and (obstacle := _quantise(model, device, checked=precision == "auto")):
        if precision == "int8":
            raise UsageError(f"int8 cannot be used, since {obstacle}; use the precision auto")
        logger.debug("Predicting in %s and not in int8, since %s", floats, obstacle)
    model.network.encoder.transformer.to(DTYPES[floats])
    model.network.to(device)


def precision_of(model: Model) -> str:
    encoder = model.network.encoder
    return "int8" if encoder.fast_read else {dtype: name for name, dtype in DTYPES.items()}[encoder.transformer.dtype]


def _quantise(model: Model, device: torch.device, checked: bool) -> str | None:
    """Replace the encoder's layers with 8-bit ones, or say what stands in the way."""
    encoder = model.network.encoder
    config = encoder.transformer.config
    if device.type != "cpu":
        return "it runs only on a CPU"
    if config.model_type not in BERT_TYPES or config.hidden_act != "gelu" or config.is_decoder:
        return f"it needs a plain encoder of type {', '.join(BERT_TYPES)}"
    try:
        from corefsys.model.int8 import Int8Reader
    except ImportError as error:
        return f"onnx or onnxruntime cannot be imported ({error})"
    reader = Int8Reader(encoder, model.featurizer.prefix, model.featurizer.suffix, signed=has_vnni())
    if checked and not reader.error <= _MAX_INT8_ERROR:
        return f"it changes this encoder's states by {reader.error:.0%}"
    encoder.fast_read = reader
    del encoder.transformer.encoder
    return None
