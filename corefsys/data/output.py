"""Output that appears whole or not at all."""

from __future__ import annotations

import gzip
import os
import shutil
import sys
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path

from corefsys.data.errors import DataError, UsageError
from corefsys.data.source import PathLike


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8 to a file (gzipped if it ends in ``.gz``), or to standard output for ``-``."""
    try:
        data = text.encode("utf-8")
    except UnicodeEncodeError as error:
        cause = f"the text holds the lone surrogate {text[error.start]!r}, which UTF-8 cannot store; remove it"
        raise DataError(cause, os.fspath(path)) from None
    write_bytes(path, gzip.compress(data, mtime=0) if os.fspath(path).endswith(".gz") else data)


def write_bytes(path: PathLike, data: bytes) -> None:
    """Write beside ``path``, then rename. Missing folders are made."""
    if path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # Renaming over /dev/null or a pipe would replace it.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise DataError(f"cannot be written ({error.strerror})", os.fspath(path)) from None


def _replace(target: Path, data: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def protect_inputs(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse an output path that is one of the inputs. Commands skip this under ``--overwrite``."""
    if output == "-" or not os.path.exists(output):
        return
    for path in inputs:
        if path != "-" and os.path.exists(path) and os.path.samefile(path, output):
            raise UsageError(f"{output} is also an input; choose another output, or pass --overwrite to replace it")


def output_targets(inputs: Sequence[str], output: str, suffix: str = ".conllu") -> dict[str, list[str]]:
    """Each output file with the inputs that go into it: all in one file, or one each in a folder."""
    is_folder = output.endswith("/") or Path(output).is_dir() or (len(inputs) > 1 and not Path(output).suffix)
    if output == "-" or not is_folder:
        return {output: list(inputs)}
    targets: dict[str, list[str]] = {}
    for path in inputs:
        stem = "stdin" if path == "-" else Path(path.removesuffix(".gz")).stem
        target = str(Path(output, stem + suffix))
        if target in targets:
            raise UsageError(f"{targets[target][0]} and {path} would both be written to {target}; rename one")
        targets[target] = [path]
    return targets
