import os
import time

import pytest

from phasewatch.sources.download import cache_folder
from tests.support import cli, national_csv, refusal, table

PAGE = b"<!doctype html><html><body>Please sign in</body></html>"
FAULTS = {
    "not found": ([404], "answered 404"),
    "server error": ([503] * 3, "answered 503"),
    "time-out": (["silent"] * 3, "did not answer in time"),
    "hang-up": (["hang up"] * 3, "could not be reached"),
    "shorter than stated": (["cut off"] * 3, "cut off"),
    "cut in a line, no length": ([national_csv(50)[:-12]], "cut off"),
    "web page": ([PAGE], "not the expected CSV"),
    "other table": ([b"a,b\n1,2\n"], "not the expected CSV"),
    "empty": ([b""], "not"),
    "binary": ([bytes(range(256)) * 4], "not"),
}


@pytest.fixture(autouse=True)
def serving(server, monkeypatch):
    server.body = national_csv(40)
    monkeypatch.setattr("phasewatch.sources.download.TIMEOUT_SECONDS", (5, 5))


def copy():
    (path,) = cache_folder().glob("*.zip")
    return path


def age_copy(days):
    then = time.time() - days * 86400 - 60
    os.utime(copy(), (then, then))


def fail_with(server, monkeypatch, faults):
    server.faults = list(faults)
    if "silent" in faults:
        monkeypatch.setattr("phasewatch.sources.download.TIMEOUT_SECONDS", (5, 0.1))


def test_only_the_needed_file_is_fetched_and_only_once(server):
    assert len(table("daily")) == len(table("daily")) == 40
    assert server.log == [("/dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv", 200)]


def test_revalidation(server):
    table("daily")
    age_copy(1)
    table("daily")
    table("daily")
    server.body = national_csv(50)
    assert len(table("daily", "--refresh")) == 50
    assert [status for _, status in server.log] == [200, 304, 200]


def test_a_passing_failure_is_retried(server):
    server.faults = [500, "cut off"]
    assert len(table("daily")) == 40


@pytest.mark.parametrize(
    ("faults", "reason"), [*FAULTS.values(), ([national_csv(20)], "cut off")], ids=[*FAULTS, "fewer rows"]
)
def test_a_failure_keeps_the_copy_and_gives_its_age(server, monkeypatch, faults, reason):
    good = cli("daily").stdout
    stored = copy().read_bytes()
    age_copy(3)
    fail_with(server, monkeypatch, faults)
    result = cli("daily")
    assert result.stdout == good
    assert reason in result.stderr
    assert "3 days ago" in result.stderr
    assert copy().read_bytes() == stored


@pytest.mark.parametrize(("faults", "reason"), FAULTS.values(), ids=FAULTS)
def test_a_failure_without_a_copy_gives_advice(server, monkeypatch, faults, reason):
    fail_with(server, monkeypatch, faults)
    message = refusal("phases")
    assert reason in message
    assert "--source demo" in message
    assert not list(cache_folder().glob("*"))
