"""One area's answer, in words that a director can repeat: what, where, how many, which way, how sure."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from phasewatch.analysis.late_reports import nowcast_columns
from phasewatch.analysis.run import Run
from phasewatch.analysis.weeks import FEWEST_TESTS, ranks, weeks_of
from phasewatch.core.errors import counted
from phasewatch.core.phases import Phase
from phasewatch.core.series import MONDAY, SHARE, WEEK, SeriesSet
from phasewatch.output import notices
from phasewatch.output.words import TOO_EARLY, amount, capitalised, long_date, percent_chance, phase_names
from phasewatch.sources.tables.spec import ONE_AREA

WITH_ARTICLE = ("US", "UK", "EU/EEA", "Netherlands")
NO_CALL = {
    TOO_EARLY: ("too early to call", "Reports are arriving, but they show no clear trend yet."),
    Phase.TOO_FEW_CASES.word: ("too low to call", "There are too few cases to tell growth from chance."),
    Phase.NO_DATA.word: ("without reports", "Reports are absent or stuck, so no call can be made."),
}
# A nowcast that is within this share of the report is not worth a mention.
WORTH_SAYING = 0.02
FEWEST_WEEKS_TO_RANK = 7


@dataclass(frozen=True)
class Answer:
    """The headline is "{subject} {verdict}{ending}", with the verdict in the colour of `reading`."""

    subject: str
    verdict: str
    ending: str
    reading: str
    details: tuple[str, ...]


def answer(run: Run, status: Any, today: date) -> Answer:
    """`status` is the area's row of a status table for a page. Old data are spoken of in the past tense."""
    series, phase, since = run.series, phase_names(run)[status.phase].lower(), long_date(status.since)
    is_current = notices.is_current(series, today) and not series.origin.simulated
    singular, plural = ("is", "are") if is_current else ("was", "were")
    verb, ending = plural if _is_plural(series.indicator.label) else singular, ""
    details = [_latest(series, status), _late_reports(series, status), _activity(run, status, singular)]
    if status.phase in NO_CALL:
        verdict, why = NO_CALL[status.phase]
        details.insert(0, why)
    elif pd.isna(status.p_growing):
        verb, verdict, ending = (
            {"is": "has been", "are": "have been"}.get(verb, "had been"),
            phase,
            f" since {since}",
        )
        details += ["Later data may withdraw this change."] * bool(status.provisional)
    else:
        verdict = "without a clear trend" if status.trend == "unclear" else status.trend.replace("-", " ")
        ending = f" ({percent_chance(status.p_growing)} chance of growth)"
        details.append(f"The phase {singular} “{phase}”, since {since}.")
    subject, ending = f"{_subject(series, status.area)} {verb}", f"{ending}, as of {long_date(status.date)}"
    return Answer(subject, verdict, ending, status.reading, tuple(filter(None, details)))


def _is_plural(label: str) -> bool:
    """By the noun that leads it, as in "Deaths in hospital" or "Influenza-like illness"."""
    noun = re.split(r" (?:in|of|on|per|with|at|by|for) | \(", label.casefold())[0]
    return bool(re.search(r"\bpeople\b|[^isu]s$", noun))


def _subject(series: SeriesSet, area: str) -> str:
    label, part = series.indicator.label, series.indicator.part
    place = "" if area == ONE_AREA else f" in {'the ' * (area in WITH_ARTICLE)}{area}"
    return f"{capitalised(label)}{f' ({part})' if part else ''}{place}"


def _latest(series: SeriesSet, status: Any) -> str:
    if pd.isna(day := status.last_report):
        return ""
    week = "in the week from" if day.weekday() == MONDAY else "in the week to"
    when = f"{week if series.step_days == WEEK else 'on'} {long_date(day)}"
    change = 100 * ((1 + status.growth_pct / 100) ** series.periods(WEEK) - 1)
    pace = f", {'up' if change > 0 else 'down'} about {_rounded(abs(change), 2):,.0f}% a week"
    value = amount(status.count, series.indicator) + " of visits" * (series.indicator.unit == SHARE)
    if status.tests < FEWEST_TESTS:
        # A pace would read as if these few tests had shown it.
        return f"{value} {when}, from only {counted(round(status.tests), 'test')}."
    return f"{value} {when}{pace * bool(abs(change) >= 1)}."


def _expects_more(series: SeriesSet, status: Any) -> bool:
    return bool(status.nowcast > (1 + WORTH_SAYING) * status.count + (series.indicator.kind != "level"))


def _late_reports(series: SeriesSet, status: Any) -> str:
    if not _expects_more(series, status):
        return ""
    is_count = series.indicator.kind != "level"
    values = (_rounded(value, 3) for value in (status.nowcast_low, status.nowcast, status.nowcast_high))
    low, middle, high = (amount(round(value) if is_count else value, series.indicator) for value in values)
    return f"Late reports should bring that to about {middle} ({low} to {high})."


def _activity(run: Run, status: Any, verb: str) -> str:
    """The level, or else why there is none and the rank; then the season so far."""
    allowing = ", allowing for late reports" * _expects_more(run.series, status)
    if status.activity:
        level = "at baseline" if status.activity == "baseline" else status.activity.replace("-", " ")
        sentences = [f"Activity {verb} {level}{allowing}."]
    else:
        sentences = [f"No activity level can be given, because {status.activity_note}."]
        if rank := _rank(run, run.series.areas.index(status.area)):
            sentences.append(f"The latest week {verb} {rank}{allowing}.")
    if pd.notna(status.threshold_crossed):
        sentences.append(
            f"The season passed its epidemic threshold on {long_date(status.threshold_crossed)}, and its "
            f"highest week reported so far {verb} {amount(status.season_peak, run.series.indicator)}."
        )
    return " ".join(sentences)


def _rank(run: Run, column: int) -> str:
    """The latest week among the area's own earlier weeks with data; empty if those are too few."""
    series = run.series.take([column])
    weeks = weeks_of(series, nowcast_columns(run)["nowcast"][:, [column]])
    rank = ranks(weeks)
    earlier, lower, higher = rank.earlier.item(), rank.lower.item(), rank.higher.item()
    # Daily data have a week that ends on every day, but only one in seven of those is a separate week.
    if (count := earlier // series.periods(WEEK)) < FEWEST_WEEKS_TO_RANK:
        return ""
    if lower == higher == 0:
        place = "the same as all"
    elif lower == 0:
        place = "lower than all" if higher == earlier else "as low as any of the"
    elif higher == 0:
        place = "higher than all" if lower == earlier else "as high as any of the"
    else:
        share = min(max(max(lower, higher) / earlier, 0.01), 0.99)
        place = f"{'higher' if lower >= higher else 'lower'} than {share:.0%} of the"
    first = series.dates[int(np.isnan(weeks.values).argmin())]
    basis = "data" if series.tests is None else "enough tests"
    return f"{place} {count:,} earlier weeks with {basis} since {first:%B %Y}"


def _rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")
