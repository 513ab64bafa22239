"""The sentences lead with the counts, and never oppose them without saying so."""

import re
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from phasewatch import Settings, detect
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.run import run_method
from phasewatch.output.figures import captions
from phasewatch.output.figures.trend import trend_figure
from phasewatch.output.wording import notices, sentences
from phasewatch.sources.frames import from_pandas
from tests.support import dated, reported
from tests.support.audit import audited_series

TODAY = date(2030, 1, 1)
RISE = 100 * 1.4 ** np.arange(12)


def weeks(values, last="2024-06-02"):
    return from_pandas(
        pd.Series(np.round(values), pd.date_range(end=last, periods=len(values), freq="7D")), "new"
    )


def answers(series, today=TODAY, **settings):
    run = run_method(series, Settings(**settings))
    return [sentences.answer(run, one, today) for one in assess(run)]


def opposes_in_silence(said, now, before):
    """Judged from the reported numbers and the words alone."""
    text, verdict = " ".join(said.details), str(said.headline)
    claims = 1 if "growing" in verdict else -1 if "declining" in verdict else 0
    stated = re.search(r", (up|down) (?:[\d,]+% )?from", said.counted)
    if stated and (stated[1] == "up") != (now > before):
        return True
    if claims == 0:
        return "% a week" in text or "growing" in text.replace("whether it is still growing", "")
    opposes = claims * (now - before) < 0 and "the same as" not in said.counted
    return opposes and ("Although the week" not in text or "% a week" in text) and bool(stated)


@pytest.mark.parametrize("feed", ["cdc", "ecdc", "rki"])
def test_no_sentence_about_a_feed_opposes_the_reported_change_in_silence(feed, shared, monkeypatch):
    monkeypatch.setenv("PHASEWATCH_FEEDS", str(shared / "feeds"))
    silent, explained = [], 0
    for whole in audited_series(feed):
        # Every other week, which takes in a winter and its Christmas.
        for day in whole.dates[-1:-41:-2]:
            then = whole.until(day.date() + timedelta(4))
            for said, (_, values) in zip(answers(then), then.to_frame().items(), strict=True):
                last = values.last_valid_index()
                if last and opposes_in_silence(said, values[last], values.shift()[last]):
                    silent.append((said.headline, day, said.details))
                explained += "Although" in said.call
    assert silent == [] and explained > 20


def test_the_count_and_its_change_lead():
    series = weeks([*RISE[:-2], 2831, 2372])
    (said,), status = answers(series), detect(series).status.iloc[0]
    assert said.details[0] == "2,372 in the week to 2 June 2024, down 16% from 2,831."
    assert (status["previous_count"], status["change_pct"]) == pytest.approx((2831, -16.213), abs=0.001)


def test_daily_data_are_compared_by_the_week():
    days = dated(reported(200 * 1.03 ** np.arange(60), 0))
    (said,), status = answers(from_pandas(days, "new")), detect(days).status.iloc[0]
    assert status["previous_count"] == days[-14:-7].sum()
    assert said.counted.startswith(f"{days[-7:].sum():,.0f} in the seven days to 2 March 2023, up ")


@pytest.mark.slow
def test_no_sentence_about_noisy_waves_opposes_the_reported_change_in_silence():
    rng = np.random.default_rng(0)
    waves = 300 * np.exp(2 * np.sin(np.arange(30)[:, None] / 5 + rng.uniform(0, 6, 180)))
    frame = pd.DataFrame(
        rng.poisson(waves * rng.lognormal(0, 0.2, waves.shape)), dated(waves[:, 0], freq="7D").index
    )
    said = answers(from_pandas(frame, "new"))
    assert not any(map(opposes_in_silence, said, frame.iloc[-1], frame.iloc[-2]))
    assert any("Although" in one.call for one in said)


def test_christmas_is_named_when_it_is_why_the_call_differs():
    (said,) = answers(weeks([*RISE, 0.85 * RISE[-1]], "2024-12-29"))
    assert "down 15%" in said.counted and "the latest week held the Christmas holidays" in said.call


def test_a_discounted_report_is_named_and_marked():
    series = weeks([*RISE[:-2], 9 * RISE[-2], RISE[-1]])
    assert "a report for the week before was unusually high" in answers(series)[0].call
    traces = trend_figure(run_method(series, Settings()))["data"]
    assert [trace["x"] for trace in traces if "little weight" in trace["name"]] == [["2024-05-26"]]


def test_a_record_and_the_same_week_of_past_years():
    values = np.r_[100 + np.arange(104) % 7, 200, 400]
    assert answers(weeks(values))[0].record == (
        "No week has been higher since these data began in May 2022. "
        f"The same week had {values[-53]} one year earlier, and {values[-105]} two years earlier."
    )
    assert "higher" not in answers(weeks([*values, 300]))[0].record


def test_only_current_data_say_what_to_expect():
    series = weeks(RISE)
    assert answers(series, date(2024, 6, 5))[0].expected.startswith("Expect ")
    assert answers(series)[0].expected.startswith("The forecast for the week to 9 June 2024 was ")


def test_a_replay_is_aged_by_its_own_day():
    series = weeks(RISE)
    assert notices.of_data(series.until(date(2024, 6, 7)), TODAY) == [
        "This is the situation as of 7 June 2024, and not today's."
    ]
    assert "60 days before the day" in notices.of_data(series.until(date(2024, 8, 1)), TODAY)[0]


def test_the_chart_ends_in_the_forecast_and_holds_every_report():
    series = weeks([*RISE[:5], 50_000, *RISE[6:]])
    run = run_method(series, Settings())
    figure = trend_figure(run)
    (median,) = (trace for trace in figure["data"] if trace["name"] == "Forecast")
    with pytest.warns(UserWarning, match="not a forecast for today"):
        assert median["y"] == detect(series).forecast["median"].tolist()
    assert figure["layout"]["yaxis"]["range"][1] >= 50_000
    assert "Forecast" not in [trace["name"] for trace in trend_figure(run, rows=slice(8))["data"]]


@pytest.mark.parametrize(
    ("settings", "caption"), [({"lower": 0}, "a = 0, b = 5"), ({"lower": 3, "upper": 3}, "a = b = 3")]
)
def test_the_caption_gives_the_barriers_in_force(settings, caption):
    assert f", {caption}, μ" in captions.settings(
        run_method(weeks(RISE), Settings(method="paper", **settings))
    )


def test_exports_say_when_it_was_too_early_to_call():
    falling = reported(200 * np.exp(-0.05 * np.arange(30)), 0)
    result = detect(dated(np.r_[falling, np.full(30, np.nan), falling]), detector="bllr")
    waited = result.daily.query("too_early and date > '2023-03-01'")
    assert set(waited["phase"]) == {"no-data"} and waited["count"].notna().all()
    assert result.phases["too_early_from"].dropna().tolist() == [pd.Timestamp("2023-03-03")]


def test_a_holiday_is_not_blamed_for_a_dip_that_never_came():
    (said,) = answers(weeks(RISE, "2025-01-12"))
    assert "growing" in said.call and "Christmas" not in said.call


def test_a_handful_of_cases_gets_no_percentage():
    assert answers(weeks([3, 4, 3, 2, 5]))[0].counted.endswith(", up from 2.")
