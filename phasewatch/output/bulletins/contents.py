"""What a report holds, before it is laid out as a page or as Markdown."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from phasewatch.analysis.assessment.areas import lead_area, per_100k, sorted_by
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.changes import Change, changes_since_last_release, last_release
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.selection import Selection
from phasewatch.core.series import SeriesSet
from phasewatch.core.thresholds import ThresholdSource
from phasewatch.core.translation import N_, BySpan, _
from phasewatch.output.bulletins.entries import Entry, entry
from phasewatch.output.bulletins.imprint import (
    cautions,
    credits,
    dateline,
    newest_of,
    remarks,
    what_is_missing,
)
from phasewatch.output.bulletins.scope import Scope
from phasewatch.output.bulletins.voice import Voice
from phasewatch.output.tables.events import Event, events_of, foremost
from phasewatch.output.wording.names import capitalised, several, titled, with_and
from phasewatch.output.wording.sentences.comparisons import headline_of_areas, share_growing, tally
from phasewatch.output.wording.sentences.headline import Headline
from phasewatch.output.wording.sentences.level import whose_thresholds
from phasewatch.output.wording.week_numbers import week_number
from phasewatch.sources import Source
from phasewatch.sources.context import Populations

MOST_NAMED, MOST_EVENTS, MOST_EVENTS_OF_A_PLACE = 12, 12, 3

WHAT_CHANGED = BySpan(N_("What changed in the last week"), N_("What changed in the last month"))
EVENTS = BySpan(N_("Repairs and notes of the last week"), N_("Repairs and notes of the last month"))


@dataclass(frozen=True)
class NewVerdict:
    """A trend or a phase, and the list of the areas in which it is new."""

    is_trend: bool
    verdict: Verdict
    areas: str


@dataclass(frozen=True)
class Section:
    """One indicator. `entry` is that of the place or the total; without either, no area speaks for all.

    `assessments` begin with the totals, and `rates` are per 100,000. If nothing has `changed` since the last
    release, `unchanged` says why. `headline` and `week` date the section only if the report's date does not.
    """

    run: Run
    is_of_one_place: bool
    assessments: list[Assessment]
    populations: Populations
    rates: Mapping[str, float]
    entry: Entry | None
    headline: Headline
    week: str
    spread: str
    tally: str
    changed_heading: str
    changed: list[NewVerdict]
    unchanged: str
    events_heading: str
    events: list[Event]
    event_count: int

    @property
    def by_area(self) -> dict[str, Assessment]:
        return {one.area: one for one in self.assessments}

    @property
    def has_activity(self) -> bool:
        return any(one.level for one in self.assessments)

    @property
    def uses_past_seasons(self) -> bool:
        sources = (ThresholdSource.PAST_SEASONS, ThresholdSource.ECDC)
        return any(one.level and one.activity.source in sources for one in self.assessments)

    @property
    def whose_thresholds(self) -> str:
        """For the small print, as the tables give levels to areas that have no entry."""
        whose = next(filter(None, map(whose_thresholds, self.assessments)), "")
        return whose and _("{title}: {whose}", title=self.run.series.indicator.worded_label, whose=whose)

    @property
    def has_trends(self) -> bool:
        return any(one.trend for one in self.assessments)

    @property
    def has_old_values(self) -> bool:
        """A silent area shows no value at all."""
        return any(one.is_behind and one.reading != Verdict.NO_DATA for one in self.assessments)


@dataclass(frozen=True)
class Contents:
    """A bulletin if it `is_of_one_place`, and else a briefing. `groups` has the sections of each source."""

    title: str
    dateline: str
    cautions: list[str]
    groups: list[list[Section]]
    sources: list[str]
    command: str
    voice: Voice = Voice()

    @property
    def sections(self) -> list[Section]:
        return [section for group in self.groups for section in group]

    @property
    def is_of_one_place(self) -> bool:
        return all(section.is_of_one_place for section in self.sections)


def contents(
    parts: Sequence[tuple[Source, Scope]], today: date, voice: Voice = Voice(), failed: Sequence[str] = ()
) -> Contents:
    """`failed` are the labels of the series that gave no part."""
    scopes = [scope for _source, scope in parts]
    runs = [run for scope in scopes for run in scope.batch.runs]
    newest = newest_of(runs)
    return Contents(
        title=voice.title or "; ".join(map(_title, scopes)),
        dateline=dateline(newest),
        cautions=[*cautions(runs, today), *remarks(runs), *what_is_missing(scopes, failed)],
        groups=[
            [
                _section(source, selection, run, scope.place, newest, today)
                for selection, run in zip(scope.batch.selections, scope.batch.runs, strict=True)
            ]
            for source, scope in parts
        ],
        sources=credits(runs),
        command="; ".join(scope.command for scope in scopes),
        voice=voice,
    )


def _title(scope: Scope) -> str:
    every = [run.series for run in scope.batch.runs]
    by_pathogen = len(every) > 1 and all(one.indicator.pathogen and not one.indicator.part for one in every)
    names = (
        one.indicator.in_language(one.indicator.pathogen) if by_pathogen else titled(one).title
        for one in every
    )
    what, series = with_and(list(dict.fromkeys(names))), every[0]
    place = scope.place or (lead if (lead := lead_area(series)) in series.totals else ONE_AREA)
    if place != ONE_AREA:
        return _("{place}: {what}", place=place, what=what)
    return capitalised(what) if series.indicator.is_named else what


def _section(
    source: Source, selection: Selection, run: Run, place: str | None, newest: SeriesSet, today: date
) -> Section:
    series, calendar = run.series, run.series.calendar
    populations = source.populations(selection)
    assessments = sorted(sorted_by(assess(run), "phase", {}), key=lambda one: not one.is_total)
    lead_name, changes = lead_area(series), {one.area: one for one in changes_since_last_release(run)}
    lead = next(one for one in assessments if one.area == lead_name)
    rates, said = per_100k(assessments, populations.people), None
    if place or lead.is_total:
        said = entry(run, lead, changes.get(lead.area), today, rates.get(lead.area))
    has_parts = len(assessments) > 1 or not said
    headline = said.headline if said else headline_of_areas(run, assessments)
    events = _events(run, source, selection, assessments)
    totals = series.totals
    return Section(
        run=run,
        is_of_one_place=bool(place),
        assessments=assessments,
        populations=populations,
        rates=rates,
        entry=said,
        headline=headline
        if series.ends[-1] == newest.ends[-1]
        else headline.as_of(lead.period_end, calendar),
        week="" if week_number(series) == week_number(newest) else week_number(series),
        spread=capitalised(share_growing(run, assessments)) if has_parts else "",
        tally=tally(assessments, MOST_NAMED) if has_parts else "",
        changed_heading=_("What changed since the last release")
        if series.releases
        else WHAT_CHANGED(calendar),
        changed=_changed([one for one in changes.values() if has_parts and one.area not in totals]),
        unchanged=_("No call changed.")
        if last_release(run)
        else _("There is no earlier call to compare with."),
        events_heading=EVENTS(calendar),
        events=foremost(events, MOST_EVENTS_OF_A_PLACE if place else MOST_EVENTS),
        event_count=len(events),
    )


def _events(run: Run, source: Source, selection: Selection, assessments: Sequence[Assessment]) -> list[Event]:
    """Those of the last span. The table already says of a silent area that it has no data."""
    silent = {one.area for one in assessments if one.reading == Verdict.NO_DATA}
    events = events_of(run, source.notes(selection), slice(-run.series.calendar.per_span, None))
    return [one for one in events if one.area not in silent or one.count is not None or one.text]


def _changed(changes: Sequence[Change]) -> list[NewVerdict]:
    return [
        NewVerdict(is_trend, verdict, several(sorted(areas), 2 * MOST_NAMED))
        for is_trend in (True, False)
        for verdict in Verdict
        if (areas := [one.area for one in changes if (one.trend if is_trend else one.phase) == verdict])
    ]
