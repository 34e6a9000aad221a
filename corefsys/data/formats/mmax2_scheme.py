"""Works out which of an MMAX2 project's levels and attributes hold what."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from corefsys.data.errors import DataError
from corefsys.data.formats.mmax2_project import ProjectText
from corefsys.data.formats.tool_options import ToolOptions, choose, matches
from corefsys.data.formats.xml_elements import Element

STRUCTURAL = ("id", "span", "mmax_level")
_SET = re.compile(r"set_[0-9]+")
_POINTER = re.compile(r"([^:;\s]+:)?markable_[0-9]+")
_COREFERENCE_LEVELS = ("*coref*",)
_MENTION_LEVELS = ("*mention*", "*anaph*", "*markable*", "phrase*", "primmark", "np", "entit*")
_SENTENCE_LEVELS = ("sentence", "sentences", "sent", "utterance", "utterances")
_SETS = ("coref_class", "coref_set", "coref_chain", "coref_id", "mention_group")
_MINIMAL = ("min", "min_ids", "min_span", "minspan", "minimal_span")
_TYPES = ("etype", "entity_type", "entity", "category")


@dataclass(frozen=True, slots=True)
class Scheme:
    """``pointers`` are all attributes that point at markables; ``main_pointer`` is the one that makes entities."""

    level: str
    sentence_level: str | None
    unread_levels: list[str]
    set_attribute: str | None
    pointers: list[str]
    main_pointer: str | None
    relation_attribute: str | None
    min_attribute: str | None
    type_attribute: str | None


def filled(element: Element) -> dict[str, str]:
    """A markable's own attributes. MMAX2 writes ``empty`` for a set or a pointer that has no value."""
    values = ((key, value.strip()) for key, value in element.attributes.items() if key not in STRUCTURAL)
    return {key: value for key, value in values if value not in ("", "empty")}


def find_scheme(name: str, texts: Sequence[ProjectText], options: ToolOptions) -> Scheme:
    """One choice for the whole project, since a single text may not use every attribute."""
    levels = {level for text in texts for level in text.levels}
    likely = [level for level in levels if matches(level, ["sent*", "utterance*"]) and "sentiment" not in level.lower()]
    sentence_level = choose(name, "sentence_level", options.sentence_level, levels, likely, _SENTENCE_LEVELS)
    level = _coreference_level(name, texts, levels - {sentence_level or ""}, options)
    markables = [markable for text in texts for markable in text.markables(level)]
    present = {key for markable in markables for key in markable.attributes if key not in STRUCTURAL}
    values = _values(markables)
    sets = [] if options.pointer_attribute else _sets(values)
    set_attribute = choose(name, "set_attribute", options.set_attribute, present, sets, _SETS)
    pointers = [key for key in _pointers(markables, values) if key != set_attribute]
    free = [] if set_attribute or options.identity else [key for key in pointers if not options.named_meaning(key)]
    main = choose(name, "pointer_attribute", options.pointer_attribute, present, free, ("*antecedent*", "*coref*"))
    # COREA has one pointer, and says in another attribute whether it means identity or bridging.
    typing = [key for key in ("type", "relation") if main and any(map(options.named_meaning, values.get(key, ())))]
    minimal = [key for key in values if matches(key, _MINIMAL)]
    return Scheme(
        level,
        sentence_level,
        sorted(levels - {level, sentence_level or ""}),
        set_attribute,
        sorted({*pointers, *filter(None, [main])}),
        main,
        choose(name, "relation_attribute", options.relation_attribute, present, typing, ()),
        choose(name, "min_attribute", options.min_attribute, present, minimal, ("min_ids",)),
        choose(name, "type_attribute", options.type_attribute, present, [k for k in _TYPES if k in values][:1], ()),
    )


def _coreference_level(name: str, texts: Sequence[ProjectText], levels: set[str], options: ToolOptions) -> str:
    likely = [level for level in levels if matches(level, _COREFERENCE_LEVELS)]
    if not likely and options.level is None:
        likely = [level for level in levels if _has_links(texts, level)]
        likely = likely or [level for level in levels if matches(level, _MENTION_LEVELS)] or list(levels)
    if (level := choose(name, "level", options.level, levels, likely, ())) is None:
        raise DataError("has no level of markables besides sentences; list one in common_paths.xml", name)
    return level


def _has_links(texts: Sequence[ProjectText], level: str) -> bool:
    markables = [markable for text in texts if text.has_file(level) for markable in text.markables(level)]
    values = _values(markables)
    return bool(_sets(values) or _pointers(markables, values))


def _values(markables: Sequence[Element]) -> dict[str, set[str]]:
    values: dict[str, set[str]] = {}
    for markable in markables:
        for key, value in filled(markable).items():
            values.setdefault(key, set()).add(value)
    return values


def _sets(values: dict[str, set[str]]) -> list[str]:
    return [key for key, seen in values.items() if matches(key, _SETS) or any(map(_SET.fullmatch, seen))]


def _pointers(markables: Sequence[Element], values: dict[str, set[str]]) -> list[str]:
    # Where ids are plain numbers, any count or rank would look like a pointer.
    ids = {label for markable in markables if not (label := markable.attributes.get("id", "0")).isdecimal()}
    firsts = {key: (value.partition(";")[0].strip() for value in seen) for key, seen in values.items()}
    return [key for key, seen in firsts.items() if any(one in ids or _POINTER.fullmatch(one) for one in seen)]
