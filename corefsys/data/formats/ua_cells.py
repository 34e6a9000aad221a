"""The notation inside the cells of exploded Universal Anaphora: ``)(EntityID=1|MarkableID=m2|Min=3``."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from urllib.parse import quote, unquote

from corefsys.data.entity import Entity
from corefsys.data.sentence import Node

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC",
           "IDENTITY", "BRIDGING", "DISCOURSE_DEIXIS", "REFERENCE", "NOM_SEM")  # fmt: skip
NON_REFERRING = "-Pseudo"
# Scorers count a range line as a word, so a multiword token's line travels in a comment.
MULTIWORD_COMMENT = "# multiword_token = "
# Scorers end a column at any white space, so this stands for a space inside one.
SPACE = "␣"

# An opening, which ends at once if a ")" follows; or a closing, with or without a markable's id; or bare text.
BRACKET = re.compile(r"\(([^()]*)(\)?)|([^()]*)(\)?)")
_GAP = re.compile(r"[ \t]+")
_UNSAFE = re.compile(r"[()|=@%\s\x00-\x1f]")
# The format's own description spells these names in several ways.
_SPELLINGS = {"entityid": "EntityID", "markableid": "MarkableID", "markable_id": "MarkableID",
              "mentionid": "MarkableID", "min": "Min"}  # fmt: skip


def split_columns(line: str) -> list[str]:
    """Any run of white space parts columns, but where tabs alone part them a form, lemma or MISC may hold a space."""
    cells = line.split("\t")
    if len(cells) > 10 and all(cell and cell.strip(" ") == cell for cell in cells):
        others = "".join([cells[0], *cells[3:9], *cells[10:]])
        if " " not in others and not cells[9].startswith("_ "):
            return cells
    return _GAP.split(line.lstrip(" \t"))


def parse_features(text: str) -> dict[str, str]:
    """The ``Name=Value`` items of an opening. An ``@`` may part it from the next one."""
    features: dict[str, str] = {}
    for item in text.removesuffix("@").split("|"):
        name, _, value = item.partition("=")
        if name:
            features.setdefault(_SPELLINGS.get(name.lower()) or unquote(name), unquote(value))
    return features


def escape(value: str) -> str:
    return _UNSAFE.sub(lambda match: quote(match[0]), value)


def format_features(features: Iterable[tuple[str, str]]) -> str:
    return "|".join(f"{escape(name)}={escape(value)}" for name, value in features)


def implied_head(nodes: Sequence[Node], minimal: Sequence[Node]) -> Node:
    """The format has no heads, so a mention's is the start of its minimal span, or else its own start."""
    return minimal[0] if minimal and set(minimal).issubset(nodes) else nodes[0]


def membership_cycle(members: Mapping[Entity, Iterable[Entity]]) -> list[Entity]:
    """Entities of which each is a member of the next and the last is the first again, if there are any."""
    try:
        TopologicalSorter(members).prepare()
    except CycleError as error:
        return list(error.args[1])
    return []
