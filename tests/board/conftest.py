import pytest

from matrix_builder.ors import server
from tests.board.boards import write_day
from tests.roads.fake_ors import FakeOrs


@pytest.fixture
def day(tmp_path):
    return write_day(tmp_path / "monday")


@pytest.fixture(autouse=True)
def hosted(monkeypatch, tmp_path):
    """A stand-in for the hosted OpenRouteService, so that no test can reach the real one."""
    fake = FakeOrs()
    fake.prefix, fake.key = "/openrouteservice", "synthetic-key-5b3ce35"
    monkeypatch.setattr(server, "HOSTED_URL", fake.root)
    monkeypatch.setenv("BET_ROUTING_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("ORS_API_KEY", "")  # the board sets it, and this puts it back
    monkeypatch.delenv("BET_ROUTING_ORS_URL", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield fake
    fake.close()
