"""Options that several commands share."""

from __future__ import annotations

import argparse

from corefsys.data.formats.registry import READABLE
from corefsys.data.formats.tool_options import flag

_NAMES = {
    "level": "the MMAX2 level or WebAnno layer that holds the mentions",
    "sentence_level": "MMAX2: the level of sentences",
    "set_attribute": "MMAX2: the attribute whose value the mentions of an entity share",
    "pointer_attribute": "MMAX2: the attribute that points at a mention's antecedent",
    "min_attribute": "MMAX2: the attribute with the minimal span",
    "type_attribute": "the attribute or feature with the entity's type",
    "relation_attribute": "the attribute or feature with the type of a pointer or relation",
}
_RELATIONS = {
    "identity": "the relation types that mean identity, as in coref,ana (default: all but those below)",
    "bridging": "those that mean bridging (default: *bridg*,related_*)",
    "split": "those that lead to split antecedents (default: bridge:aggr,split*,multiple_*antecedent*)",
}
TOOL_OPTIONS = (*_NAMES, *_RELATIONS)


def add_input_options(parser: argparse.ArgumentParser, *more_formats: str) -> None:
    """Add ``--from`` (as ``source_format``) and ``--encoding``, the arguments of ``corefsys.read``."""
    formats = (*READABLE, *more_formats)
    parser.add_argument(
        "--from",
        dest="source_format",
        choices=formats,
        metavar="FORMAT",
        help=f"the input's format: {', '.join(formats)} (default: detected from the content)",
    )
    parser.add_argument("--encoding", help="of input that is not UTF-8")


def add_tool_options(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of ``corefsys.read`` that ``TOOL_OPTIONS`` lists."""
    group = parser.add_argument_group("MMAX2 and WebAnno TSV", "Without these, the usual names are found.")
    for name, summary in _NAMES.items():
        group.add_argument(flag(name), *(["--layer"] if name == "level" else []), metavar="NAME", help=summary)
    for name, summary in _RELATIONS.items():
        group.add_argument(flag(name), action="append", metavar="TYPES", help=summary)
