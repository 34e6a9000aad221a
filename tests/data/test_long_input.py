"""The reader's short cuts give what its general ways give."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corefsys import DataError, Document, read
from corefsys.data.formats.conllu import is_tree
from corefsys.data.source import Source


@pytest.mark.parametrize("line", ["# žluťoučký 🐎", "\ufeff# seam", "padded \t", ""])
def test_a_file_of_many_pieces_has_the_lines_of_its_text(tmp_path, line):
    text = "first\n" + f"{line}\n" * 40_000 + "last"
    (path := tmp_path / "long").write_text(text, encoding="utf-8")
    assert Source.open(path) == Source.from_text(text, str(path))


def test_a_bad_byte_far_into_a_file_is_reported_with_its_line(tmp_path):
    (path := tmp_path / "long").write_bytes(b"# comment\n" * 10_000 + b"\xff\n")
    with pytest.raises(DataError, match="long:10001: byte 0xFF"):
        read(path)


def accepts(heads):
    return is_tree(Document.from_words([["w"] * len(heads)]).sentences[0], list(map(str, heads)))


@given(st.lists(st.integers(0, 6), min_size=1, max_size=6))
def test_heads_are_a_tree_if_every_word_reaches_the_root(heads):
    reached = {0}
    for _ in heads:
        reached |= {word for word, head in enumerate(heads, 1) if head in reached}
    assert accepts(heads) == (len(reached) > len(heads))


@pytest.mark.parametrize("words", [254, 255, 256, 1200])
def test_a_long_chain_is_a_tree_and_a_long_ring_is_not(tmp_path, words):
    assert not accepts([words, *range(1, words)])
    assert not accepts([0] * (words - 1) + [words + 1])
    (path := tmp_path / "chain").write_text("".join(f"{n + 1}\tw\t_\t_\t_\t_\t{n}\t_\t_\t_\n" for n in range(words)))
    assert [word.major for word in read(path)[0].words] == list(range(1, words + 1))
