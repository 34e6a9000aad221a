import os
import pickle
import subprocess
import sys

import pytest
import torch
from transformers import AutoConfig, AutoModel

import corefsys
from corefsys import Resolver, UsageError
from corefsys.data.blind import blind
from corefsys.model import precision
from corefsys.model.encoder import WordEncoder
from corefsys.model.int8 import Int8Reader
from corefsys.model.saved import load_model
from tests.support.training import DEMO_DEV

CPU = torch.device("cpu")
SUBWORDS = torch.randint(5, 200, (3, 20), generator=torch.Generator().manual_seed(0))
MASK = (torch.arange(20) < torch.tensor([[20], [13], [3]])).long()


def random_encoder(kind):
    torch.manual_seed(0)
    shape = {"hidden_size": 64, "num_hidden_layers": 3, "num_attention_heads": 4, "intermediate_size": 96}
    encoder = WordEncoder(AutoModel.from_config(AutoConfig.for_model(kind, vocab_size=200, **shape)), 8, 0).eval()
    # Fresh biases, norms and mixing weights are all alike, and would hide a mistake in any of them.
    for weight in encoder.requires_grad_(False).parameters():
        weight += torch.randn_like(weight) * (0.3 if weight.ndim == 1 else 0.1)
    return encoder


def relative_error(encoder, reader):
    exact, rounded = (read(SUBWORDS, MASK)[MASK.bool()] for read in (encoder.read, reader))
    return (rounded - exact).norm() / (exact - exact.mean(0)).norm()


def reader_of(encoder):
    return Int8Reader(encoder, [0], [2], precision.has_vnni())


@pytest.mark.parametrize("kind", ["bert", "roberta", "xlm-roberta"])
@pytest.mark.parametrize("signed", sorted({False, precision.has_vnni()}))
def test_int8_gives_nearly_the_states_of_fp32(kind, signed):
    encoder = random_encoder(kind)
    reader = Int8Reader(encoder, [0], [2], signed)
    assert 0 < relative_error(encoder, reader) < 0.05
    assert 0 < reader.error < 0.05


def test_a_huge_channel_does_not_drown_the_others():
    encoder = random_encoder("bert")
    for layer in encoder.transformer.encoder.layer:
        layer.attention.output.LayerNorm.bias[0] = 60
        layer.intermediate.dense.weight[:, 0] /= 60
        layer.output.dense.bias[0] -= 60
    assert relative_error(encoder, reader_of(encoder)) < 0.05


def test_a_window_is_read_the_same_alone_padded_and_on_several_threads(monkeypatch):
    reader = reader_of(random_encoder("xlm-roberta"))
    alone = reader(SUBWORDS[1:2, :13], MASK[1:2, :13])[0]
    monkeypatch.setattr(torch, "get_num_threads", lambda: 3)
    assert torch.equal(reader(SUBWORDS, MASK)[1, :13], alone)


def test_an_int8_resolver_scores_like_fp32_and_can_be_pickled(overfitted):
    key = corefsys.read(overfitted / "few.conllu")
    exact, rounded = (
        Resolver.from_pretrained(overfitted / "best", device="cpu", precision=name) for name in ("fp32", "int8")
    )
    assert (exact.precision, rounded.precision) == ("fp32", "int8")
    resolvers = exact, rounded, pickle.loads(pickle.dumps(rounded))
    scores = [corefsys.score(key, list(one.pipe(map(blind, key)))).conll for one in resolvers]
    assert scores[0] > 0.8
    assert scores[1] == scores[2] == pytest.approx(scores[0], abs=0.02)


def with_features(monkeypatch, *present):
    monkeypatch.setattr(precision, "_cpu_has", lambda *features: bool(set(features) & set(present)))
    monkeypatch.setattr(torch.backends.mkldnn, "is_available", lambda: True)


@pytest.mark.parametrize(
    ("features", "chosen"),
    [
        ((), "fp32"),
        (("avx_vnni",), "int8"),
        (("avx512_vnni", "avx512_bf16"), "int8"),
        (("avx512_vnni", "avx512_bf16", "amx_tile"), "bf16"),
    ],
)
def test_auto_takes_what_the_processor_has(overfitted, monkeypatch, features, chosen):
    with_features(monkeypatch, *features)
    assert Resolver.from_pretrained(overfitted / "best", device="cpu").precision == chosen


@pytest.mark.parametrize("obstacle", ["plain encoder", "cannot be imported"])
def test_where_int8_cannot_run_auto_falls_back_and_int8_says_why(overfitted, monkeypatch, obstacle):
    with_features(monkeypatch, "avx_vnni")
    model = load_model(overfitted / "best")
    if obstacle == "plain encoder":
        model.network.encoder.transformer.config.hidden_act = "relu"
    else:
        monkeypatch.setitem(sys.modules, "corefsys.model.int8", None)
    with pytest.raises(UsageError, match=obstacle):
        precision.prepare_to_predict(model, "int8", CPU)
    precision.prepare_to_predict(model, "auto", CPU)
    assert precision.precision_of(model) == "fp32"
    assert Resolver([model])(corefsys.read(DEMO_DEV)[0]).entities


@pytest.mark.parametrize(("error", "chosen"), [(0.04, "int8"), (0.12, "fp32")], ids=["like MiniLM", "like XLM-R"])
def test_auto_avoids_int8_for_an_encoder_that_it_changes_too_much(overfitted, monkeypatch, error, chosen):
    with_features(monkeypatch, "avx_vnni")
    monkeypatch.setattr(Int8Reader, "error", property(lambda _: error, lambda *_: None), raising=False)
    resolvers = (Resolver.from_pretrained(overfitted / "best", device="cpu", precision=one) for one in ("auto", "int8"))
    assert [resolver.precision for resolver in resolvers] == [chosen, "int8"]


def test_telemetry_is_turned_off_before_onnx_runtime_is_imported(tmp_path):
    (tmp_path / "onnxruntime.py").write_text("import os; print(os.environ.get('ORT_DISABLE_TELEMETRY'))")
    environment = {name: value for name, value in os.environ.items() if name != "ORT_DISABLE_TELEMETRY"}
    command = [sys.executable, "-c", "import corefsys.model.int8"]
    assert subprocess.check_output(command, cwd=tmp_path, env=environment, text=True) == "1\n"
