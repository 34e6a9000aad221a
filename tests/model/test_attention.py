import torch

from corefsys.model.encoder import load_transformer


def test_the_attention_for_training_on_a_cpu_equals_that_of_transformers(tiny_encoder):
    subwords = torch.arange(5, 25).view(2, 10)
    mask = (torch.arange(10) < torch.tensor([[10], [4]])).long()
    ours, theirs = (load_transformer(str(tiny_encoder), on_cpu) for on_cpu in (True, False))
    assert ours.config._attn_implementation != theirs.config._attn_implementation
    torch.testing.assert_close(*(model(subwords, attention_mask=mask).last_hidden_state for model in (ours, theirs)))
