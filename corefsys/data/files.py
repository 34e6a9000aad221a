"""Reading and writing documents."""

from __future__ import annotations

import gc
import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.formats import corefud, registry
from corefsys.data.formats.fitting import has_exploded_layers, restore_types
from corefsys.data.formats.losses import Losses
from corefsys.data.formats.tool_options import Patterns, ToolOptions
from corefsys.data.output import write_text
from corefsys.data.repeats import drop_repeats
from corefsys.data.source import PathLike, Source

logger = logging.getLogger(__name__)

# One reader serves both.
_BRACKET_FORMATS = {"corefud", "ua-compact"}
_CONLLU_FORMATS = {*_BRACKET_FORMATS, "corefud-0.1"}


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
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    keep_repeats: bool = False,
    strict: bool = False,
    level: str | None = None,
    sentence_level: str | None = None,
    set_attribute: str | None = None,
    pointer_attribute: str | None = None,
    min_attribute: str | None = None,
    type_attribute: str | None = None,
    relation_attribute: str | None = None,
    identity: Patterns = None,
    bridging: Patterns = None,
    split: Patterns = None,
) -> list[Document]:
    """Read the documents of a file, or of standard input for ``-``. The format is detected unless it is named.

    A span that stands twice in one entity is dropped with a warning, unless ``keep_repeats`` is set.

    MMAX2 and WebAnno TSV may also be a folder, and are harmonised: ``strict`` refuses a repair that loses annotation.
    The other arguments are for them alone, and mean what the options of ``corefsys convert`` do.
    """
    registry.check_name(format, registry.READABLE)
    options = ToolOptions(
        level=level,
        sentence_level=sentence_level,
        set_attribute=set_attribute,
        pointer_attribute=pointer_attribute,
        min_attribute=min_attribute,
        type_attribute=type_attribute,
        relation_attribute=relation_attribute,
        identity=identity,
        bridging=bridging,
        split=split,
    )
    with paused_collector():
        source = Source.open(path, encoding)
        return read_source(source, format, keep_repeats=keep_repeats, options=options, strict=strict)


def read_source(
    source: Source,
    format: str | None = None,
    *,
    keep_repeats: bool = False,
    options: ToolOptions | None = None,
    strict: bool = False,
) -> list[Document]:
    """:func:`read` for lines that are in memory already."""
    registry.check_name(format, registry.READABLE)
    options = options or ToolOptions()
    detected = registry.detect(source)
    # What looks like nothing is most likely damaged CoNLL-U, whose reader can say where the damage is.
    name = format or detected or ("mmax2" if source.name.endswith(".mmax") else "corefud")
    if source.is_folder or name in registry.TOOL_SUFFIXES or detected in registry.TOOL_SUFFIXES:
        sources = _tool_sources(source, name, detected)
        documents = registry.tool_module(name).read_files(source.name, sources, options, strict)
    else:
        options.refuse(source.name, name)
        if detected in (None, name) or {detected, name} == _BRACKET_FORMATS:
            documents = registry.module(name).read(source)
        else:
            documents = _read_against_detection(source, name, str(detected))
    for document in documents:
        document.format = name
    if not keep_repeats:
        drop_repeats(documents)
    return documents


def _mismatch(name: str, detected: str) -> str:
    return f"looks like {detected}, not {name}; leave the format to be detected, or name {detected}"


def _tool_sources(source: Source, name: str, detected: str | None) -> list[Source]:
    """The file itself, or the files of the folder."""
    if source.is_folder and name in registry.TOOL_SUFFIXES and (paths := registry.folder_files(source.name, name)):
        return [Source.open(path, source.encoding) for path in paths]
    if detected not in (None, name):
        raise source.error(None, _mismatch(name, str(detected)))
    if source.is_folder:
        raise source.error(None, "cannot be read: it is a folder without .mmax or .tsv files; name a file in it")
    return [source]


def _read_against_detection(source: Source, name: str, detected: str) -> list[Document]:
    """Believe the user if the named format finds entities, or if the file is CoNLL-U without any."""
    mismatch = _mismatch(name, detected)
    try:
        documents = registry.module(name).read(replace(source, problems=None))
    except DataError as error:
        raise source.error(error.line, f"{mismatch} (as {name}: {error.cause})") from None
    if not _has_entities(documents) and (
        not {name, detected} <= _CONLLU_FORMATS or _has_entities(registry.module(detected).read(source))
    ):
        raise source.error(None, mismatch)
    return documents


def _has_entities(documents: Iterable[Document]) -> bool:
    return any(document.entities for document in documents)


def write(
    documents: Document | Iterable[Document], path: PathLike, format: str | None = None, *, strict: bool = False
) -> None:
    """Write documents to a file, whole or not at all, or to standard output for ``-``.

    Without ``format``, documents read from CorefUD or compact Universal Anaphora keep their notation, and all others
    become CorefUD. What the format cannot hold is dropped with a warning or, if ``strict`` is set, refused.
    """
    registry.check_name(format, registry.WRITABLE)
    listed = [documents] if isinstance(documents, Document) else list(documents)
    losses = Losses()
    with paused_collector():
        text = _render(listed, format, losses)
    name = "<stdout>" if path == "-" else os.fspath(path)
    if losses and strict:
        advice = "choose another format, or leave out --strict to drop them"
        raise DataError(f"not written, since {format or 'corefud'} cannot hold: {losses}; {advice}", name)
    write_text(path, text)
    if losses:
        logger.warning("%s: dropped what %s cannot hold: %s", name, format or "corefud", losses)


def _render(documents: list[Document], format: str | None, losses: Losses) -> str:
    if format is None and all(
        document.format in (None, *_BRACKET_FORMATS) and not has_exploded_layers(document) for document in documents
    ):
        return corefud.write_as_read(documents)
    if format is None or format == "corefud":
        return corefud.write(documents, losses)
    return registry.module(format).write([restore_types(document) for document in documents], losses)
