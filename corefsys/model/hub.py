"""Finds a model by its folder or by its id on the Hugging Face Hub."""

from __future__ import annotations

import os
import re
from pathlib import Path

from huggingface_hub import snapshot_download

from corefsys.data.errors import DataError
from corefsys.data.source import PathLike

_HUB_ID = re.compile(r"[A-Za-z0-9][\w.-]*/[\w.-]+")


def model_folder(name: PathLike) -> Path:
    path = Path(name).expanduser()
    if path.exists():
        return path
    # "outputs/bset" is a slip of the hand if outputs/ exists, and no reason to ask the hub.
    if not (isinstance(name, str) and _HUB_ID.fullmatch(name)) or path.parent.exists():
        raise DataError("there is no such model folder; give the best/ folder of a training run", os.fspath(name))
    try:
        return Path(snapshot_download(name, allow_patterns=["*.json", "*.safetensors", "*.txt", "*.model"]))
    # The hub's client raises the errors of its HTTP library, which differs between versions.
    except Exception as error:
        cause = str(error).strip().partition("\n")[0][:200]
        raise DataError(f"is no folder, and cannot be had from the Hugging Face Hub ({cause})", name) from None
