"""The table of formats, and the choice among them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import Protocol, cast

from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.formats.losses import Losses
from corefsys.data.source import Source

# Detection goes down this table, so a format stands before any whose test its files would also pass.
_MODULES = {
    "jsonl": "jsonl",
    "conll-2012": "conll2012",
    "ua-exploded": "ua_exploded",
    "corefud-0.1": "corefud_01",
    "ua-compact": "ua_compact",
    "corefud": "corefud",
}
READABLE = tuple(sorted(_MODULES))
WRITABLE = READABLE


class Format(Protocol):
    """What the module of a format offers."""

    def detect(self, source: Source) -> bool:
        """Whether the content looks like this format. It is asked of every file, so it must be cheap."""

    def read(self, source: Source) -> list[Document]: ...

    def write(self, documents: Sequence[Document], losses: Losses) -> str:
        """The text of a file. What it cannot hold is counted in ``losses``; the documents stay as they are."""


def check_name(name: str | None, known: Sequence[str]) -> None:
    if name is not None and name not in known:
        raise UsageError(f"unknown format {name!r}; use one of {', '.join(known)}")


def module(name: str) -> Format:
    return cast(Format, import_module(f"corefsys.data.formats.{_MODULES[name]}"))


def detect(source: Source) -> str | None:
    """The name of the format that the content looks like, if any. Plain CoNLL-U counts as ``corefud``."""
    return next((name for name in _MODULES if module(name).detect(source)), None)
