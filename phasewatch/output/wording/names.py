"""What verdicts, levels, series and areas are called."""

from collections.abc import Sequence
from dataclasses import replace

from phasewatch.analysis.activity import Level
from phasewatch.analysis.verdicts import Verdict
from phasewatch.core.areas import ONE_AREA
from phasewatch.core.indicator import Indicator
from phasewatch.core.series import SeriesSet
from phasewatch.core.translation import N_, _, in_digits

WITH_ARTICLE = ("US", "UK", "EU/EEA", "Netherlands")
# As a label, and within a sentence. Not every language gets from one to the other by a small letter.
VERDICTS = {
    Verdict.SIGNAL: (N_("Unusually high"), N_("unusually high")),
    Verdict.RECORD: (N_("Record high"), N_("at a record high")),
    Verdict.GROWING: (N_("Growing"), N_("growing")),
    Verdict.LIKELY_GROWING: (N_("Likely growing"), N_("likely growing")),
    Verdict.UNCLEAR: (N_("No clear trend"), N_("unclear")),
    Verdict.LIKELY_DECLINING: (N_("Likely declining"), N_("likely declining")),
    Verdict.DECLINING: (N_("Declining"), N_("declining")),
    Verdict.UPSWING: (N_("Upswing"), N_("upswing")),
    Verdict.NO_UPSWING: (N_("No upswing"), N_("no upswing")),
    Verdict.CONTROLLED: (N_("Under control"), N_("under control")),
    Verdict.TOO_EARLY: (N_("Too early to call"), N_("too early to call")),
    Verdict.TOO_FEW_CASES: (N_("Too few cases"), N_("too few cases")),
    Verdict.NO_DATA: (N_("No data"), N_("no data")),
}
LEVELS = {
    Level.BASELINE: (N_("Baseline"), N_("baseline")),
    Level.LOW: (N_("Low"), N_("low")),
    Level.MEDIUM: (N_("Medium"), N_("medium")),
    Level.HIGH: (N_("High"), N_("high")),
    Level.VERY_HIGH: (N_("Very high"), N_("very high")),
}


def as_label(word: Verdict | Level) -> str:
    return _(_forms(word)[0])


def as_word(word: Verdict | Level) -> str:
    return _(_forms(word)[1])


def _forms(word: Verdict | Level) -> tuple[str, str]:
    return VERDICTS[word] if isinstance(word, Verdict) else LEVELS[word]


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it keeps the capitals of "new COVID-19 cases"."""
    return text[:1].upper() + text[1:]


def titled(series: SeriesSet) -> Indicator:
    """The indicator for titles. One whose heading says nothing, such as "value", takes its file's name."""
    indicator = series.indicator
    return indicator if indicator.is_named else replace(indicator, label=series.origin.title)


def heading_of(series: SeriesSet) -> str:
    """Its title, to begin a line. A file's name keeps its own letters."""
    return capitalised(series.indicator.title) if series.indicator.is_named else titled(series).title


def area_label(area: str) -> str:
    """For a cell or a caption. A table without areas has only a placeholder for its one series."""
    return _("Overall") if area == ONE_AREA else area


def in_a_sentence(area: str) -> str:
    if area == ONE_AREA:
        return _("the series")
    return _("the {area}", area=area) if area in WITH_ARTICLE else area


def several(names: Sequence[str], most: int) -> str:
    # Names such as "Hennepin, MN" would run together between commas.
    shown = ("; " if any("," in name for name in names) else ", ").join(map(area_label, names[:most]))
    if len(names) <= most:
        return shown
    return _("{names} and {rest} more", names=shown, rest=in_digits(len(names) - most))


def with_and(items: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = items
    return _("{others} and {last}", others=", ".join(others), last=last) if others else last
