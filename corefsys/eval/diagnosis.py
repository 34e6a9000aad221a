"""Why a response loses points: its errors by kind, and its recall by kind of mention and by distance."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from corefsys.data.entity import Mention
from corefsys.eval.alignment import Alignment, align
from corefsys.eval.loading import Annotation, Reading, load
from corefsys.eval.metrics import CONLL_METRICS, METRICS
from corefsys.eval.pairing import pair_documents
from corefsys.eval.report import DocumentCounts, Report
from corefsys.eval.scorer import fit_match
from corefsys.eval.settings import Settings
from corefsys.eval.sides import Side
from corefsys.eval.spans import Entities, Span


class Kind(Enum):
    MISSED = "missed mention"
    SPURIOUS = "spurious mention"
    BOUNDARY = "wrong boundary or head"
    SPLIT = "split entity"
    MERGED = "merged entities"
    MISSED_ZERO = "missed zero"
    SPURIOUS_ZERO = "spurious zero"
    ZERO_LINK = "wrongly linked zero"
    # No error, since it costs nothing, but it is what a stricter match would count.
    TOLERATED = "inexact but accepted"


MENTION_KINDS = ("name", "noun", "pronoun", "zero", "other", "untagged")
_BY_UPOS = {"PROPN": "name", "NOUN": "noun", "PRON": "pronoun", "DET": "pronoun", "_": "untagged"}
DISTANCES = {"0": 0, "1": 1, "2": 2, "3–5": 5, "6–10": 10, "11+": float("inf")}
"""Bands of sentences back to the key's previous mention, each with its upper end."""


@dataclass(frozen=True, slots=True)
class Finding:
    """The mentions that show one error. A split or a merge has the first mention of each part, on both sides."""

    kind: Kind
    key: tuple[Mention, ...] = ()
    response: tuple[Mention, ...] = ()
    note: str = ""


class Outcome(NamedTuple):
    """What became of a key mention. ``linked``: the response puts it with an earlier mention of its entity."""

    mention: Mention
    found: bool
    distance: int | None
    linked: bool

    @property
    def kind(self) -> str:
        return "zero" if self.mention.is_zero else _BY_UPOS.get(self.mention.head.upos, "other")


@dataclass(frozen=True, slots=True)
class Recall:
    """``anaphors`` are the mentions that are not the first of their entity."""

    mentions: int
    found: int
    anaphors: int
    linked: int

    @classmethod
    def of(cls, outcomes: Sequence[Outcome]) -> Recall:
        anaphors = sum(one.distance is not None for one in outcomes)
        return cls(len(outcomes), sum(one.found for one in outcomes), anaphors, sum(one.linked for one in outcomes))


class DocumentDiagnosis:
    """The errors of one document, under the scorer's own pairing of mentions."""

    def __init__(self, alignment: Alignment) -> None:
        self.alignment = alignment
        self._partner = {**dict(alignment.pairs), **{theirs: ours for ours, theirs in alignment.pairs}}
        # A span that stands in two entities is aligned once, so it is judged once.
        aligned = {*self._partner, *alignment.missed, *alignment.spurious}
        self._key, self._response = (
            [[span for span in spans if span in aligned] for spans in side.entities]
            for side in (alignment.key_side, alignment.response_side)
        )
        self._entity = {span: at for side in (self._key, self._response) for at, own in enumerate(side) for span in own}
        self.outcomes = list(self._outcomes())
        self.findings = [*self._unpaired(), *self._divided(self._key), *self._divided(self._response), *self._paired()]

    def _outcomes(self) -> Iterator[Outcome]:
        number = {sentence: at for at, sentence in enumerate(self.alignment.key_side.places.starts)}
        for spans in self._key:
            earlier: set[int] = set()
            previous: int | None = None
            for span in spans:
                partner, sentence = self._partner.get(span), number[span.mention.head.sentence]
                distance = None if previous is None else abs(sentence - previous)
                yield Outcome(span.mention, bool(partner), distance, bool(partner and self._entity[partner] in earlier))
                previous = sentence
                if partner:
                    earlier.add(self._entity[partner])

    def _unpaired(self) -> Iterator[Finding]:
        alignment = self.alignment
        missed = _notes(alignment.missed, alignment.response_side, "response")
        spurious = _notes(alignment.spurious, alignment.key_side, "key")
        words = ([span for span, note in side.items() if not note and not span.is_zero] for side in (missed, spurious))
        for ours, theirs in _near_misses(*words):
            del missed[ours], spurious[theirs]
            yield Finding(Kind.BOUNDARY, (ours.mention,), (theirs.mention,), _difference(ours, theirs))
        for span, note in missed.items():
            yield Finding(Kind.MISSED_ZERO if span.is_zero else Kind.MISSED, key=(span.mention,), note=note)
        for span, note in spurious.items():
            yield Finding(Kind.SPURIOUS_ZERO if span.is_zero else Kind.SPURIOUS, response=(span.mention,), note=note)

    def _divided(self, entities: Entities) -> Iterator[Finding]:
        """The entities of one side whose paired mentions lie in several entities of the other."""
        for spans in entities:
            parts = defaultdict(list)
            for span in spans:
                if span in self._partner:
                    parts[self._entity[self._partner[span]]].append(span)
            if len(parts) > 1:
                own = tuple(part[0].mention for part in parts.values())
                other = tuple(self._partner[part[0]].mention for part in parts.values())
                note = f"parts of {' + '.join(str(len(part)) for part in parts.values())} mentions"
                is_key = entities is self._key
                yield Finding(Kind.SPLIT, own, other, note) if is_key else Finding(Kind.MERGED, other, own, note)

    def _paired(self) -> Iterator[Finding]:
        unlinked = {one.mention for one in self.outcomes if one.distance is not None and not one.linked}
        for ours, theirs in self.alignment.pairs:
            if ours.is_zero and ours.mention in unlinked:
                yield Finding(Kind.ZERO_LINK, (ours.mention,), (theirs.mention,))
            elif not ours.is_zero and ours.positions != theirs.positions:
                yield Finding(Kind.TOLERATED, (ours.mention,), (theirs.mention,), _difference(ours, theirs))


