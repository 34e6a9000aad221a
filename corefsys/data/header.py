"""The ``# global.Entity`` header: which fields an opening bracket holds, and how their values are escaped."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import unquote

MINIMAL_SPAN = "minspan"
ENTITY_TYPES = ("abstract", "animal", "event", "number", "object", "organization", "other", "person", "place", "plant",
                "substance", "time")  # fmt: skip

# Universal Anaphora spells three of CorefUD's fields differently.
_SYNONYMS = {"GRP": "eid", "entity": "etype", "MIN": MINIMAL_SPAN}
_STRUCTURAL = ("eid", "etype", "head", "other")
_UNSAFE = re.compile(r"[-()\[\]|=%&\s\x00-\x1f]")
_UNSAFE_IN_OTHER = re.compile(_UNSAFE.pattern + "|,")


def _percent(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode())


def escape(value: str) -> str:
    """Without this, ``Spider-Man`` would be two fields."""
    return _UNSAFE.sub(_percent, value)


def unescape(value: str) -> str:
    return unquote(value.replace("&#45;", "-"))


@dataclass(frozen=True)
class Header:
    """The field names of a file's brackets. ``declared`` is false where they were inferred from the brackets."""

    fields: tuple[str, ...]
    declared: bool = True

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The fields under their CorefUD names."""
        return tuple(_SYNONYMS.get(field, field) for field in self.fields)

    @property
    def is_standard(self) -> bool:
        """Whether the official validator accepts it."""
        plain = all(re.fullmatch("[a-z]+", field) for field in self.fields)
        return self.declared and plain and self.fields[:3] == _STRUCTURAL[:3] and "other" not in self.fields[4:]

    @property
    def comment(self) -> str:
        return f"# global.Entity = {'-'.join(self.fields)}"

    def index(self, name: str) -> int | None:
        return self.names.index(name) if name in self.names else None

    def holds(self, attribute: str) -> bool:
        return "other" in self.names or self._has_own_field(attribute)

    def _has_own_field(self, attribute: str) -> bool:
        return attribute in self.names and attribute not in _STRUCTURAL

    def decode(self, values: Sequence[str]) -> dict[str, str]:
        """A bracket's attributes: its fields other than id, type and head, and the items of ``other``."""
        attributes: dict[str, str] = {}
        for name, value in zip(self.names, values, strict=False):
            if value and name == "other":
                for item in value.split(","):
                    key, _, text = item.partition(":")
                    attributes.setdefault(unescape(key), unescape(text))
            elif value and name not in _STRUCTURAL:
                attributes[name] = unescape(value)
        return attributes

    def encode(self, label: str, entity_type: str, head: int, attributes: Mapping[str, str]) -> str:
        """The text of an opening bracket. Attributes with no field of their own go into ``other``."""
        values = {"eid": label, "etype": escape(entity_type), "head": str(head)}
        other = []
        for key, value in attributes.items():
            if self._has_own_field(key):
                values[key] = escape(value)
            else:
                name = _UNSAFE_IN_OTHER.sub(_percent, key).replace(":", "%3A")
                other.append(f"{name}:{_UNSAFE_IN_OTHER.sub(_percent, value)}" if value else name)
        values["other"] = ",".join(other)
        return "-".join(values.get(name, "") for name in self.names).rstrip("-")


STANDARD_HEADER = Header(("eid", "etype", "head", "other"))
