"""Each live feed through a loopback server, as its publisher updates it from week to week."""

import threading
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from phasewatch.core.selection import Selection
from phasewatch.sources import Refresh, open_source
from phasewatch.sources.losses import UPDATE_REFUSED
from tests.support import age_copies, cli
from tests.support.feeds import PATHS, invented_files, raw, written

INVENTED = invented_files()
# For each feed: an indicator, and its file's columns of dates, areas and values.
CASES = {
    "cdc": ("covid-admissions", "target_end_date", "location", "observation"),
    "ecdc": ("ili", "yearweek", "countryname", "value"),
    "rki": ("flu-cases", "Meldewoche", "Region", "Fallzahl"),
}


class Publisher:
    """Serves parts of one invented file, beginning with all but its newest week."""

    def __init__(self, feed, server):
        self.feed, self.server = feed, server
        self.indicator, self.date, self.area, self.value = CASES[feed]
        self.path = PATHS[feed, self.indicator]
        self.rows = raw(INVENTED, self.path)
        self.options = ("--source", feed, "--indicator", self.indicator)
        server.files, server.body = dict(INVENTED), None
        self.publish(self.weeks(None, -1))

    def weeks(self, start, stop):
        return self.rows[self.rows[self.date].isin(sorted(set(self.rows[self.date]))[start:stop])]

    def publish(self, rows):
        self.server.files[self.path] = written(self.path, rows)
        age_copies(7)

    def read(self, **refresh):
        return open_source(self.feed, Refresh(**refresh)).series(Selection(indicator=self.indicator))

    @property
    def answers(self):
        return [status for path, status in self.server.log if path[1:] == self.path]


