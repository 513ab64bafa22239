"""Tables, sentences and bulletins for months, for weeks dated by their first day, and with coverage."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pytest

from phasewatch import Settings, detect, load
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.output.wording import notices
from phasewatch.output.wording.sentences import answer
from tests.support import cli, dated, table
from tests.support.periods import MONTHS, months_csv, text_of

# The weeks from Sunday 7 January 2024, of which the last ends on Saturday 25 May.
WEEKS = dated(np.round(100 * 1.2 ** np.arange(20)), "2024-01-07", "7D").rename("new_cases")
BY_START = WEEKS.rename_axis("Week Starting")


def said(series, today, **settings):
    run = run_method(series, Settings(**settings))
    return answer(run, assess(run)[0], today)


@pytest.fixture
def thinning(saved):
    """It grows by 6% a week, while ever fewer of the sites report."""
    share = np.r_[np.ones(26), 0.85, 0.7, 0.5, 0.35]
    counts = dated(np.round(1000 * 1.06 ** np.arange(30) * share), "2024-01-06", "7D")
    frame = pd.DataFrame({"new_cases": counts, "reporting": 100 * share}).rename_axis("week_ending")
    return "--source", saved(frame.to_csv()), "--coverage-column", "reporting"


@pytest.mark.parametrize("command", ["daily", "status"])
def test_the_period_and_the_coverage_follow_the_older_columns(command, saved):
    last = table(command, "--source", saved(BY_START.to_csv())).iloc[-1]
    later = ["threshold_source", "p_higher"] if command == "status" else []
    later += ["expected", "upper_limit", "signal"]
    assert list(last["period_start":].index) == ["period_start", "period_end", "coverage", *later]
    assert last[["date", "period_start", "period_end"]].tolist() == ["2024-05-19", "2024-05-19", "2024-05-25"]
    assert np.isnan(last["coverage"])


def test_the_other_dates_of_status_are_the_sources_own(saved):
    status = detect(load(saved(BY_START.to_csv()))).status.iloc[0]
    assert {status[name].day_name() for name in ("since", "known_on", "last_report")} == {"Sunday"}


def test_a_week_is_spoken_of_by_its_end(saved):
    words = said(load(saved(BY_START.to_csv())), date(2024, 5, 28))
    assert words.counted == "3,195 in the week to 25 May 2024, up 20% from 2,662."
    assert str(words.headline).endswith("as of 25 May 2024") and "week to 1 June 2024" in words.expected


@pytest.mark.parametrize(
    ("text", "last_day"), [(BY_START.to_csv(), date(2024, 6, 14)), (months_csv(), date(2025, 2, 27))]
)
def test_data_are_current_for_two_periods_after_their_end(text, last_day, saved):
    series = load(saved(text))
    assert notices.of_data(series, last_day) == []
    (stale,) = notices.of_data(series, date.fromordinal(last_day.toordinal() + 1))
    assert f"{(last_day - series.ends[-1].date()).days + 1} days ago" in stale


def test_a_period_that_is_not_over_says_so(saved):
    series = load(saved(months_csv()))
    assert notices.of_data(series, date(2024, 11, 20)) == [
        "November 2024 is not yet over, so its value may be short."
    ]
    assert said(series, date(2024, 11, 20)).counted.endswith(" That month is not yet over.")
    assert "over" not in said(series, date(2024, 12, 1)).counted


def test_the_hubs_dates_are_ends_and_another_weekday_draws_a_warning(saved):
    hub = ("forecast", "--format", "hub", "--source")
    assert set(table(*hub, saved(BY_START.to_csv()))["reference_date"]) == {"2024-06-01"}
    assert "Saturday" not in cli(*hub, saved(BY_START.to_csv())).stderr
    sundays = saved(WEEKS.rename_axis("Week Ending").to_csv())
    assert "end on a Saturday, but these end on a Sunday" in cli(*hub, sundays).stderr


def test_months_in_sentences(saved):
    words = said(load(saved(months_csv())), date(2024, 12, 10))
    assert str(words.headline).endswith("chance of growth), as of November 2024")
    assert words.counted == "400 in November 2024, up 54% from 260."
    assert re.match(r"The trend is growing, at about \+\d+% a month", words.call)
    assert re.fullmatch(r"The series has been in an upswing since [A-Z]\w+ 2024\.", words.phase)
    assert words.expected == "There is no forecast, because the model is not made for monthly data."
    assert words.record == (
        "No month has been higher since these data began in December 2021. The same month had "
        f"{MONTHS.iloc[-13]:.0f} one year earlier, and {MONTHS.iloc[-25]:.0f} two years earlier."
    )


def test_growth_in_months_is_per_month(saved):
    steady = dated(np.round(1000 * 1.3 ** np.arange(14)), "2023-01-01", "MS").rename("new_cases")
    status = table("status", "--source", saved(steady.rename_axis("month").to_csv()), "--method", "paper")
    assert status["growth_per"][0] == "month" and status["growth_pct"][0] == pytest.approx(30, abs=3)


def test_a_short_month_is_named_when_it_is_why_the_count_fell(saved):
    months = pd.date_range(end="2023-02-01", periods=20, freq="MS", name="month")
    counts = pd.Series(np.round(900 * months.days_in_month * 1.07 ** np.arange(20)), months, name="new_cases")
    call = said(load(saved(counts.to_csv())), date(2023, 3, 5)).call
    assert call.startswith("Although the month fell") and call.endswith("fewer days than the one before.")


def test_months_have_empty_forecasts_and_pushes(saved):
    result = detect(load(saved(months_csv())))
    with pytest.warns(UserWarning, match="no forecast for the series, because .* monthly data"):
        assert result.forecast.empty
    assert result.pushes.empty and {"own_trend", "total"} <= set(result.pushes)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["robust", "paper"])
@pytest.mark.parametrize("areas", [(), ("North", "South", "East")])
def test_a_monthly_report_speaks_of_no_week(areas, method, saved, tmp_path):
    for name in ("report.html", "report.md"):
        cli("report", "--source", saved(months_csv(*areas)), "--method", method, "-o", tmp_path / name)
        text = text_of((tmp_path / name).read_text("utf-8"))
        assert "Data to November 2024" in text and not re.search(
            r"(?i)\bweek(s|ly)?\b|7 days|(?<!end on )\b(1|30) Nov", text
        )


@pytest.mark.slow
def test_short_coverage_is_told_and_the_count_is_as_reported(thinning):
    status = table("status", *thinning).iloc[0]
    assert (status["count"], status["coverage"]) == (1896, 0.35)
    text = text_of(cli("report", *thinning).stdout)
    assert "1,896 in the week to 27 July 2024, down 26% from 2,556. 35% of the sites reported" in text
    assert "growing, because fewer sites reported." in text
    assert "since January 2024. That allows for the sites that did not report." in text
    assert "if all sites reported (90% interval)" in text
    assert "The forecast is of whole coverage" in cli("forecast", *thinning).stderr


@pytest.mark.slow
def test_whole_coverage_needs_no_word(thinning):
    assert "% of the sites" not in text_of(cli("report", *thinning, "--as-of", "2024-06-01").stdout)


def test_a_series_without_a_name_goes_by_its_files(saved, tmp_path):
    path = saved(WEEKS.rename("value").rename_axis("date").to_csv())
    report = cli("report", "--source", path, "--kind", "new", "-o", tmp_path / "report.md")
    title, *rest = (tmp_path / "report.md").read_text("utf-8").partition("## Sources")[0].splitlines()
    assert title == f"# {path.name}" and any(
        line.startswith("## The series had been unusually high") for line in rest
    )
    short = cli("forecast", "--source", path, "--kind", "new", "--as-of", "2024-02-01").stderr
    assert "There is no forecast for the series" in short and "'all'" not in short + report.stderr
    assert not re.search(r"Value|in all\b", " ".join(rest))
