"""``last/`` is a model folder with all that resuming needs in ``state/``; ``best/`` is a model folder alone."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from accelerate import Accelerator, DistributedType
from safetensors import SafetensorError
from safetensors.torch import load_file
from torch import nn

from corefsys.data.errors import CorefsysError, DataError
from corefsys.data.output import write_text
from corefsys.model.saved import WEIGHTS, Model, save_model
from corefsys.training import folders
from corefsys.training.card import CARD

FORMAT_VERSION = 1
_STATE = "state"
_PROGRESS = "progress.json"


class Checkpoints:
    def __init__(
        self, output_dir: Path, accelerator: Accelerator, model: Model, wrapped: nn.Module, data: list[str]
    ) -> None:
        """``data`` are the checksums of the training files."""
        self.data = data
        self.last = output_dir / "last"
        self.best = output_dir / "best"
        self.accelerator = accelerator
        self.model = model
        self.wrapped = wrapped
        if accelerator.distributed_type != DistributedType.FSDP:
            # The model folder holds the weights, so Accelerate need not store them a second time.
            accelerator.register_save_state_pre_hook(lambda models, weights, folder: weights.clear())
            accelerator.register_load_state_pre_hook(self._load_weights)

    def _load_weights(self, models: list[nn.Module], folder: str) -> None:
        self.model.network.load_state_dict(load_file(self.last / WEIGHTS))
        models.clear()

    def save(self, step: int, position: int, card: str) -> None:
        """Every process calls it. Accelerate stores the optimiser, schedule, scaler and random states."""
        accelerator, draft = self.accelerator, folders.draft_of(self.last)
        with self._writing(self.last):
            accelerator.save_state(str(draft / _STATE))
            weights = accelerator.get_state_dict(self.wrapped)
            accelerator.wait_for_everyone()
            if accelerator.is_main_process:
                save_model(self.model, draft, {k.removeprefix("network."): v for k, v in weights.items()})
                progress: dict[str, Any] = {"format_version": FORMAT_VERSION, "step": step, "position": position}
                progress |= {"processes": accelerator.num_processes, "data": self.data}
                (draft / _STATE / _PROGRESS).write_text(json.dumps(progress) + "\n")
                write_text(draft / CARD, card)
                folders.commit(self.last)
        accelerator.wait_for_everyone()

    def load(self) -> int:
        """Restore the last checkpoint and return its step, or 0 if there is none."""
        if not self.last.exists():
            return 0
        try:
            progress = json.loads((self.last / _STATE / _PROGRESS).read_bytes())
            self._check(progress)
            self.accelerator.load_state(str(self.last / _STATE))
        except DataError:
            raise
        except (OSError, ValueError, KeyError, RuntimeError, SafetensorError) as error:
            cause = f"cannot be resumed ({str(error)[:200]}); restore it from a copy, or start anew with init_from"
            raise DataError(cause, str(self.last)) from None
        return int(progress["step"])

    def _check(self, progress: dict[str, Any]) -> None:
        if progress["format_version"] > FORMAT_VERSION:
            raise DataError("was saved by a later corefsys; upgrade to resume it", str(self.last))
        if progress["processes"] != self.accelerator.num_processes:
            raise DataError(f"was trained by {progress['processes']} process(es); resume with as many", str(self.last))
        if progress["data"] != self.data:
            cause = "was trained on other content than dataset.train now has; restore the files, or use init_from"
            raise DataError(cause, str(self.last))

    def keep_as_best(self) -> None:
        """Make the model in ``last/`` the best one."""
        with self._writing(self.best):
            draft = folders.draft_of(self.best)
            shutil.copytree(self.last, draft, ignore=shutil.ignore_patterns(_STATE), copy_function=_link_or_copy)
            folders.commit(self.best)

    @contextmanager
    def _writing(self, folder: Path) -> Iterator[None]:
        try:
            yield
        # On a full disk, torch.save raises RuntimeError, safetensors its own error and tokenizers a bare Exception.
        except Exception as error:
            if self.accelerator.is_main_process:
                folders.recover(folder)
            free = shutil.disk_usage(folder.parent).free / 1e9
            raise CorefsysError(
                f"{folder} cannot be written ({str(error)[:200]}); the disk has {free:.1f} GB free. Earlier "
                "checkpoints are intact: make room, then run the same command with resume=true"
            ) from error


def _link_or_copy(source: str, target: str) -> None:
    """Only the weights are large enough to share, and nothing edits them in place."""
    if source.endswith(WEIGHTS):
        try:
            return os.link(source, target)
        except OSError:
            pass
    shutil.copy2(source, target)
