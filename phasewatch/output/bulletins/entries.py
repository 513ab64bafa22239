"""What a report says of one indicator in one place, whichever kind of file it is written as."""

from dataclasses import dataclass
from datetime import date
from functools import partial

import numpy as np

from phasewatch.analysis.assessment.outbreak import outbreak_of
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.changes import Change
from phasewatch.analysis.disclosure import Mask
from phasewatch.analysis.forecast import Forecast, forecast_of
from phasewatch.analysis.quantiles import INTERVALS, MEDIAN, holds_whole_counts
from phasewatch.analysis.run import Run
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import N_, ByPeriod, _, paragraph
from phasewatch.output.figures.bars import Bars, bars
from phasewatch.output.figures.epicurve import Epicurve, epicurve
from phasewatch.output.tables.forecasts import forecast_table
from phasewatch.output.wording import notices, sentences
from phasewatch.output.wording.names import as_word, heading_of
from phasewatch.output.wording.numbers import foreseen, from_to
from phasewatch.output.wording.periods import short_date
from phasewatch.output.wording.reasons import why_no_forecast
from phasewatch.output.wording.sentences import signals
from phasewatch.output.wording.sentences.comparisons import said_before
from phasewatch.output.wording.sentences.counts import per_head, tested
from phasewatch.output.wording.sentences.headline import Headline

FORECAST_NOTE = N_("This is a forecast, not a report. Its range should hold what is reported 9 times in 10.")
CAPTION = ByPeriod(N_("{title}, sum of 7 days"), N_("{title}, by week"), N_("{title}, by month"))
BARS_CAPTION = CAPTION._replace(day=N_("{title}, by day"))


@dataclass(frozen=True)
class Entry:
    """`topics` has the sentences by heading. `forecast` is a table with its headings first, or empty.

    Small counts are drawn as `bars`, and others as a `curve`. `hidden` says what the chart leaves out.
    """

    headline: Headline
    level: str
    topics: dict[str, str]
    forecast: list[tuple[str, str, str]]
    forecast_notes: list[str]
    caption: str
    curve: Epicurve | None
    bars: Bars | None
    bars_caption: str
    hidden: str = ""


def entry(
    run: Run,
    assessment: Assessment,
    change: Change | None,
    today: date,
    rate: float | None = None,
    mask: Mask | None = None,
) -> Entry:
    """`change` is what differs from the last release, and `rate` is per 100,000. `mask` is for the chart."""
    column, answer = run.series.areas.index(assessment.area), sentences.answer(run, assessment, today)
    small = outbreak_of(run, column, today)
    topics = {
        _("Reported"): (answer.counted, per_head(rate), tested(assessment), answer.late),
        _("Signal"): (answer.unusual,),
        _("Cases"): (signals.outbreak(small, assessment),),
        _("Trend") if run.method.gives_trend else _("Phase"): (
            answer.call,
            answer.phase,
            said_before(run, change),
        ),
        _("Level"): (answer.level, answer.record),
        _("Outlook"): (answer.expected, answer.peak),
        _("Season"): (answer.season,),
    }
    forecast = forecast_of(run, np.arange(len(run.series.areas)) == column)
    notes = [
        _("There is no forecast, because {reason}.", reason=why_no_forecast(why)) for why in forecast.withheld
    ]
    return Entry(
        headline=answer.undated,
        level=_("Activity: {level}.", level=as_word(assessment.level)) if assessment.level else "",
        topics={name: paragraph(*said) for name, said in topics.items() if any(said)},
        forecast=_in_words(forecast),
        # The outlook may already have said why there is none.
        forecast_notes=[] if notes and answer.expected else notes or notices.of_forecasts([forecast], today),
        caption=_caption(run.series),
        curve=None if small else epicurve(run, column, forecast_table(forecast), mask),
        bars=bars(run, column, mask) if small else None,
        bars_caption=BARS_CAPTION(run.series.calendar, title=heading_of(run.series)),
    )


def _caption(series: SeriesSet) -> str:
    if series.calendar.is_daily and not series.measure.is_count:
        return _("{title}, mean of 7 days", title=heading_of(series))
    return CAPTION(series.calendar, title=heading_of(series))


def _in_words(forecast: Forecast) -> list[tuple[str, str, str]]:
    if not len(forecast.columns):
        return []

    series = forecast.run.series
    is_whole = bool(holds_whole_counts(series)[forecast.columns[0]])
    said = partial(foreseen, indicator=series.indicator, is_whole=is_whole)

    low, high = INTERVALS[90]
    rows = [
        (short_date(end), said(week[MEDIAN]), from_to(said(week[low]), said(week[high])))
        for end, week in zip(forecast.target_dates, forecast.unrounded[0], strict=True)
    ]
    return [(_("Week to"), _("Forecast"), _("90% range")), *rows]
