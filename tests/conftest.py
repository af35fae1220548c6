import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.support.scenario", "tests.support.servers", "tests.support.town"]

settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"


@pytest.fixture(scope="session")
def shared_data():
    """The folder with real feeds in `data/` and benchmark networks in `networks/`."""
    folder = Path(os.environ.get("TRIPOD_TEST_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("real feeds are not part of the project: set TRIPOD_TEST_DATA to the folder that holds them")
    return folder.resolve()
