import pytest

import corefsys
from corefsys import DataError, UsageError
from corefsys.data.blind import blind
from tests.support.training import DEMO_DEV, DEMO_TRAIN, compose, metrics, run_train, train_here


def test_a_run_leaves_its_models_metrics_config_and_log(overfitted):
    assert {"best", "last", "metrics.json", "config.yaml", "train.log"} <= {path.name for path in overfitted.iterdir()}
    assert [entry["step"] for entry in metrics(overfitted)["evaluations"]] == [125, 250]
    assert set(metrics(overfitted)["best"]["average"]) == {"partial", "head", "exact", "zero"}
    assert "zero F1" in (overfitted / "train.log").read_text()


@pytest.mark.parametrize("mistake", ["train.epoch=3", "+train.epoch=3", "train.epochs=many", "train.epochs=0"])
def test_a_mistyped_key_or_value_is_a_usage_error(tmp_path, mistake):
    result = run_train("+dataset=demo", mistake, cwd=tmp_path)
    assert result.returncode == 2
    assert "train.epoch" in result.stderr
    assert "Traceback" not in result.stderr
    assert not list(tmp_path.iterdir())


def test_an_experiment_sets_the_encoder_and_flags_still_win():
    config = compose("+dataset=czech_pdt", "+experiment=cpu_small", "train.epochs=2")
    assert "MiniLM" in config.encoder.name
    assert (config.train.epochs, config.dataset.corpora) == (2, ["cs_pdt"])


@pytest.mark.parametrize("split", ["train", "dev"])
@pytest.mark.parametrize(
    ("name", "cause"), [("missing", "cannot be read"), ("empty", "is empty"), ("blind", "no mentions")]
)
def test_useless_data_is_refused_before_the_encoder_loads(tmp_path, split, name, cause):
    (tmp_path / "empty").touch()
    corefsys.write(map(blind, corefsys.read(DEMO_DEV)), tmp_path / "blind")
    files = {"train": DEMO_TRAIN, "dev": DEMO_DEV, split: tmp_path / name}
    with pytest.raises(DataError, match=cause):
        train_here(
            "+dataset=files", *(f"dataset.{key}={path}" for key, path in files.items()), f"encoder.name={tmp_path}"
        )


def test_no_dataset_is_a_usage_error():
    with pytest.raises(UsageError, match=r"\+dataset=demo"):
        train_here()
