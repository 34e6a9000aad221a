"""Turns SIGTERM and Ctrl-C into a request to stop after the current step."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import torch
from accelerate import Accelerator

from corefsys.data.errors import CorefsysError

_SIGNALS = (signal.SIGTERM, signal.SIGINT)


class Stopped(CorefsysError):
    """The run was told to stop, and has a checkpoint. Its exit status is the one a shell gives for the signal."""

    def __init__(self, number: int, step: int) -> None:
        name = signal.Signals(number).name
        super().__init__(f"stopped by {name} with a checkpoint at step {step}; pass resume=true to go on")
        self.exit_status = 128 + number


class StopRequest:
    def __init__(self) -> None:
        self.number = 0

    @contextmanager
    def listening(self) -> Iterator[None]:
        previous = [signal.signal(number, self._note) for number in _SIGNALS]
        try:
            yield
        finally:
            for number, handler in zip(_SIGNALS, previous, strict=True):
                signal.signal(number, handler)

    def _note(self, number: int, frame: Any) -> None:
        if number == self.number == signal.SIGINT:
            raise KeyboardInterrupt
        self.number = number

    def agreed(self, accelerator: Accelerator) -> int:
        """The signal that any process has received, or 0. Every process must call it at the same point."""
        return int(accelerator.gather(torch.tensor([self.number], device=accelerator.device)).max())
