import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Test files run side by side, one core each.
os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of real corpora, specs and scorer cases, which are not part of the repository."""
    folder = Path(os.environ.get("COREFSYS_TEST_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "corpora").is_dir():
        pytest.skip("needs the real corpora and scorer cases; set COREFSYS_TEST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def tiny_encoder(tmp_path_factory):
    from tests.support.training import save_tiny_encoder

    return save_tiny_encoder(tmp_path_factory.mktemp("tiny") / "encoder")


@pytest.fixture(scope="session")
def overfitted(tiny_encoder, tmp_path_factory):
    """The folder of a run of the real command that learnt three demo documents, one a language, by heart."""
    import corefsys
    from tests.support.training import DEMO_TRAIN, run_train, tiny_settings

    folder = tmp_path_factory.mktemp("overfitted")
    documents = corefsys.read(DEMO_TRAIN)
    corefsys.write(documents[:: len(documents) // 3], folder / "few.conllu")
    files = ["+dataset=files", f"dataset.train={folder / 'few.conllu'}", f"dataset.dev={folder / 'few.conllu'}"]
    schedule = ["train.max_steps=250", "train.eval_steps=125", "train.learning_rate=4e-3", "model.dropout=0"]
    result = run_train(*files, *tiny_settings(tiny_encoder, folder, *schedule, "encoder.freeze_embeddings=false"))
    assert result.returncode == 0, result.stderr
    return folder


@pytest.fixture(scope="session")
def tiny_udpipe(tmp_path_factory):
    from tests.support.udpipe import save_tiny_udpipe

    return save_tiny_udpipe(tmp_path_factory.mktemp("udpipe") / "tiny.udpipe")
