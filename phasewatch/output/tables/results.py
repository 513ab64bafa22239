"""A run as the tables that users read and export."""

from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phasewatch.analysis.activity import (
    THRESHOLDS,
    ActivityStatus,
    Level,
    NoLevel,
    activity_by_date,
    activity_status,
    activity_words,
)
from phasewatch.analysis.firmness import firmness
from phasewatch.analysis.forecast import can_forecast, outlook_for, reasons
from phasewatch.analysis.late_reports import drops_everywhere, nowcast_columns
from phasewatch.analysis.latest import latest
from phasewatch.analysis.new_peak import chance_of_new_peak
from phasewatch.analysis.run import Run
from phasewatch.analysis.spans import Spans, find_spans
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Phase, is_call, phase_words
from phasewatch.core.texts import texts_at
from phasewatch.core.trends import trend_words
from phasewatch.core.windows import last_row_where, ratio
from phasewatch.methods.incomplete import last_period_looks_incomplete
from phasewatch.methods.notes import REPAIRS, Note, in_words, noted, only
from phasewatch.output.wording.reasons import NO_FORECAST, NO_LEVEL


def phases_table(run: Run) -> pd.DataFrame:
    parts = [_phases_of(run, detector) for detector in run.settings.detectors]
    return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)


def _phases_of(run: Run, detector: str) -> pd.DataFrame:
    spans = find_spans(run.tracks[detector].calls)
    settled = run.estimate.settled[spans.first, spans.column]
    firm = firmness(run, detector, spans)
    part = {
        **identity(run, spans.column),
        "detector": detector,
        "phase": phase_words(spans.phase),
        "start": _dates(run, spans.first),
        "end": _dates(run, np.where(spans.last == len(run.series.dates) - 1, -1, spans.last)),
        "known_on": _dates(run, settled),
        "onset": _dates(run, _onsets(run, spans) if detector == "bllr" else np.full_like(spans.first, -1)),
        "provisional": settled >= len(run.series.dates),
        "start_earliest": _dates(run, firm.earliest),
        "start_latest": _dates(run, firm.latest),
        "found_share": firm.share.round(3),
        "fragile": firm.fragile,
        "label": run.series.indicator.title,
        "too_early_from": _dates(run, _first_too_early(run, detector, spans)),
    }
    return pd.DataFrame(part, index=spans.column)


def _first_too_early(run: Run, detector: str, spans: Spans) -> NDArray[np.integer]:
    """The row on which each span's last wait for a first call began; −1 if it did not end in one."""
    too_early, ends = run.too_early(detector), (spans.last, spans.column)
    return np.where(too_early[ends], last_row_where(~too_early)[ends] + 1, -1)


def daily_table(run: Run) -> pd.DataFrame:
    estimate, (rows, areas) = run.estimate, run.series.counts.shape
    bllr, lms, chance = run.tracks["bllr"], run.tracks["lms"], _by_area(run.chance("bllr"))
    late = nowcast_columns(run)
    return pd.DataFrame(
        {
            **identity(run, np.repeat(np.arange(areas), rows)),
            "date": np.tile(run.series.dates, areas),
            "count": _by_area(run.series.counts),
            "smoothed": _by_area(estimate.smoothed),
            "growth_rate": _by_area(estimate.growth_rate),
            "llr": _by_area(estimate.llr),
            "bllr": _by_area(bllr.statistic),
            "lms": _by_area(lms.statistic),
            "phase": phase_words(_by_area(bllr.calls)),
            "lms_phase": phase_words(_by_area(lms.calls)),
            "note": in_words(_by_area(estimate.notes | noted(Note.TOO_EARLY, run.too_early("bllr")))),
            "p_growing": chance,
            "trend": trend_words(chance),
            "label": run.series.indicator.title,
            **{name: _by_area(values) for name, values in late.items()},
            "activity": activity_words(_by_area(activity_by_date(run))),
            "tests": _by_area(_tests(run)),
            "too_early": _by_area(run.too_early("bllr")),
        },
        copy=False,
    )


def _tests(run: Run) -> Floats:
    return np.broadcast_to(np.nan if run.series.tests is None else run.series.tests, run.series.counts.shape)


def _by_area(values: NDArray) -> NDArray:
    """A copy, which the table may then own."""
    return values.T.flatten()


def repairs_table(run: Run) -> pd.DataFrame:
    """Each date on which a value was repaired or left out, from an area's first report on."""
    begun = last_row_where(~np.isnan(run.series.counts)) >= 0
    repairs = np.where(begun, only(run.estimate.notes, REPAIRS), 0)
    column, row = np.nonzero(repairs.T)
    return pd.DataFrame(
        {
            **identity(run, column),
            "date": _dates(run, row),
            "count": run.series.counts[row, column],
            "used": run.estimate.repaired[row, column],
            "note": in_words(repairs[row, column]),
        }
    )


