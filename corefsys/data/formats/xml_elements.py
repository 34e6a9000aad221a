"""The elements of an XML file with their lines. No DTD is read and no declared entity is expanded."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NoReturn
from xml.parsers import expat

from corefsys.data.source import Source

_DTD_ADDRESS = re.compile(r"""(<!DOCTYPE\s+[^\s\[>]+)(\s+(?:SYSTEM|PUBLIC)(?:\s*(?:"[^"]*"|'[^']*')){1,2})""")
_ENTITY_ADVICE = "write the characters themselves, and & as &amp;"


@dataclass(slots=True)
class Element:
    """``text`` is what stands directly in it."""

    name: str
    attributes: dict[str, str]
    line: int
    text: str = ""


def read_elements(source: Source, root: str) -> list[Element]:
    """All elements below the root, which must be called ``root``, in the order in which they open."""
    whole = "\n".join(source.lines)
    text = whole.lstrip()
    skipped = whole.count("\n", 0, len(whole) - len(text))
    # While a DTD is named, expat takes an unknown entity for one of the DTD's and leaves it out without a word.
    text = _DTD_ADDRESS.sub(lambda match: match[1] + "\n" * match[2].count("\n"), text, count=1)
    parser = expat.ParserCreate()
    elements: list[Element] = []
    unclosed: list[tuple[Element, list[str]]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        elements.append(Element(name.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped))
        unclosed.append((elements[-1], []))

    def end(name: str) -> None:
        element, pieces = unclosed.pop()
        element.text = "".join(pieces)

    def refuse(*details: object) -> NoReturn:
        cause = f"declares or includes an XML entity, which is never expanded; {_ENTITY_ADVICE}"
        raise source.error(parser.CurrentLineNumber + skipped, cause)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: unclosed[-1][1].append(piece)
    parser.EntityDeclHandler = parser.NotStandaloneHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        advice = _ENTITY_ADVICE if "entity" in reason else "mend it, or save it again from the tool"
        raise source.error(error.lineno + skipped, f"is not well-formed XML ({reason}); {advice}") from None
    if elements[0].name != root:
        cause = f"holds <{elements[0].name}> where <{root}> is expected; check that it is the right file"
        raise source.error(elements[0].line, cause)
    return elements[1:]
