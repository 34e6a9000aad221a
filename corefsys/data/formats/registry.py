"""The table of formats, and the choice among them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.tool_options import ToolOptions
from corefsys.data.source import PathLike, Source

# Detection goes down this table, so a format stands before any whose test its files would also pass.
_MODULES = {
    "mmax2": "mmax2",
    "webanno-tsv": "webanno",
    "jsonl": "jsonl",
    "conll-2012": "conll2012",
    "ua-exploded": "ua_exploded",
    "corefud-0.1": "corefud_01",
    "ua-compact": "ua_compact",
    "corefud": "corefud",
}
# The formats of annotation tools are only read. A folder of files with the suffix is one corpus.
TOOL_SUFFIXES = {"mmax2": ".mmax", "webanno-tsv": ".tsv"}
# What files are called in the formats that are not CoNLL-U.
WRITTEN_SUFFIXES = {"jsonl": ".jsonl", "conll-2012": ".conll", "ua-exploded": ".conllua"}
SUFFIXES = (".conllu", ".json", ".jsonlines", *WRITTEN_SUFFIXES.values(), *TOOL_SUFFIXES.values())
READABLE = tuple(sorted(_MODULES))
WRITABLE = tuple(name for name in READABLE if name not in TOOL_SUFFIXES)


class Format(Protocol):
    """What the module of a format offers."""

    def detect(self, source: Source) -> bool:
        """Whether the content looks like this format. It is asked of every file, so it must be cheap."""

    def read(self, source: Source) -> list[Document]: ...

    def write(self, documents: Sequence[Document], losses: Losses) -> str:
        """The text of a file. What it cannot hold is counted in ``losses``; the documents stay as they are."""


class ToolFormat(Protocol):
    """What the module of an annotation tool's format offers, besides ``detect``."""

    def read_files(self, name: str, sources: Sequence[Source], options: ToolOptions, strict: bool) -> list[Document]:
        """The harmonised documents of the corpus ``name``, one a source."""


def check_name(name: str | None, known: Sequence[str]) -> None:
    if name in TOOL_SUFFIXES and name not in known:
        raise UsageError(f"{name} is read but not written; use one of {', '.join(known)}")
    if name is not None and name not in known:
        raise UsageError(f"unknown format {name!r}; use one of {', '.join(known)}")


def module(name: str) -> Format:
    return cast(Format, import_module(f"corefsys.data.formats.{_MODULES[name]}"))


def tool_module(name: str) -> ToolFormat:
    return cast(ToolFormat, module(name))


def folder_files(folder: PathLike, format: str) -> list[Path]:
    """The files of a tool's format directly in a folder, with 2 before 10. Hidden ones, like ``._a.mmax``, are not."""
    if not os.path.isdir(folder):
        return []
    paths = (path for path in Path(folder).glob("[!.]*") if path.is_file())
    chosen = [path for path in paths if path.name.lower().removesuffix(".gz").endswith(TOOL_SUFFIXES[format])]
    return sorted(chosen, key=lambda path: (re.sub("[0-9]+", lambda number: number[0].zfill(20), path.name), path))


def is_mmax2_folder(path: PathLike) -> bool:
    """Whether a folder is one corpus, which commands must not take for a folder of corpora."""
    return bool(folder_files(path, "mmax2"))


def detect(source: Source) -> str | None:
    """The name of the format that the content looks like, if any. Plain CoNLL-U counts as ``corefud``."""
    if source.is_folder:
        return next((name for name in TOOL_SUFFIXES if folder_files(source.name, name)), None)
    return next((name for name in _MODULES if module(name).detect(source)), None)
