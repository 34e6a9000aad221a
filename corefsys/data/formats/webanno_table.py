"""The syntax of WebAnno TSV 3: layers in the header, rows of tokens, and cells with stacked, escaped values."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from corefsys.data.formats.tool_annotation import Token
from corefsys.data.source import Source

FORMAT_LINE = re.compile(r"\s*#FORMAT=WebAnno TSV ?([0-9.]*)")
SPAN, CHAIN, RELATION = "SP", "CH", "RL"
_LAYER = re.compile(r"#T_(SP|CH|RL)=(.*)")
_ADDRESS = re.compile(r"(([0-9]{1,9})-[0-9]{1,9})(\.[0-9]{1,9})?")
_OFFSETS = re.compile(r"([0-9]{1,12})-([0-9]{1,12})")
_ITEM = re.compile(r"(?:\\.?|[^\\|])+")
_NUMBERED = re.compile(r"((?:\\.|[^\\])*?)\[([0-9]{1,9})\]")
_ESCAPE = re.compile(r"\\(->|[\\\[\]|_;*tnr])")
_CONTROLS = {"t": "\t", "n": "\n", "r": "\r"}


@dataclass(frozen=True, slots=True)
class Layer:
    """Each feature has a column, from ``start`` on. A relation layer's last is ``BT_`` and its span layer's name."""

    kind: str
    name: str
    features: tuple[str, ...]
    start: int

    @property
    def short_name(self) -> str:
        return self.name.rpartition(".")[2]

    def cells(self, row: Row) -> dict[str, str]:
        return dict(zip(self.features, row.cells[self.start :], strict=False))


@dataclass(frozen=True, slots=True)
class Row:
    """``token`` is an offset in the text. A row such as ``1-2.1`` is a part of that token."""

    address: str
    token: int
    cells: list[str]
    line: int


@dataclass(slots=True)
class Table:
    source: Source
    layers: list[Layer] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    tokens: list[Token] = field(default_factory=list)
    sentences: dict[int, str] = field(default_factory=dict)


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda match: _CONTROLS.get(match[1], match[1]), text)


def stacked(cell: str) -> list[str]:
    """The items of ``a|b``, still escaped."""
    return [] if cell == "_" else _ITEM.findall(cell)


def value_and_number(item: str) -> tuple[str, int]:
    """``person[3]``. The number is 0 where there is none, and ``*`` is an annotation without this value."""
    value, number = (match[1], int(match[2])) if (match := _NUMBERED.fullmatch(item)) else (item, 0)
    return "" if value in ("*", "_") else unescape(value), number


def read_table(source: Source) -> Table:
    number, first = next(((n, line) for n, line in enumerate(source.lines, 1) if line), (1, ""))
    if not (match := FORMAT_LINE.match(first)) or match[1].partition(".")[0] != "3":
        raise source.error(number, "does not start with '#FORMAT=WebAnno TSV 3'; export it as WebAnno TSV 3.x")
    reader = _TableReader(source)
    for at, line in enumerate(source.lines[number:], number + 1):
        if line.startswith("#"):
            reader.read_comment(line, at)
        elif line:
            reader.read_row(line.split("\t"), at)
    return reader.table


class _TableReader:
    def __init__(self, source: Source) -> None:
        self.source, self.table = source, Table(source)
        self.width = 3
        self.addresses: set[str] = set()
        self.token_address = self.sentence_id = ""
        self.end = -1

    def read_comment(self, line: str, number: int) -> None:
        if line.startswith("#Sentence.id="):
            self.sentence_id = unescape(line.partition("=")[2]).strip()
        elif FORMAT_LINE.match(line) or (self.table.rows and _LAYER.match(line)):
            raise self.source.error(
                number, "a second header starts here; keep one document a file, and give the folder"
            )
        elif match := _LAYER.match(line):
            name, *features = match[2].split("|")
            # A layer without features still has a column.
            layer = Layer(match[1], name, tuple(features or [""]), self.width)
            if layer.kind == RELATION and not layer.features[-1].startswith("BT_"):
                raise self.source.error(number, "this relation layer names no span layer; end the line with |BT_name")
            if layer.kind == CHAIN and not {"referenceType", "referenceRelation"} <= set(features):
                raise self.source.error(number, "a chain layer needs referenceType and referenceRelation; add them")
            self.table.layers.append(layer)
            self.width += len(layer.features)

    def read_row(self, cells: list[str], number: int) -> None:
        if not (address := _ADDRESS.fullmatch(cells[0])) or not (offsets := _OFFSETS.fullmatch((*cells, "")[1])):
            cause = "this is no row of a token; start it like 1-1, 0-4 and the token, with tabs between"
            raise self.source.error(number, cause)
        # Without any layer, the tools still write one empty column.
        if len(cells) != self.width and not (self.width == 3 and cells[3:] == ["_"]):
            cause = f"this row has {len(cells)} columns where the header gives {self.width}; write _ in an empty one"
            raise self.source.error(number, cause)
        if address[0] in self.addresses:
            raise self.source.error(number, f"the token number {address[0]} is used twice; give each row its own")
        self.addresses.add(address[0])
        tokens = self.table.tokens
        if not address[3]:
            if address[2] != self.token_address.partition("-")[0]:
                self.table.sentences[len(tokens)], self.sentence_id = self.sentence_id, ""
            if int(offsets[1]) == self.end:
                tokens[-1].space_after = False
            tokens.append(Token(unescape(cells[2]), number))
            self.token_address, self.end = address[0], int(offsets[2])
        elif address[1] != self.token_address:
            raise self.source.error(
                number, f"the part {address[0]} does not follow its token; put it after {address[1]}"
            )
        self.table.rows.append(Row(address[0], len(tokens) - 1, cells, number))
