"""Numbers as a person reads them."""

from math import isnan

import numpy as np

from phasewatch.core.errors import counted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import Measure
from phasewatch.core.translation import _, in_digits

NOTHING = "–"


def is_percentage(measure: Measure) -> bool:
    """Whether its values are shown with a percent sign."""
    return measure.unit == "%" or measure.denominator == "visits"


def amount(value: float | None, indicator: Indicator | None = None) -> str:
    """A value to read: whole from 100 up, else to three figures, and as a percentage if it is a share."""
    if value is None or isnan(value):
        return NOTHING
    measure = indicator.measure if indicator else Measure()
    if is_percentage(measure) and measure.ceiling == 1:
        value *= 100
    text = (
        f"{value:,.0f}"
        if abs(value) >= 100
        else np.format_float_positional(value, 3, fractional=False, trim="-")
    )
    text = in_digits(text).replace("-", "−")
    return percent(text) if is_percentage(measure) else text


def percent(number: str) -> str:
    return _("{number}%", number=number)


def whole_percent(share: float) -> str:
    return percent(in_digits(100 * share, ",.0f"))


def estimate(value: float | None, indicator: Indicator) -> str:
    """A value that was worked out and not counted: to two figures, or to three from 100 up."""
    if value is None or isnan(value):
        return NOTHING
    if indicator.measure.is_count and abs(value) < 1:
        return amount(round(value, 1 if abs(value) >= 0.1 else 2), indicator)
    return amount(rounded(value, 3 if abs(value) >= 100 else 2), indicator)


def foreseen(value: float, indicator: Indicator, is_whole: bool) -> str:
    """More than two figures would claim a precision that no forecast has. `value` must not be rounded yet."""
    return amount(round(value) if is_whole and value < 10 else rounded(value, 2), indicator)


def percent_chance(chance: float) -> str:
    """Never 0% or 100%, which no model can know."""
    return _("over 99%") if chance > 0.99 else _("under 1%") if chance < 0.01 else whole_percent(chance)


def rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def signed(value: float, decimals: int = 1) -> str:
    return in_digits(round(value, decimals) + 0.0, f"+,.{decimals}f").replace("-", "−")


def signed_whole(value: float) -> str:
    return signed(value, 0) if round(value) else "0"


def signed_percent(value: float) -> str:
    return percent(signed_whole(value))


def from_to(low: str, high: str) -> str:
    return _("{low} to {high}", low=low, high=high)


def how_often(share: float) -> str:
    """Out of 20, unless rounding would then say "always" or "never" of something that was not."""
    if share in (0, 1) or 0 < round(20 * share) < 20:
        return f"{counted(round(20 * share), 'time')} in 20"
    return f"{counted(min(max(round(100 * share), 1), 99), 'time')} in 100"
