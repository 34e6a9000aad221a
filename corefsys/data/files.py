"""Reading and writing documents."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from corefsys.data.document import Document
from corefsys.data.errors import UsageError
from corefsys.data.formats import corefud
from corefsys.data.output import write_text
from corefsys.data.repeats import drop_repeats
from corefsys.data.source import PathLike, Source


@contextmanager
def paused_collector() -> Iterator[None]:
    """Reading makes millions of objects and frees none, so searching them for garbage only doubles the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def read(
    path: PathLike, format: str | None = None, *, encoding: str | None = None, keep_repeats: bool = False
) -> list[Document]:
    """Read the documents of a file, or of standard input for ``-``.

    A span that stands twice in one entity is dropped with a warning, unless ``keep_repeats`` is set.
    """
    _check_format(format)
    with paused_collector():
        documents = corefud.read(Source.open(path, encoding))
        for document in documents:
            document.format = "corefud"
        if not keep_repeats:
            drop_repeats(documents)
    return documents


def write(documents: Document | Iterable[Document], path: PathLike, format: str | None = None) -> None:
    """Write documents to a file, whole or not at all, or to standard output for ``-``."""
    _check_format(format)
    listed = [documents] if isinstance(documents, Document) else list(documents)
    with paused_collector():
        header = corefud.own_header(listed) if format is None else None
        write_text(path, corefud.render(listed, header) if header else corefud.write(listed))


def _check_format(format: str | None) -> None:
    if format not in (None, "corefud"):
        raise UsageError(f"unknown format {format!r}; use corefud")
