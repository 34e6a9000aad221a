"""Chooses a device and its fastest arithmetic."""

from __future__ import annotations

import torch

from corefsys.data.errors import UsageError

DTYPES = {"fp32": torch.float32, "bf16": torch.bfloat16, "fp16": torch.float16}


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
    checks = (getattr(torch.cpu, name, bool) for name in ("_is_avx512_bf16_supported", "_is_amx_tile_supported"))
    return device.type == "cpu" and torch.backends.mkldnn.is_available() and any(check() for check in checks)


def choose_precision(name: str, device: torch.device) -> str:
    """Resolve ``auto``. It never picks fp16, in which T5 encoders overflow."""
    if name == "auto":
        return "bf16" if has_fast_bf16(device) else "fp32"
    if name not in DTYPES:
        raise UsageError(f"unknown precision {name!r}; use auto, {', '.join(DTYPES)}")
    return name
