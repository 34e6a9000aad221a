"""Records a run's losses and dev scores: in ``metrics.json`` and a plot always, and in wandb if asked."""

from __future__ import annotations

import json
import uuid
from dataclasses import asdict
from pathlib import Path
from typing import Any

from accelerate import Accelerator

from corefsys.data.errors import DataError
from corefsys.data.output import write_bytes, write_text
from corefsys.report.plot import training_plot
from corefsys.training.config import Config

FORMAT_VERSION = 1


class History:
    """Every process keeps it, and the main one writes it."""

    def __init__(self, config: Config, accelerator: Accelerator) -> None:
        self.config = config
        self.accelerator = accelerator
        self.folder = Path(config.output_dir)
        self.run_id = uuid.uuid4().hex[:12]
        self.losses: list[dict[str, Any]] = []
        self.evaluations: list[dict[str, Any]] = []

    def start(self, step: int) -> None:
        """Take over what was recorded up to a checkpoint's step. The steps after it will be run again."""
        path = self.folder / "metrics.json"
        if step and path.exists():
            try:
                stored = json.loads(path.read_bytes())
                self.run_id = stored["run_id"]
                self.losses = [entry for entry in stored["losses"] if entry["step"] <= step]
                self.evaluations = [entry for entry in stored["evaluations"] if entry["step"] <= step]
            except (ValueError, KeyError, TypeError) as error:
                raise DataError(f"is damaged ({error}); remove it to resume without it", str(path)) from None
        if (wandb := self.config.wandb).mode != "disabled":
            options = {"mode": wandb.mode, "entity": wandb.entity, "name": wandb.name, "dir": str(self.folder)}
            options |= {"id": self.run_id, "resume": "allow" if wandb.mode == "online" else None}
            self.accelerator.init_trackers(
                wandb.project, init_kwargs={"wandb": {**options, "config": asdict(self.config)}}
            )

    @property
    def best(self) -> dict[str, Any] | None:
        """The evaluation with the best macro-average; of equal ones the latest, which has trained longest."""
        select = self.config.train.select
        return max(reversed(self.evaluations), key=lambda entry: entry["average"][select], default=None)

    def add_loss(self, step: int, values: dict[str, float]) -> None:
        self.losses.append({"step": step, **values})
        self.accelerator.log({f"train/{name}": value for name, value in values.items()}, step)

    def add_evaluation(self, entry: dict[str, Any]) -> None:
        self.evaluations.append(entry)
        groups = {**entry["corpora"], "average": entry["average"]}
        values = {f"dev/{group}/{name}": value for group, scores in groups.items() for name, value in scores.items()}
        self.accelerator.log(values, entry["step"])

    def write(self) -> None:
        if not self.accelerator.is_main_process:
            return
        content = {
            "format_version": FORMAT_VERSION,
            "run_id": self.run_id,
            "select": self.config.train.select,
            "best": self.best,
            "evaluations": self.evaluations,
            "losses": self.losses,
        }
        write_text(self.folder / "metrics.json", json.dumps(content, indent=1) + "\n")

    def plot(self) -> None:
        if self.accelerator.is_main_process:
            write_bytes(self.folder / "metrics.png", training_plot(self.losses, self.evaluations))
