"""What a report holds, before it is laid out as a page or as Markdown."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import pandas as pd

from phasewatch.analysis.changes import changes_since_last_release, last_release
from phasewatch.analysis.run import Run
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.calendar import WEEK
from phasewatch.core.errors import problem_in
from phasewatch.core.phases import Phase
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.output.bulletins import overview
from phasewatch.output.bulletins.entries import Entry, entry
from phasewatch.output.bulletins.scope import Scope
from phasewatch.output.tables.events import events_table, foremost
from phasewatch.output.wording import notices, words
from phasewatch.output.wording.week_numbers import week_number
from phasewatch.sources import Source
from phasewatch.sources.context import Populations

MOST_NAMED, MOST_EVENTS, MOST_EVENTS_OF_A_PLACE = 12, 12, 3


@dataclass(frozen=True)
class Section:
    """One indicator. `entry` is that of the place or the total; without either, no area speaks for all.

    `changed` has what is new since the last release: "trend" or "phase", its word, and the areas. If it is
    empty, `unchanged` says why. `ending` closes the headline; it and `week` date the section only if the
    report's own date does not.
    """

    run: Run
    table: pd.DataFrame
    populations: Populations
    entry: Entry | None
    ending: str
    week: str
    spread: str
    tally: str
    changed_heading: str
    changed: list[tuple[str, str, str]]
    unchanged: str
    events: list[Any]
    event_count: int


@dataclass(frozen=True)
class Contents:
    """A bulletin if it `is_of_one_place`, and else a briefing."""

    title: str
    dateline: str
    is_of_one_place: bool
    cautions: list[str]
    sections: list[Section]
    sources: list[str]
    command: str


def contents(source: Source, scope: Scope, today: date) -> Contents:
    runs = scope.batch.runs
    newest = max((run.series for run in runs), key=lambda series: series.dates[-1])
    sections = [
        _section(source, selection, run, scope.place, newest, today)
        for selection, run in zip(scope.batch.selections, runs, strict=True)
    ]

    def cautions(run: Run) -> list[str]:
        ages = notices.of_data(run.series, today)
        return [*ages, *map(problem_in, [*run.series.origin.cautions, *notices.of_run(run)])]

    where = f" for {scope.place}" if scope.place else " for these areas"
    return Contents(
        title=_title(scope),
        dateline=f"{week_number(newest)} · data to {words.long_date(newest.dates[-1])}",
        is_of_one_place=bool(scope.place),
        cautions=[
            *(about + message for message, about in notices.gathered(runs, cautions, "label")),
            *(f"{words.capitalised(one.title)}: the source has no data{where}." for one in scope.lacking),
            *map(problem_in, scope.batch.failures),
        ],
        sections=sections,
        sources=[about + message for message, about in notices.gathered(runs, _credit, "label")],
        command=scope.command,
    )


def _title(scope: Scope) -> str:
    indicators = [run.series.indicator for run in scope.batch.runs]
    by_pathogen = len(indicators) > 1 and all(one.pathogen and not one.part for one in indicators)
    *others, last = dict.fromkeys(one.pathogen if by_pathogen else one.title for one in indicators)
    what = f"{', '.join(others)} and {last}" if others else last
    series = scope.batch.runs[0].series
    place = scope.place or (lead if (lead := overview.lead_area(series)) in series.totals else ONE_AREA)
    return words.capitalised(what) if place == ONE_AREA else f"{place}: {what}"


def _credit(run: Run) -> list[str]:
    series, origin = run.series, run.series.origin
    licence = f", {origin.licence}" if origin.licence else ""
    released = f", as released on {words.long_date(series.known_on)}" if series.releases else ""
    return [f"{origin.title}{licence}{released}."]


def _section(
    source: Source, selection: Selection, run: Run, place: str | None, newest: SeriesSet, today: date
) -> Section:
    series = run.series
    populations = Populations() if place else source.populations(selection)
    table = overview.sorted_by(overview.areas_table(run, populations), "phase")
    table = table.sort_values("is_total", ascending=False, kind="stable")
    lead, changes = overview.lead_area(series), changes_since_last_release(run)
    has_parts = len(table) > 1 or not (place or lead in series.totals)
    events = events_table(run, source.notes(selection))
    events = events[events["date"].dt.date > series.dates[-1].date() - timedelta(WEEK)]
    # The table already says of a silent area that it has no data.
    is_silent = events["area"].isin(table["area"][table["phase"] == Phase.NO_DATA.word])
    events = events[~is_silent | events["count"].notna() | (events["text"] != "")]
    said = entry(run, table, lead, changes, today) if place or lead in series.totals else None
    dated = f", as of {words.long_date(series.dates[-1])}"
    return Section(
        run=run,
        table=table,
        populations=populations,
        entry=said,
        ending=(said.answer.ending if said else dated).removesuffix(
            f", as of {words.long_date(newest.dates[-1])}"
        ),
        week="" if week_number(series) == week_number(newest) else week_number(series),
        spread=words.share_growing(table, run) if has_parts else "",
        tally=_tally(run, table) if has_parts else "",
        changed_heading=f"What changed {'since the last release' if series.releases else 'in the last week'}",
        changed=_changed(run, table, changes) if has_parts else [],
        unchanged="No call changed." if last_release(run) else "There is no earlier call to compare with.",
        events=foremost(events, MOST_EVENTS_OF_A_PLACE if place else MOST_EVENTS),
        event_count=len(events),
    )


def _tally(run: Run, table: pd.DataFrame) -> str:
    areas = table[~table["is_total"]].groupby("reading")["area"].agg(list)
    return " ".join(
        f"{name}: {_listed(areas[word])}."
        if word == Phase.GROWING.word and len(areas[word]) <= MOST_NAMED
        else f"{name}: {len(areas[word]):,}."
        for word, name in words.reading_names(run).items()
        if word in areas
    )


def _changed(run: Run, table: pd.DataFrame, changes: pd.DataFrame) -> list[tuple[str, str, str]]:
    parts = table[~table["is_total"]].set_index("area")["phase"]
    changes = changes[changes["area"].isin(parts.index)]
    # Only the page's table tells the wait for a first call from a lack of data.
    shown = changes.assign(phase=changes["area"].map(parts))
    return [
        (what, word, _listed(areas))
        for what, names in (("trend", words.reading_names(run)), ("phase", words.phase_names(run)))
        for word in names
        if len(areas := changes["area"][(shown[what] == word) & (changes[f"{what}_before"] != changes[what])])
    ]


def _listed(areas: Iterable[str], most: int = 2 * MOST_NAMED) -> str:
    names = sorted(areas)
    # Names such as "Hennepin, MN" would run together between commas.
    shown = ("; " if any("," in name for name in names) else ", ").join(names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown
