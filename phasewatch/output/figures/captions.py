"""What a chart of a run says about itself."""

from phasewatch.analysis.run import Run
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.calendar import Period
from phasewatch.core.measure import SHARE_OF_VISITS
from phasewatch.core.series import SeriesSet
from phasewatch.core.settings import OWN_SETTINGS
from phasewatch.output.wording.names import titled
from phasewatch.output.wording.periods import short_date

SYMBOLS = {"sigma": "σ", "barrier": "a = b", "lower": "a", "upper": "b", "mu": "μ", "threshold": "γ"}
LONGEST_TITLE = 90


def title(series: SeriesSet, area: str = ONE_AREA) -> str:
    text = titled(series).title + ("" if area == ONE_AREA else f", {area}")
    text = text if len(text) <= LONGEST_TITLE else text[: LONGEST_TITLE - 1] + "…"
    return f"SIMULATED: {text}" if series.origin.simulated else text


def source(series: SeriesSet) -> str:
    return f"Source: {series.origin.title.partition(' (')[0][:60]}"


def settings(run: Run) -> str:
    given = {name: getattr(run.settings, name) for name in OWN_SETTINGS[str(run.settings.method)]}
    if "barrier" in given:
        lower, upper = run.settings.barriers
        given |= dict.fromkeys(("lower", "upper") if lower == upper else ("barrier",))
        given |= {"barrier": lower} if lower == upper else {"lower": f"{lower:g}", "upper": f"{upper:g}"}
    parts = [
        str(value)
        if name in ("sensitivity", "smoothing")
        else f"{SYMBOLS.get(name, name.replace('_', ' '))} = {_text(value)}"
        for name, value in given.items()
        if value is False or (value and value is not True)
    ]
    method = str(run.settings.method).capitalize()
    return f"{method} method: {', '.join(parts)}; as of {short_date(run.series.known_on)}"


def value_format(series: SeriesSet) -> str:
    """For Plotly's hover labels."""
    if series.measure == SHARE_OF_VISITS:
        return ".3~%"
    return ",.1~f" if series.measure.is_count else ",.4~r"


def date_format(series: SeriesSet) -> str:
    """For Plotly's hover labels, of the day on which a period ends."""
    return {Period.DAY: "%a %-d %b %Y", Period.WEEK: "Week to %-d %b %Y", Period.MONTH: "%B %Y"}[
        series.calendar.period
    ]


def if_all_reported(series: SeriesSet) -> str:
    """To follow the name of a trend or a forecast, which then lies above the reports."""
    return " if all sites reported" if series.is_scaled_to_all_sites else ""


def tick_format(series: SeriesSet) -> dict[str, str]:
    """Only a share needs one: Plotly's own ticks are shorter for the rest."""
    return {"tickformat": value_format(series)} if series.measure == SHARE_OF_VISITS else {}


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()
