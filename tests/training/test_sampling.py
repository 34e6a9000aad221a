from collections import Counter

import numpy as np
import pytest

from corefsys.model.encoder import load_tokenizer
from corefsys.model.features import Featurizer
from corefsys.training.cache import CachedFile, load_features
from corefsys.training.config import TrainConfig
from corefsys.training.sampling import Sampler
from tests.support.training import DEMO_TRAIN


def file_of(documents):
    return CachedFile(None, "", np.full(documents, 100), 100 * documents, set())


@pytest.mark.parametrize(("power", "shares"), [(1, (900, 100)), (0.5, (750, 250)), (0, (500, 500))])
def test_corpora_are_drawn_by_their_size_to_a_power(power, shares):
    sampler = Sampler({"big": [file_of(900)], "small": [file_of(100)]}, TrainConfig(sampling_power=power), seed=0)
    drawn = Counter(sampler[position].corpus for position in range(sampler.end_of(1)))
    assert (drawn["big"], drawn["small"]) == shares


def test_the_corpus_is_left_out_in_a_share_of_chunks():
    sampler = Sampler({"a": [file_of(2000)]}, TrainConfig(corpus_dropout=0.25), seed=0)
    assert np.mean([sampler[position].names_corpus for position in range(2000)]) == pytest.approx(0.75, abs=0.03)


def test_a_pass_shows_every_word_and_mention_once(tiny_encoder, tmp_path):
    file = load_features(DEMO_TRAIN, Featurizer(load_tokenizer(str(tiny_encoder))), str(tmp_path), None)
    sampler = Sampler({"demo": [file]}, TrainConfig(chunk=35), seed=0)
    examples = [sampler[position].load() for position in range(sampler.end_of(1))]
    assert len(examples) > len(file.rows)
    assert sum(example.features.word_count for example in examples) == file.word_count
    assert sum(len(example.labels.heads) for example in examples) == sum(map(len, file.rows["heads"]))


def test_the_cache_goes_by_content_and_tokenizer(tiny_encoder, tmp_path):
    def cached_files(content, *new_tokens):
        (tmp_path / "a.conllu").write_bytes(content)
        tokenizer = load_tokenizer(str(tiny_encoder))
        tokenizer.add_tokens(list(new_tokens))
        load_features(tmp_path / "a.conllu", Featurizer(tokenizer), str(tmp_path / "cache"), None)
        return len(list((tmp_path / "cache").iterdir()))

    text = DEMO_TRAIN.read_bytes()
    assert [cached_files(text), cached_files(text), cached_files(text + b"\n"), cached_files(text, "zzz")] == [
        1,
        1,
        2,
        3,
    ]
