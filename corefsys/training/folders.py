"""Replaces a folder as a whole, so that a kill at any moment leaves the old one or the new one."""

from __future__ import annotations

import os
import shutil
from pathlib import Path


def draft_of(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.new")


def _previous(folder: Path) -> Path:
    return folder.with_name(f".{folder.name}.old")


def commit(folder: Path) -> None:
    """Put the finished draft in the folder's place."""
    for path in draft_of(folder).rglob("*"):
        if path.is_file():
            with path.open("rb+") as file:
                os.fsync(file.fileno())
    if folder.exists():
        folder.rename(_previous(folder))
    draft_of(folder).rename(folder)
    shutil.rmtree(_previous(folder), ignore_errors=True)


def recover(folder: Path) -> None:
    """Clear up after a kill or a failure. Between the two renames of a commit, the old folder is the one to trust."""
    if _previous(folder).exists() and not folder.exists():
        _previous(folder).rename(folder)
    for leftover in (_previous(folder), draft_of(folder)):
        shutil.rmtree(leftover, ignore_errors=True)
