"""All areas of a run, as a map and as rows of a grid."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

from dash import html

from dashboard.address import Address
from dashboard.components import blocks
from dashboard.view import Parts
from phasewatch.analysis.assessment.areas import by_reading
from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.run import Run
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.calendar import Calendar, Period
from phasewatch.output.bulletins import overview
from phasewatch.output.figures import captions, drawings, theme
from phasewatch.output.figures.areas import map_figure
from phasewatch.output.wording import periods
from phasewatch.output.wording.names import as_label, heading_of, several
from phasewatch.output.wording.numbers import NOTHING, amount, percent_chance, signed_percent

MOST_NAMED = 30
SPARK_SPANS = {Period.WEEK: 16, Period.MONTH: 12}
# The width of a column that holds the longest of `reading_cells`.
READING_PIXELS = 198


def monitor_links(address: Address, run: Run) -> dict[str, str]:
    chosen = (
        address.for_indicator(run.series.indicator.name)
        if address.source.indicators(address.selection)
        else address
    )
    return {area: chosen.link("", area=area, sort=None, near=None) for area in run.series.areas}


def name_of(run: Run) -> str:
    return run.series.indicator.pathogen or heading_of(run.series)


def small_map(run: Run, assessments: Sequence[Assessment], links: Mapping[str, str]) -> Parts:
    """Nothing if the areas fit no map. It leaves its key and its source to the page."""
    if not (found := overview.map_of(run)):
        return []
    description = f"{name_of(run)} in {found.title}; the grid lists the areas"
    return _clickable(run, map_figure(found, assessments, links), description, "small-map")


def large_map(address: Address, run: Run, assessments: Sequence[Assessment]) -> Parts:
    """With a key that names the areas of each class. Nothing if the areas fit no map."""
    if not (found := overview.map_of(run)):
        return []
    drawn, series = map_figure(found, assessments, monitor_links(address, run)), run.series
    credit = found.credit.partition(", simplified")[0]
    theme.captioned(drawn, captions.title(series), captions.settings(run), captions.source(series), credit)
    chart = _clickable(
        run,
        drawn,
        f"Map of {found.title}; the grid lists the areas",
        "large-map",
        series.indicator.title,
        "map",
        series.known_on,
    )
    key = _key([one for one in assessments if not one.is_total])
    if any(shape.area is None for shape in found.shapes):
        key.append(blocks.hint("What is white is not among these areas."))
    return [html.Div([*chart, html.Div(key, className="map-key")], className="map-and-key")]


def _clickable(
    run: Run, figure: theme.Figure, description: str, class_name: str, *file_name: object
) -> Parts:
    """``follow`` in ``assets/flow.js`` takes a click to the link of the mark or the surface under it."""
    return [
        blocks.chart(figure, description, class_name, *file_name, id={"atlas": run.series.indicator.name})
    ]


def _key(assessments: Sequence[Assessment]) -> Parts:
    parts: Parts = []
    for reading, areas in by_reading(assessments, on_map=True).items():
        # The other areas with a signal have the colour of their trend.
        title = as_label(reading) + (", with no trend yet" if reading is Verdict.SIGNAL else "")
        parts.append(blocks.legend([reading], label=f"{title}: {len(areas):,}"))
        # Among hundreds, a few names would say nothing.
        if len(assessments) <= 4 * MOST_NAMED:
            parts.append(html.P(several(sorted(areas), MOST_NAMED)))
    return parts


def reading_cells(field: str, assessment: Assessment) -> dict[str, Any]:
    """For a column of a grid that sorts from the likeliest to be growing."""
    reading, trend = assessment.on_map, assessment.trend
    style, chance = theme.STYLES[reading], f" ({percent_chance(trend.chance_of_growth)})" if trend else ""
    signal = (
        f" {theme.STYLES[Verdict.SIGNAL].glyph}" if assessment.signal and reading != Verdict.SIGNAL else ""
    )
    return {
        field: reading.place - (trend.chance_of_growth / 2 if trend else 0),
        f"{field}_text": f"{style.glyph} {as_label(reading)}{chance}{signal}",
        f"{field}_style": {"color": style.ink, "fontWeight": 600},
    }


def signal_key(assessments: Iterable[Assessment]) -> str:
    """For a grid of `reading_cells`; empty if none has the mark."""
    words = f"{theme.STYLES[Verdict.SIGNAL].glyph} marks a signal: more than expected for the time of year."
    return words if any(one.signal for one in assessments) else ""


def newest_count(assessment: Assessment) -> float | None:
    """What to sort by, so that an old value does not rank among this week's."""
    return assessment.newest.count if assessment.newest else None


def latest(assessment: Assessment) -> str:
    """An area's last report, with its date if others have reported since."""
    if not (report := assessment.report):
        return NOTHING
    text, day = (
        amount(report.count, assessment.indicator),
        periods.short_end(report.ends_on, assessment.calendar),
    )
    return f"{text} ({day})" if assessment.is_behind else text


def newest_change(assessment: Assessment) -> float | None:
    """In percent as reported, from the span before the newest."""
    return assessment.newest.change_pct if assessment.newest else None


def change(assessment: Assessment) -> str:
    percent = newest_change(assessment)
    return NOTHING if percent is None else signed_percent(percent)


def spark_length(calendar: Calendar) -> str:
    return periods.spans(SPARK_SPANS[calendar.span], calendar)


def sparks(run: Run) -> dict[str, dict[str, str]]:
    """By area, the style that draws its last weeks or months as a background."""
    calendar = run.series.calendar
    recent = run.estimate.smoothed[-SPARK_SPANS[calendar.span] * calendar.per_span :].T
    return {
        area: {"backgroundImage": f'url("data:image/svg+xml,{quote(drawings.spark(values))}")'}
        for area, values in zip(run.series.areas, recent, strict=True)
    }
