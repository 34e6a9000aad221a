"""A run's folder: one run owns it, and only the same run may go on in it."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import yaml
from filelock import FileLock, Timeout

from corefsys.data.errors import DataError, UsageError
from corefsys.data.output import write_text
from corefsys.training import folders
from corefsys.training.config import Config

_CONFIG = "config.yaml"
_RESULTS = ("last", ".last.old", "best", "metrics.json")
# These do not change what is learnt. The data may move, since a checkpoint knows it by its content.
_FREE_KEYS = (
    *("resume", "output_dir", "data_dir", "cache_dir", "download.", "wandb."),
    *("train.save_steps", "train.log_steps"),
)


def check_output_dir(config: Config) -> None:
    """Refuse to overwrite a run, or to resume it under other settings. A run that left no result does not count."""
    folder = Path(config.output_dir)
    if not any((folder / name).exists() for name in _RESULTS):
        return
    if not config.resume:
        raise UsageError(f"{folder} holds a run already; pass resume=true to go on with it, or set another output_dir")
    try:
        stored = _flatten(yaml.safe_load((folder / _CONFIG).read_bytes()))
    except (OSError, yaml.YAMLError, AttributeError):
        raise DataError("is missing or damaged, so the run cannot be resumed", str(folder / _CONFIG)) from None
    changes = [
        f"{key} was {stored[key]} and is now {value}"
        for key, value in _flatten(asdict(config)).items()
        if stored.get(key, value) != value and not key.startswith(_FREE_KEYS)
    ]
    if changes:
        raise UsageError(
            f"{folder} cannot be resumed under another config: {'; '.join(changes)}. Set it back, or start a new run "
            f"from its weights with init_from={folder / 'last'} and another output_dir"
        )


def _flatten(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat = {}
    for key, value in values.items():
        flat.update(_flatten(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value})
    return flat


@contextmanager
def own_output_dir(config: Config) -> Iterator[None]:
    """Lock the folder, clear up after a kill, and keep the config and the log there."""
    folder = Path(config.output_dir)
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise UsageError(f"another run is writing to {folder}; wait for it, or set another output_dir") from None
    log = logging.FileHandler(folder / "train.log", encoding="utf-8", errors="backslashreplace")
    log.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.getLogger("corefsys").addHandler(log)
    try:
        for name in ("last", "best"):
            folders.recover(folder / name)
        write_text(folder / _CONFIG, yaml.safe_dump(asdict(config), sort_keys=False, allow_unicode=True))
        yield
    finally:
        logging.getLogger("corefsys").removeHandler(log)
        log.close()
        lock.release()
