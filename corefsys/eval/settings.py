"""What decides a score besides the two files."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from corefsys.data.errors import UsageError

MATCHES = ("exact", "partial", "head", "craft")
ZERO_METHODS = ("linear", "dependent", "none")


@dataclass(frozen=True, slots=True)
class Settings:
    """``zeros="none"`` removes zero mentions. ``corrected`` mends the faults that shape the official numbers.

    ``only_split_antecedents`` needs ``split_antecedents``, which needs ``singletons``. ``deixis`` scores the discourse
    deixis layer in place of identity. ``remove_nested`` drops mentions that lie inside another of their entity.
    """

    match: str = "head"
    singletons: bool = False
    zeros: str = "dependent"
    corrected: bool = False
    split_antecedents: bool = False
    only_split_antecedents: bool = False
    deixis: bool = False
    remove_nested: bool = False

    def __post_init__(self) -> None:
        check_choice("match", self.match, MATCHES)
        check_choice("zero method", self.zeros, ZERO_METHODS)
        if self.only_split_antecedents > self.split_antecedents or self.split_antecedents > self.singletons:
            raise UsageError("only_split_antecedents needs split_antecedents, which needs singletons; turn them on")

    @property
    def signature(self) -> str:
        singletons, corrected = ("yes" if flag else "no" for flag in (self.singletons, self.corrected))
        further = {
            "split:only" if self.only_split_antecedents else "split:yes": self.split_antecedents,
            "layer:deixis": self.deixis,
            "nested:no": self.remove_nested,
        }
        usual = f"match:{self.match}|singletons:{singletons}|zeros:{self.zeros}|corrected:{corrected}"
        return "|".join([usual, *(text for text, is_on in further.items() if is_on)])


def check_choice(what: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise UsageError(f"unknown {what} {value!r}; use one of {', '.join(choices)}")
