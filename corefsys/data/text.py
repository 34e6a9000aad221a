"""Makes documents of raw text, keeping each word's place in it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from corefsys.data import limits
from corefsys.data.document import Document
from corefsys.data.errors import DataError, UsageError
from corefsys.data.extras import require_extra
from corefsys.data.sentence import Placement, Sentence

if TYPE_CHECKING:
    from spacy.tokens import Doc, Token

ANY_LANGUAGE = "xx"
# CorefUD's languages that spaCy knows by another code, or splits only with further packages.
_SPACY_CODES = {"no": "nb", "nn": "nb", "hbo": "he", "cu": ANY_LANGUAGE, "ko": ANY_LANGUAGE}
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LINE_END = re.compile("\r\n|[\r\n\x85\u2028]")
_SPACES = re.compile(r"\s+")


def from_text(text: str, lang: str | None = None, id: str | None = None) -> Document:
    """Split a text with spaCy's rules for a language. A blank line always ends a sentence."""
    spans: list[list[tuple[int, int]]] = []
    if text.strip():
        # Each replacement keeps the length, so offsets into the copy hold for the original.
        tokens = _tokenizer(lang or ANY_LANGUAGE)(_UNSTORABLE.sub("\ufffd", text).replace("\ufeff", " "))
        spans = [[(token.idx, token.idx + len(token)) for token in one] for one in split_sentences(tokens)]
    return from_spans(text, spans, lang, id)


def from_tokens(sentences: Iterable[Sequence[str]], lang: str | None = None) -> Document:
    """Tokenised sentences, placed in the text that joins all their words with spaces."""
    words: list[str] = []
    spans = []
    end = -1
    for number, sentence in enumerate(sentences, 1):
        if (
            isinstance(sentence, str)
            or not isinstance(sentence, Sequence)
            or not all(isinstance(word, str) for word in sentence)
        ):
            raise UsageError(
                f"sentence {number} is not a list of words; give [['A', 'word'], ...], or use pipe() for texts"
            )
        spans.append([(end + 1, end := end + 1 + len(word)) for word in sentence])
        words += sentence
    return from_spans(" ".join(words), spans, lang)


def from_spans(
    text: str, sentences: Sequence[Sequence[tuple[int, int]]], lang: str | None = None, id: str | None = None
) -> Document:
    """A document whose words are the given ranges of ``text``."""
    if sum(map(len, sentences)) > limits.DOCUMENT_WORDS:
        raise DataError("the text passes the limit of 5 million words in one document; divide it", id)
    document = Document(id)
    document.original_text, document.language = text, lang
    for spans in filter(None, sentences):
        sentence = document.add_sentence(Sentence())
        sentence.placement = Placement(text, list(spans))
        for start, end in spans:
            word = sentence.add_word(_SPACES.sub(" ", _UNSTORABLE.sub("\ufffd", text[start:end])).strip())
            glued = "SpaceAfter=No|" if text[end : end + 1].strip() else ""
            word.raw_misc = f"{glued}TokenRange={start}:{end}"
    return document


def split_sentences(tokens: Doc) -> Iterator[list[Token]]:
    """The tokens of each sentence without white space, by the borders that ``tokens`` has or else by punctuation."""
    words = [token for token in tokens if not token.is_space]
    if len(tokens) > 1 and tokens.has_annotation("SENT_START"):
        numbers = {token.i: number for number, sentence in enumerate(tokens.sents) for token in sentence}
        starts = {at for at in range(1, len(words)) if numbers[words[at].i] != numbers[words[at - 1].i]}
    else:
        starts = _punctuation_starts(tokens, words)
    return (words[start:stop] for start, stop in pairwise(sorted({0, *starts, len(words)})))


def _punctuation_starts(tokens: Doc, words: list[Token]) -> set[int]:
    from spacy.pipeline import Sentencizer

    (guesses,), text = Sentencizer().predict([tokens]), tokens.text
    gaps = ["", *(text[before.idx + len(before) : word.idx] for before, word in pairwise(words))]
    starts = {at for at, gap in enumerate(gaps) if len(_LINE_END.findall(gap)) > 1 or "\u2029" in gap}
    for at in range(1, len(words)):
        if any(guesses[words[at - 1].i + 1 : words[at].i + 1]):
            # spaCy leaves an opening quote or "¿" with the sentence before; it belongs with the word it touches.
            start = at
            while start and not gaps[start] and words[start - 1].is_punct:
                start -= 1
            opens = gaps[start] and words[start].text not in Sentencizer.default_punct_chars
            starts.add(start if opens else at)
    return starts


@cache
def _tokenizer(lang: str) -> Any:
    require_extra("spacy", "text", "splitting raw text")
    import spacy

    try:
        return spacy.blank(_SPACY_CODES.get(lang, lang)).tokenizer
    except (ImportError, ValueError, TypeError) as error:
        cause = str(error).partition("\n")[0][:200]
        raise UsageError(
            f"cannot split the language {lang!r} ({cause}); give a code such as en, or xx for any"
        ) from None
