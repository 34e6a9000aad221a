"""A progress bar on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

from corefsys.data.errors import printable

_LINE_SECONDS = 30

Advance = Callable[[int, str], None]
"""Takes the units done since the last call, and a note to show."""


@contextmanager
def progress_bar(title: str, total: int, done: int = 0, shown: bool = True) -> Iterator[Advance]:
    """Where standard error is no terminal, as in a cluster's log, a plain line appears twice a minute instead."""
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        TimeRemainingColumn(),
    )
    live = shown and console.is_terminal
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, speed_estimate_period=600)
    task = bar.add_task(printable(title), total=total, completed=done, note="")
    last_line = time.monotonic()

    def advance(units: int, note: str) -> None:
        nonlocal last_line
        bar.update(task, advance=units, note=note)
        if shown and not live and time.monotonic() - last_line >= _LINE_SECONDS:
            last_line, state = time.monotonic(), bar.tasks[0]
            left = f"{timedelta(seconds=round(state.time_remaining))} left" if state.time_remaining else ""
            parts = (state.description, f"{state.completed:.0f}/{total}", note, left)
            print("  ".join(filter(None, parts)), file=sys.stderr, flush=True)

    if live:
        with bar:
            yield advance
    else:
        yield advance
