import pytest

from bet_routing.cli.study import Study
from tests.studies.helpers import InlinePool, write_day


@pytest.fixture
def pool(monkeypatch):
    """Commands solve in this process, which spares starting workers."""
    pool = InlinePool()
    monkeypatch.setattr(Study, "_pool", lambda _: pool)
    return pool


@pytest.fixture
def folder(tmp_path):
    return write_day(tmp_path / "monday")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
