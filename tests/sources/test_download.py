import json
import re
import time
from datetime import UTC, datetime, timedelta
from email.utils import formatdate

import pytest

from phasewatch.core.errors import NotPublished, SourceUnavailable
from phasewatch.sources import Refresh
from phasewatch.sources.download import Download
from phasewatch.sources.download.copies import cache_folder
from phasewatch.sources.losses import Holdings
from tests.support import age_copies, cli, national_csv, refusal, table
from tests.support.servers import DRIPS, FileServer, self_signed

PAGE = b"<!doctype html><html><body>Please sign in</body></html>"
FAULTS = {
    "not found": ([404], "answered 404"),
    "server error": ([503] * 3, "answered 503"),
    "time-out": (["silent"] * 3, "did not answer in time"),
    "hang-up": (["hang up"] * 3, "could not be reached"),
    "shorter than stated": (["cut off"] * 3, "cut off"),
    "cut in a line, no length": ([national_csv(50)[:-12]], "cut off"),
    "stalled": (["stall"] * 3, "began and then stalled"),
    "no values": ([re.sub(rb"ITA,\d+", b"ITA,", national_csv(50))], "no values for 'nuovi_positivi'"),
    "web page": ([PAGE], "not the expected CSV"),
    "other table": ([b"a,b\n1,2\n"], "not the expected CSV"),
    "empty": ([b""], "not"),
    "binary": ([bytes(range(256)) * 4], "not"),
}


@pytest.fixture(autouse=True)
def serving(server, monkeypatch):
    server.body = national_csv(40)
    monkeypatch.setattr("phasewatch.sources.download.transfer.TIMEOUT_SECONDS", (5, 5))


def copy():
    (path,) = cache_folder().glob("*.zip")
    return path


def download(server, name="week.csv", **options):
    return Download(f"{server.url}/{name}", name, name, lambda _: Holdings(1, frozenset()), 10**6, **options)


def fail_with(server, monkeypatch, faults):
    server.faults = list(faults)
    if "silent" in faults or "stall" in faults:
        monkeypatch.setattr("phasewatch.sources.download.transfer.TIMEOUT_SECONDS", (5, 0.1))


def test_only_the_needed_file_is_fetched_and_only_once(server):
    assert len(table("daily")) == len(table("daily")) == 40
    assert server.log == [("/dati-andamento-nazionale/dpc-covid19-ita-andamento-nazionale.csv", 200)]


def test_revalidation(server):
    table("daily")
    age_copies(1)
    table("daily")
    table("daily")
    server.body = national_csv(50)
    assert len(table("daily", "--refresh")) == 50
    assert [status for _, status in server.log] == [200, 304, 200]


def test_a_passing_failure_is_retried(server):
    server.faults = [500, "cut off"]
    assert len(table("daily")) == 40


@pytest.mark.slow
@pytest.mark.parametrize(
    ("faults", "reason"), [*FAULTS.values(), ([national_csv(20)], "cut off")], ids=[*FAULTS, "fewer rows"]
)
def test_a_failure_keeps_the_copy_and_gives_its_age(server, monkeypatch, faults, reason):
    good = cli("daily").stdout
    stored = copy().read_bytes()
    age_copies(3)
    fail_with(server, monkeypatch, faults)
    result = cli("daily")
    assert result.stdout == good
    assert reason in result.stderr
    assert "3 days ago" in result.stderr
    assert copy().read_bytes() == stored


@pytest.mark.slow
@pytest.mark.parametrize(("faults", "reason"), FAULTS.values(), ids=FAULTS)
def test_a_failure_without_a_copy_gives_advice(server, monkeypatch, faults, reason):
    fail_with(server, monkeypatch, faults)
    message = refusal("phases")
    assert reason in message
    assert "--source demo" in message
    assert [path.suffix for path in cache_folder().glob("*")] == [".failed"] * (faults == [404])


@pytest.mark.parametrize("options", [[], ["--refresh"]])
def test_a_file_may_be_one_row_shorter(server, options):
    table("daily")
    age_copies(1)
    server.body = national_csv(39)
    assert len(table("daily", *options)) == 39


def test_a_much_shorter_file_is_taken_as_its_message_says(server):
    table("daily")
    age_copies(1)
    server.body = national_csv(20)
    assert "run any command with --refresh. Using the copy" in cli("daily").stderr
    assert len(table("daily", "--refresh")) == 20
    assert "lacks 20 of the 40 values" in cli("daily").stderr


def test_another_address_is_never_answered_from_this_copy(monkeypatch):
    table("daily")
    with FileServer() as other:
        monkeypatch.setenv("PHASEWATCH_DPC_URL", other.url)
        other.body, other.faults = national_csv(20), [404]
        assert "answered 404" in refusal("daily")
        assert len(table("daily", "--refresh")) == 20


@pytest.mark.slow
@pytest.mark.parametrize("has_copy", [True, False])
@pytest.mark.parametrize(
    ("status", "wait"), [(429, "60"), (503, "60"), (429, "as a date"), (429, "soon"), (429, None)]
)
def test_a_server_that_asks_for_a_pause_gets_it(server, has_copy, status, wait):
    if has_copy:
        table("daily")
    wait = formatdate(time.time() + 600, usegmt=True) if wait == "as a date" else wait
    server.log, server.faults = [], [(status, {"Retry-After": wait} if wait else {})]
    for _ in range(2):
        result = cli("daily", "--refresh", status=0 if has_copy else 2)
        assert f"answered {status}, and asked not to be called before" in result.stderr
    assert len(server.log) == 1


