"""A text as an annotation tool has it, before it is harmonised, and the count of what had to change."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field


@dataclass(slots=True)
class Token:
    form: str
    line: int
    space_after: bool = True


@dataclass(eq=False, slots=True)
class Markable:
    """``span`` and ``minimal`` are sorted offsets of tokens. Markables with one ``group`` are one entity."""

    span: tuple[int, ...]
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    minimal: tuple[int, ...] = ()
    group: str | None = None


@dataclass(frozen=True, slots=True)
class Link:
    anaphor: Markable
    antecedent: Markable
    relation: str
    line: int


@dataclass(slots=True)
class AnnotatedText:
    """``file`` holds the tokens and ``markable_file`` the rest. ``sentences`` maps first tokens to ids, if any."""

    name: str
    file: str
    markable_file: str
    tokens: list[Token] = field(default_factory=list)
    sentences: dict[int, str] = field(default_factory=dict)
    markables: list[Markable] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    type_attribute: str | None = None


class Repairs:
    """How often each repair was made, and where first. Name one in the plural, with what was done."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        self.places: dict[str, str] = {}
        self.lossy: set[str] = set()

    def add(self, what: str, file: str, line: int | None = None) -> None:
        self.counts[what] += 1
        self.places.setdefault(what, f"{file}:{line}" if line else file)

    def drop(self, what: str, file: str, line: int | None = None) -> None:
        """Count a repair that loses annotation."""
        self.add(what, file, line)
        self.lossy.add(what)

    def describe(self, what: str) -> str:
        return f"{what} ({self.counts[what]}, first at {self.places[what]})"