def status_table(run: Run) -> pd.DataFrame:
    """Each area at the last date, by BLLR unless only LMS was asked for."""
    series, detector = run.series, run.settings.detectors[0]
    calls, borrowed = run.tracks[detector].calls, run.estimate.borrowed
    columns = np.arange(len(series.areas))
    since = last_row_where(calls != calls[-1])[-1] + 1
    called = is_call(calls[-1])
    too_early, chance = run.too_early(detector)[-1], run.chance(detector)[-1]
    last_report = last_row_where(~np.isnan(series.counts))[-1]
    growth = run.method.latest_growth(series, run.estimate)
    rate, low, high = (
        np.where(called | too_early, value, np.nan) for value in (growth.rate, growth.low, growth.high)
    )
    fastest, slowest = np.where(rate > 0, high, -low), np.where(rate > 0, low, -high)
    late = nowcast_columns(run)
    activity = activity_status(run)
    # The outlook takes a second to load, unless the method has already used it.
    outlook = outlook_for(run) if run.method.gives_trend and can_forecast(series) else None
    return pd.DataFrame(
        {
            **identity(run, columns),
            "date": series.dates[-1],
            "phase": phase_words(calls[-1]),
            "since": _dates(run, since),
            "growth_pct": 100 * np.expm1(rate * series.step_days),
            "growth_pct_low": 100 * np.expm1(low * series.step_days),
            "growth_pct_high": 100 * np.expm1(high * series.step_days),
            "growth_per": series.calendar.period,
            "doubling_days": _days_to_double(rate),
            "halving_days": _days_to_double(-rate),
            "days_low": _days_to_double(fastest),
            "days_high": _days_to_double(slowest),
            "nearness": np.where(called, _nearness(run), np.nan) if detector == "bllr" else np.nan,
            "provisional": run.estimate.settled[since, columns] >= len(calls),
            "last_report": _dates(run, last_report),
            "detector": detector,
            "borrowed": 0.0 if borrowed is None else borrowed[0],
            "previous": np.where(since > 0, phase_words(calls[since - 1, columns]), ""),
            "known_on": _dates(run, run.estimate.settled[since, columns]),
            "incomplete": last_period_looks_incomplete(series) | drops_everywhere(run),
            "too_early": too_early,
            "p_growing": chance,
            "trend": trend_words(chance),
            "count": series.counts[last_report, columns],
            "rt": _reproduction_numbers(run, rate),
            "rt_low": _reproduction_numbers(run, low),
            "rt_high": _reproduction_numbers(run, high),
            "label": series.indicator.title,
            **{name: values[last_report, columns] for name, values in late.items()},
            **_activity_columns(run, activity),
            "tests": _tests(run)[last_report, columns],
            "activity_note": [
                NO_LEVEL[one.level] if isinstance(one.level, NoLevel) else "" for one in activity
            ],
            "p_new_peak": chance_of_new_peak(run, outlook) if outlook else np.nan,
            "forecast_note": [NO_FORECAST[why] if why else "" for why in reasons(run, outlook)],
            # `previous` is the phase before this one.
            "previous_count": latest(series).previous,
            "change_pct": latest(series).change_pct,
        }
    )


def _activity_columns(run: Run, activity: list[ActivityStatus]) -> dict[str, object]:
    def dates(ends: list[date | None]) -> NDArray[np.datetime64]:
        return _dates(run, run.series.ends.get_indexer(pd.DatetimeIndex(ends)))

    limits = np.array([one.thresholds or [np.nan] * len(THRESHOLDS) for one in activity])
    return {
        "activity": [one.level.value if isinstance(one.level, Level) else "" for one in activity],
        "threshold_crossed": dates([one.crossed_on for one in activity]),
        "season_peak": np.array([one.peak for one in activity], float),
        "season_peak_date": dates([one.peak_on for one in activity]),
        **{
            f"threshold_{name.replace('-', '_')}": column
            for name, column in zip(THRESHOLDS, limits.T, strict=True)
        },
        "past_rank": np.array([one.share_lower for one in activity], float),
    }


def changed_since(status: pd.DataFrame, day: date) -> pd.DataFrame:
    """The areas whose present phase began, or became known, on or after `day`."""
    settled_before = status["known_on"] < pd.Timestamp(day)
    return status[(status["previous"] != "") & ~settled_before & (status["date"] >= pd.Timestamp(day))]


def identity(run: Run, columns: NDArray[np.integer]) -> dict[str, object]:
    """The columns that begin a table, with a row for each of these areas."""
    return {
        "area": texts_at(run.series.areas, columns),
        "indicator": run.series.indicator.name,
        "method": run.settings.method,
    }


def _dates(run: Run, rows: NDArray[np.integer]) -> NDArray[np.datetime64]:
    """The dates of `rows`; missing for a row outside the series."""
    dates = run.series.dates.to_numpy()
    inside = (rows >= 0) & (rows < len(dates))
    return np.where(inside, dates[np.where(inside, rows, 0)], np.datetime64("NaT"))


def _onsets(run: Run, spans: Spans) -> NDArray[np.integer]:
    """The last row before each phase on the opposite barrier, unless a restart lies between; else -1."""
    statistic, before = run.tracks["bllr"].statistic, (np.maximum(spans.first - 1, 0), spans.column)
    on_lower = last_row_where(statistic <= -run.rule.lower)[before]
    on_upper = last_row_where(statistic >= run.rule.upper)[before]
    onset = np.select(
        [spans.phase == Phase.GROWING, spans.phase == Phase.CONTROLLED], [on_lower, on_upper], -1
    )
    return np.where((spans.first > 0) & (onset > last_row_where(run.estimate.restart)[before]), onset, -1)


def _reproduction_numbers(run: Run, rates: Floats) -> list[float]:
    generation = run.generation_time
    return [generation.reproduction_number(rate) if generation else np.nan for rate in rates.tolist()]


def _days_to_double(rate: Floats) -> Floats:
    # A rate that is zero but for rounding has no doubling time.
    return ratio(np.full_like(rate, np.log(2)), rate, rate > 1e-9)


def _nearness(run: Run) -> Floats:
    """How much of the way BLLR has gone from its phase's barrier to the level that switches it."""
    track, rule = run.tracks["bllr"], run.rule
    growing = track.calls[-1] == Phase.GROWING
    home = np.where(growing, rule.upper, -rule.lower)
    distance = rule.bllr_threshold + np.where(growing, -rule.bllr_margin, rule.bllr_margin) - home
    return np.abs(ratio(track.statistic[-1] - home, distance, distance != 0))
