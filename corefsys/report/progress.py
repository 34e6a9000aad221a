"""Progress bars on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from corefsys.data.errors import printable

_LINE_SECONDS = 30


class Bar:
    """Where standard error is no terminal, as in a cluster's log, a plain line appears twice a minute instead."""

    def __init__(self, title: str, total: int | None, done: int, shown: bool) -> None:
        console = Console(stderr=True)
        self.is_live = shown and console.is_terminal
        self.prints_lines = shown and not console.is_terminal
        self.progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TextColumn("{task.fields[note]}", markup=False),
            TimeRemainingColumn(),
            console=console,
            transient=True,
            redirect_stdout=False,
            speed_estimate_period=600,
        )
        self.task = self.progress.add_task(printable(title), total=total, completed=done, note="")
        self.last_line = time.monotonic()

    def advance(self, units: int, note: str) -> None:
        self.show(int(self.progress.tasks[0].completed) + units, None, note)

    def show(self, done: int, total: int | None, note: str) -> None:
        self.progress.update(self.task, completed=done, total=total, note=note)
        if self.prints_lines and time.monotonic() - self.last_line >= _LINE_SECONDS:
            self.last_line, state = time.monotonic(), self.progress.tasks[0]
            left = f"  {timedelta(seconds=round(state.time_remaining))} left" if state.time_remaining else ""
            print(f"{state.description}  {done}/{state.total or '?'}  {note}{left}", file=sys.stderr, flush=True)


@contextmanager
def progress_bar(title: str, total: int | None, done: int = 0, shown: bool = True) -> Iterator[Bar]:
    bar = Bar(title, total, done, shown)
    with bar.progress if bar.is_live else nullcontext():
        yield bar


@contextmanager
def download_bar() -> Iterator[Callable[[int, int], None]]:
    """Yields a function that takes the bytes received and the bytes expected."""
    with progress_bar("downloading", None) as bar:
        yield lambda done, total: bar.show(done // 1000, total // 1000 or None, "kB")
