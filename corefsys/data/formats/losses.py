"""What a writer had to leave out."""

from __future__ import annotations


class Losses:
    """How often each kind of thing was dropped. Name a kind in the plural: ``losses.add("bridging links", 3)``."""

    def __init__(self) -> None:
        self.counts: dict[str, int] = {}

    def add(self, what: str, count: int = 1) -> None:
        if count:
            self.counts[what] = self.counts.get(what, 0) + count

    def __bool__(self) -> bool:
        return bool(self.counts)

    def __str__(self) -> str:
        return ", ".join(f"{what} ({count})" for what, count in self.counts.items())