def _notes(unpaired: Sequence[Span], other: Side, name: str) -> dict[Span, str]:
    """Singletons are removed before pairing, so a mention that was found but not linked counts as not found."""
    lone = [entity.mentions[0] for one in other.documents for entity in one.entities if len(entity.mentions) == 1]
    lone = [] if other.settings.singletons else lone
    spans = {other.positions(mention) for mention in lone}
    heads = {other.places.of_node(mention.head) for mention in lone if other.settings.match == "head"}
    note = f"a singleton in the {name}"
    return {span: note if span.positions in spans or span.head in heads else "" for span in unpaired}


def _near_misses(missed: Sequence[Span], spurious: Sequence[Span]) -> Iterator[tuple[Span, Span]]:
    """Pairs that have one head, or in which each holds the other's head, or that share most words; closest first."""
    holders = defaultdict(list)
    for column, span in enumerate(spurious):
        for position in span.positions:
            holders[position].append(column)
    candidates = []
    for row, ours in enumerate(missed):
        own = set(ours.positions)
        for column in {column for position in own for column in holders.get(position, ())}:
            theirs = spurious[column]
            shared = own.intersection(theirs.positions)
            share = len(shared) / (len(own) + len(theirs.positions) - len(shared))
            if share >= 0.5 or {ours.head, theirs.head} <= shared:
                candidates.append((-share, row, column))
    taken: set[Span] = set()
    for _, row, column in sorted(candidates):
        if taken.isdisjoint(pair := (missed[row], spurious[column])):
            taken.update(pair)
            yield pair


def _difference(ours: Span, theirs: Span) -> str:
    own, other = set(ours.positions), set(theirs.positions)
    extent = "" if own == other else "too short" if other < own else "too long" if other > own else "shifted"
    head = f"head “{theirs.mention.head.form}” for “{ours.mention.head.form}”" if ours.head != theirs.head else ""
    return "; ".join(filter(None, (extent, head)))


@dataclass(frozen=True)
class Diagnosis:
    """``documents`` and ``report.documents`` are in the same order."""

    documents: list[DocumentDiagnosis]
    report: Report

    def only(self, ids: Collection[str]) -> Diagnosis:
        """The diagnosis of the key's documents that have these ids."""
        kept = [at for at, one in enumerate(self.report.documents) if one.id in ids]
        report = Report(self.report.settings, self.report.metrics, [self.report.documents[at] for at in kept])
        return Diagnosis([self.documents[at] for at in kept], report)

    @property
    def counts(self) -> dict[Kind, int]:
        kinds = [finding.kind for document in self.documents for finding in document.findings]
        return {kind: kinds.count(kind) for kind in Kind}

    @property
    def errors(self) -> int:
        return sum(count for kind, count in self.counts.items() if kind is not Kind.TOLERATED)

    @property
    def recall_by_kind(self) -> dict[str, Recall]:
        groups: dict[str, list[Outcome]] = {kind: [] for kind in MENTION_KINDS}
        for outcome in self._outcomes():
            groups[outcome.kind].append(outcome)
        return {kind: Recall.of(group) for kind, group in groups.items() if group}

    @property
    def recall_by_distance(self) -> dict[str, Recall]:
        groups: dict[str, list[Outcome]] = {band: [] for band in DISTANCES}
        for outcome in self._outcomes():
            if outcome.distance is not None:
                groups[next(band for band, end in DISTANCES.items() if outcome.distance <= end)].append(outcome)
        return {band: Recall.of(group) for band, group in groups.items() if group}

    def _outcomes(self) -> Iterator[Outcome]:
        return (outcome for document in self.documents for outcome in document.outcomes)


def diagnose(key: Annotation, response: Annotation, settings: Settings, reading: Reading | None = None) -> Diagnosis:
    """Read, pair and align as ``score`` does, and explain the result."""
    reading = reading or Reading()
    keys = load(key, "key", reading, settings)
    responses = load(response, "response", reading, settings)
    pairs = pair_documents(keys, responses, reading.check_words)
    settings = fit_match(settings, keys, responses)
    documents, counts = [], []
    for ours, theirs in pairs:
        alignment = align(ours, theirs, settings)
        documents.append(DocumentDiagnosis(alignment))
        counts.append(DocumentCounts(ours[0].id, {name: METRICS[name](alignment) for name in CONLL_METRICS}))
    return Diagnosis(documents, Report(settings, CONLL_METRICS, counts))
