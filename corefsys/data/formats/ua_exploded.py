"""Exploded Universal Anaphora (CoNLL-UA): CoNLL-U with a further column for each layer of anaphora.

Entities, and the mentions of each, are read in the order of their first opening brackets, as the UA scorer lists them.
"""

from __future__ import annotations

from corefsys.data.document import Document
from corefsys.data.formats.ua_cells import split_columns
from corefsys.data.formats.ua_exploded_reader import COLUMNS_LINE, ExplodedReader
from corefsys.data.formats.ua_exploded_writer import write
from corefsys.data.source import Source

__all__ = ["detect", "read", "read_deixis", "write"]


def detect(source: Source) -> bool:
    """The file names an IDENTITY column, or has that column without naming it."""
    for line in source.lines:
        if (match := COLUMNS_LINE.match(line)) and "IDENTITY" in match[1].upper().split():
            return True
        if line and line[0] != "#":
            return line.count("\t") != 9 and _is_word_line(line) and _has_identity_column(source)
    return False


def _is_word_line(line: str) -> bool:
    columns = split_columns(line)
    return len(columns) > 10 and columns[0][:1].isdecimal()


def _has_identity_column(source: Source) -> bool:
    lines = [line for line in source.lines if line and line[0] != "#"]
    if any("(EntityI" in line for line in lines):
        return True
    return all(set(columns[10:13]) == {"_"} and "Entity=" not in columns[9] for columns in map(split_columns, lines))


def read(source: Source) -> list[Document]:
    return ExplodedReader(source).read()


def read_deixis(source: Source) -> list[Document]:
    """Words and ``Document.deixis`` alone. A fault in another layer does not keep deixis from being scored."""
    return ExplodedReader(source, deixis_only=True).read()
