"""The inputs of a prediction: files in any format, raw text, and folders of either."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from pathlib import Path

from corefsys.data.document import Document
from corefsys.data.errors import DataError
from corefsys.data.files import paused_collector, read, read_source
from corefsys.data.formats import registry
from corefsys.data.source import Source, read_text, source_name
from corefsys.data.text import from_text

logger = logging.getLogger(__name__)

TEXT = "text"


def _suffix(path: str | Path) -> str:
    suffix = Path(str(path).removesuffix(".gz")).suffix.lower()
    # OntoNotes calls its files *.v4_gold_conll.
    return ".conll" if suffix.endswith("_conll") else suffix


def expand_folders(inputs: Sequence[str]) -> list[str]:
    """Replace each folder by the text and corpus files directly in it, and an MMAX2 project by its texts."""
    paths = []
    for name in inputs:
        if name == "-" or not Path(name).is_dir():
            paths.append(name)
            continue
        if texts := registry.folder_files(name, "mmax2"):
            logger.info("%s: is an MMAX2 project, so only its %d .mmax file(s) are read", name, len(texts))
            paths += map(str, texts)
            continue
        entries = sorted(path for path in Path(name).iterdir() if not path.name.startswith("."))
        chosen = [path for path in entries if path.is_file() and _suffix(path) in (".txt", *registry.SUFFIXES)]
        if not chosen:
            raise DataError("holds no .txt, .conllu or other corpus file; name the files themselves", name)
        if skipped := [path.name for path in entries if path not in chosen]:
            logger.warning(
                "%s: skipped %d folder(s) or file(s) of other kinds, such as %s", name, len(skipped), skipped[0]
            )
        paths += map(str, chosen)
    return paths


def read_input(path: str, format: str | None, encoding: str | None, lang: str | None) -> list[Document]:
    """A file that is in no known format is one document of raw text, unless its suffix promises annotation."""
    if format != TEXT and (format or _suffix(path) in registry.SUFFIXES):
        return read(path, format, encoding=encoding)
    text = read_text(path, encoding)
    source = Source.from_text(text, source_name(path))
    detected = None if format else registry.detect(source)
    # Prose may well start with a brace.
    if detected and not (detected == "jsonl" and '"sentences"' not in text):
        with paused_collector():
            return read_source(source)
    document = from_text(text, lang, "stdin" if path == "-" else "_".join(Path(path.removesuffix(".gz")).stem.split()))
    document.file = source.name
    return [document]
