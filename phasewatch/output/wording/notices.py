"""What a reader of the results might otherwise assume wrongly."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import compress

import numpy as np

from phasewatch.analysis.batch import Batch
from phasewatch.analysis.forecast import Forecast
from phasewatch.analysis.late_reports import drops_everywhere
from phasewatch.analysis.run import Run
from phasewatch.core.arrays import Bools
from phasewatch.core.errors import listed
from phasewatch.core.series import SeriesSet
from phasewatch.methods.incomplete import last_period_looks_incomplete
from phasewatch.methods.nowcast import nowcast
from phasewatch.output.wording.reasons import NO_FORECAST
from phasewatch.output.wording.words import duration, long_date

SIMULATED = "These data are simulated. They describe no real outbreak."


def of_batch(batch: Batch, today: date) -> list[str]:
    def of_one(run: Run) -> list[str]:
        origin = run.whole.origin
        return [origin.account, *origin.cautions, *of_data(run.whole, today), *of_run(run)]

    return batch.failures + [about + message for message, about in gathered(batch.runs, of_one)]


def gathered(
    runs: Sequence[Run], messages: Callable[[Run], list[str]], name: str = "name"
) -> list[tuple[str, str]]:
    """Each message once, with a prefix that gives its indicators' `name` unless it holds for them all."""
    holders: dict[str, list[str]] = {}
    for run in runs:
        for message in filter(None, messages(run)):
            holders.setdefault(message, []).append(getattr(run.whole.indicator, name))
    return [
        (message, "" if len(names) == len(runs) else f"{', '.join(names)}: ")
        for message, names in holders.items()
    ]


def of_data(series: SeriesSet, today: date) -> list[str]:
    age = SIMULATED if series.origin.simulated else staleness(series, today)
    return list(filter(None, (age, replay(series), _later_companion(series))))


def of_run(run: Run, area: str | None = None) -> list[str]:
    """With an `area`, no other is spoken of."""
    wanted = np.array([area in (None, one) for one in run.series.areas])
    said = (unused_settings(run), calibration(run), _incomplete(run, wanted), _too_early(run, wanted))
    return list(filter(None, said))


def of_forecasts(forecasts: Sequence[Forecast], today: date) -> list[str]:
    """What a reader must know beyond the notices of the data and the runs."""
    said = {one.run.whole.indicator: [_outdated(one, today), *_withheld(one)] for one in forecasts}
    gathering = gathered([one.run for one in forecasts], lambda run: said[run.whole.indicator])
    return [about + message for message, about in gathering]


def is_current(series: SeriesSet, today: date) -> bool:
    return (today - series.dates[-1].date()).days <= (
        series.calendar.longest_silence + 1
    ) * series.step_days - 1


def staleness(series: SeriesSet, today: date) -> str:
    """A replay is aged by its own day."""
    if is_current(series, today):
        return ""
    last, day = series.dates[-1].date(), _day_asked(series, today)
    ends, age = f"The data end on {long_date(last)}", duration((day - last).days)
    if day == today:
        return f"{ends}, {age} ago: this is not today's situation."
    if not is_current(series, day):
        return f"{ends}, {age} before the day that was asked for: this is not today's situation."
    return "" if series.is_replay else f"This is the situation as of {long_date(day)}, and not today's."


def _day_asked(series: SeriesSet, today: date) -> date:
    return min(today, series.as_of or today)


def replay(series: SeriesSet) -> str:
    if not series.is_replay:
        return ""
    if series.releases:
        return f"This is a replay of the release of {long_date(series.known_on)}, as it was published."
    return f"This is a replay of {long_date(series.known_on)}, from the counts as published later."


def _later_companion(series: SeriesSet) -> str:
    companion = series.companion
    if not (series.is_replay and series.releases and companion and not companion.releases):
        return ""
    return f"Its companion ({companion.indicator.label}) is not a replay: those values were published later."


def _incomplete(run: Run, wanted: Bools) -> str:
    series, late = run.series, nowcast(run.whole)
    if drops_everywhere(run):
        periods = series.calendar.span
        return (
            f"Nearly all areas drop together in the last {periods}, as when reports are still to come. "
            "In every area, treat that fall as unconfirmed."
        )
    if late:
        return (
            f"The allowance for late reports is the {series.origin.title}'s own."
            if late.basis == "publisher"
            else ""
        )
    if areas := list(compress(series.areas, last_period_looks_incomplete(series) & wanted)):
        why = f"it is under half of what was expected in {listed(areas, 3)}"
        return f"The last {series.calendar.period} may be incomplete: {why}."
    # A replay from later counts has its late reports in it already.
    if series.is_replay and not series.releases:
        return ""
    period = series.calendar.period
    return f"The last {period}s may be incomplete: no earlier release shows how late reports come."


def unused_settings(run: Run) -> str:
    method = str(run.settings.method)
    if not (unused := [name.replace("_", "-") for name in run.settings.unused_by(method)]):
        return ""
    return f"The {method} method ran, and it ignores {listed(unused)}. Choose another method to use that."


def calibration(run: Run) -> str:
    if not run.keeps_to_budget:
        return ""
    budget, is_lms = run.settings.false_alarms_per_year, run.settings.detectors[0] == "lms"
    kept = (
        f"LMS's step size of {run.rule.mu:.2g} keeps" if is_lms else f"Barriers of ±{run.rule.upper:g} keep"
    )
    return (
        f"{kept} to {budget:g} false alarm{'' if budget == 1 else 's'} a year on these data's own history, "
        "as a mean over the areas. Later data can change that calibration, and with it earlier calls."
    )


def _outdated(forecast: Forecast, today: date) -> str:
    series, weeks = forecast.run.whole, forecast.target_dates
    today = _day_asked(series, today)
    if series.origin.simulated or is_current(series, today) or not len(forecast.columns):
        return ""
    past = sum(week.date() < today for week in weeks)
    which = f"all its {len(weeks)} weeks" if past == len(weeks) else f"{past} of its {len(weeks)} weeks"
    start = long_date(series.dates[-1].date())
    return f"This is not a forecast for today: it starts from {start}, and {which} are already past."


def _withheld(forecast: Forecast) -> list[str]:
    return [
        f"There is no forecast for {listed(areas, 3)}, because {NO_FORECAST[why]}."
        for why, areas in forecast.withheld.items()
    ]


def _too_early(run: Run, wanted: Bools) -> str:
    areas = list(compress(run.series.areas, run.too_early(run.settings.detectors[0])[-1] & wanted))
    return f"It is too early to call {listed(areas, 3)}: there is no clear trend yet." if areas else ""
