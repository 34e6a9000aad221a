"""What the network reads of a document: subwords, sentence borders, speakers and hashed forms. No annotation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import chain
from typing import TYPE_CHECKING, Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from corefsys.data.sentence import Sentence

if TYPE_CHECKING:
    from transformers import PreTrainedTokenizerBase

Integers = NDArray[np.int64]

MAX_WORD_SUBWORDS = 12
_STEM_LETTERS = 4
_MAX_WORD_LETTERS = 200
_REMEMBERED_FORMS = 200_000


@dataclass(frozen=True, slots=True)
class Features:
    """A run of S sentences with N words and T subwords."""

    subwords: Integers  # [T]
    word_starts: Integers  # [N + 1], into subwords
    sentence_starts: Integers  # [S + 1], into words
    speakers: Integers  # [S], 0 where unknown
    forms: Integers  # [N], hashes of the lower-cased forms
    stems: Integers  # [N], hashes of their first letters

    @property
    def word_count(self) -> int:
        return len(self.forms)

    def sentences(self, start: int, stop: int) -> Features:
        first, end = self.sentence_starts[start], self.sentence_starts[stop]
        return Features(
            subwords=self.subwords[self.word_starts[first] : self.word_starts[end]],
            word_starts=self.word_starts[first : end + 1] - self.word_starts[first],
            sentence_starts=self.sentence_starts[start : stop + 1] - first,
            speakers=self.speakers[start:stop],
            forms=self.forms[first:end],
            stems=self.stems[first:end],
        )


def integers(values: Any) -> Integers:
    return np.array(values, dtype=np.int64)


def _hash(text: str) -> int:
    return 1 + crc32(text.encode("utf-8", "replace"))


class Featurizer:
    """Turns sentences into features. Each distinct form is tokenised once."""

    def __init__(self, tokenizer: PreTrainedTokenizerBase) -> None:
        self.tokenizer = tokenizer
        self.padding: int = tokenizer.pad_token_id or 0
        self._unknown: int = self.padding if tokenizer.unk_token_id is None else tokenizer.unk_token_id
        self._space = tokenizer.convert_tokens_to_ids("▁")
        self._known: dict[str, tuple[list[int], int, int]] = {}
        probe = tokenizer("a", return_special_tokens_mask=True)
        ids, special = probe["input_ids"], probe["special_tokens_mask"]
        self.prefix: list[int] = ids[: special.index(0)]
        self.suffix: list[int] = ids[len(ids) - special[::-1].index(0) :]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for tokenizers that give the same features."""
        backend = getattr(self.tokenizer, "backend_tokenizer", None)
        rules = backend.to_str() if backend else repr(sorted(self.tokenizer.get_vocab().items()))
        return sha256(rules.encode()).hexdigest()

    def __call__(self, sentences: Sequence[Sentence]) -> Features:
        spoken = [(sentence.speaker, words) for sentence in sentences if (words := sentence.words)]
        forms = [word.form for _, words in spoken for word in words]
        self._learn(set(forms))
        known = [self._known[form] for form in forms]
        return Features(
            subwords=integers(list(chain.from_iterable(entry[0] for entry in known))),
            word_starts=np.cumsum(integers([0, *(len(entry[0]) for entry in known)])),
            sentence_starts=np.cumsum(integers([0, *(len(words) for _, words in spoken)])),
            speakers=integers([_hash(speaker) if speaker else 0 for speaker, _ in spoken]),
            forms=integers([entry[1] for entry in known]),
            stems=integers([entry[2] for entry in known]),
        )

    def _learn(self, forms: set[str]) -> None:
        if len(self._known) > _REMEMBERED_FORMS:
            self._known.clear()
        if not (new := [form for form in forms if form not in self._known]):
            return
        # The space marks the start of a word for byte-level tokenizers; the others ignore it. A lone surrogate would
        # stop the tokenizer, and a form such as "</s>" must stay text.
        texts = [" " + form[:_MAX_WORD_LETTERS].encode("utf-8", "replace").decode() for form in new]
        encoded = self.tokenizer(texts, add_special_tokens=False, split_special_tokens=True, verbose=False)
        for form, ids in zip(new, encoded["input_ids"], strict=True):
            # SentencePiece gives "▁" and "," for a comma on its own, but saw only "," in running text.
            if len(ids) > 1 and ids[0] == self._space != self._unknown:
                ids = ids[1:]
            if len(ids) > MAX_WORD_SUBWORDS:
                ids = ids[: MAX_WORD_SUBWORDS - 1] + ids[-1:]
            lower = form.lower()
            # A zero-width or control character gives no subword at all, and its word still needs a place.
            self._known[form] = ids or [self._unknown], _hash(lower), _hash(lower[:_STEM_LETTERS])
