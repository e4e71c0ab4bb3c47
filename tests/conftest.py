import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared_data():
    """The folder of public instances, which the repository does not carry."""
    folder = Path(os.environ.get("BET_ROUTING_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public instances are not here; set BET_ROUTING_DATA to their folder")
    return folder


@pytest.fixture(autouse=True, scope="session")
def private_road_cache(tmp_path_factory):
    """No test may touch the user's own."""
    os.environ["BET_ROUTING_CACHE"] = str(tmp_path_factory.mktemp("road-cache"))
