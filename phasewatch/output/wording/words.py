"""Results in plain English."""

import re
from datetime import date
from itertools import compress

import numpy as np
import pandas as pd

from phasewatch.analysis.run import Run
from phasewatch.core.calendar import DAYS_PER_YEAR
from phasewatch.core.errors import counted
from phasewatch.core.indicator import Indicator
from phasewatch.core.measure import SHARE_OF_VISITS
from phasewatch.core.phases import Phase
from phasewatch.core.trends import TRENDS

TOO_EARLY = "too-early"
UPSWING, NO_UPSWING = "Upswing", "No upswing"
AS_PERCENTAGES = ("%", SHARE_OF_VISITS.unit)


def phase_names(run: Run) -> dict[str, str]:
    """What a page calls each phase and the wait for a first call. A trend keeps "growing" to itself."""
    return {
        Phase.GROWING.word: UPSWING if run.method.gives_trend else "Growing",
        Phase.CONTROLLED.word: NO_UPSWING if run.method.gives_trend else "Under control",
        TOO_EARLY: "Too early to call",
        Phase.TOO_FEW_CASES.word: "Too few cases",
        Phase.NO_DATA.word: "No data",
    }


def reading_names(run: Run) -> dict[str, str]:
    """The same for the latest reading: the five trends if the method gives a chance, else the phases."""
    phases = phase_names(run)
    if not run.method.gives_trend:
        return phases
    trends = {trend: trend.replace("-", " ").capitalize() for trend in reversed(TRENDS)}
    return trends | {"unclear": "No clear trend"} | {word: phases[word] for word in list(phases)[2:]}


def with_too_early(status: pd.DataFrame) -> pd.DataFrame:
    """`status` for a page, on which the wait for a first call is a phase of its own.

    Its `reading` is the trend where there is one, and else the phase.
    """
    phase = status["phase"].mask(status["too_early"], TOO_EARLY)
    return status.assign(phase=phase, reading=status["trend"].mask(status["trend"] == "", phase))


def percent_chance(chance: float) -> str:
    """Never 0% or 100%, which no model can know."""
    return "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it keeps the capitals of "new COVID-19 cases"."""
    return text[:1].upper() + text[1:]


def is_plural(label: str) -> bool:
    """By the noun that leads it, as in "Deaths in hospital" or "Influenza-like illness"."""
    noun = re.split(r" (?:in|of|on|per|with|at|by|for) | \(", label.casefold())[0]
    return bool(re.search(r"\bpeople\b|[^isu]s$", noun))


def rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def short_date(day: date | None) -> str:
    return "" if day is None or pd.isna(day) else f"{day.day} {day:%b %Y}"


def date_range(first: date, last: date) -> str:
    """Without the year, which the date beside it gives."""
    if first == last:
        return f"{first.day} {first:%b}"
    same_month = (first.year, first.month) == (last.year, last.month)
    return f"{first.day}{'' if same_month else first.strftime(' %b')}–{last.day} {last:%b}"


def duration(days: float) -> str:
    """A length of time in its most natural unit, to about two figures."""
    if days < 100:
        return counted(round(days), "day")
    if days < 700:
        return counted(round(days * 12 / DAYS_PER_YEAR), "month")
    years = days / DAYS_PER_YEAR
    return counted(round(float(f"{years:.2g}")), "year") if years < 1e6 else "million years or more"


def amount(value: float, indicator: Indicator | None = None) -> str:
    """A value to read: whole from 100 up, else to three figures, and as a percentage if it is a share."""
    unit = indicator.measure.unit if indicator else ""
    if pd.isna(value):
        return "–"
    value *= 100 if unit == SHARE_OF_VISITS.unit else 1
    text = (
        f"{value:,.0f}"
        if abs(value) >= 100
        else np.format_float_positional(value, 3, fractional=False, trim="-")
    )
    return text.replace("-", "−") + ("%" if unit in AS_PERCENTAGES else "")


def signed(value: float) -> str:
    return f"{round(value, 1) + 0.0:+.1f}".replace("-", "−")


def signed_whole(value: float) -> str:
    return f"{round(value):+,}".replace("-", "−") if round(value) else "0"


def signed_percent(percent: float) -> str:
    return f"{signed_whole(percent)}%"


def share_growing(table: pd.DataFrame, run: Run) -> str:
    areas = table[table["area"].isin(list(compress(run.series.areas, run.series.is_counted)))]
    growing = int(areas["reading"].isin(["growing", "likely-growing"]).sum())
    how = "growing or likely growing" if run.method.gives_trend else "growing"
    return f"{how} in {f'{growing:,}' if growing else 'none'} of {counted(len(areas), 'area')}"


def agreement(status: pd.DataFrame, names: dict[str, str]) -> str:
    """`status` has a row for each of one area's indicators, with its `label`."""
    called = status[status["phase"].isin([Phase.GROWING.word, Phase.CONTROLLED.word])]
    if called.empty:
        return "No indicator has a call."
    sentences = []
    for phase, rows in sorted(called.groupby("phase"), key=lambda group: -len(group[1])):
        first = rows[rows["since"] == rows["since"].min()]
        labels = " and ".join(_lower_first(label) for label in first["label"])
        lead = f"{labels} turned first, on" if len(rows) > len(first) else f"{labels}, since"
        sentences.append(
            f"{names[phase]}: {len(rows)} of {len(called)} ({lead} {long_date(first['since'].iloc[0])})."
        )
    opening = (
        "Only one has a call."
        if len(called) == 1
        else "They agree."
        if len(sentences) == 1
        else "They disagree."
    )
    return " ".join([opening, *sentences])


def growth_sentence(status: pd.Series) -> str:
    change = (
        f"Recent trend: {signed(status['growth_pct'])}% a {status['growth_per']} "
        f"(95% interval {signed(status['growth_pct_low'])} to {signed(status['growth_pct_high'])}%)"
    )
    if pd.isna(status["days_high"]):
        return f"{change}, which could be either way."
    rising = status["growth_pct"] > 0
    days = status["doubling_days" if rising else "halving_days"]
    opposite = Phase.CONTROLLED if rising else Phase.GROWING
    against = " That runs against the call." if status["phase"] == opposite.word else ""
    return (
        f"{change}, {'doubling' if rising else 'halving'} in {counted(round(days), 'day')} "
        f"({status['days_low']:,.0f} to {status['days_high']:,.0f}).{against}"
    )


def _lower_first(label: str) -> str:
    return label[0].lower() + label[1:] if label.split()[0][1:].islower() else label
