import json
import shutil
import struct
from hashlib import sha256

import pytest
import torch

import corefsys
from corefsys import DataError, Resolver
from corefsys.cli.main import main
from corefsys.model.saved import load_model
from tests.support.server import release_zip, serving
from tests.support.training import DEMO_DEV, DEMO_TRAIN, compose, metrics, run_train, tiny_settings, train_here


def test_a_missing_corpus_is_downloaded_once_and_its_licence_told(tiny_encoder, tmp_path, caplog):
    caplog.set_level("INFO", "corefsys")
    content = release_zip()
    with serving(content) as (url, requests):
        for run in ("first", "second"):
            download = [f"download.url={url}", f"download.sha256={sha256(content).hexdigest()}", f"data_dir={tmp_path}"]
            train_here(
                *tiny_settings(tiny_encoder, tmp_path / run, "+dataset=czech_pdt", "train.max_steps=1", *download)
            )
    assert len(requests) == 1
    assert list(metrics(tmp_path / "second")["best"]["corpora"]) == ["cs_pdt"]
    assert "Czech-PDT is under the licence CC BY-NC-SA 4.0" in caplog.text
    assert "using cached features" in caplog.text
    assert (tmp_path / "second" / "metrics.png").read_bytes().startswith(b"\x89PNG")


def test_without_downloading_a_missing_corpus_says_how_to_get_it(tmp_path):
    with pytest.raises(DataError, match=r"cs_pdt-corefud-train\.conllu is not under .*corefsys download"):
        train_here("+dataset=czech_pdt", f"data_dir={tmp_path}", "download.enabled=false")


@pytest.mark.parametrize(("dataset", "count"), [([], 27), (["+dataset=crac24"], 21), (["+dataset=all"], 29)])
def test_the_shared_task_recipe_brings_its_corpora_unless_others_are_named(dataset, count):
    assert len(compose("+experiment=crac26", *dataset).dataset.corpora) == count


def test_several_corpora_are_scored_apart_and_named_at_prediction(tiny_encoder, overfitted, tmp_path, capsys):
    for name in ("en_gum", "cs_pdt"):
        shutil.copy(DEMO_TRAIN, tmp_path / f"{name}-corefud-train.conllu")
    shutil.copy(DEMO_DEV, tmp_path / "en_gum-corefud-dev.conllu")
    shutil.copy(overfitted / "few.conllu", tmp_path / "cs_pdt-corefud-dev.conllu")
    data = ["+dataset=files", "dataset.corpora=[en_gum,cs_pdt]", f"data_dir={tmp_path}", "download.enabled=false"]
    train_here(
        *tiny_settings(tiny_encoder, tmp_path / "run", *data, f"init_from={overfitted / 'best'}", "train.max_steps=2")
    )
    best = metrics(tmp_path / "run")["best"]
    heads = [best["corpora"][name]["head"] for name in ("en_gum", "cs_pdt")]
    assert heads[0] < heads[1]
    assert best["average"]["head"] == pytest.approx(sum(heads) / 2)

    def predict(path, *options):
        status = main(["predict", str(tmp_path / "run" / "best"), str(path), *options])
        return status, capsys.readouterr().err

    assert "corpus en_gum (from the file's name)" in predict(tmp_path / "en_gum-corefud-dev.conllu")[1]
    assert "corpus cs_pdt (from --corpus)" in predict(tmp_path / "en_gum-corefud-dev.conllu", "--corpus=czech_pdt")[1]
    assert "corpus none" in predict(DEMO_DEV)[1]
    assert predict(DEMO_DEV, "--corpus=xx")[0] == 2


