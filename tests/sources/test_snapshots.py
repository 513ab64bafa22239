"""ECDC's snapshots and RKI's tags, on loopback."""

from dataclasses import dataclass
from datetime import timedelta

import pandas as pd
import pytest

from phasewatch import detect, load
from phasewatch.core.cache import forget_all
from phasewatch.sources import LIVE_FEEDS
from phasewatch.sources.download.copies import cache_folder
from phasewatch.sources.feeds import files
from tests.support import age_copies, cli, table
from tests.support.feeds import invented_files, written

WEEKS = pd.date_range("2024-06-02", periods=40, freq="7D")
NEWEST, WINDOW = 38, 25


def settled(week):
    return 1000 + 10 * week


@dataclass
class Publisher:
    """Each week is first published at four fifths of its settled value. The old count twice as much."""

    source: str
    indicator: str
    columns: tuple
    areas: tuple
    ages: tuple
    pattern: str
    delay: int
    weeks_back: int
    server: object = None

    @property
    def path(self):
        return LIVE_FEEDS[self.source].offers_at("nation")[self.indicator].path

    @property
    def options(self):
        return "--source", self.source, "--indicator", self.indicator, "--area", self.areas[0]

    def day(self, last):
        return WEEKS[last].date() + timedelta(self.delay)

    def archived(self, last):
        folder, _, file = self.path.partition("/main/")
        return self.pattern.format(folder, self.day(last), file.removeprefix("data/"))

    def release(self, last):
        rows = [
            (f"{WEEKS[week]:%G-W%V}", area, age, times * settled(week) * (0.8 if week == last else 1))
            for week in range(max(last - WINDOW, 0), last + 1)
            for area in self.areas[: 2 if last > 30 else 3]
            for times, age in enumerate(self.ages, 1)
        ]
        return written(self.path, pd.DataFrame(rows, columns=self.columns).assign(indicator="SARIrate"))

    def asked(self):
        paths = [path[1:] for path, _ in self.server.log]
        return [last for last in range(len(WEEKS)) if self.archived(last) in paths]

    def load(self, **options):
        return load(self.source, indicator=self.indicator, companion="none", **options)

    def status(self, *more):
        return table("status", *self.options, "--companion", "none", *more).iloc[0]


ECDC = Publisher(
    *("ecdc", "sari", ("yearweek", "countryname", "age", "value"), ("Spain", "Italy", "Malta")),
    *(("total", "65+"), "{}/main/data/snapshots/{}_{}", 5, 8),
)
RKI = Publisher(
    *(
        "rki",
        "flu-cases",
        ("Meldewoche", "Region", "Altersgruppe", "Fallzahl"),
        ("Bayern", "Berlin", "Bremen"),
    ),
    *(("00+", "60+"), "{}/{}/{}", 4, 12),
)


@pytest.fixture(params=[ECDC, RKI], ids=["snapshots", "tags"])
def publisher(request, server, monkeypatch):
    one = request.param
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files = invented_files() | {one.archived(last): one.release(last) for last in range(8, 39)}
    server.files[one.path], server.body, one.server = one.release(NEWEST), None, server
    return one


@pytest.mark.slow
def test_a_first_run_gets_a_nowcast_and_an_update_fetches_one_more_release(publisher):
    status = publisher.status()
    assert (status["count"], status["nowcast"]) == (1104, pytest.approx(1380, rel=0.01))
    assert publisher.asked() == list(range(NEWEST - publisher.weeks_back, NEWEST))
    publisher.server.log.clear()
    age_copies(7)
    publisher.server.files[publisher.path] = publisher.release(39)
    assert publisher.status("--refresh")["nowcast"] == pytest.approx(1390, rel=0.01)
    assert publisher.asked() == [NEWEST]


