"""CorefUD's releases, and which of their corpora each CRAC shared task used."""

from __future__ import annotations

from dataclasses import dataclass

from corefsys.data.corpora import CORPORA, Corpus
from corefsys.data.errors import UsageError

LATEST = "1.4"


@dataclass(frozen=True, slots=True)
class Release:
    version: str
    handle: str
    sha256: str | None = None
    query: str = ""

    @property
    def page(self) -> str:
        return f"https://hdl.handle.net/{self.handle}"

    @property
    def url(self) -> str:
        bitstreams = "https://lindat.mff.cuni.cz/repository/server/api/core/bitstreams/handle"
        return f"{bitstreams}/{self.handle}/CorefUD-{self.version}-public.zip{self.query}"

    @property
    def corpora(self) -> list[Corpus]:
        return [corpus for corpus in CORPORA if corpus.since <= self.version]


RELEASES = (
    Release("1.0", "11234/1-4698"),
    Release("1.1", "11234/1-5053"),
    Release("1.2", "11234/1-5478"),
    Release("1.3", "11234/1-5896"),
    Release(
        "1.4",
        "11234/1-6108",
        sha256="51814a8e2996f459cf3f4fa491c161b4fd59991d3390b4484dac901600cd9173",
        query="?sequence=3&isAllowed=y",
    ),
)


def find_release(version: str | None) -> Release:
    for release in RELEASES:
        if release.version == (version or LATEST):
            return release
    raise UsageError(f"unknown release {version!r}; use {', '.join(release.version for release in RELEASES)}")


@dataclass(frozen=True, slots=True)
class SharedTask:
    year: int
    release: str
    has_parcorfull: bool = True

    @property
    def corpora(self) -> list[Corpus]:
        corpora = find_release(self.release).corpora
        return [corpus for corpus in corpora if self.has_parcorfull or not corpus.id.endswith("_parcorfull")]


SHARED_TASKS = (
    SharedTask(2022, "1.0"),
    SharedTask(2023, "1.1"),
    SharedTask(2024, "1.2"),
    SharedTask(2025, "1.3", has_parcorfull=False),
    SharedTask(2026, "1.4", has_parcorfull=False),
)