@pytest.mark.slow
def test_the_server_is_asked_again_once_its_pause_is_over(server):
    server.faults = [(429, {"Retry-After": "1"})]
    refusal("daily")
    time.sleep(1)
    assert len(table("daily")) == 40
    assert list(cache_folder().iterdir()) == [copy()]


@pytest.mark.slow
def test_a_failure_is_remembered_until_a_refresh(server):
    table("daily")
    age_copies(1)
    server.log, server.faults = [], [404]
    assert all("answered 404" in cli("daily").stderr for _ in range(2))
    assert len(server.log) == 1
    assert "404" not in cli("daily", "--refresh").stderr + cli("daily").stderr


def test_an_immutable_file_is_asked_for_once(server):
    first = download(server, immutable=True).fetch(Refresh())
    age_copies(400)
    server.body = national_csv(50)
    for refresh in (Refresh(), Refresh(now=True), Refresh(when_done=print)):
        again = download(server, immutable=True).fetch(refresh)
        assert (again.content, again.warnings) == (first.content, ())
    assert len(server.log) == 1


@pytest.mark.parametrize(("absent_for", "requests"), [(timedelta(days=30), 1), (timedelta(0), 2)])
def test_a_file_that_is_not_published_is_not_asked_for_again(server, absent_for, requests):
    server.faults = [404, 404]
    for _ in range(2):
        with pytest.raises(NotPublished):
            download(server, immutable=True, absent_for=absent_for).fetch(Refresh())
    assert len(server.log) == requests
    server.faults = []
    assert download(server, immutable=True).fetch(Refresh(now=True)).content == server.body


def test_another_failure_does_not_pass_for_an_unpublished_file(server):
    server.faults = [403]
    with pytest.raises(SourceUnavailable) as raised:
        download(server, immutable=True).fetch(Refresh())
    assert not isinstance(raised.value, NotPublished)


def test_a_failure_that_an_earlier_release_recorded_still_stands(server):
    download(server).fetch(Refresh())
    server.faults = [403]
    download(server).fetch(Refresh(now=True))
    (record,) = cache_folder().glob("*.failed")
    kept = json.loads(record.read_text())
    record.write_text(json.dumps({name: kept[name] for name in ("reason", "until", "was_asked", "address")}))
    age_copies(1)
    assert "answered 403" in download(server).fetch(Refresh()).warnings[0]


@pytest.mark.parametrize("blank", [b"", b"NA"])
def test_one_emptied_column_replaces_nothing(server, blank):
    def with_deaths(cell):
        return server.body.replace(b"note", b"deceduti").replace(b",\n", b",%s\n" % cell)

    server.body, emptied = with_deaths(b"7"), with_deaths(blank)
    table("daily")
    server.body = emptied
    assert "no values for 'deceduti'" in cli("daily", "--refresh").stderr


@pytest.mark.slow
@pytest.mark.parametrize("is_secure", [False, True])
@pytest.mark.parametrize("fault", DRIPS)
def test_a_reply_that_never_ends_meets_the_deadline(monkeypatch, tmp_path, fault, is_secure):
    monkeypatch.setattr("phasewatch.sources.download.transfer.DEADLINE_SECONDS", 0.3)
    certificate = self_signed(tmp_path / "own.pem") if is_secure else None
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate or ""))
    with FileServer(certificate) as slow, pytest.raises(SourceUnavailable, match="too slow"):
        slow.faults = [fault]
        download(slow).fetch(Refresh())


@pytest.mark.parametrize("source", ["dpc", "rki"])
def test_each_fault_of_certificates_is_named(monkeypatch, tmp_path, source):
    monkeypatch.delenv("CURL_CA_BUNDLE", raising=False)
    (tmp_path / "text.pem").write_text("No certificate here")
    with FileServer(self_signed(tmp_path / "own.pem")) as secure:
        monkeypatch.setenv("PHASEWATCH_DPC_URL", secure.url)
        monkeypatch.setenv("PHASEWATCH_FEEDS", secure.url)
        for bundle, cause in (
            ("", "certificate is not trusted"),
            (tmp_path / "absent.pem", "absent.pem', which cannot be used. No such file"),
            (tmp_path / "text.pem", "holds no PEM certificates"),
        ):
            monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(bundle))
            message = refusal("status", "--source", source)
            assert cause in message and "REQUESTS_CA_BUNDLE" in message and "PHASEWATCH_FEEDS" not in message
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "own.pem"))
        secure.body = b"trusted"
        assert download(secure).fetch(Refresh()).content == b"trusted"


@pytest.mark.parametrize("kept_in", ["the cache", "memory"])
def test_a_pause_holds_for_all_files_of_that_host_only(server, monkeypatch, kept_in):
    if kept_in == "memory":
        cache_folder().write_text("A file, so the cache cannot be written")
    server.faults = [429]
    for name in ("one.csv", "two.csv"):
        with pytest.raises(SourceUnavailable, match="answered 429, and asked not to be called"):
            download(server, name).fetch(Refresh(now=True))
        if kept_in == "the cache":
            monkeypatch.setattr("phasewatch.sources.download.hosts._PAUSES", {})
    assert len(server.log) == 1
    with FileServer() as other:
        download(other).fetch(Refresh())


@pytest.mark.parametrize(("asked", "hours"), [(12 * 3600, 12), (10**400, 24)], ids=["half a day", "for ever"])
def test_a_pause_lasts_up_to_a_day(server, asked, hours):
    server.faults = [(429, {"Retry-After": str(asked)})]
    before = datetime.now(UTC)
    refusal("daily")
    (record,) = cache_folder().glob("*.failed")
    began = datetime.fromisoformat(json.loads(record.read_text())["until"]) - timedelta(hours=hours)
    assert before <= began <= datetime.now(UTC)
