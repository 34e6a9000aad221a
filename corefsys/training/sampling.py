"""Deals documents out as chunks. The order is a function of the seed, so a position in it is one number."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from corefsys.model.loss import Example
from corefsys.training.cache import CachedFile
from corefsys.training.config import TrainConfig

_JITTER = 0.25


class Chunk(NamedTuple):
    """The part of a document between two fractions of its subwords."""

    corpus: str
    file: CachedFile
    row: int
    start: float
    stop: float
    names_corpus: bool

    def load(self) -> Example:
        features, labels = self.file.document(self.row)
        offsets = features.word_starts[features.sentence_starts]
        start, stop = (int(np.abs(offsets - share * offsets[-1]).argmin()) for share in (self.start, self.stop))
        # A chunk that lies within one long sentence gets that sentence.
        start = min(start, len(offsets) - 2)
        stop = max(stop, start + 1)
        words = features.sentence_starts[start], features.sentence_starts[stop]
        return Example(
            features.sentences(start, stop), labels.words(*words), self.corpus if self.names_corpus else None
        )


class Sampler:
    """An endless run of passes, each as long as all corpora together."""

    def __init__(self, corpora: Mapping[str, Sequence[CachedFile]], config: TrainConfig, seed: int) -> None:
        self.corpora = corpora
        self.config = config
        self.seed = seed
        self.word_counts = {name: sum(file.word_count for file in files) for name, files in corpora.items()}
        sizes = np.array(list(self.word_counts.values()), dtype=float)
        weights = sizes**config.sampling_power
        self.repeats = dict(zip(corpora, weights / weights.sum() * sizes.sum() / sizes, strict=True))
        """How often a pass shows each corpus."""
        self._starts = [0]
        self._planned: tuple[int, list[Chunk]] = (-1, [])

    @property
    def digests(self) -> list[str]:
        return [file.digest for files in self.corpora.values() for file in files]

    def end_of(self, epoch: int) -> int:
        """The position after pass number ``epoch``, counting passes from 1."""
        while len(self._starts) <= epoch:
            self._starts.append(self._starts[-1] + len(self._plan(len(self._starts) - 1)))
        return self._starts[epoch]

    def epoch_at(self, position: int) -> int:
        """The number of passes that end at or before a position."""
        while self._starts[-1] <= position:
            self.end_of(len(self._starts))
        return bisect_right(self._starts, position) - 1

    def __getitem__(self, position: int) -> Chunk:
        epoch = self.epoch_at(position)
        return self._plan(epoch)[position - self._starts[epoch]]

    def _plan(self, epoch: int) -> list[Chunk]:
        if self._planned[0] != epoch:
            random = np.random.default_rng([self.seed, epoch])
            chunks = [chunk for corpus in self.corpora for chunk in self._corpus_chunks(corpus, random)]
            self._planned = epoch, [chunks[index] for index in random.permutation(len(chunks))]
        return self._planned[1]

    def _corpus_chunks(self, corpus: str, random: np.random.Generator) -> list[Chunk]:
        files = self.corpora[corpus]
        documents = [(file, row, size) for file in files for row, size in enumerate(file.subword_counts.tolist())]
        whole, share = divmod(round(self.repeats[corpus], 6), 1)
        chunks = [chunk for _ in range(int(whole)) for one in documents for chunk in self._cut(corpus, *one, random)]
        if share:
            # Drawn among chunks, since a corpus may be a few whole books.
            extra = [chunk for one in documents for chunk in self._cut(corpus, *one, random)]
            chunks += [extra[index] for index in random.permutation(len(extra))[: max(round(share * len(extra)), 1)]]
        return chunks

    def _cut(self, corpus: str, file: CachedFile, row: int, size: int, random: np.random.Generator) -> list[Chunk]:
        """The number of chunks and their borders vary between passes, so that any two mentions nearby meet at times."""
        count = max(int(size / self.config.chunk + random.random()), 1)
        borders = [0.0, *((np.arange(1, count) + random.uniform(-_JITTER, _JITTER, count - 1)) / count), 1.0]
        named = random.random(count) >= self.config.corpus_dropout
        return [Chunk(corpus, file, row, borders[at], borders[at + 1], bool(named[at])) for at in range(count)]