@pytest.fixture(params=CASES)
def publisher(request, server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    return Publisher(request.param, server)


only_ecdc = pytest.mark.parametrize("publisher", ["ecdc"], indirect=True)


def assert_kept(series, before, cause):
    pd.testing.assert_frame_equal(series.to_frame(), before.to_frame())
    assert any(cause in said and "Using the copy" in said for said in series.origin.warnings)


def test_a_first_download_and_an_unchanged_file(publisher):
    first = publisher.read()
    publisher.read()
    age_copies(7)
    again = publisher.read()
    assert publisher.answers == [200, 304]
    assert again.origin.sha256 == first.origin.sha256 and again.origin.warnings == ()


@pytest.mark.parametrize("dropped", [0, 5], ids=["a weekly update", "the summer's window shift"])
def test_an_update_is_taken_without_a_word(publisher, dropped):
    before = publisher.read()
    publisher.publish(publisher.weeks(dropped, None))
    after = publisher.read()
    assert after.dates[0] == before.dates[dropped]
    assert after.dates[-1] == before.dates[-1] + timedelta(weeks=1)
    assert after.origin.warnings == ()


def test_a_failure_keeps_the_copy_until_the_server_recovers(publisher):
    before = publisher.read()
    publisher.publish(publisher.rows)
    publisher.server.faults = [503] * 3
    assert_kept(publisher.read(), before, "answered 503")
    assert publisher.read(now=True).dates[-1] > before.dates[-1]


def test_an_area_may_leave_with_the_oldest_dates(publisher):
    area = publisher.rows[publisher.area].iloc[-1]
    later = publisher.weeks(5, None)
    publisher.publish(
        publisher.weeks(None, -1).drop(later.index[later[publisher.area] == area], errors="ignore")
    )
    publisher.read()
    publisher.publish(later[later[publisher.area] != area])
    # RKI leaves out the weeks without cases, so its state was reporting zeros to the end.
    assert bool(publisher.read().origin.warnings) == (publisher.feed == "rki")


@only_ecdc
@pytest.mark.parametrize(("share", "is_taken"), [(0.015, True), (0.1, False)])
def test_an_update_may_withdraw_a_few_values(publisher, share, is_taken):
    week = publisher.weeks(0, 1)
    labels = pd.date_range("2021-07-04", periods=200, freq="7D").strftime("%G-W%V")
    publisher.rows = pd.concat([week.assign(yearweek=label) for label in labels], ignore_index=True)
    publisher.publish(publisher.weeks(None, -1))
    before = publisher.read()
    publisher.publish(publisher.weeks(52, None).sample(frac=1 - share, random_state=1))
    assert (publisher.read().dates[-1] > before.dates[-1]) == is_taken


@pytest.mark.slow
@pytest.mark.parametrize("lacking", ["the newest week", "an area", "nearly all weeks"])
def test_a_shifted_window_does_not_excuse_a_cut(publisher, lacking):
    before, shifted = publisher.read(), publisher.weeks(3, None)
    cuts = {
        "the newest week": publisher.weeks(3, -2),
        "an area": shifted[shifted[publisher.area] != shifted[publisher.area].iloc[-1]],
        "nearly all weeks": publisher.weeks(-3, None),
    }
    publisher.publish(cuts[lacking])
    assert_kept(publisher.read(), before, "seems cut off")


@only_ecdc
def test_a_reply_of_no_stated_length_may_not_drop_its_oldest_dates(publisher):
    before = publisher.read()
    publisher.server.faults = [written(publisher.path, publisher.weeks(5, None)[::-1])]
    assert_kept(publisher.read(now=True), before, "seems cut off")


@pytest.mark.parametrize("on_request", [False, True])
def test_an_empty_column_replaces_nothing(publisher, on_request):
    before = publisher.read()
    publisher.publish(publisher.rows.assign(**{publisher.value: np.nan}))
    assert_kept(publisher.read(now=on_request), before, UPDATE_REFUSED)


@pytest.mark.parametrize("on_request", [False, True])
@pytest.mark.parametrize(
    ("publisher", "emptied"),
    [("cdc", "target == 'wk inc covid hosp'"), ("ecdc", "indicator == 'ILIconsultationrate'")],
    indirect=["publisher"],
)
def test_one_empty_indicator_replaces_nothing(publisher, emptied, on_request):
    before, rows = publisher.read(), publisher.rows
    publisher.publish(rows.assign(**{publisher.value: rows[publisher.value].mask(rows.eval(emptied))}))
    assert_kept(publisher.read(now=on_request), before, f"no values for '{publisher.indicator}'")


@only_ecdc
@pytest.mark.parametrize("stands_for", [timedelta(minutes=5), timedelta(0)])
def test_a_refusal_is_told_even_while_the_copy_is_fresh(publisher, monkeypatch, stands_for):
    monkeypatch.setattr("phasewatch.sources.download.FAILURE_STANDS_FOR", stands_for)
    before = publisher.read()
    publisher.server.files[publisher.path] = b""
    assert_kept(publisher.read(now=True), before, UPDATE_REFUSED)
    assert_kept(publisher.read(), before, UPDATE_REFUSED)
    # The dashboard serves its copy while the server has yet to answer.
    publisher.server.faults = [answer := threading.Event()]
    assert_kept(publisher.read(when_done=lambda: None), before, UPDATE_REFUSED)
    answer.set()


@pytest.mark.slow
@only_ecdc
def test_watch_tells_of_a_refusal_on_every_run_until_it_ends(publisher, tmp_path):
    watch = ("watch", *publisher.options, "--history", tmp_path / "calls.sqlite")
    cli(*watch)
    publisher.publish(publisher.weeks(None, -4))
    for faults in ([], [], [503] * 3, [503] * 3):
        assert UPDATE_REFUSED in cli(*watch, "--exit-code", status=1).stdout
        publisher.server.faults = faults
        if faults:
            assert UPDATE_REFUSED in cli(*watch, "--refresh").stdout
    publisher.publish(publisher.weeks(None, -1))
    assert cli(*watch, "--refresh", "--exit-code").stdout == ""


def test_after_a_429_no_other_file_is_requested(publisher):
    publisher.server.faults = [429]
    result = cli("status", "--source", publisher.feed, "--indicator", "all", status=2)
    assert "answered 429" in result.stderr and len(publisher.server.log) == 1
