"""A compact way to write small inputs in exploded Universal Anaphora.

    exploded("Ann/(1:a) said ~/(1:b) it/(2-Pseudo:c)/_/(1-DD:d)")

Each argument is a comment line or a sentence. A token is its form and then its cells from IDENTITY on, joined by ``/``.
``(1:a`` stands for ``(EntityID=1|MarkableID=a``, and ``~`` is a zero.
"""

import re

from corefsys.data.files import read_source
from corefsys.data.formats.ua_cells import COLUMNS
from corefsys.data.source import Source


def exploded(*lines, gap="\t"):
    result = [f"# global.columns = {' '.join(COLUMNS)}", "# newdoc id = a"]
    words = 0
    for line in lines:
        if line.startswith("#"):
            result.append(line)
            words = 0 if "newdoc" in line else words
            continue
        for token in line.split():
            form, *cells = re.sub(r"\(([\w-]+):", r"(EntityID=\1|MarkableID=", token).split("/")
            words += form != "~"
            result.append(
                gap.join([f"{words}.1" if form == "~" else str(words), form, *"_" * 8, *cells, *"_" * 5][:15])
            )
        result.append("")
    return "\n".join(result) + "\n"


def parse(text, format=None):
    """The documents of a text in any format, repeats included."""
    return read_source(Source.from_text(text, "in"), format, keep_repeats=True)


def document(*lines):
    (only,) = parse(exploded(*lines))
    return only


def layers(entities):
    """All that a layer's entities say but their ids, in a form to compare."""

    def span(nodes):
        return [node.position for node in nodes]

    def name(entity):
        return sorted(span(mention.nodes) for mention in entity.mentions)

    def describe(one):
        return span(one.nodes), one.head.position, span(one.minimal), one.type, sorted(one.attributes.items())

    def link(one):
        return span(one.anaphor.nodes), span((one.anchor or one.implied_anchor()).nodes), one.relation

    return sorted(
        (
            sorted(map(describe, one.mentions)),
            one.referring,
            sorted(map(link, one.bridges)),
            sorted(map(name, one.split_antecedents)),
        )
        for one in entities
    )
