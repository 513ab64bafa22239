import pytest
from hypothesis import HealthCheck, settings

from tests.support import SHARED, need
from tests.support.servers import NOWHERE, FileServer

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        for fixture, mark in (("browser", "browser"), ("shared", "slow")):
            if fixture in item.fixturenames:
                item.add_marker(mark)


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test reaches another host or the user's cache."""
    monkeypatch.setenv("PHASEWATCH_DPC_URL", NOWHERE)
    monkeypatch.setenv("PHASEWATCH_FEEDS", NOWHERE)
    monkeypatch.setenv("PHASEWATCH_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("PHASEWATCH_SOURCE", raising=False)
    monkeypatch.setattr("phasewatch.sources.download.transfer.RETRY_PAUSES", (0, 0))


@pytest.fixture(scope="session")
def shared():
    need(SHARED.is_dir(), "the reference data in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def dpc(shared):
    return str(shared / "pcm-dpc")


@pytest.fixture
def server(monkeypatch):
    with FileServer() as running:
        monkeypatch.setenv("PHASEWATCH_DPC_URL", running.url)
        yield running


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a new file, and gives its path."""

    def save(content):
        path = tmp_path / f"file-{len(list(tmp_path.iterdir()))}.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
