"""No small count of a user's table can be found in a site, or worked out from it."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewatch.analysis.disclosure import masks_for
from phasewatch.sources.frames import from_pandas
from tests.support import cli
from tests.support.periods import text_of

WEEKS = pd.date_range(end="2025-07-13", periods=70, freq="7D", name="week_ending")


def published(folder, counts, top="", more=""):
    """The text of each file of the issue, by name."""
    folder.mkdir()
    counts.rename_axis(columns="area").stack().rename("new_cases").to_csv(folder / "cases.csv")
    (folder / "p.toml").write_text(f"{top}\n[[series]]\nname = 'cases'\nsource = 'cases.csv'\n{more}")
    cli("publish", "--project", folder / "p.toml", "-o", folder / "site")
    files = [*folder.glob("site/issues/*/*/*"), folder / "site/index.html"]
    return {path.name: path.read_text("utf-8") for path in files}


def with_total(counts):
    return counts.assign(Total=counts.sum(axis=1))


@pytest.mark.slow
@pytest.mark.parametrize(
    "dates", [WEEKS, pd.date_range(end="2025-07-13", periods=70, name="date")], ids=["weeks", "days"]
)
def test_two_tables_that_differ_only_in_their_small_counts_give_the_same_pages_and_rows(tmp_path, dates):
    """So nothing there, be it a word, a change, a sum or a bar, depends on which of 1 to 4 a count is."""
    rng = np.random.default_rng(7)
    has_cases = rng.random((len(dates), 2)) < (0.3 if dates is WEEKS else 0.08)
    # The signals, which come from the true counts, are then those of any case.
    has_cases[::5], has_cases[-3:, 0], has_cases[-1, 1] = True, True, False
    sites = []
    for name in ("one", "other"):
        counts = pd.DataFrame(has_cases * rng.integers(1, 5, has_cases.shape), dates, ["North", "South"])
        counts.iloc[-2, 0] = 6
        sites.append(
            published(tmp_path / name, with_total(counts.assign(West=0)), more="any_case = 'new_cases'")
        )
    assert "fewer than 5" in sites[0]["north.html"] and "fewer than 5" in sites[0]["cases.csv"]
    assert "withheld" in sites[0]["total.html"]
    for name in ("north.html", "south.html", "total.html", "signals.csv"):
        # A word for the trend comes from the true counts, as does the date from which it holds.
        one, other = (re.sub(r"<h2>.*</h2>", "", site[name]) for site in sites)
        assert one == other, name
    for name in ("count", "previous_count", "change_pct", "growth_pct", "expected", "nowcast", "past_rank"):
        one, other = (
            pd.read_csv(tmp_path / site / "site/issues/2025-07-13/tables/cases.csv")
            for site in ("one", "other")
        )
        assert one.query("area != 'West'")[name].equals(other.query("area != 'West'")[name]), name


@pytest.mark.slow
def test_a_large_count_is_told_in_full_without_the_small_ones_of_its_past(tmp_path):
    pages = []
    for small in (1, 4):
        counts = pd.DataFrame({"North": 60, "South": 80}, WEEKS) + np.arange(70)[:, None] % 3
        counts.iloc[[-53, -20], 0] = small
        pages.append(published(tmp_path / str(small), counts)["north.html"])
    assert "60 in the week to 13 July 2025" in pages[0] and "Forecast for the next four weeks" in pages[0]
    assert "one year earlier" not in pages[0] and "drawn alike" in pages[0]
    one, other = (re.findall(r"<circle.*?>|<path class=\"line earlier.*?>", page) for page in pages)
    assert one == other and len(one) > 26


@pytest.mark.slow
def test_zero_shows_every_count(tmp_path):
    site = published(
        tmp_path / "all", pd.DataFrame({"North": 3, "South": [7, 9] * 35}, WEEKS), "suppress_below = 0"
    )
    assert "3 in the week to 13 July 2025" in text_of(site["north.html"])
    assert not any("fewer than 5" in text for text in site.values())


cells = st.lists(
    st.lists(st.sampled_from([0, 0, 1, 3, 4, 5, 40]), min_size=3, max_size=3), min_size=12, max_size=12
)


@pytest.mark.slow
@given(cells, cells)
def test_no_total_of_areas_or_of_indicators_is_shown_beside_a_small_part(confirmed, probable):
    parts = [with_total(pd.DataFrame(one, WEEKS[:12], ["A", "B", "C"])) for one in (confirmed, probable)]
    tables = [*parts, sum(parts), parts[0] / 7.3]
    series = [
        from_pandas(one, kind) for one, kind in zip(tables, ("new", "new", "new", "level"), strict=True)
    ]
    first, second, both, rate = (mask.hidden for mask in masks_for(series, 5))
    for counts, hidden in zip(tables[:3], (first, second, both), strict=True):
        is_small = counts.isin([1, 2, 3, 4]).to_numpy()
        assert hidden[is_small].all() and hidden[is_small[:, :3].any(axis=1), 3].all()
    assert both[first | second].all() and rate[first].all()
    assert not first[:, :3][parts[0].to_numpy()[:, :3] >= 5].any() or parts[0].ge(parts[1]).all(axis=None)
