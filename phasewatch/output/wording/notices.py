"""What a reader of the results might otherwise assume wrongly."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import compress

import numpy as np

from phasewatch.analysis.assessment.season import SeasonSummary
from phasewatch.analysis.batch import Batch, BatchOf, One
from phasewatch.analysis.chosen import Chosen
from phasewatch.analysis.forecast import Forecast
from phasewatch.analysis.late_reports import drops_everywhere
from phasewatch.analysis.run import Run
from phasewatch.analysis.signals import is_scanned, knows_the_season
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.arrays import Bools
from phasewatch.core.calendar import SATURDAY
from phasewatch.core.errors import listed, quoted
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import N_, ByPeriod, BySpan, _, in_digits, ngettext
from phasewatch.methods.incomplete import last_period_looks_incomplete
from phasewatch.methods.nowcast import nowcast
from phasewatch.output.wording.names import in_a_sentence
from phasewatch.output.wording.periods import duration, long_date, long_end
from phasewatch.output.wording.reasons import why_no_forecast

MOST_NAMED = 3

NOT_OVER = ByPeriod(
    N_("The last day, {date}, is not yet over, so its value may be short."),
    N_("The week to {date} is not yet over, so its value may be short."),
    N_("{date} is not yet over, so its value may be short."),
)
ALL_AREAS_DROP = BySpan(
    N_(
        "The last week may be short: nearly all areas drop together, as when reports are still to come. "
        "Its values are used as they were reported."
    ),
    N_(
        "The last month may be short: nearly all areas drop together, as when reports are still to come. "
        "Its values are used as they were reported."
    ),
)
UNDER_HALF = ByPeriod(
    N_("The last day may be incomplete: it is under half of what was expected in {areas}."),
    N_("The last week may be incomplete: it is under half of what was expected in {areas}."),
    N_("The last month may be incomplete: it is under half of what was expected in {areas}."),
)
NO_RELEASES = ByPeriod(
    N_("The last days may be incomplete: no earlier release shows how late reports come."),
    N_("The last weeks may be incomplete: no earlier release shows how late reports come."),
    N_("The last months may be incomplete: no earlier release shows how late reports come."),
)


def simulated() -> str:
    return _("These data are simulated. They describe no real outbreak.")


def of_batch(batch: Batch, today: date) -> list[str]:
    def of_one(run: Run) -> list[str]:
        origin = run.whole.origin
        return [origin.account, *origin.cautions, *of_data(run.whole, today), *of_run(run)]

    return batch.failures + [about + message for message, about in gathered(batch.runs, of_one)]


def of_scans(batch: BatchOf[Chosen], today: date) -> list[str]:
    def of_one(chosen: Chosen) -> list[str]:
        origin = chosen.whole.origin
        return [origin.account, *origin.cautions, *of_data(chosen.whole, today), *of_scan(chosen)]

    return batch.failures + [about + message for message, about in gathered(batch.runs, of_one)]


def of_scan(chosen: Chosen) -> list[str]:
    """Where no signal can be given, or only a rough one."""
    series, is_judged = chosen.series, is_scanned(chosen)
    said = {
        N_("There can be no signal for {areas}: the reports are too few or too old."): ~is_judged,
        N_("The scan has under two years of reports from {areas}, so it hardly knows the season."): (
            is_judged & ~knows_the_season(chosen)
        ),
    }
    return [
        _(text, areas=_named(list(compress(series.areas, areas))))
        for text, areas in said.items()
        if areas.any()
    ]


def gathered(
    runs: Sequence[One], messages: Callable[[One], list[str]], name: str = "name"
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
    age = simulated() if series.origin.simulated else staleness(series, today)
    return list(filter(None, (age, _not_over(series, today), replay(series), _later_companion(series))))


def of_run(run: Run, area: str | None = None) -> list[str]:
    """With an `area`, no other is spoken of."""
    wanted = np.array([area in (None, one) for one in run.series.areas])
    said = (unused_settings(run), calibration(run), _incomplete(run, wanted), _too_early(run, wanted))
    return list(filter(None, said))


def for_readers(run: Run) -> list[str]:
    """Of a run that is published. Which settings were ignored is for its author."""
    return [calibration(run), _incomplete(run, np.ones(len(run.series.areas), bool))]


def of_forecasts(forecasts: Sequence[Forecast], today: date) -> list[str]:
    """What a reader must know beyond the notices of the data and the runs."""
    return _of_each(forecasts, lambda one: [_outdated(one, today), _of_all_sites(one), *_withheld(one)])


def of_seasons(summaries: Sequence[SeasonSummary], today: date) -> list[str]:
    forecasts = [one.forecast for one in summaries]
    without = {one.forecast.run.whole.indicator: one.without_peak for one in summaries}

    def no_peak(forecast: Forecast) -> list[str]:
        areas = without[forecast.run.whole.indicator]
        message = N_("No peak is given for {areas}: the data show no waves, or no report in this season.")
        return [_(message, areas=_named(areas))] if areas else []

    return of_forecasts(forecasts, today) + _of_each(forecasts, no_peak)


def of_hub_format(forecasts: Sequence[Forecast]) -> list[str]:
    return _of_each(forecasts, lambda one: [_not_saturday(one)])


def _of_each(forecasts: Sequence[Forecast], messages: Callable[[Forecast], list[str]]) -> list[str]:
    said = {one.run.whole.indicator: messages(one) for one in forecasts}
    gathering = gathered([one.run for one in forecasts], lambda run: said[run.whole.indicator])
    return [about + message for message, about in gathering]


def is_current(series: SeriesSet, today: date) -> bool:
    """Until more periods have gone by than a source may skip."""
    calendar = series.calendar
    return today < calendar.ends(calendar.shifted(series.dates[-1], calendar.longest_silence + 1)).date()


def is_unfinished(series: SeriesSet, today: date) -> bool:
    """Whether the last period still had days to run when its value was published, or has now."""
    seen_on = min(today, series.known_on) if series.releases else today
    return not series.origin.simulated and seen_on < series.ends[-1].date()


def _not_over(series: SeriesSet, today: date) -> str:
    if not is_unfinished(series, today):
        return ""
    return NOT_OVER(series.calendar, date=long_end(series.ends[-1], series.calendar))


def staleness(series: SeriesSet, today: date) -> str:
    """A replay is aged by its own day."""
    if is_current(series, today):
        return ""
    last, day = series.ends[-1].date(), _day_asked(series, today)
    said = {"date": long_date(last), "age": duration((day - last).days)}
    if day == today:
        return _("The data end on {date}, {age} ago: this is not today's situation.", **said)
    if not is_current(series, day):
        return _(
            "The data end on {date}, {age} before the day that was asked for: this is not today's situation.",
            **said,
        )
    if series.is_replay:
        return ""
    return _("This is the situation as of {date}, and not today's.", date=long_date(day))


def _day_asked(series: SeriesSet, today: date) -> date:
    return min(today, series.as_of or today)


def replay(series: SeriesSet) -> str:
    if not series.is_replay:
        return ""
    if series.releases and series.releases.is_last_day_a_guess:
        return _(
            "This is a replay of the release with data to {date}, as it was published. It was due on {due}, "
            "but may have come out later.",
            date=long_end(series.ends[-1], series.calendar),
            due=long_date(series.known_on),
        )
    if series.releases:
        day = long_date(series.known_on)
        return _("This is a replay of the release of {date}, as it was published.", date=day)
    day = long_end(series.ends[-1], series.calendar)
    return _("This is a replay of {date}, from the counts as published later.", date=day)


def later_local_areas(local: SeriesSet) -> str:
    """For local areas that are shown below their state, whose own replay may be of a true release."""
    if not local.is_replay or local.releases:
        return ""
    return _("The local areas are not shown as they were published: their values include later revisions.")


def _later_companion(series: SeriesSet) -> str:
    companion = series.companion
    if not (series.is_replay and series.releases and companion and not companion.releases):
        return ""
    return _(
        "Its companion ({companion}) is not a replay: those values were published later.",
        companion=companion.indicator.worded_label,
    )


def _named(areas: Sequence[str]) -> str:
    if list(areas) == [ONE_AREA]:
        return in_a_sentence(ONE_AREA)
    shown = ", ".join(map(quoted, areas[:MOST_NAMED]))
    if len(areas) <= MOST_NAMED:
        return shown
    return _("{names} and {rest} more", names=shown, rest=in_digits(len(areas) - MOST_NAMED))


def _incomplete(run: Run, wanted: Bools) -> str:
    series, late = run.series, nowcast(run.whole)
    if drops_everywhere(run):
        return ALL_AREAS_DROP(series.calendar)
    if late and late.basis == "publisher":
        return _("The allowance for late reports is the {source}'s own.", source=series.origin.title)
    if late:
        return ""
    if areas := list(compress(series.areas, last_period_looks_incomplete(series) & wanted)):
        return UNDER_HALF(series.calendar, areas=_named(areas))
    # A replay from later counts has its late reports in it already.
    return "" if series.is_replay and not series.releases else NO_RELEASES(series.calendar)


def unused_settings(run: Run) -> str:
    method = str(run.settings.method)
    if not (unused := [name.replace("_", "-") for name in run.settings.unused_by(method)]):
        return ""
    return _(
        "The {method} method ran, and it ignores {settings}. Choose another method to use that.",
        method=method,
        settings=listed(unused),
    )


def calibration(run: Run) -> str:
    if not run.keeps_to_budget:
        return ""
    budget = run.settings.false_alarms_per_year
    alarms = ngettext(
        "{budget} false alarm",
        "{budget} false alarms",
        1 if budget == 1 else 2,
        budget=in_digits(budget or 0, "g"),
    )
    if run.settings.detectors[0] == "lms":
        message = N_(
            "LMS's step size of {step} keeps to {alarms} a year on these data's own history, as a mean over "
            "the areas. Later data can change that calibration, and with it earlier calls."
        )
    else:
        message = N_(
            "Barriers of ±{barrier} keep to {alarms} a year on these data's own history, as a mean over the "
            "areas. Later data can change that calibration, and with it earlier calls."
        )
    return _(
        message, step=in_digits(run.rule.mu, ".2g"), barrier=in_digits(run.rule.upper, "g"), alarms=alarms
    )


def _outdated(forecast: Forecast, today: date) -> str:
    series, weeks = forecast.run.whole, forecast.target_dates
    today = _day_asked(series, today)
    if series.origin.simulated or is_current(series, today) or not len(forecast.columns):
        return ""
    past = sum(week.date() < today for week in weeks)
    message = (
        N_(
            "This is not a forecast for today: it starts from {date}, and all its {weeks} weeks are "
            "already past."
        )
        if past == len(weeks)
        else N_(
            "This is not a forecast for today: it starts from {date}, and {past} of its {weeks} weeks are "
            "already past."
        )
    )
    return _(message, date=long_date(series.ends[-1]), past=past, weeks=len(weeks))


def _of_all_sites(forecast: Forecast) -> str:
    if not (forecast.run.series.is_scaled_to_all_sites and len(forecast.columns)):
        return ""
    return _("The forecast is of whole coverage: what would be counted if all sites reported.")


def _not_saturday(forecast: Forecast) -> str:
    first = forecast.target_dates[0]
    if first.weekday() == SATURDAY or not len(forecast.columns):
        return ""
    return _(
        "The hubs' weeks end on a Saturday, but these end on a {weekday}, the first on {date}. A hub will "
        "refuse such dates.",
        weekday=f"{first:%A}",
        date=long_date(first),
    )


def _withheld(forecast: Forecast) -> list[str]:
    return [
        _(
            "There is no forecast for {areas}, because {reason}.",
            areas=_named(areas),
            reason=why_no_forecast(why),
        )
        for why, areas in forecast.withheld.items()
    ]


def _too_early(run: Run, wanted: Bools) -> str:
    if not (areas := list(compress(run.series.areas, run.too_early(run.settings.detectors[0])[-1] & wanted))):
        return ""
    return _("It is too early to call {areas}: there is no clear trend yet.", areas=_named(areas))
