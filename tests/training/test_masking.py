import pytest
import torch

from corefsys.model.encoder import load_tokenizer
from corefsys.model.windows import Windows
from corefsys.training.masking import mask_subwords
from tests.support.training import metrics, tiny_settings, train_here


@pytest.fixture
def tokenizer(tiny_encoder):
    return load_tokenizer(str(tiny_encoder))


def windows_of(tokenizer):
    """Forty windows of a special token, 50 subwords and 9 of padding."""
    word = max(set(range(len(tokenizer))) - set(tokenizer.all_special_ids))
    subwords = torch.full((40, 60), word)
    subwords[:, 0] = tokenizer.pad_token_id
    attended = (torch.arange(60) <= 50).long().expand(40, -1)
    return Windows([(subwords, attended)], torch.arange(3), torch.full((3,), word), torch.arange(4))


@pytest.mark.parametrize("has_mask_token", [True, False])
def test_the_given_share_of_real_subwords_is_hidden_from_the_encoder_alone(tokenizer, has_mask_token):
    if not has_mask_token:
        tokenizer.mask_token = None
    torch.manual_seed(1)
    windows = windows_of(tokenizer)
    masked = mask_subwords(windows, tokenizer, 0.25)
    changed = masked.batches[0][0] != windows.batches[0][0]
    assert changed[:, 1:51].float().mean().item() == pytest.approx(0.25, abs=0.03)
    assert not changed[:, 0].any()
    assert not changed[:, 51:].any()
    stand_in = tokenizer.mask_token_id if has_mask_token else tokenizer.unk_token_id
    assert masked.batches[0][0][changed].unique().tolist() == [stand_in]
    assert masked.subwords.equal(windows_of(tokenizer).subwords)


def test_a_share_of_zero_draws_no_random_numbers(tokenizer):
    windows, before = windows_of(tokenizer), torch.get_rng_state()
    assert mask_subwords(windows, tokenizer, 0) is windows
    assert torch.get_rng_state().equal(before)


def test_the_setting_reaches_training(tiny_encoder, tmp_path):
    def first_loss(name, share):
        settings = ["+dataset=demo", "train.max_steps=1", f"train.masking={share}"]
        train_here(*tiny_settings(tiny_encoder, tmp_path / name, *settings))
        return metrics(tmp_path / name)["losses"][0]["loss"]

    assert first_loss("masked", 0.5) == first_loss("again", 0.5) != first_loss("plain", 0)
