"""The areas within the chosen one, or else those beside it: a map for each pathogen, and one grid."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.address import Address, remembered_run
from dashboard.components import atlas, blocks, grids, places
from dashboard.pathogens import AllPathogens, runs_everywhere
from dashboard.view import Parts
from phasewatch.analysis.assessment.assess import assess
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.run import Run
from phasewatch.core.errors import InputError
from phasewatch.output.bulletins import overview
from phasewatch.output.wording import notices
from phasewatch.output.wording.names import area_label, as_word, capitalised, in_a_sentence
from phasewatch.output.wording.periods import long_date, short_end
from phasewatch.output.wording.sentences.comparisons import share_growing
from phasewatch.sources import LIVE_FEEDS

Links = Callable[[Run], Mapping[str, str]]


def areas_within(address: Address) -> Parts:
    area = address.area
    if local := _local_runs(address):
        day = long_date(max(run.series.ends[-1] for run in local))
        there = Address(address.query).but({"level": "local"})
        later = {notices.later_local_areas(run.whole) for run in local} - {""}
        return [
            html.H2(f"Local areas of {area}"),
            *(html.P(message, className="caution") for message in later),
            blocks.hint(f"Shares of emergency visits by health service area, up to {day}."),
            *_maps_and_grid(local, lambda run: atlas.monitor_links(there, run)),
        ]
    if not (runs := [run for run in runs_everywhere(address) if len(run.series.areas) > 1]):
        return []
    return [
        html.H2(f"Areas within {in_a_sentence(area)}" if area in address.series.totals else "Every area"),
        *_maps_and_grid(runs, lambda run: {one: address.link("now", area=one) for one in run.series.areas}),
    ]


def _local_runs(address: Address) -> list[Run]:
    """For a state whose feed publishes local areas."""
    feed = LIVE_FEEDS.get(address.opened.name)
    is_state = address.selection.level != "local" and address.area not in address.series.totals
    if not (feed and feed.local_offers and is_state):
        return []
    runs = []
    for one in AllPathogens(address.query).but({"level": "local", "companion": None}).each.values():
        try:
            held = {county.area for county in one.series.counties if county.state == address.area}
            if areas := tuple(area for area in one.series.areas if area in held):
                runs.append(remembered_run(one.series, one.settings, areas))
        except InputError:
            continue  # The other states are shown instead.
    return runs


def _maps_and_grid(runs: list[Run], links: Links) -> Parts:
    assessed = [assess(run) for run in runs]
    grid = _grid(runs, assessed, links)
    if not (found := next(filter(None, map(overview.map_of, runs)), None)):
        return [grid]
    maps = [
        html.Section(
            [
                html.H3(atlas.name_of(run)),
                html.P(_tally(run, assessments)),
                *atlas.small_map(run, assessments, links(run)),
            ]
        )
        for run, assessments in zip(runs, assessed, strict=True)
    ]
    key = [
        blocks.legend(one.on_map for assessments in assessed for one in assessments),
        blocks.hint(f"White areas have no reports. {found.credit}."),
    ]
    if len(runs) == 1:
        return [html.Div([html.Div([*maps, *key], className="atlas-map"), grid], className="atlas")]
    return [html.Div(maps, className="columns"), *key, grid]


def _tally(run: Run, assessments: list[Assessment]) -> str:
    """With its own date, since one pathogen's data may end before another's."""
    day = short_end(run.series.ends[-1], run.series.calendar)
    return f"{capitalised(share_growing(run, assessments))}, up to {day}."


def _grid(runs: list[Run], assessed: list[list[Assessment]], links: Links) -> Component:
    rows: dict[str, dict[str, Any]] = {}
    columns = []
    for place, (run, assessments) in enumerate(zip(runs, assessed, strict=True)):
        hrefs, words = links(run), places.row_words(run.series)
        chance = ", and chance of growth" if run.method.gives_trend else ""
        columns.append(grids.column(f"{atlas.name_of(run)}{chance}", f"trend{place}", atlas.READING_PIXELS))
        columns.append(grids.column("Latest, and activity", f"count{place}", 120))
        for one in assessments:
            first = {
                "area": area_label(one.area),
                "href": hrefs[one.area],
                "words": words[one.area],
                "last": not one.is_total,
            }
            level = f", {as_word(one.level)}" if one.level and one.newest else ""
            cells = rows.setdefault(one.area, first)
            cells |= atlas.reading_cells(f"trend{place}", one)
            cells |= grids.cells(f"count{place}", atlas.newest_count(one), atlas.latest(one) + level)
    in_order = sorted(rows.values(), key=lambda cells: (cells["last"], cells["area"]))
    key = atlas.signal_key(one for assessments in assessed for one in assessments)
    return grids.grid("Areas by pathogen", [grids.areas(rows), *columns], in_order, key)
