"""What anything that is published says about its data: their date, their sources, and what to beware of."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date

from phasewatch.analysis.run import Run
from phasewatch.core.indicator import Indicator
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import _
from phasewatch.output.bulletins.scope import Scope
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import capitalised, heading_of, several
from phasewatch.output.wording.periods import long_date, long_end
from phasewatch.output.wording.week_numbers import week_number

# A source with more indicators is named in their place.
MOST_LABELS = 3


def newest_of(runs: Sequence[Run]) -> SeriesSet:
    return max((run.series for run in runs), key=lambda series: series.ends[-1])


def dateline(series: SeriesSet) -> str:
    day, week = long_end(series.ends[-1], series.calendar), week_number(series)
    return _("{week} · data to {date}", week=week, date=day) if week else _("Data to {date}", date=day)


def what_is_missing(scopes: Sequence[Scope], failed: Sequence[str]) -> list[str]:
    """Why something `failed` may name a file or a column, so that is for the person who ran it."""
    missing = [*failed, *(name for scope in scopes for name in scope.batch.left_out)]
    return [
        *[_("Missing from this issue: {names}.", names=several(missing, len(missing)))] * bool(missing),
        *(_lacking(indicator, scope.place) for scope in scopes for indicator in scope.lacking),
    ]


def cautions(runs: Sequence[Run], today: date) -> list[str]:
    """That the data are simulated, old or replayed."""
    return _each_once(runs, lambda run: notices.of_data(run.series, today))


def remarks(runs: Sequence[Run]) -> list[str]:
    """Lesser things, which hold in most weeks."""
    return _each_once(runs, notices.for_readers)


def _each_once(runs: Sequence[Run], messages: Callable[[Run], list[str]]) -> list[str]:
    """After the indicators that it holds for. A source's title stands for all of its own."""
    holders: dict[str, list[Run]] = {}
    for run in runs:
        for message in filter(None, messages(run)):
            holders.setdefault(message, []).append(run)
    sizes = Counter(run.series.origin.title for run in runs)

    def names(held: list[Run]) -> str:
        counts = Counter(run.series.origin.title for run in held)
        is_whole = {title: counts[title] == sizes[title] > MOST_LABELS for title in counts}
        said = (
            one.origin.title if is_whole[one.origin.title] else heading_of(one)
            for one in (run.series for run in held)
        )
        return ", ".join(dict.fromkeys(said))

    return [said if len(held) == len(runs) else f"{names(held)}: {said}" for said, held in holders.items()]


def credits(runs: Sequence[Run]) -> list[str]:
    if len({run.series.origin.title for run in runs}) > 1:
        return list(dict.fromkeys(credit for run in runs for credit in _credit(run)))
    return [about + message for message, about in notices.gathered(runs, _credit, "worded_label")]


def _lacking(indicator: Indicator, place: str | None) -> str:
    title = capitalised(indicator.title)
    if place:
        return _("{title}: the source has no data for {place}.", title=title, place=place)
    return _("{title}: the source has no data for these areas.", title=title)


def _credit(run: Run) -> list[str]:
    series, origin = run.series, run.series.origin
    title = _("Simulated by phasewatch") if origin.simulated else origin.title
    source = ", ".join(filter(None, (origin.publisher, title, origin.licence)))
    if not series.releases or series.releases.is_last_day_a_guess:
        return [f"{source}."]
    return [_("{source}, as released on {date}.", source=source, date=long_date(series.known_on))]
