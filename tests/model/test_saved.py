import json
import shutil

import pytest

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
