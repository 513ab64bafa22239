"""The map and the strips of all a run's areas, for the Areas view and the report."""

from dataclasses import dataclass
from datetime import date

from phasewatch.analysis.run import Run
from phasewatch.analysis.waves import wave_starts
from phasewatch.core.calendar import Calendar, Period
from phasewatch.core.phases import Phase
from phasewatch.output.figures import drawings
from phasewatch.sources.maps import map_for
from phasewatch.sources.maps.shapes import Map

# By span. Months need longer to show a shape.
STRIP_DAYS = {Period.WEEK: 365, Period.MONTH: 3 * 365}
CHART_DAYS = {Period.WEEK: 182, Period.MONTH: 2 * 365}


@dataclass(frozen=True)
class Strip:
    area: str
    paths: dict[Phase, str]
    growing_from: date | None


def last_rows(calendar: Calendar, days: dict[Period, int]) -> slice:
    return slice(-calendar.rows(days[calendar.span]), None)


def map_of(run: Run) -> Map | None:
    series, totals = run.series, run.series.totals
    return map_for([area for area in series.areas if area not in totals], series.counties)


def strips(run: Run, rows: slice, areas: set[str]) -> list[Strip]:
    calls = run.tracks["bllr"].calls[rows]
    columns = {area: place for place, area in enumerate(run.series.areas)}
    return [
        Strip(area, drawings.strip_paths(calls[:, columns[area]]), day)
        for area, day in wave_starts(run).items()
        if area in areas
    ]
