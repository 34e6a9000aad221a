"""``metrics.json``: the losses and dev scores of a run."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from corefsys.data.errors import DataError
from corefsys.data.output import write_text

FORMAT_VERSION = 1


class History:
    def __init__(self, output_dir: Path, select: str) -> None:
        self.path = output_dir / "metrics.json"
        self.select = select
        self.losses: list[dict[str, Any]] = []
        self.evaluations: list[dict[str, Any]] = []

    def restore(self, step: int) -> None:
        """Take over what was recorded up to a checkpoint's step. The steps after it will be run again."""
        if not self.path.exists():
            return
        try:
            stored = json.loads(self.path.read_bytes())
            self.losses = [entry for entry in stored["losses"] if entry["step"] <= step]
            self.evaluations = [entry for entry in stored["evaluations"] if entry["step"] <= step]
        except (ValueError, KeyError, TypeError) as error:
            raise DataError(f"is damaged ({error}); remove it to resume without it", str(self.path)) from None

    @property
    def best(self) -> dict[str, Any] | None:
        """The evaluation with the best macro-average; of equal ones the latest, which has trained longest."""
        return max(reversed(self.evaluations), key=lambda entry: entry["average"][self.select], default=None)

    def write(self) -> None:
        content = {
            "format_version": FORMAT_VERSION,
            "select": self.select,
            "best": self.best,
            "evaluations": self.evaluations,
            "losses": self.losses,
        }
        write_text(self.path, json.dumps(content, indent=1) + "\n")
