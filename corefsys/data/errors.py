"""The errors that corefsys shows to users without a traceback."""

from __future__ import annotations

import re

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out control characters, so that text from a file cannot steer the terminal that shows it."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def location(file: str, line: int | None) -> str:
    """``file:line``, or the file alone where no line is known."""
    return f"{file}:{line}" if line else file


class CorefsysError(Exception):
    """A failure that the user can act on. The message gives the cause and the way out."""

    exit_status = 1


class UsageError(CorefsysError, ValueError):
    """Options that are wrong, or wrong together."""

    exit_status = 2


class DataError(CorefsysError, ValueError):
    """Bad data, shown as ``file:line: cause``."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        if self.file is None:
            return self.cause
        return f"{location(self.file, self.line)}: {self.cause}"
