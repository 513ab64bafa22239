"""The template engine. It escapes every value, so users' text stays text."""

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from phasewatch.methods.paper.growth import FITTED_SPANS
from phasewatch.output.bulletins.entries import FORECAST_NOTE
from phasewatch.output.figures import drawings, epicurve
from phasewatch.output.figures.theme import style_of
from phasewatch.output.wording import words


def environment() -> Environment:
    loader = PackageLoader("phasewatch.output.bulletins")
    engine = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    engine.filters.update(
        long_date=words.long_date,
        short_date=words.short_date,
        date_range=words.date_range,
        signed=_signed,
        zip=zip,
        amount=_amount,
        value=words.amount,
        outline=drawings.outline,
        percent_chance=words.percent_chance,
        upper_first=words.capitalised,
    )
    engine.tests["known"] = pd.notna
    engine.globals.update(
        style_of=style_of,
        phase_names=words.phase_names,
        reading_names=words.reading_names,
        county_drawing=drawings.county_drawing,
        box=epicurve,
        fit_weeks=FITTED_SPANS,
        ticks=drawings.ticks,
        forecast_note=FORECAST_NOTE,
    )
    return engine


def _signed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:+,.{decimals}f}".replace("-", "−")


def _amount(value: float, decimals: int = 2) -> str:
    if pd.isna(value):
        return "–"
    return f"{value:,.{0 if value == round(value) else decimals}f}".replace("-", "−")
