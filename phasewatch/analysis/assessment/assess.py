"""From a run to its assessments. Each part is worked out for all areas at once, as there may be thousands."""

from dataclasses import replace
from datetime import timedelta
from math import isnan

import numpy as np
from numpy.typing import ArrayLike

from phasewatch.analysis.activity import activity_status
from phasewatch.analysis.assessment.record import (
    Assessment,
    Course,
    Expectation,
    Interval,
    Pace,
    PhaseStatus,
    Report,
    Trend,
    Usual,
)
from phasewatch.analysis.forecast import NoForecast, can_forecast, outlook_for, reasons
from phasewatch.analysis.late_reports import drops_everywhere, nowcast_columns
from phasewatch.analysis.latest import latest
from phasewatch.analysis.new_peak import chance_of_new_peak
from phasewatch.analysis.run import Run
from phasewatch.analysis.signals import knows_the_season, signals_of
from phasewatch.analysis.verdicts import last_phase_verdicts, last_phases, last_trends
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Phase, is_call
from phasewatch.core.windows import last_row_where, ratio
from phasewatch.methods.incomplete import last_period_looks_incomplete

MEDIAN_AND_90 = (0.5, 0.05, 0.95)
# A rise or a fall is expected from this chance on.
LIKELY = 0.6


def assess(run: Run) -> list[Assessment]:
    """One for each of the run's areas, in their order."""
    series, totals = run.series, run.series.totals
    calendar = replace(series.calendar, dated_by="end")
    start, end = series.starts[-1].date(), series.ends[-1].date()
    may_be_short = (last_period_looks_incomplete(series) | drops_everywhere(run)).tolist()
    borrowed = (
        [0.0] * len(series.areas) if run.estimate.borrowed is None else run.estimate.borrowed[0].tolist()
    )
    reports, phases, trends, paces = _reports(run), _phases(run), _trends(run), _paces(run)
    activities, outlooks = activity_status(run), _outlooks(run, reports)
    signals, is_any_case = {one.area: one for one in signals_of(run)}, run.is_any_case_a_signal
    expected, limits = _known(run.scan.expected[-1]), _known(run.scan.upper_limit[-1])
    has_a_season = knows_the_season(run).tolist()
    return [
        Assessment(
            area=area,
            is_total=area in totals,
            indicator=series.indicator,
            calendar=calendar,
            period_start=start,
            period_end=end,
            report=reports[column],
            may_be_short=may_be_short[column],
            phase=phases[column],
            trend=trends[column],
            pace=paces[column],
            borrowed=borrowed[column],
            activity=activities[column],
            outlook=outlooks[column],
            is_scaled_to_all_sites=series.is_scaled_to_all_sites,
            usual=Usual(expected[column], limits[column], is_any_case, has_a_season[column]),
            signal=signals.get(area),
        )
        for column, area in enumerate(series.areas)
    ]


def _known(values: ArrayLike) -> list[float | None]:
    return [None if isnan(value) else value for value in np.asarray(values).tolist()]


def _intervals(*middle_low_high: Floats) -> list[Interval | None]:
    return [None if isnan(one[0]) else Interval(*one) for one in np.transpose(middle_low_high).tolist()]


def _reports(run: Run) -> list[Report | None]:
    series, spans = run.series, latest(run.series)
    ends, last = series.ends.date, (spans.row, np.arange(len(series.areas)))
    unknown = [None] * len(series.areas)
    first = (~np.isnan(series.counts) & series.is_comparable[:, None]).argmax(axis=0)
    counts = series.counts[last].tolist()
    tests, coverage = (
        unknown if one is None else _known(one[last]) for one in (series.tests, series.coverage)
    )
    nowcasts = _intervals(*(values[last] for values in nowcast_columns(run).values()))
    values, previous, changes = _known(spans.value), _known(spans.previous), _known(spans.change_pct)
    years_earlier = list(zip(*map(_known, spans.same_week), strict=True))
    record_among = np.where(spans.is_record(1), spans.weeks_before, 0).tolist()
    return [
        Report(
            ends_on=ends[row],
            began_on=ends[first[column]],
            count=counts[column],
            tests=tests[column],
            nowcast=nowcasts[column],
            coverage=coverage[column],
            value=values[column],
            previous=previous[column],
            change_pct=changes[column],
            years_earlier=years_earlier[column],
            record_among=record_among[column],
        )
        if row >= 0
        else None
        for column, row in enumerate(spans.row.tolist())
    ]


