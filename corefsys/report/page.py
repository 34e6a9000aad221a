"""The HTML page of ``view``, and the same drawing for a notebook."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from corefsys.data.document import Document
from corefsys.data.errors import printable
from corefsys.eval.diagnosis import Diagnosis, Kind
from corefsys.report.markup import direction, mention_text
from corefsys.report.sheets import SIGNS, Sheet, compared_sheets, context, entity_name, plain_sheets

_ASSETS = "page.css", "page.js"
_MEANINGS = {
    Kind.MISSED: "A key mention with no partner in the response.",
    Kind.SPURIOUS: "A response mention with no partner in the key.",
    Kind.BOUNDARY: "A key and a response mention that overlap closely, but that the match does not pair.",
    Kind.SPLIT: "A key entity whose mentions lie in several response entities. Each part's first mention is shown.",
    Kind.MERGED: "A response entity that holds mentions of several key entities. Each part's first mention is shown.",
    Kind.MISSED_ZERO: "A key zero with no partner in the response.",
    Kind.SPURIOUS_ZERO: "A response zero with no partner in the key.",
    Kind.ZERO_LINK: "A zero that was found, but put with none of its antecedents.",
    Kind.TOLERATED: "The boundaries differ, but the match pairs the two. This is no error and costs nothing.",
}


def documents_page(documents: Sequence[Document], title: str) -> str:
    return _render("page.html", plain_sheets(documents), title=title, diagnosis=None)


def errors_page(diagnosis: Diagnosis, key: str, response: str) -> str:
    return _render("page.html", compared_sheets(diagnosis), title=response, key=key, diagnosis=diagnosis)


def notebook_html(document: Document) -> str:
    """It has no ids and styles only itself, so any number can stand in one notebook."""
    return _render("notebook.html", plain_sheets([document]), diagnosis=None)


def _render(template: str, sheets: list[Sheet], **values: object) -> str:
    examples = [sheet.examples() for sheet in sheets]
    return _environment().get_template(template).render(sheets=sheets, examples=examples, **values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("corefsys.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # HTML drops some control characters, and UTF-8 cannot store lone surrogates.
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    style, script = (files("corefsys.report").joinpath("templates", name).read_text("utf-8") for name in _ASSETS)
    environment.globals.update(
        style=style,
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        Kind=Kind,
        meanings=_MEANINGS,
        signs=SIGNS,
    )
    environment.filters.update(
        mention_text=mention_text,
        entity_name=entity_name,
        context=context,
        direction=direction,
        counted=lambda count, one, many=None: f"{count:,} {one if count == 1 else many or one + 's'}",
        score=lambda value: f"{100 * value:.2f}",
    )
    return environment
