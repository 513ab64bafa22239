"""Assessments as the table of `status`."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from phasewatch.analysis.activity import THRESHOLDS, NoLevel
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.forecast import NoForecast
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.arrays import Floats
from phasewatch.core.phases import Phase
from phasewatch.core.texts import Texts
from phasewatch.output.tables.results import source_dates
from phasewatch.output.wording.reasons import why_no_forecast, why_no_level


def status_table(run: Run, assessments: Sequence[Assessment] | None = None) -> pd.DataFrame:
    """A row for each of the `assessments`, which are by default those of all the run's areas."""
    series, areas = run.series, assess(run) if assessments is None else assessments
    reports, phases = [one.report for one in areas], [one.phase for one in areas]
    paces, seasons, outlooks = (
        [one.pace for one in areas],
        [one.activity for one in areas],
        [one.outlook for one in areas],
    )
    expectations = [one.expectation for one in areas]
    growth, growth_low, growth_high = _columns(
        pace and pace.percent_in(series.calendar.days) for pace in paces
    )
    days, days_low, days_high = _columns(pace and pace.days_to_double_or_halve for pace in paces)
    rt, rt_low, rt_high = _columns(pace and pace.reproduction for pace in paces)
    nowcast, nowcast_low, nowcast_high = _columns(report and report.nowcast for report in reports)
    thresholds = _columns((season.thresholds for season in seasons), len(THRESHOLDS))
    words: dict[Phase | None, str] = {phase: phase.word for phase in Phase}
    no_level: dict[object, str] = {reason: why_no_level(reason, series.calendar) for reason in NoLevel}
    no_forecast = {reason: why_no_forecast(reason) for reason in NoForecast}
    return pd.DataFrame(
        {
            "area": _texts(one.area for one in areas),
            "indicator": series.indicator.name,
            "method": run.settings.method,
            "date": series.dates[-1],
            "phase": _texts(words[phase.call] for phase in phases),
            "since": source_dates(run, (phase.since for phase in phases)),
            "growth_pct": growth,
            "growth_pct_low": growth_low,
            "growth_pct_high": growth_high,
            "growth_per": series.calendar.period.value,
            "doubling_days": np.where(growth > 0, days, np.nan),
            "halving_days": np.where(growth < 0, days, np.nan),
            "days_low": days_low,
            "days_high": days_high,
            "nearness": _numbers(phase.nearness for phase in phases),
            "provisional": np.array([phase.is_provisional for phase in phases], bool),
            "last_report": source_dates(run, (report and report.ends_on for report in reports)),
            "detector": run.settings.detectors[0],
            "borrowed": _numbers(one.borrowed for one in areas),
            "previous": _texts(words.get(phase.previous, "") for phase in phases),
            "known_on": source_dates(run, (phase.known_on for phase in phases)),
            "incomplete": np.array([one.may_be_short for one in areas], bool),
            "too_early": np.array([phase.verdict == Verdict.TOO_EARLY for phase in phases], bool),
            "p_growing": _numbers(one.trend and one.trend.chance_of_growth for one in areas),
            "trend": _texts(one.trend.verdict.value if one.trend else "" for one in areas),
            "count": _numbers(report and report.count for report in reports),
            "rt": rt,
            "rt_low": rt_low,
            "rt_high": rt_high,
            "label": series.indicator.title,
            "nowcast": nowcast,
            "nowcast_low": nowcast_low,
            "nowcast_high": nowcast_high,
            "activity": _texts(one.level.value if one.level else "" for one in areas),
            "threshold_crossed": source_dates(run, (season.crossed_on for season in seasons)),
            "season_peak": _numbers(season.peak for season in seasons),
            "season_peak_date": source_dates(run, (season.peak_on for season in seasons)),
            **{
                f"threshold_{name.replace('-', '_')}": column
                for name, column in zip(THRESHOLDS, thresholds, strict=True)
            },
            "past_rank": _numbers(season.share_lower for season in seasons),
            "tests": _numbers(report and report.tests for report in reports),
            "activity_note": _texts(no_level.get(season.level, "") for season in seasons),
            "p_new_peak": _numbers(one.chance_of_new_peak if one else None for one in expectations),
            "forecast_note": _texts(
                no_forecast[one] if isinstance(one, NoForecast) else "" for one in outlooks
            ),
            # `previous` is the phase before this one.
            "previous_count": _numbers(report and report.previous for report in reports),
            "change_pct": _numbers(report and report.change_pct for report in reports),
            "period_start": series.starts[-1],
            "period_end": series.ends[-1],
            # Like the period, it is of the last date, and so unknown for an area that is behind.
            "coverage": _numbers(one.newest and one.newest.coverage for one in areas),
            "threshold_source": _texts(season.source.value if season.source else "" for season in seasons),
            "p_higher": _numbers(one.chance_of_higher if one else None for one in expectations),
            "expected": _numbers(one.usual.expected for one in areas),
            "upper_limit": _numbers(one.usual.upper_limit for one in areas),
            "signal": np.array([one.signal is not None for one in areas], bool),
        }
    )


def _numbers(values: Iterable[float | None]) -> Floats:
    return np.array(list(values), float)


def _columns(rows: Iterable[Sequence[float] | None], width: int = 3) -> Floats:
    unknown = (np.nan,) * width
    return np.array([row or unknown for row in rows], float).reshape(-1, width).T


def _texts(texts: Iterable[str]) -> Texts:
    return pd.array(list(texts), dtype="str")
