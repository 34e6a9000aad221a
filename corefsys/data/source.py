"""The one place where input bytes become lines of text."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from corefsys.data import limits
from corefsys.data.errors import DataError, UsageError

PathLike = str | os.PathLike[str]

# The UTF-32 marks come first because the little-endian one starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PIECE_BYTES = 16_384
_XML_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.:-]*)["']""")
_LONG_LINE = "this line is longer than the limit of 1 MB; check that the file has its line ends"


@dataclass(slots=True)
class Source:
    """A named input, as lines without line ends or trailing spaces. Line ``n`` is ``lines[n - 1]``."""

    name: str
    lines: list[str]
    problems: list[DataError] | None = None
    """Set it to a list to collect the faults that a reader can get past, instead of stopping at the first."""
    padded: dict[int, str] = field(default_factory=dict)
    """The lines that ended in spaces, as they came, by line number."""
    encoding: str | None = None
    """The one that the user named, for the further files of a project."""
    is_folder: bool = False
    lines_before: int = 0
    """Where this is a later part of a CoNLL-U file: what its reader adds to each line number."""

    @classmethod
    def open(cls, path: PathLike, encoding: str | None = None) -> Source:
        """Read a file, or standard input for ``-``. A folder has no lines: its reader opens the files in it."""
        if path != "-" and os.path.isdir(path):
            return cls(source_name(path), [], encoding=encoding, is_folder=True)
        name, data = source_name(path), _read_bytes(path)
        is_marked = data.startswith(codecs.BOM_UTF8) or _XML_ENCODING.match(data)
        if encoding is None and b"\r" not in data and b"\0" not in data and not is_marked:
            # Anything but UTF-8 is left to the general way, which can say where it goes wrong.
            with suppress(UnicodeDecodeError):
                return cls._from_pieces(_decode_pieces(data), name)
        source = cls.from_text(_decode(data, name, encoding), name)
        source.encoding = encoding
        return source

    @classmethod
    def from_text(cls, text: str, name: str = "<text>") -> Source:
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return cls._from_pieces([text], name)

    @classmethod
    def _from_pieces(cls, pieces: Iterable[str], name: str) -> Source:
        """Each piece but the first starts with the line end before it."""
        source = cls(name, [])
        for piece in pieces:
            # Files joined with `cat` keep a byte-order mark at each seam.
            # Not splitlines(): a form may hold U+2028 or U+0085.
            raw = piece.replace("\n\ufeff#", "\n#").split("\n")[bool(source.lines) :]
            lines = [line.rstrip(" \t") for line in raw]
            first = len(source.lines) + 1
            if len(piece) > limits.LINE_LENGTH and max(map(len, lines)) > limits.LINE_LENGTH:
                number = next(n for n, line in enumerate(lines, first) if len(line) > limits.LINE_LENGTH)
                raise DataError(_LONG_LINE, name, number)
            if lines != raw:
                source.padded |= {n: line for n, line in enumerate(raw, first) if line != lines[n - first]}
            source.lines += lines
        return source

    def error(self, line: int | None, cause: str) -> DataError:
        """A fault that a reader cannot get past, for it to raise."""
        return DataError(cause, self.name, line)

    def report(self, line: int | None, cause: str) -> None:
        """Raise a fault, or note it and return if faults are being collected."""
        if self.problems is None:
            raise self.error(line, cause)
        self.problems.append(self.error(line, cause))


def source_name(path: PathLike) -> str:
    return "<stdin>" if path == "-" else os.fspath(path)


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """The decoded content of a plain or gzipped file, with its line ends as they are."""
    return _decode(_read_bytes(path), source_name(path), encoding)


def _read_bytes(path: PathLike) -> bytes:
    name = source_name(path)
    try:
        if path == "-":
            data = sys.stdin.buffer.read()
        else:
            with open(path, "rb") as file:
                data = file.read()
    except OSError as error:
        raise DataError(f"cannot be read ({error.strerror}); check the path", name) from None
    return _unpack(data, name) if data.startswith(b"\x1f\x8b") else data


def _decode_pieces(data: bytes) -> Iterator[str]:
    """UTF-8, cut before line ends. As one string, a corpus with a single emoji would take four bytes a character."""
    start = 0
    while (end := data.find(b"\n", start + _PIECE_BYTES)) >= 0:
        yield data[start:end].decode()
        start = end
    yield data[start:].decode()


def _unpack(data: bytes, name: str) -> bytes:
    unpacked = bytearray()
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            # Four bytes a character, so that a block without a line end is over the limit in any encoding.
            while block := file.read(4 * limits.LINE_LENGTH):
                if len(block) == 4 * limits.LINE_LENGTH and b"\n" not in block and b"\r" not in block:
                    raise DataError(_LONG_LINE, name, unpacked.count(b"\n") + 1)
                unpacked += block
                if len(unpacked) > limits.UNPACKED_BYTES:
                    raise DataError("unpacks to more than the limit of 20 GB; split it", name)
    except (OSError, EOFError, zlib.error) as error:
        raise DataError(f"is a damaged gzip file ({error}); get or pack it again", name) from None
    return bytes(unpacked)


def _declared_encoding(data: bytes, name: str) -> str:
    """The encoding in an XML declaration, or else UTF-8."""
    if not (match := _XML_ENCODING.match(data)):
        return "utf-8"
    declared = match[1].decode()
    try:
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says: an editor has saved it anew.
        return declared if "<?xml".encode(declared) == b"<?xml" else "utf-8"
    except (LookupError, UnicodeError):
        raise DataError(
            f"declares the unknown encoding {declared!r}; name the right one with --encoding", name, 1
        ) from None


def _decode(data: bytes, name: str, encoding: str | None) -> str:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _declared_encoding(data, name)
    advice = "name the file's encoding with --encoding, or save it as UTF-8"
    try:
        text = data.decode(codec)
    except LookupError:
        raise UsageError(f"unknown encoding {codec!r}; use a name such as cp1250, latin-1 or utf-16-le") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(codec, "replace").count("\n") + 1
        byte = error.object[error.start]
        raise DataError(
            f"byte 0x{byte:02X} is not {codec.removesuffix('-sig').upper()}; {advice}", name, line
        ) from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DataError(f"holds a NUL byte, so it is binary, or UTF-16 without a mark; {advice}", name, line)
    return text.removeprefix("\ufeff")
