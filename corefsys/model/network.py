"""The span ranker's weights, and the vocabularies that give their rows a meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import torch
from torch import Tensor, nn
from transformers import PreTrainedModel

from corefsys.model.config import ModelConfig
from corefsys.model.encoder import WordEncoder, Words
from corefsys.model.linker import Linker
from corefsys.model.mentions import MentionFinder
from corefsys.model.tags import TAGS, TYPES
from corefsys.model.windows import Windows


class SpanRanker(nn.Module):
    """``relations`` are those of the zeros it has seen and ``corpora`` those it was trained on.

    In the weights, row 0 of each stands for none or an unknown one.
    """

    def __init__(
        self, transformer: PreTrainedModel, config: ModelConfig, relations: Sequence[str], corpora: Sequence[str]
    ) -> None:
        super().__init__()
        self.config = config
        self.relations = list(relations)
        self.corpora = list(corpora)
        self.encoder = WordEncoder(transformer, config.size, config.dropout)
        self.corpus = nn.Embedding(1 + len(corpora), config.size)
        nn.init.zeros_(self.corpus.weight)
        self.finder = MentionFinder(config.size, 1 + len(relations), config.dropout)
        self.linker = Linker(config.size, config.pair_size)
        self.tagger = nn.Linear(config.size, sum(map(len, TAGS.values())))
        self.typer = nn.Linear(config.size, len(TYPES))

    @property
    def device(self) -> torch.device:
        return self.encoder.lexical_centre.device

    def encode(self, windows: Windows, word_counts: list[int], corpora: Sequence[str | None]) -> list[Words]:
        """The words of each text, marked with the corpus whose annotation style it should get."""
        # A model of one corpus has one style, which it uses for every text.
        default = int(len(self.corpora) == 1)
        rows = [1 + self.corpora.index(corpus) if corpus in self.corpora else default for corpus in corpora]
        # Row 0 is in every style, so it holds what they share and serves for text of no known corpus.
        marks = self.corpus.weight[0] + self.corpus(self._tensor(rows)) * (self._tensor(rows) > 0)[:, None]
        texts = self.encoder(windows).split(word_counts)
        return [Words(words.vectors + mark, words.lexical) for words, mark in zip(texts, marks, strict=True)]

    def relation_rows(self, relations: Iterable[str]) -> Tensor:
        rows = {relation: row for row, relation in enumerate(self.relations, 1)}
        return self._tensor([rows.get(relation, 0) for relation in relations])

    def _tensor(self, values: list[int]) -> Tensor:
        return torch.tensor(values, dtype=torch.long, device=self.device)
