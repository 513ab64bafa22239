"""What each pathogen's newest week or month changed, against what was said before it."""

from collections.abc import Mapping, Sequence

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import atlas, blocks
from dashboard.view import Inline, Parts
from phasewatch.analysis.changes import Change, changes_since_last_release, last_release, newest_span_start
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict, last_phase_verdicts
from phasewatch.output.wording.names import as_label, in_a_sentence, several
from phasewatch.output.wording.periods import long_date, long_end
from phasewatch.watch.calls import Cause, recorded_changes
from phasewatch.watch.words import CAUSES

MOST_NAMED = 12
FIRM_TRENDS = (Verdict.GROWING, Verdict.DECLINING)


def what_changed(address: Address, runs: list[Run]) -> Parts:
    """`runs` are of all areas. On the page of one among several, the others' news is folded away."""
    columns = [html.Section([html.H3(atlas.name_of(run)), *_news(address, run)]) for run in runs]
    return [html.H2("What changed"), html.Div(columns, className="columns")]


def _news(address: Address, run: Run) -> Parts:
    calendar, area = run.series.calendar, address.area
    if (earlier := last_release(run)) is None:
        return [blocks.hint(f"There is no earlier {calendar.span} to compare with.")]
    since = (
        f"Since the release of {long_date(earlier.whole.known_on)}."
        if earlier.whole.releases
        else f"Since the data up to {long_end(earlier.whole.ends[-1], calendar)}."
    )
    changes, causes = _changes(address, run)
    own = (
        _of_one(changes.pop(area, Change(area)), causes)
        if area in run.series.areas
        else f"{area} has no reports."
    )
    parts = [blocks.hint(since), html.P(own)]
    if len(run.series.areas) == 1:
        return parts
    lines, lesser = _of_others(list(changes.values()), causes)
    if area not in run.series.totals and "area" in address.query:
        return [*parts, _folded("Elsewhere", lines + lesser)]
    return [*parts, _list(lines), *([_folded("Lesser changes", lesser)] if lesser else [])]


def _changes(address: Address, run: Run) -> tuple[dict[str, Change], dict[str, Cause]]:
    """By area, with the changes of phase that `watch` recorded, which alone knows their causes."""
    changes = {one.area: one for one in changes_since_last_release(run)}
    recorded = recorded_changes(run, address.selection, newest_span_start(run.series))
    phases = dict(zip(run.series.areas, last_phase_verdicts(run), strict=True))
    for area in recorded:
        changes.setdefault(area, Change(area, phase=phases.get(area, Verdict.NO_DATA)))
    return changes, {area: call.cause for area, call in recorded.items() if call.cause}


def _of_one(change: Change, causes: Mapping[str, Cause]) -> Inline:
    place = in_a_sentence(change.area)
    parts: Inline = []
    if change.trend:
        before = f", and was “{as_label(change.trend_before).lower()}”" if change.trend_before else ""
        parts += [f"The trend in {place} is now ", blocks.marked(change.trend), f"{before}. "]
    if change.phase:
        because = _because(causes.get(change.area, Cause.NEW_DATA))
        parts += [blocks.marked(change.phase), f" is new in {place}{because}. "]
    return parts or [f"The call for {place} is the same."]


def _of_others(changes: Sequence[Change], causes: Mapping[str, Cause]) -> tuple[list[Inline], list[Inline]]:
    """The firm trends and the phases that are new; and the rest."""
    lines: list[Inline] = []
    lesser: list[Inline] = []
    for trend in Verdict:
        if areas := [one.area for one in changes if one.trend == trend]:
            (lines if trend in FIRM_TRENDS else lesser).append(_is_new(trend, areas, Cause.NEW_DATA))
    for phase in Verdict:
        switched = [one.area for one in changes if one.phase == phase]
        for cause in Cause:
            if areas := [area for area in switched if causes.get(area, Cause.NEW_DATA) == cause]:
                (lines if phase.is_call else lesser).append(_is_new(phase, areas, cause))
    return (lines, lesser) if lines else (lesser, [])


def _is_new(verdict: Verdict, areas: Sequence[str], cause: Cause) -> Inline:
    return [blocks.marked(verdict), f" is new in {several(areas, MOST_NAMED)}{_because(cause)}. "]


def _because(cause: Cause) -> str:
    return "" if cause == Cause.NEW_DATA else f", because of {CAUSES[cause]}"


def _list(lines: list[Inline]) -> Component:
    return html.Ul([html.Li(line) for line in lines or [["No other area changed."]]], className="changes")


def _folded(title: str, lines: list[Inline]) -> Component:
    return html.Details([html.Summary(title), _list(lines)])
