"""What CoNLL-2012 and JSON lines share: words with speakers, and entities as lists of unbroken spans of words."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from urllib.parse import unquote

from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.formats.bracket_writer import continuous_parts
from corefsys.data.formats.losses import Losses
from corefsys.data.sentence import Node, Sentence

Span = tuple[int, int]
"""The offsets of a mention's first and last word in its document, from 0."""

NO_VALUE = ("-", "_", "")
_UNSAFE_IN_MISC = re.compile(r"[%|=\s]")
_COLUMNS = {2: "lemmas", 3: "UPOS tags", 4: "XPOS tags", 5: "morphological features"}


def misc_item(key: str, value: str) -> str:
    return f"{key}={_UNSAFE_IN_MISC.sub(lambda match: ''.join(f'%{byte:02X}' for byte in match[0].encode()), value)}"


def misc_values(word: Node) -> dict[str, str]:
    """The items of MISC by key, with the escapes of :func:`misc_item` undone."""
    return {key: unquote(value) for key, _, value in (item.partition("=") for item in word.misc)}


def set_speakers(sentence: Sentence, names: Sequence[str]) -> None:
    """The first word's speaker is the sentence's. A word that has another gets ``Speaker=`` in MISC."""
    names = ["-" if name.strip() in NO_VALUE else " ".join(name.split()) for name in names]
    if names[0] != "-":
        sentence.set_comment("speaker", names[0])
    for word, name in zip(sentence.nodes, names, strict=True):
        if name != names[0]:
            word.misc = [*word.misc, misc_item("Speaker", name)]


def speakers(sentence: Sentence) -> list[str]:
    """The speaker of each word, or ``-``."""
    usual = sentence.speaker or "-"
    return [misc_values(word).get("Speaker") or usual if "Speaker=" in word.line else usual for word in sentence.words]


def clusters(document: Document, losses: Losses) -> dict[Entity, list[Span]]:
    """The spans of each entity that keeps any. All other coreference annotation is counted in ``losses``."""
    index = {word: offset for offset, word in enumerate(document.words)}
    referring = [entity for entity in document.entities if entity.referring]
    losses.add("non-referring markables", sum(len(one.mentions) for one in document.entities if not one.referring))
    losses.add("discourse deixis mentions", sum(len(entity.mentions) for entity in document.deixis))
    found = [(one, span) for entity in referring for one in entity.mentions if (span := _span(one, index, losses))]
    whole = {span for mention, span in found if _is_whole(mention, span)}
    taken: set[Span] = set()
    result: dict[Entity, set[Span]] = {}
    for mention, span in found:
        # A shortened mention must not put a span into two entities.
        clashes = not _is_whole(mention, span) and (span in whole or span in taken)
        if clashes or span in result.get(mention.entity, ()):
            losses.add("mentions that would repeat another's span")
            continue
        taken.add(span)
        result.setdefault(mention.entity, set()).add(span)
        losses.add("mention heads", index.get(mention.head) != span[0])
        losses.add("mention attributes", len(mention.attributes))
        losses.add("minimal spans", bool(mention.minimal))
    for entity in referring:
        losses.add("entity types", any(mention.type for mention in entity.mentions))
        losses.add("bridging links", len(entity.bridges))
        losses.add("split antecedents", len(entity.split_antecedents))
    return {entity: sorted(spans, key=lambda span: (span[0], -span[1])) for entity, spans in result.items()}


def _is_whole(mention: Mention, span: Span) -> bool:
    return len(mention.nodes) == span[1] - span[0] + 1 == len(mention.words)


def _span(mention: Mention, index: Mapping[Node, int], losses: Losses) -> Span | None:
    """The mention's words or, if there are gaps between them, the part that holds its head."""
    if not (words := mention.words):
        losses.add("zero mentions")
        return None
    head = index.get(mention.head, index[words[0]])
    parts = continuous_parts(Mention(mention.entity, tuple(words), words[0]), index)
    losses.add("parts of discontinuous mentions", len(parts) - 1)
    return next(part for part in parts if part[0] <= head <= part[1])


def count_text_losses(
    sentences: Iterable[Sentence], losses: Losses, held: Collection[str] = (), comments: Collection[str] = ()
) -> None:
    """Count all but words and speakers. ``held`` names further columns and MISC keys to spare, ``comments`` keys."""
    spared = {"speaker", "newdoc", "newdoc id", "global.Entity", *comments}
    for sentence in sentences:
        rows = [word.line.split("\t") for word in sentence.words]
        losses.add("empty nodes", len(sentence.nodes) - len(rows))
        losses.add("multiword tokens", len(sentence.multiword_tokens))
        losses.add("dependency trees", any(row[6:9] != ["_", "_", "_"] for row in rows))
        for column, name in _COLUMNS.items():
            if name not in held:
                losses.add(name, sum(row[column] != "_" for row in rows))
        keys = (item.partition("=")[0] for word in sentence.words for item in word.misc)
        losses.add("MISC attributes", sum(key != "Speaker" and key not in held for key in keys))
        losses.add("comments", sum(line[1:].partition("=")[0].strip() not in spared for line in sentence.comments))
