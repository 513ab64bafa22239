"""What each pathogen's newest week changed, against what was said before it."""

from datetime import timedelta

import pandas as pd
from dash import html
from dash.development.base_component import Component

from dashboard.address import Address
from dashboard.components import atlas, blocks
from dashboard.view import Inline, Parts
from phasewatch.analysis.changes import changes_since_last_release, last_release
from phasewatch.analysis.run import Run
from phasewatch.core.calendar import WEEK
from phasewatch.core.phases import Phase
from phasewatch.output.wording import words
from phasewatch.watch.calls import NEW_DATA, recorded_changes
from phasewatch.watch.words import CAUSES

MOST_NAMED = 12
FIRM_TRENDS = ("growing", "declining")


def what_changed(address: Address, runs: list[Run]) -> Parts:
    """`runs` are of all areas. On the page of one among several, the others' news is folded away."""
    columns = [html.Section([html.H3(atlas.name_of(run)), *_news(address, run)]) for run in runs]
    return [html.H2("What changed"), html.Div(columns, className="columns")]


def _news(address: Address, run: Run) -> Parts:
    if (earlier := last_release(run)) is None:
        return [blocks.hint("There is no earlier week to compare with.")]
    day = words.long_date(earlier.whole.known_on)
    since = f"Since the release of {day}" if earlier.whole.releases else f"Since the data up to {day}"
    changes, area = _changes(address, run), address.area
    own, others = (changes[(changes["area"] == area) == is_own] for is_own in (True, False))
    parts = [blocks.hint(f"{since}.")]
    is_reported = area in run.series.areas
    parts.append(
        html.P(_of_one(run, atlas.in_a_sentence(area), own) if is_reported else f"{area} has no reports.")
    )
    if len(run.series.areas) == 1:
        return parts
    lines, lesser = _of_others(run, others)
    if area not in run.series.totals and "area" in address.query:
        return [*parts, _folded("Elsewhere", lines + lesser)]
    return [*parts, _list(lines), *([_folded("Lesser changes", lesser)] if lesser else [])]


def _changes(address: Address, run: Run) -> pd.DataFrame:
    """With the changes of phase that `watch` recorded, which alone knows their cause."""
    changes = changes_since_last_release(run).assign(cause=NEW_DATA).set_index("area")
    recorded = recorded_changes(run, address.selection, run.series.dates[-1].date() - timedelta(WEEK - 1))
    for row in () if recorded is None else recorded.itertuples():
        if row.area in changes.index:
            changes.loc[row.area, "cause"] = row.cause
        else:
            changes.loc[row.area, ["phase", "cause"]] = [row.phase, row.cause]
    too_early = pd.Series(run.too_early(run.settings.detectors[0])[-1], run.series.areas)
    changes = changes.fillna("").assign(is_new_phase=changes["phase"] != changes["phase_before"])
    is_waiting = too_early.reindex(changes.index, fill_value=False)
    return changes.assign(phase=changes["phase"].mask(is_waiting, words.TOO_EARLY)).reset_index()


def _of_one(run: Run, area: str, changes: pd.DataFrame) -> Inline:
    trends, phases = words.reading_names(run), words.phase_names(run)
    parts: Inline = []
    for row in changes.itertuples():
        if row.trend and row.trend != row.trend_before:
            before = f", and was “{trends[row.trend_before].lower()}”" if row.trend_before else ""
            parts += [f"The trend in {area} is now ", blocks.marked(row.trend, trends), f"{before}. "]
        if row.is_new_phase:
            parts += [blocks.marked(row.phase, phases), f" is new in {area}{_because(row.cause)}. "]
    return parts or [f"The call for {area} is the same."]


def _of_others(run: Run, changes: pd.DataFrame) -> tuple[list[Inline], list[Inline]]:
    """The firm trends and the phases that are new; and the rest."""
    trends, phases = words.reading_names(run), words.phase_names(run)
    turned, switched = changes[changes["trend"] != changes["trend_before"]], changes[changes["is_new_phase"]]
    lines: list[Inline] = []
    lesser: list[Inline] = []
    for trend in trends:
        if areas := turned.loc[turned["trend"] == trend, "area"].tolist():
            line: Inline = [blocks.marked(trend, trends), f" is new in {atlas.named(areas, MOST_NAMED)}. "]
            (lines if trend in FIRM_TRENDS else lesser).append(line)
    for phase in phases:
        for cause, rows in switched[switched["phase"] == phase].groupby("cause"):
            where = atlas.named(rows["area"].tolist(), MOST_NAMED)
            line = [blocks.marked(phase, phases), f" is new in {where}{_because(str(cause))}. "]
            (lines if phase in (Phase.GROWING.word, Phase.CONTROLLED.word) else lesser).append(line)
    return (lines, lesser) if lines else (lesser, [])


def _because(cause: str) -> str:
    return "" if cause == NEW_DATA else f", because of {CAUSES[cause]}"


def _list(lines: list[Inline]) -> Component:
    return html.Ul([html.Li(line) for line in lines or [["No other area changed."]]], className="changes")


def _folded(title: str, lines: list[Inline]) -> Component:
    return html.Details([html.Summary(title), _list(lines)])
