"""Where a document's words stand in its text."""

from __future__ import annotations

from collections.abc import Sequence

from corefsys.data.sentence import Node, Sentence


def lay_out(sentences: Sequence[Sentence], original: str | None) -> tuple[str, dict[Node, tuple[int, int]]]:
    """The text and each word's characters in it: the original if there is one, or else the words joined again."""
    if original is not None and all(sentence.placement for sentence in sentences):
        words = (word for sentence in sentences for word in sentence.words)
        return original, {word: span for word in words if (span := word.char_span)}
    pieces: list[str] = []
    spans = {}
    end = 0
    for sentence in sentences:
        words_of, tokens = sentence.words, {token.first: token for token in sentence.multiword_tokens}
        index = 0
        while index < len(words_of):
            token = tokens.get(index + 1)
            inside = words_of[index : token.last if token else index + 1]
            columns = (token or inside[0]).line.split("\t")
            # "she's" can be divided between its words; "del" cannot.
            divides, start = "".join(word.form for word in inside) == columns[1], end
            for word in inside:
                spans[word] = (start, start + len(word.form)) if divides else (end, end + len(columns[1]))
                start += len(word.form)
            pieces.append(columns[1] + ("" if "SpaceAfter=No" in columns[9].split("|") else " "))
            index, end = index + len(inside), end + len(pieces[-1])
    return "".join(pieces).rstrip(" "), spans
