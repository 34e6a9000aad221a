from itertools import pairwise

import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from corefsys import Document
from corefsys.model.config import ModelConfig
from corefsys.model.encoder import load_tokenizer
from corefsys.model.features import Featurizer
from corefsys.model.windows import pack, window_borders


@pytest.fixture(scope="module")
def featurizer(tiny_encoder):
    return Featurizer(load_tokenizer(str(tiny_encoder)))


def features_of(featurizer, *sentences):
    return featurizer(Document.from_words(sentences).sentences)


def test_words_without_subwords_or_with_a_space_keep_their_places(featurizer):
    features = features_of(featurizer, ["a", "\u200b", "a a", "\x07", "a"])
    assert features.word_starts.tolist() == [0, 1, 2, 4, 5, 6]


def test_a_word_that_spells_a_special_token_stays_text(featurizer):
    assert featurizer.suffix[0] not in features_of(featurizer, ["[SEP]"]).subwords


def test_only_named_speakers_are_told_apart(featurizer):
    document = Document.from_words([["a"]] * 4)
    for sentence, name in zip(document.sentences, ["Ann", "Bo", "Ann"], strict=False):
        sentence.set_comment("speaker", name)
    ann, bo, ann_again, nobody = featurizer(document.sentences).speakers
    assert ann == ann_again != bo
    assert nobody == 0


def test_windows_hold_whole_sentences_and_are_of_similar_length(featurizer):
    features = features_of(featurizer, *[["a"] * 4] * 6)
    assert window_borders(features, room=20) == [0, 12, 24]


@given(st.lists(st.lists(st.integers(1, 70), min_size=1, max_size=6), min_size=1, max_size=3), st.integers(0, 8))
def test_every_subword_is_read_even_in_a_sentence_longer_than_a_window(featurizer, lengths, context):
    forms = ["a", "zzz", "e"] * 30
    texts = [features_of(featurizer, *(forms[:length] for length in text)) for text in lengths]
    windows = pack(texts, featurizer, ModelConfig(window=32, context=context), torch.device("cpu"))
    shown = torch.cat([subwords.flatten() for subwords, _ in windows.batches])
    assert torch.equal(shown[windows.places], windows.subwords)
    assert len(set(windows.places.tolist())) == len(windows.subwords)
    assert all(subwords.shape[1] <= 32 for subwords, _ in windows.batches)
    assert all(start < stop for start, stop in pairwise(windows.word_starts.tolist()))
