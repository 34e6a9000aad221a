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
