"""The template engine. It escapes every value, so users' text stays text."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from phasewatch import __version__
from phasewatch.analysis.verdicts import Verdict, phase_verdicts
from phasewatch.core import translation
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.phases import Phase
from phasewatch.core.translation import _
from phasewatch.methods.paper.growth import FITTED_SPANS
from phasewatch.output.bulletins.entries import FORECAST_NOTE
from phasewatch.output.figures import bars, drawings, epicurve, theme
from phasewatch.output.wording import names, numbers, periods


def environment(*packages: str) -> Environment:
    """In the language that is set. Other `packages` may add their templates to the bulletins'."""
    engine = Environment(
        loader=ChoiceLoader([PackageLoader(one) for one in (*packages, "phasewatch.output.bulletins")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        extensions=["jinja2.ext.i18n"],
    )
    # The extension adds this method when it is loaded.
    engine.install_gettext_translations(translation.catalogue(translation.language()), newstyle=True)  # type: ignore[attr-defined]
    engine.filters.update(
        long_end=periods.long_end,
        short_end=periods.short_end,
        date_range=periods.date_range,
        signed=numbers.signed,
        digits=translation.in_digits,
        whole_percent=numbers.whole_percent,
        amount=_amount,
        value=numbers.amount,
        percent_chance=numbers.percent_chance,
        outline=drawings.outline,
        label=names.as_label,
        area_label=names.area_label,
        heading=names.heading_of,
    )
    engine.globals.update(
        language=translation.language(),
        version=__version__,
        Phase=Phase,
        Verdict=Verdict,
        one_area=ONE_AREA,
        styles=theme.STYLES,
        phase_styles=theme.phase_styles,
        phase_verdicts=phase_verdicts,
        county_drawing=drawings.county_drawing,
        box=epicurve,
        frame=bars,
        font=theme.FONT,
        bars_key=bars_key,
        fitted_spans=FITTED_SPANS,
        spans=periods.spans,
        ticks=drawings.ticks,
        forecast_note=_(FORECAST_NOTE),
    )
    return engine


def bars_key() -> str:
    return _(
        "Bars are reports, and the dark red ones are part of a signal. The line is what was expected, and "
        "the shading ends at the upper limit. A cross means no report."
    )


def _amount(value: float, decimals: int = 2) -> str:
    return translation.in_digits(value, f",.{0 if value == round(value) else decimals}f").replace("-", "−")
