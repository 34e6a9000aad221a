"""A document ready to be drawn: numbered entities and rows of marked text, alone or beside its key."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from corefsys.data.document import Document
from corefsys.data.entity import Entity, Mention
from corefsys.data.sentence import Node, Sentence, surface_text
from corefsys.eval.diagnosis import Diagnosis, DocumentDiagnosis, Finding, Kind
from corefsys.eval.formats import has_heads
from corefsys.eval.report import Report
from corefsys.report.markup import Markup, Piece, direction, mention_text

SIGNS = {
    Kind.MISSED: "−",
    Kind.MISSED_ZERO: "−",
    Kind.SPURIOUS: "+",
    Kind.SPURIOUS_ZERO: "+",
    Kind.BOUNDARY: "≈",
    Kind.ZERO_LINK: "≠",
}
"""What follows the label of a mention that is wrong."""

_CONTEXT_WORDS = 4


@dataclass(frozen=True, slots=True)
class Row:
    """A sentence of the first side, with the same words on each side."""

    sentence: Sentence
    direction: str
    sides: list[list[Piece]]


@dataclass(frozen=True, slots=True)
class Example:
    """A finding at sentence ``row``, counted from 1."""

    finding: Finding
    row: int


@dataclass
class Sheet:
    """``sides`` is the documents alone, or the key's and then the response's.

    An entity's label is its side's letter and its number. A response entity has the number of the key entity that
    it mostly stands for.
    """

    title: str
    sides: list[Sequence[Document]]
    conll: float | None = None
    findings: list[Finding] = field(default_factory=list)
    partners: dict[Mention, Mention] = field(default_factory=dict)
    unscored: set[Mention] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.entities = [_entities(side) for side in self.sides]
        self.sentences = [[sentence for one in side for sentence in one.sentences] for side in self.sides]
        self.words = sum(len(sentence.words) for sentence in self.sentences[0])
        texts = ["".join(word.form for word in sentence.words) for sentence in self.sentences[0]]
        usual = direction("".join(texts))
        self.directions = [direction(text, usual) for text in texts]
        self.has_rtl = direction("".join(texts), "rtl") == "rtl"
        self.numbers = self._numbers()
        letters = ["K", "R"] if len(self.sides) == 2 else [""]
        # A file's documents are never on both sides, but those in memory can be, so labels go by side.
        self.labels = [
            {entity: f"{letter}{number}" for entity, number in numbers.items()}
            for letter, numbers in zip(letters, self.numbers, strict=True)
        ]
        self.ids = [
            {mention: f"{letter}{at}" for at, mention in enumerate(one for entity in side for one in entity.mentions)}
            for letter, side in zip(letters, self.entities, strict=True)
        ]
        self.errors = {
            mention: one.kind for one in self.findings if one.kind in SIGNS for mention in one.key + one.response
        }
        self.error_count = sum(one.kind is not Kind.TOLERATED for one in self.findings)
        self._cuts = [[sentence.nodes for sentence in self.sentences[0]]]
        self._cuts += [_cut_like(self.sentences[0], other) for other in self.sentences[1:]]

    def _numbers(self) -> list[dict[Entity, int]]:
        fresh = count(1)
        # Entities of several mentions come first, so that their labels are short and their colours far apart.
        ordered = [sorted(side, key=lambda entity: len(entity.mentions) == 1) for side in self.entities]
        first = {entity: next(fresh) for entity in ordered[0]}
        if len(ordered) == 1:
            return [first]
        shared = Counter((ours.entity, theirs.entity) for ours, theirs in self.partners.items() if ours.entity in first)
        second: dict[Entity, int] = {}
        taken = set()
        for (ours, theirs), _ in shared.most_common():
            if ours not in taken and theirs not in second:
                taken.add(ours)
                second[theirs] = first[ours]
        return [first, {entity: second.get(entity) or next(fresh) for entity in ordered[1]}]

    def label(self, side: int, mention: Mention) -> str:
        return self.labels[side][mention.entity] + (SIGNS[self.errors[mention]] if mention in self.errors else "")

    def rows(self) -> Iterator[Row]:
        markups = [Markup(mentions, has_heads(side)) for side, mentions in zip(self.sides, self.ids, strict=True)]
        for at, sentence in enumerate(self.sentences[0]):
            sides = [markup.pieces(cuts[at]) for markup, cuts in zip(markups, self._cuts, strict=True)]
            yield Row(sentence, self.directions[at], sides)

    def examples(self) -> list[Example]:
        """In reading order."""
        rows = {node: at for cuts in self._cuts for at, nodes in enumerate(cuts, 1) for node in nodes}
        examples = []
        for finding in self.findings:
            mentions = finding.key or finding.response
            # A split or a merge goes wrong where its second part begins.
            shown = mentions[min(1, len(mentions) - 1)]
            examples.append(Example(finding, rows[shown.nodes[0]]))
        return sorted(examples, key=lambda example: example.row)


def _entities(documents: Sequence[Document]) -> list[Entity]:
    """In order of appearance."""
    layers = ([entity for entity in one.entities + one.deixis if entity.mentions] for one in documents)
    return [entity for layer in layers for entity in sorted(layer, key=lambda one: one.mentions[0].nodes[0].position)]


def _cut_like(model: Sequence[Sentence], sentences: Sequence[Sentence]) -> list[list[Node]]:
    """The nodes of ``sentences`` in one row for each of ``model``. Formats need not agree on where sentences end."""
    if [len(one.words) for one in model] == [len(one.words) for one in sentences]:
        return [sentence.nodes for sentence in sentences]
    row_of_word = [at for at, sentence in enumerate(model) for _ in sentence.words] or [0]
    rows: dict[int, list[Node]] = defaultdict(list)
    words = 0
    for node in (node for sentence in sentences for node in sentence.nodes):
        words += not node.minor
        word = words if not node.major else words - 1
        rows[row_of_word[min(word, len(row_of_word) - 1)]].append(node)
    return [rows[at] for at in range(len(model))]


def context(mention: Mention) -> tuple[str, str]:
    """A few words before it and after it."""
    first, last = mention.nodes[0], mention.nodes[-1]
    start, end = first.sentence.nodes.index(first), last.sentence.nodes.index(last) + 1
    before = first.sentence.nodes[max(0, start - _CONTEXT_WORDS) : start]
    return surface_text(before), surface_text(last.sentence.nodes[end : end + _CONTEXT_WORDS])


def entity_name(entity: Entity) -> str:
    """Its first name, or else its first noun, or else its first mention in words."""
    ranks = {"PROPN": 0, "NOUN": 1, "PRON": 3, "DET": 3}
    return mention_text(min(entity.mentions, key=lambda one: 4 if one.is_zero else ranks.get(one.head.upos, 2)))


def _title(document: Document, number: int) -> str:
    return document.id or f"Document {number}"


def plain_sheets(documents: Sequence[Document]) -> list[Sheet]:
    return [Sheet(_title(document, number), [[document]]) for number, document in enumerate(documents, 1)]


def compared_sheets(diagnosis: Diagnosis) -> list[Sheet]:
    report = diagnosis.report
    return [
        _compared(one, number, Report(report.settings, report.metrics, [counts]).conll)
        for number, (one, counts) in enumerate(zip(diagnosis.documents, report.documents, strict=True), 1)
    ]


def _compared(diagnosis: DocumentDiagnosis, number: int, conll: float) -> Sheet:
    alignment = diagnosis.alignment
    sides = alignment.key_side, alignment.response_side
    partners = {ours.mention: theirs.mention for ours, theirs in alignment.pairs}
    scored = {span.mention for side in sides for spans in side.entities for span in spans}
    mentions = {mention for side in sides for entity in _entities(side.documents) for mention in entity.mentions}
    title, documents = _title(sides[0].documents[0], number), [side.documents for side in sides]
    return Sheet(title, documents, conll if scored else None, diagnosis.findings, partners, mentions - scored)
