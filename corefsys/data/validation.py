"""Every violation of a file's format, each with its line."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from corefsys.data import official
from corefsys.data.conllu_checks import Fault, bracket_faults, enhanced_graph_faults, multiword_token_faults
from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.errors import DataError, UsageError
from corefsys.data.files import paused_collector, read_source
from corefsys.data.formats import registry
from corefsys.data.sentence import Node
from corefsys.data.source import PathLike, Source, read_text, source_name

_COREFUD = ("corefud", "corefud-0.1")
_CONLLU = (*_COREFUD, "ua-compact")


def validate(
    path: PathLike,
    format: str | None = None,
    *,
    encoding: str | None = None,
    with_official: bool = False,
    language: str | None = None,
) -> list[DataError]:
    """The violations in a file, in line order. ``with_official`` adds those that the official validator finds.

    A fault that the reader cannot get past is listed with those found before it.
    """
    registry.check_name(format, registry.READABLE)
    if with_official:
        official.require_validator()
    try:
        text = "" if path != "-" and os.path.isdir(path) else read_text(path, encoding)
        source = Source.from_text(text, source_name(path))
        source.encoding, source.is_folder = encoding, path != "-" and os.path.isdir(path)
    except DataError as error:
        return [error]
    format = format or registry.detect(source) or "corefud"
    if with_official and format not in _CONLLU:
        raise UsageError(f"{source.name} is {format}, and --official reads CoNLL-U only; convert it --to corefud")
    problems = _own_problems(source, format)
    if with_official:
        problems += official.official_problems(path, language, text=text)
    return sorted(problems, key=lambda problem: problem.line or 0)


def _own_problems(source: Source, format: str) -> list[DataError]:
    problems = source.problems = []
    with paused_collector():
        try:
            documents = read_source(source, format, keep_repeats=True)
        except DataError as error:
            return [*problems, error]
        if not documents and not problems:
            return [source.error(None, "holds no sentence; check that the file was written to its end")]
        checks = (check for check, formats in _CHECKS if formats is None or format in formats)
        return problems + [source.error(line, cause) for check in checks for line, cause in check(documents)]


def _entities(documents: Sequence[Document]) -> Iterator[Entity]:
    return (entity for document in documents for entity in document.entities if entity.mentions)


def _quoted(mention: Mention) -> str:
    text = mention.text or f"empty node {mention.head.id}"
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _reused_ids(documents: Sequence[Document]) -> Iterator[Fault]:
    first_lines: dict[str, int] = {}
    for entity in _entities(documents):
        line = entity.mentions[0].line_number
        if first := first_lines.get(entity.id):
            yield line, f"entity id {entity.id} is also used in an earlier document, on line {first}; rename one"
        else:
            first_lines[entity.id] = line


def _repeated_spans(documents: Sequence[Document]) -> Iterator[Fault]:
    for entity in _entities(documents):
        seen = set()
        for mention in entity.mentions:
            if mention.nodes in seen:
                yield mention.line_number, f"the span {_quoted(mention)} stands twice in entity {entity.id}; remove one"
            seen.add(mention.nodes)


def _shared_spans(documents: Sequence[Document]) -> Iterator[Fault]:
    owners: dict[tuple[Node, ...], Entity] = {}
    for entity in _entities(documents):
        for mention in entity.mentions:
            if (owner := owners.setdefault(mention.nodes, entity)) is not entity:
                cause = f"the same span {_quoted(mention)} is a mention of {owner.id} and of {entity.id}; remove one"
                yield mention.line_number, cause


def _crossing_mentions(documents: Sequence[Document]) -> Iterator[Fault]:
    for entity in _entities(documents):
        unfinished: list[tuple[Mention, set[Node]]] = []
        # Repeats are reported elsewhere, and thousands of one span would all be compared with each other.
        for mention in {mention.nodes: mention for mention in entity.mentions}.values():
            start, nodes = mention.nodes[0].position, set(mention.nodes)
            unfinished = [pair for pair in unfinished if pair[0].nodes[-1].position >= start]
            for other, others in unfinished:
                if not (nodes.isdisjoint(others) or nodes <= others or others <= nodes):
                    cause = f"{_quoted(mention)} crosses {_quoted(other)}, another mention of entity {entity.id}"
                    yield mention.line_number, f"{cause}; nest them or part them"
            unfinished.append((mention, nodes))


def _mentions_across_sentences(documents: Sequence[Document]) -> Iterator[Fault]:
    for entity in _entities(documents):
        for mention in entity.mentions:
            if (last := mention.nodes[-1]).sentence is not mention.nodes[0].sentence:
                cause = f"a mention of {entity.id} runs across sentences, to line {last.line_number}"
                yield mention.line_number, f"{cause}; end it in the sentence where it starts"


def _type_disagreements(documents: Sequence[Document]) -> Iterator[Fault]:
    for entity in _entities(documents):
        # In CorefUD a type that is left out disagrees too. Elsewhere it is only unknown.
        strict = documents[0].format == "corefud"
        yield from _disagreements(entity, "type", [(m, m.type) for m in entity.mentions if strict or m.type])


def _identity_disagreements(documents: Sequence[Document]) -> Iterator[Fault]:
    named = [document for document in documents if document.header and "identity" in document.header.fields]
    for entity in _entities(named):
        yield from _disagreements(entity, "identity", [(m, m.attributes.get("identity", "")) for m in entity.mentions])


def _disagreements(entity: Entity, field: str, values: Sequence[tuple[Mention, str]]) -> Iterator[Fault]:
    for mention, value in values[1:]:
        first, expected = values[0]
        if value != expected:
            cause = f"entity {entity.id} has {field} {value!r} here but {expected!r} on line {first.line_number}"
            yield mention.line_number, f"{cause}; give all its mentions one {field}"


def _split_antecedents(documents: Sequence[Document]) -> Iterator[Fault]:
    for entity in _entities(documents):
        line = (entity.split_anaphor or entity.mentions[0]).line_number
        if len(entity.split_antecedents) == 1:
            yield line, f"entity {entity.id} has only one split antecedent; add the others or remove the link"
        for antecedent, count in Counter(entity.split_antecedents).items():
            if count > 1:
                yield line, f"entity {entity.id} repeats the split antecedent {antecedent.id}; name it once"


# Each check, with the formats in which its finding is a violation (None for all).
_CHECKS: tuple[tuple[Callable[[Sequence[Document]], Iterator[Fault]], Sequence[str] | None], ...] = (
    (_reused_ids, _COREFUD),
    (_repeated_spans, None),
    # Universal Anaphora has layers, and a span may be a markable in each.
    (_shared_spans, (*_COREFUD, "conll-2012", "jsonl")),
    (_crossing_mentions, ("corefud",)),
    (_mentions_across_sentences, _COREFUD),
    (_type_disagreements, _CONLLU),
    (_identity_disagreements, ("corefud",)),
    # CorefUD may state a split again at a later mention, so there the lines are checked, in bracket_faults.
    (_split_antecedents, ("corefud-0.1", "ua-compact", "ua-exploded")),
    (bracket_faults, ("corefud",)),
    (multiword_token_faults, _CONLLU),
    (enhanced_graph_faults, _COREFUD),
)
