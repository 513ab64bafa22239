"""The briefing: one HTML file that needs no network and no script."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from phasewatch import __version__
from phasewatch.analysis.batch import Batch
from phasewatch.analysis.firmness import NEIGHBOURHOOD
from phasewatch.analysis.run import Run
from phasewatch.core.phases import Phase
from phasewatch.core.selection import Selection
from phasewatch.core.series import WEEK
from phasewatch.output import drawings, export, notices, overview, sentences, words
from phasewatch.output.events import events_table, foremost
from phasewatch.output.markup import environment
from phasewatch.output.season_lines import season_lines
from phasewatch.output.tables import changed_since, phases_table
from phasewatch.sources import Source

STRIP_DAYS, CHART_DAYS = 365, 182
MOST_CHARTS, MOST_ROWS, MOST_CHANGES, MOST_EVENTS = 24, 500, 15, 12


def report(source: Source, batch: Batch, today: date) -> bytes:
    runs = [replace(run, settings=replace(run.settings, detector="both")) for run in batch.runs]
    # Without an area, the command would choose pcm-dpc's regions for itself.
    selections = [replace(one, area=one.area or ("all",)) for one in batch.selections]
    ages = notices.gathered(runs, lambda run: notices.of_data(run.series, today), "label")
    page = (
        environment()
        .get_template("report.html")
        .render(
            sections=[
                _section(source, one, run, today) for one, run in zip(batch.selections, runs, strict=True)
            ],
            failures=batch.failures,
            ages=[about + message for message, about in ages],
            most_rows=MOST_ROWS,
            neighbourhood=NEIGHBOURHOOD,
            command=export.about_batch("report", Batch(runs, selections, []))["command"],
            version=__version__,
        )
    )
    return page.encode()


def _section(source: Source, selection: Selection, run: Run, today: date) -> dict[str, Any]:
    series, populations = run.series, source.populations(selection)
    day = series.dates[-1].date()
    week_began = day - timedelta(WEEK - 1)
    table = overview.sorted_by(overview.areas_table(run, populations), "phase")
    table = table.sort_values("is_total", ascending=False, kind="stable")
    changed = changed_since(table, week_began).sort_values(
        "phase", key=lambda phase: phase != Phase.GROWING.word, kind="stable"
    )
    phases = phases_table(run).query("detector == 'bllr'").groupby("area").tail(1).set_index("area")
    lead = overview.lead_area(series)
    seasons = season_lines(series, series.areas.index(lead))
    charted = list(dict.fromkeys([*sorted(series.totals), *changed["area"], *table["area"]]))[:MOST_CHARTS]
    chart_rows, strip_rows = (slice(-series.periods(days), None) for days in (CHART_DAYS, STRIP_DAYS))
    events = events_table(run, source.notes(selection))
    events = events[events["date"].dt.date >= week_began]
    found = overview.map_of(run)
    return {
        "run": run,
        "day": day,
        "week_began": week_began,
        "phase_names": words.phase_names(run),
        "reading_names": words.reading_names(run),
        "lead": lead,
        "speaks_for_all": len(series.areas) == 1 or lead in series.totals,
        "answer": sentences.answer(run, next(table[table["area"] == lead].itertuples()), today),
        "cautions": [*notices.of_data(series, today), *series.origin.cautions, *notices.of_run(run)],
        "table": table,
        "map": found,
        "counties": drawings.county_drawing(found) if found and found.of_counties else None,
        "populations": populations,
        "changed": [(row, phases.loc[row.area]) for row in changed.head(MOST_CHANGES).itertuples()],
        "also_changed": changed.iloc[MOST_CHANGES:],
        "seasons": seasons and drawings.season_chart(seasons),
        "strips": overview.strips(run, strip_rows, set(table["area"][:MOST_ROWS])),
        "strip_dates": series.dates[strip_rows],
        "charts": {area: drawings.small_chart(run, series.areas.index(area), chart_rows) for area in charted},
        "chart_dates": series.dates[chart_rows],
        "events": foremost(events, MOST_EVENTS),
        "event_count": len(events),
    }
