"""Finds the files of an MMAX2 project, and only inside its folder."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from corefsys.data.errors import DataError
from corefsys.data.formats.xml_elements import Element, read_elements
from corefsys.data.source import Source

_PATHS = "common_paths.xml"


@dataclass(frozen=True, slots=True)
class Reference:
    """A path from the project's folder, and the place that names it."""

    path: str
    file: str
    line: int | None = None


@dataclass(slots=True)
class ProjectText:
    """What one ``.mmax`` file stands for. Levels are read when asked for, so damage in an unused one does no harm."""

    name: str
    folder: Path
    encoding: str | None
    words: Reference
    levels: dict[str, Reference]
    _read: dict[str, list[Element]] = field(default_factory=dict)

    def file(self, reference: Reference) -> str:
        return str(self.folder / reference.path)

    def has_file(self, level: str) -> bool:
        return level in self.levels and os.path.lexists(self.file(self.levels[level]))

    def word_elements(self) -> list[Element]:
        return [one for one in _elements(self.folder, self.words, "words", self.encoding) if one.name == "word"]

    def markables(self, level: str | None) -> list[Element]:
        if level is None or level not in self.levels:
            return []
        if level not in self._read:
            elements = _elements(self.folder, self.levels[level], "markables", self.encoding)
            self._read[level] = [element for element in elements if element.name == "markable"]
        return self._read[level]


def open_text(source: Source) -> ProjectText:
    own = read_elements(source, "mmax_project")
    if not os.path.isfile(source.name):
        raise source.error(None, "an MMAX2 project is several files; give the path of its .mmax file or its folder")
    folder, name = Path(source.name).parent, Path(source.name.removesuffix(".gz")).stem
    _check_inside(folder, Reference(Path(source.name).name, source.name))
    settings = [(element, source.name) for element in own]
    if os.path.lexists(folder / _PATHS):
        common = _elements(folder, Reference(_PATHS, source.name), "common_paths", source.encoding)
        settings += [(element, str(folder / _PATHS)) for element in common]
    words = next((element for element in own if element.name == "words" and element.text.strip()), None)
    if words is None:
        raise source.error(None, f"names no file of words; add <words>{name}_words.xml</words>")
    basedata = _subfolder(folder, settings, "basedata_path", "Basedata")
    markables = _subfolder(folder, settings, "markable_path", "Markables")
    levels = {
        element.attributes["name"]: Reference(_path(element, markables).replace("$", name), file, element.line)
        for element, file in reversed(settings)
        if element.name == "level" and "name" in element.attributes
    }
    levels = levels or _levels_by_file_name(folder, markables, name, source.name)
    return ProjectText(
        name, folder, source.encoding, Reference(_path(words, basedata), source.name, words.line), levels
    )


def _path(element: Element, below: str = "") -> str:
    # Projects made on Windows have backslashes.
    return os.path.join(below, element.text.strip().replace("\\", "/"))


def _subfolder(folder: Path, settings: list[tuple[Element, str]], setting: str, usual: str) -> str:
    for element, file in settings:
        if element.name == setting:
            _check_inside(folder, Reference(_path(element), file, element.line))
            return _path(element)
    return usual if os.path.isdir(folder / usual) else ""


def _levels_by_file_name(folder: Path, markables: str, name: str, file: str) -> dict[str, Reference]:
    """Corpora are often passed on without ``common_paths.xml``."""
    pattern = re.compile(rf"{re.escape(name)}_(.+)_level\.xml")
    others = tuple(f"{path.stem}_" for path in folder.glob("*.mmax") if path.stem.startswith(f"{name}_"))
    found = (pattern.fullmatch(path.name) for path in (folder / markables).glob("*_level.xml"))
    return {
        match[1]: Reference(os.path.join(markables, match[0]), file)
        for match in found
        if match and not match[0].startswith(others)
    }


def _check_inside(folder: Path, reference: Reference) -> None:
    if not Path(os.path.realpath(folder / reference.path)).is_relative_to(os.path.realpath(folder)):
        cause = f"{reference.path!r} leads outside the project's folder; copy it there, and name it from there"
        raise DataError(cause, reference.file, reference.line)


def _elements(folder: Path, reference: Reference, root: str, encoding: str | None) -> list[Element]:
    _check_inside(folder, reference)
    if not os.path.isfile(path := folder / reference.path):
        cause = f"needs the file {str(path)!r}, which is not there; add it, or correct the name"
        raise DataError(cause, reference.file, reference.line)
    return read_elements(Source.open(os.path.join(".", path) if str(path) == "-" else path, encoding), root)
