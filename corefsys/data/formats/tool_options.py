"""What users can tell the readers of annotation tools' files."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields
from fnmatch import fnmatchcase
from typing import Literal

from corefsys.data.errors import UsageError

Meaning = Literal["identity", "bridging", "split"]
Patterns = str | Sequence[str] | None

MMAX2_ONLY = ("sentence_level", "set_attribute", "pointer_attribute", "min_attribute")
# GUM's bridge:aggr is a split antecedent, so splits are tried first.
_USUAL: dict[Meaning, tuple[str, ...]] = {
    "split": ("bridge:aggr", "split*", "multiple_*antecedent*"),
    "bridging": ("*bridg*", "related_*"),
}


@dataclass(frozen=True, slots=True)
class ToolOptions:
    """The names that a project uses; None finds the usual one. The last three are patterns of relation types."""

    level: str | None = None
    sentence_level: str | None = None
    set_attribute: str | None = None
    pointer_attribute: str | None = None
    min_attribute: str | None = None
    type_attribute: str | None = None
    relation_attribute: str | None = None
    identity: Patterns = None
    bridging: Patterns = None
    split: Patterns = None

    def refuse(self, file: str, format: str, names: Collection[str] | None = None) -> None:
        """Raise if any of ``names``, or without them any option, is given: it would do nothing."""
        for name in names or [field.name for field in fields(self)]:
            if getattr(self, name) is not None:
                raise UsageError(f"{file} is {format}, for which {flag(name)} means nothing; leave it out")

    def patterns(self, meaning: Meaning) -> list[str]:
        given = getattr(self, meaning) or ()
        pieces = (piece for item in ([given] if isinstance(given, str) else given) for piece in item.split(","))
        return [piece.strip() for piece in pieces if piece.strip()]

    def named_meaning(self, relation: str) -> Meaning | None:
        """What the options, or else the usual names, make of a relation type. A whole name beats a pattern."""
        given: dict[Meaning, Sequence[str]] = {key: self.patterns(key) for key in ("split", "bridging", "identity")}
        exact = (meaning for meaning, patterns in given.items() if relation in patterns)
        near = (key for table in (given, _USUAL) for key, patterns in table.items() if matches(relation, patterns))
        return next(exact, None) or next(near, None)

    def meaning(self, relation: str) -> Meaning | None:
        """Any other type means identity, unless the identity types are listed."""
        return self.named_meaning(relation) or ("identity" if self.identity is None else None)


def matches(name: str, patterns: Iterable[str]) -> bool:
    return any(name == pattern or fnmatchcase(name.lower(), pattern.lower()) for pattern in patterns)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def choose(
    file: str, option: str, given: str | None, present: Collection[str], likely: Collection[str], usual: Sequence[str]
) -> str | None:
    """The name that is given, or the only ``likely`` one, or the only one of those that matches ``usual``."""
    what = option.replace("_", " ")
    if given is not None:
        if given not in present:
            known = ", ".join(sorted(present)) or "none"
            raise UsageError(f"{file}: has no {what} {given!r}; give {flag(option)} one that it has: {known}")
        return given
    candidates = sorted([name for name in likely if matches(name, usual)] or likely)
    if len(candidates) > 1:
        raise UsageError(f"{file}: the {what} could be {' or '.join(candidates)}; name it with convert {flag(option)}")
    return candidates[0] if candidates else None
