"""What decides a score besides the two files."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from corefsys.data.errors import UsageError

MATCHES = ("exact", "partial", "head")
ZERO_METHODS = ("linear", "dependent", "none")


@dataclass(frozen=True, slots=True)
class Settings:
    """``zeros="none"`` removes zero mentions. ``corrected`` mends two faults of the official zero alignment."""

    match: str = "head"
    singletons: bool = False
    zeros: str = "dependent"
    corrected: bool = False

    def __post_init__(self) -> None:
        check_choice("match", self.match, MATCHES)
        check_choice("zero method", self.zeros, ZERO_METHODS)

    @property
    def signature(self) -> str:
        singletons, corrected = ("yes" if flag else "no" for flag in (self.singletons, self.corrected))
        return f"match:{self.match}|singletons:{singletons}|zeros:{self.zeros}|corrected:{corrected}"


def check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; use one of {', '.join(choices)}")