def test_fine_tuning_starts_from_the_trained_model_and_adds_new_relations(tiny_encoder, overfitted, tmp_path):
    (tmp_path / "new-corefud-train.conllu").write_text(DEMO_TRAIN.read_text().replace(":nsubj", ":csubj"))
    files = [f"dataset.train={tmp_path / 'new-corefud-train.conllu'}", f"dataset.dev={overfitted / 'few.conllu'}"]
    frozen = ["train.max_steps=1", "train.learning_rate=0", "encoder.learning_rate=0", "model.size=16"]
    train_here(
        *tiny_settings(
            tiny_encoder, tmp_path / "run", "+dataset=files", *files, *frozen, f"init_from={overfitted / 'best'}"
        )
    )
    assert metrics(tmp_path / "run")["best"]["average"] == pytest.approx(metrics(overfitted)["best"]["average"])
    network = load_model(tmp_path / "run" / "best").network
    assert {"nsubj", "csubj"} <= set(network.relations)
    assert network.corpora == ["custom", "new"]


@pytest.mark.parametrize("option", ["train.optimizer=adafactor", "train.precision=bf16", "model.context=8"])
def test_the_loss_falls_under_each_option(tiny_encoder, tmp_path, option):
    train_here(
        *tiny_settings(tiny_encoder, tmp_path, "+dataset=demo", "train.max_steps=20", "train.log_steps=5", option)
    )
    losses = [entry["loss"] for entry in metrics(tmp_path)["losses"]]
    assert losses[-1] < 0.9 * losses[0]


def test_gradient_checkpointing_changes_no_result(tiny_encoder, tmp_path):
    for value in ("true", "false"):
        options = ["+dataset=demo", "train.max_steps=3", f"train.gradient_checkpointing={value}"]
        train_here(*tiny_settings(tiny_encoder, tmp_path / value, *options))
    torch.testing.assert_close(
        *(load_model(tmp_path / value / "last").network.state_dict() for value in ("true", "false"))
    )


@pytest.mark.parametrize(
    "name", ["google-t5/t5-small", "google-bert/bert-base-multilingual-cased", "FacebookAI/xlm-roberta-base"]
)
def test_pretrained_encoders_train_and_their_models_predict(tiny_encoder, overfitted, tmp_path, name):
    options = ["+dataset=demo", f"dataset.dev={overfitted / 'few.conllu'}", "train.max_steps=2", "train.batch_size=1"]
    options += [f"encoder.name={name}", "encoder.learning_rate=1e-5", "model.mention_threshold=0.05"]
    train_here(*tiny_settings(tiny_encoder, tmp_path / "run", *options))
    resolver = Resolver.from_pretrained(tmp_path / "run" / "best")
    assert not any("decoder" in key for key in resolver.models[0].network.state_dict())
    assert resolver(corefsys.read(DEMO_DEV)[0]).entities
    shutil.rmtree(tmp_path / "run")


def wandb_records(path):
    """A run's file is a LevelDB log: blocks of 32 KiB, in which each piece of a record has a header of 7 bytes."""
    from wandb.proto.wandb_internal_pb2 import Record

    data, at, pieces = path.read_bytes(), 7, b""
    while at < len(data):
        length, kind = struct.unpack_from("<HB", data, at + 4)
        pieces, at = pieces + data[at + 7 : at + 7 + length], at + 7 + length
        at += -at % 32768 if -at % 32768 < 7 else 0
        if kind in (1, 4):  # a whole record, or its last piece
            yield Record.FromString(pieces)
            pieces = b""


def test_wandb_offline_gets_the_config_losses_scores_and_throughput(tiny_encoder, tmp_path, monkeypatch):
    monkeypatch.setenv("WANDB_ERROR_REPORTING", "false")
    result = run_train(
        *tiny_settings(tiny_encoder, tmp_path, "+dataset=demo", "train.max_steps=3", "wandb.mode=offline")
    )
    assert result.returncode == 0, result.stderr
    logged, config = {}, {}
    for record in wandb_records(*tmp_path.glob("wandb/offline-run-*/*.wandb")):
        logged |= {item.key or "/".join(item.nested_key): json.loads(item.value_json) for item in record.history.item}
        config |= {item.key: json.loads(item.value_json) for item in record.run.config.update}
    assert config["train"]["max_steps"] == 3
    assert logged["train/loss"] == pytest.approx(metrics(tmp_path)["losses"][-1]["loss"])
    assert logged["train/words_per_second"] > 0
    assert "dev/demo/head" in logged


def test_wandb_is_off_by_default(overfitted):
    assert not (overfitted / "wandb").exists()