@pytest.mark.slow
def test_a_replay_has_the_weeks_and_areas_that_were_since_dropped(publisher):
    then = publisher.load(as_of=publisher.day(20)).to_frame()
    assert then[publisher.areas[2]].tolist() == [*map(settled, range(20)), 0.8 * settled(20)]
    assert publisher.asked() == list(range(21 - publisher.weeks_back, 21))
    assert publisher.load(as_of=publisher.day(20) - timedelta(1)).dates[-1] == WEEKS[19]
    now = publisher.load()
    assert now.dates[0] == WEEKS[NEWEST - WINDOW] and publisher.areas[2] not in now.areas
    said = cli("status", *publisher.options, "--as-of", publisher.day(20)).stderr
    assert f"the release of {publisher.day(20).day} October 2024, as it was published" in said


@pytest.mark.slow
def test_age_groups_have_their_own_releases(publisher):
    old, day = publisher.ages[1], publisher.day(20)
    assert publisher.load(where={"age": old}, as_of=day).counts[-1, 0] == 2 * 960
    ages = publisher.load(ages_of=publisher.areas[0], as_of=day)
    assert ages.to_frame().iloc[-1].to_dict() == {old: 2 * 960, publisher.ages[0]: 960}
    assert detect(ages).status["nowcast"].tolist() == pytest.approx([2400, 1200], rel=0.01)


@pytest.mark.slow
def test_a_missing_week_is_asked_for_once_and_the_release_before_stands_in(publisher):
    del publisher.server.files[publisher.archived(20)]
    assert publisher.status("--as-of", publisher.day(20))["count"] == 0.8 * settled(19)
    publisher.server.log.clear()
    assert publisher.load(as_of=publisher.day(20)).dates[-1] == WEEKS[19]
    assert publisher.server.log == []


@pytest.mark.slow
def test_a_cut_reply_is_not_kept_and_the_next_run_mends_it(publisher):
    path = publisher.archived(37)
    whole = publisher.server.files[path]
    publisher.server.files[path] = whole[: whole.index(b"\n", len(whole) // 2) + 12]
    result = cli("status", *publisher.options, "--companion", "none")
    assert "earlier releases are left out" in result.stderr and ",1104," in result.stdout
    publisher.server.files[path] = whole
    assert publisher.status()["nowcast"] == pytest.approx(1380, rel=0.01)


@pytest.mark.slow
def test_a_429_ends_the_asking_and_the_releases_so_far_are_used(publisher):
    publisher.server.faults = [None] * 4 + [(429, {"Retry-After": "600"})]
    for _ in range(2):
        with pytest.warns(UserWarning, match="left out.*asked not to be called"):
            assert len(publisher.load().releases.days) == 4
    assert publisher.asked() == [34, 35, 36, 37] and len(publisher.server.log) == 5


@pytest.mark.slow
def test_a_release_is_parsed_once_unless_its_extract_is_damaged(publisher, monkeypatch):
    first, parsed, read_table = publisher.load().releases.fingerprint, [], files.read_table
    monkeypatch.setattr(
        files, "read_table", lambda *given, **how: parsed.append(1) or read_table(*given, **how)
    )
    for files_parsed in (1, 2):
        forget_all()
        parsed.clear()
        assert publisher.load().releases.fingerprint == first and len(parsed) == files_parsed
        next((cache_folder() / "extracts").iterdir()).write_bytes(b"PK")


def test_a_positivity_is_replayed_with_the_tests_of_its_day(server, monkeypatch):
    def release(last):
        rows = [
            (f"{WEEKS[week]:%G-W%V}", name, value)
            for week in range(last + 1)
            for name, value in (("positivity", 20), ("tests", 10 if week == last else 500))
        ]
        rows = pd.DataFrame(rows, columns=["yearweek", "indicator", "value"])
        return written(
            "", rows.assign(countryname="Spain", age="total", pathogen="RSV", pathogensubtype="RSV")
        )

    offer = LIVE_FEEDS["ecdc"].offers_at("nation")["rsv-positivity"]
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files = {offer.archive.path_of(WEEKS[last].date()): release(last) for last in range(18, 21)}
    server.files[offer.path], server.body = release(21), None
    for _ in ("downloaded", "from the cache"):
        series = load("ecdc", indicator="rsv-positivity")
        assert series.tests[-2:, 0].tolist() == [500, 10]
        assert series.until(ECDC.day(19)).tests[-2:, 0].tolist() == [500, 10]
