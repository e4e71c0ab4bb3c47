import time

import pytest

from matrix_builder.ors import server, session
from tests.roads.fake_ors import FakeOrs


@pytest.fixture
def ors():
    fake = FakeOrs()
    yield fake
    fake.close()


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch, ors):
    """A cache of the test's own. Even the hosted service's address is on loopback."""
    monkeypatch.setenv("BET_ROUTING_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("ORS_API_KEY", raising=False)
    monkeypatch.delenv("BET_ROUTING_ORS_URL", raising=False)
    monkeypatch.setattr(server, "HOSTED_URL", f"{ors.root}/hosted")
    return tmp_path / "cache"


@pytest.fixture
def hosted(ors, monkeypatch):
    """The fake in the place of the hosted service, with its key set."""
    ors.prefix, ors.max_cells, ors.key = "/openrouteservice", 3500, "synthetic-key-5b3ce35"
    monkeypatch.setattr(server, "HOSTED_URL", ors.root)
    monkeypatch.setenv("ORS_API_KEY", ors.key)
    return ors


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that the client meant to sleep. Its clock moves on, but no time passes."""
    slept = []
    monkeypatch.setattr(session, "sleep", slept.append)
    monkeypatch.setattr(session, "monotonic", lambda: time.monotonic() + sum(slept))
    return slept
