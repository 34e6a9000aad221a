"""Tells someone who trains without a GPU how long it will take."""

from __future__ import annotations

import math
from statistics import median

_WATCHED_STEPS = 20
_WATCHED_SECONDS = 60


class Forecast:
    """The first steps are several times slower than the rest, so it watches up to a minute before it speaks."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self.times: list[float] = []
        self.has_spoken = False

    def after_step(self, seconds: float) -> str | None:
        """The notice, once in a run."""
        if self.has_spoken:
            return None
        self.times.append(seconds)
        count = len(self.times)
        seen_enough = count >= min(_WATCHED_STEPS, self.steps // 10) or sum(self.times) >= _WATCHED_SECONDS
        if count < min(2, self.steps) or not seen_enough:
            return None
        self.has_spoken = True
        total = self.steps * median(self.times[count // 2 :])
        length = f"{total / 3600:.0f} hours" if total > 7200 else f"{math.ceil(total / 60)} minute(s)"
        return (
            f"No GPU: at this speed, {self.steps} steps take about {length}, evaluations aside. "
            "The CPU recipes are +experiment=cpu_small and +experiment=cpu_base."
        )