def _phases(run: Run) -> list[PhaseStatus]:
    detector, ends = run.settings.detectors[0], run.series.ends.date
    calls, columns = run.tracks[detector].calls, np.arange(len(run.series.areas))
    since = last_row_where(calls != calls[-1])[-1] + 1
    settled, before = run.estimate.settled[since, columns].tolist(), calls[since - 1, columns].tolist()
    nearness = _known(np.where(is_call(calls[-1]) & (detector == "bllr"), _nearness(run), np.nan))
    phases, verdicts = last_phases(run), last_phase_verdicts(run)
    return [
        PhaseStatus(
            call=phases[column],
            verdict=verdicts[column],
            since=ends[row],
            known_on=ends[settled[column]] if settled[column] < len(ends) else None,
            previous=Phase(before[column]) if row else None,
            nearness=nearness[column],
        )
        for column, row in enumerate(since.tolist())
    ]


def _nearness(run: Run) -> Floats:
    track, rule = run.tracks["bllr"], run.rule
    growing = track.calls[-1] == Phase.GROWING
    home = np.where(growing, rule.upper, -rule.lower)
    distance = rule.bllr_threshold + np.where(growing, -rule.bllr_margin, rule.bllr_margin) - home
    return np.abs(ratio(track.statistic[-1] - home, distance, distance != 0))


def _trends(run: Run) -> list[Trend | None]:
    chances = run.chance(run.settings.detectors[0])[-1].tolist()
    rows = latest(run.series).row - run.series.calendar.per_span * np.arange(3)[:, None]
    spans = np.where(rows >= 0, np.take_along_axis(run.periods.final, np.maximum(rows, 0), axis=0), np.nan)
    moves = (spans[0] - spans[1:].mean(axis=0)).tolist()
    return [
        Trend(verdict, chance, verdict.direction * move > 0) if verdict else None
        for verdict, chance, move in zip(last_trends(run), chances, moves, strict=True)
    ]


def _paces(run: Run) -> list[Pace | None]:
    detector, generation = run.settings.detectors[0], run.generation_time
    has_reports = is_call(run.tracks[detector].calls[-1]) | run.too_early(detector)[-1]
    growth = run.method.latest_growth(run.series, run.estimate)
    return [
        Pace(rates, Interval(*map(generation.reproduction_number, rates)) if generation else None)
        if rates
        else None
        for rates in _intervals(np.where(has_reports, growth.rate, np.nan), growth.low, growth.high)
    ]


def _outlooks(run: Run, reports: list[Report | None]) -> list[Expectation | NoForecast | None]:
    if not (run.method.gives_trend and can_forecast(run.series)):
        return list(reasons(run, None))
    outlook = outlook_for(run)
    ends_on = run.series.ends[-1].date() + timedelta(weeks=1)
    weeks = outlook.quantiles(MEDIAN_AND_90)[-1, run.columns]
    new_peak, higher = _known(chance_of_new_peak(run, outlook)), outlook.chance_of_higher[-1, run.columns]
    reported = np.array([report and report.value for report in reports], float)
    courses = _courses(higher, weeks[:, :2, 0].mean(axis=1) - reported)
    parts = zip(weeks[:, 0].tolist(), new_peak, higher.tolist(), courses, strict=True)
    return [
        reason or Expectation(ends_on, Interval(*value), peak, chance, course)
        for reason, (value, peak, chance, course) in zip(reasons(run, outlook), parts, strict=True)
    ]


def _courses(chance_of_higher: Floats, medians_less_reported: Floats) -> list[Course]:
    """The chance picks the course, unless the medians deny it to a reader who sets them beside the report.

    They can: a zero is unlikely to rise but cannot fall, and the chance allows for late reports.
    """
    rises = (chance_of_higher >= LIKELY) & ~(medians_less_reported <= 0)
    falls = (chance_of_higher <= 1 - LIKELY) & ~(medians_less_reported >= 0)
    return [Course(way) for way in (rises.astype(int) - falls).tolist()]
