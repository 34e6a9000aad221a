"""Runs trained models over a stream of documents, in one pass and in batches that span documents."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import torch

from corefsys.data.document import Document
from corefsys.data.sentence import Node, Sentence
from corefsys.model.clustering import cluster
from corefsys.model.decode import Found
from corefsys.model.encoder import Words
from corefsys.model.labels import Anchor, anchors
from corefsys.model.mentions import Mentions, Text
from corefsys.model.network import SpanRanker
from corefsys.model.proposal import propose
from corefsys.model.saved import Model
from corefsys.model.windows import pack

# Word vectors live only as long as their group, so a book takes little more memory than a chapter.
_PIECE_WORDS = 3_000
_GROUP_WORDS = 8_000


@dataclass(slots=True)
class Job:
    """A document without entities, and what has been found in it so far."""

    document: Document
    predict_zeros: bool
    corpus: str | None
    found: list[Found] = field(default_factory=list)
    views: list[list[Mentions]] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Piece:
    """A run of a document's sentences. Its borders depend on that document alone, and so does its result."""

    job: Job
    sentences: list[Sentence]
    given: dict[Node, Anchor] | None
    first_word: int
    word_count: int
    is_last: bool


def run(models: Sequence[Model], jobs: Iterable[Job], on_words: Callable[[int], None] | None = None) -> Iterator[Job]:
    """Yield the jobs in order, with their mentions found and linked. ``on_words`` hears of progress."""
    group: list[_Piece] = []
    size = 0
    for job in jobs:
        for piece in _pieces(job):
            group.append(piece)
            size += max(piece.word_count, 1)
            if size >= _GROUP_WORDS:
                yield from _run_group(models, group, on_words)
                group, size = [], 0
    yield from _run_group(models, group, on_words)


def _pieces(job: Job) -> Iterator[_Piece]:
    given = {} if job.predict_zeros else anchors(job.document)

    def piece(is_last: bool) -> _Piece:
        nodes = [node for sentence in sentences for node in sentence.nodes if node in given] if given else []
        own = {node: given[node]._replace(parent=given[node].parent - first_word) for node in nodes}
        return _Piece(job, sentences, None if job.predict_zeros else own, first_word, count, is_last)

    sentences: list[Sentence] = []
    first_word = count = 0
    for sentence in job.document.sentences:
        if count >= _PIECE_WORDS:
            yield piece(is_last=False)
            sentences, first_word, count = [], first_word + count, 0
        sentences.append(sentence)
        count += sentence.nodes[-1].major if sentence.nodes else 0
    yield piece(is_last=True)


@torch.inference_mode()
def _run_group(models: Sequence[Model], group: list[_Piece], on_words: Callable[[int], None] | None) -> list[Job]:
    networks = [model.network for model in models]
    if pieces := [piece for piece in group if piece.word_count]:
        texts, encodings = zip(*(_encode(model, pieces) for model in models), strict=True)
        for piece, text, *encoded in zip(pieces, texts[0], *encodings, strict=True):
            with _mixed_precision(networks[0]):
                _collect(piece, *propose(networks, encoded, text, piece.given))
    finished = [piece.job for piece in group if piece.is_last]
    for job in finished:
        if job.found:
            views = [Mentions.join(parts) for parts in zip(*job.views, strict=True)]
            job.views.clear()
            with _mixed_precision(networks[0]):
                clusters = cluster(networks, views)
            for found, entity, probability in zip(job.found, clusters.entities, clusters.probabilities, strict=True):
                found.entity, found.link_probability = entity, probability
    if on_words:
        on_words(sum(piece.word_count for piece in group))
    return finished


def _mixed_precision(network: SpanRanker) -> torch.autocast:
    """The layers above the encoder keep fp32 weights and multiply in the encoder's type, as they did in training."""
    dtype = network.encoder.transformer.dtype
    reduced = dtype != torch.float32
    return torch.autocast(network.device.type, dtype if reduced else None, enabled=reduced)


def _encode(model: Model, pieces: list[_Piece]) -> tuple[list[Text], list[Words]]:
    network = model.network
    features = [model.featurizer(piece.sentences) for piece in pieces]
    windows = pack(features, model.featurizer, network.config, network.device)
    words = network.encode(windows, [piece.word_count for piece in pieces], [piece.job.corpus for piece in pieces])
    return [Text.of(one, network.device) for one in features], words


def _collect(piece: _Piece, found: list[Found], views: list[Mentions]) -> None:
    """Add a piece's mentions to its job, counting from the start of the document."""
    if not found:
        return
    job, shift = piece.job, piece.first_word
    job.views.append(
        [
            replace(
                view,
                # Over half of what a book's mentions hold; they are only compared, to the nearest 0.05.
                head_lexical=view.head_lexical.half(),
                span_lexical=view.span_lexical.half(),
                order=view.order + len(job.found),
                heads=view.heads + shift,
                firsts=view.firsts + shift,
                lasts=view.lasts + shift,
                sentences=view.sentences + piece.sentences[0].index,
            )
            for view in views
        ]
    )
    for one in found if shift else ():
        one.head, one.first, one.last = one.head + shift, one.first + shift, one.last + shift
    job.found += found
