import json
import shutil
from pathlib import Path

import pytest
from safetensors.torch import load_file

from corefsys import DataError
from corefsys.model.saved import load_model


@pytest.fixture
def folder(overfitted, tmp_path):
    return shutil.copytree(overfitted / "best", tmp_path / "model")


def test_a_model_folder_holds_no_pickle(folder):
    assert {path.suffix for path in folder.iterdir()} <= {".json", ".safetensors", ".md", ".txt"}


def test_a_model_loads_without_the_encoder_it_started_from(folder):
    config = json.loads((folder / "config.json").read_text())
    (folder / "config.json").write_text(json.dumps(config | {"encoder_name": str(folder / "gone")}))
    assert "nsubj" in load_model(folder).network.relations


def test_a_later_format_is_refused(folder):
    (folder / "config.json").write_text('{"format_version": 99}')
    with pytest.raises(DataError, match=r"format version 99.*upgrade"):
        load_model(folder)


@pytest.mark.parametrize("name", ["model.safetensors", "tokenizer.json", "config.json"])
def test_a_file_cut_short_is_reported(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:200])
    with pytest.raises(DataError, match="damaged"):
        load_model(folder)


def test_a_runs_folder_points_to_its_best_model(overfitted):
    with pytest.raises(DataError, match=r"use .*best"):
        load_model(overfitted)


def test_what_format_1_stores_has_not_changed(folder):
    """If this fails, users' models no longer open: raise FORMAT_VERSION and add a migration."""
    config = json.loads((folder / "config.json").read_text())
    assert (config["format_version"], list(config)[1:]) == (
        1,
        ["model", "relations", "corpora", "encoder_name", "encoder"],
    )
    assert " ".join(config["model"]) == "window context size pair_size antecedents dropout mention_threshold link_odds"
    weights = load_file(folder / "model.safetensors")
    shapes = {name: list(weights[name].shape) for name in weights if not name.startswith("encoder.transformer.")}
    assert shapes == json.loads(Path(__file__).with_name("format_1_shapes.json").read_text())
