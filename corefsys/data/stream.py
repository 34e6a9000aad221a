"""Reads a large CorefUD file a few documents at a time, so that memory does not grow with the corpus."""

from __future__ import annotations

import gzip
import os
import zlib
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path

from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.files import paused_collector, read, read_source
from corefsys.data.repeats import drop_repeats
from corefsys.data.source import Source

PART_BYTES = 4_000_000
_HEADER = b"# global.Entity = eid"


def read_in_parts(path: Path, encoding: str | None = None, keep_repeats: bool = False) -> Iterator[Document]:
    """The documents that ``read`` gives. Small files, and those in other formats or encodings, are read whole."""
    done = 0
    if encoding is None and _is_large_corefud(path):
        try:
            for text, lines_before in _parts(path):
                documents = _read_part(text, os.fspath(path), lines_before, keep_repeats)
                done += len(documents)
                yield from documents
            return
        except (DataError, UnicodeDecodeError, OSError, EOFError, zlib.error):
            # Reading the file whole names the fault as every other command does.
            pass
    yield from read(path, encoding=encoding, keep_repeats=keep_repeats)[done:]


def _open(path: Path) -> gzip.GzipFile | BufferedReader:
    return gzip.GzipFile(path) if path.suffix == ".gz" else path.open("rb")


def _is_large_corefud(path: Path) -> bool:
    try:
        with _open(path) as file:
            start = file.read(PART_BYTES)
    except (OSError, EOFError, zlib.error):
        return False
    return len(start) == PART_BYTES and b"\n" + _HEADER in start


def _parts(path: Path) -> Iterator[tuple[str, int]]:
    """Runs of whole documents, each after the header in force, and the number to add to their line numbers."""
    lines: list[bytes] = []
    header = b""
    size = lines_before = 0
    with _open(path) as file:
        for number, line in enumerate(file):
            if size >= PART_BYTES and line.startswith(b"# newdoc") and not lines[-1].strip():
                yield b"".join(lines).decode("utf-8-sig"), lines_before
                lines, size, lines_before = [header], 0, number - 1
            elif line.startswith(b"# global.Entity"):
                header = line
            lines.append(line)
            size += len(line)
    yield b"".join(lines).decode("utf-8-sig"), lines_before


def _read_part(text: str, name: str, lines_before: int, keep_repeats: bool) -> list[Document]:
    source = Source.from_text(text, name)
    source.lines_before = lines_before
    with paused_collector():
        documents = read_source(source, keep_repeats=True)
    if not keep_repeats:
        drop_repeats(documents)
    return documents
