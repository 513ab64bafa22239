"""Influenza's earlier releases, from an archive of weekly files on loopback."""

import pandas as pd
import pytest

from phasewatch import load
from tests.support import age_copies, cli, table
from tests.support.cases import failing
from tests.support.feeds import ARCHIVE, PATHS, STATES, invented_files, written

WEEKS = pd.date_range("2024-06-01", periods=40, freq="7D")
NEWEST = PATHS["cdc", "flu-admissions"]
FLU = ("--source", "cdc", "--indicator", "flu-admissions", "--area", "Texas")


def release(last):
    """Week n settles at 1,000 + 10 n, and is first published at four fifths of that."""
    rows = [
        (f"{day:%F}", code, (1000 + 10 * week) * (0.8 if week == last else 1))
        for week, day in enumerate(WEEKS[: last + 1])
        for code in STATES
    ]
    # Older files have an extra first column, and their rows come in any order.
    rows = pd.DataFrame(rows, columns=["date", "location", "value"]).sample(frac=1, random_state=last)
    return written(NEWEST, rows.reset_index() if last % 2 else rows)


def archived(last):
    return ARCHIVE.format(week=WEEKS[last].date())


@pytest.fixture
def hub(server, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", server.url)
    server.files = invented_files() | {archived(last): release(last) for last in range(3, 39)}
    server.files[NEWEST], server.body = release(38), None
    return server


def weeks_asked(hub):
    return [last for last in range(40) for entry in hub.log if archived(last) in str(entry)]


@pytest.mark.slow
def test_the_newest_week_gets_a_nowcast_from_twelve_weeks_that_are_kept_for_good(hub):
    status = table("status", *FLU).iloc[0]
    assert (status["count"], status["nowcast"]) == (1104, pytest.approx(1380, rel=0.01))
    assert weeks_asked(hub) == list(range(26, 38))
    hub.log.clear()
    age_copies(7)
    hub.files[NEWEST] = release(39)
    assert table("status", *FLU, "--refresh")["nowcast"][0] == pytest.approx(1390, rel=0.01)
    assert weeks_asked(hub) == [38]


@pytest.mark.slow
@pytest.mark.parametrize(("days_after", "last"), [(3, 19), (4, 20), (10, 20)])
def test_a_replay_gives_the_release_of_the_wednesday_before(days_after, last, hub):
    as_of = (WEEKS[20] + pd.Timedelta(days=days_after)).date()
    daily = table("daily", *FLU, "--as-of", as_of)
    assert daily["count"].tolist()[-2:] == [990 + 10 * last, 0.8 * (1000 + 10 * last)]
    assert weeks_asked(hub) == list(range(last - 11, last + 1))
    assert load("cdc", indicator="flu-admissions", as_of=as_of).to_frame()["Texas"].tolist() == list(
        daily["count"]
    )


@pytest.mark.slow
def test_a_missing_week_is_taken_calmly_and_not_asked_for_again(hub):
    for last in (37, 33, 20):
        del hub.files[archived(last)]
    assert "release" not in cli("status", *FLU).stderr
    hub.log.clear()
    assert table("status", *FLU)["nowcast"][0] == pytest.approx(1380, rel=0.01)
    assert hub.log == []
    assert table("status", *FLU, "--as-of", "2024-10-25")["count"][0] == 0.8 * 1190


@pytest.mark.slow
def test_a_day_of_release_that_is_a_guess_is_not_stated_as_a_fact(hub):
    said = cli("status", *FLU, "--as-of", "2024-10-25").stderr
    assert "release with data to 19 October 2024" in said and "due on 23 October 2024, but may" in said


@pytest.mark.slow
def test_a_long_gap_in_the_archive_gives_the_later_counts_and_says_so(hub):
    for last in range(17, 21):
        del hub.files[archived(last)]
    arguments = ("status", *FLU, "--as-of", "2024-10-25")
    assert table(*arguments)["count"][0] == 1200
    assert "from the counts as published later" in cli(*arguments).stderr


@pytest.mark.slow
def test_the_newest_file_gives_an_answer_without_the_archive(hub):
    for last in range(3, 39):
        hub.files[archived(last)] = b"<html>We have moved.</html>"
    result = cli("status", *FLU)
    assert "earlier releases are left out" in result.stderr and ",1104," in result.stdout
    assert set(weeks_asked(hub)) == {37}


def test_the_known_values_of_the_real_feeds(shared):
    assert failing("feeds") == []
