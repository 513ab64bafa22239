"""The pathogens that feeds report on, and their generation times.

The studies give a mean. Where they give no spread, we assume a standard deviation of half the mean.
"""

from phasewatch.core.generation import GenerationTime
from phasewatch.core.indicator import Indicator, Noun
from phasewatch.core.measure import Measure

# Their gamma shape is 2.39, as the R package ern quotes their table 2, and 6.84 / √2.39 = 4.42.
COVID_IN_ITALY = GenerationTime(6.84, 4.42, "from Manica and others, 2022")
COVID = GenerationTime(3.0, 1.5, "mean for Omicron from Park and others, 2023")
INFLUENZA = GenerationTime(3.6, 1.6, "serial interval from Cowling and others, 2009")
RSV = GenerationTime(7.5, 3.75, "mean serial interval from Vink and others, 2014")
# By the word that begins the names of its indicators.
PATHOGENS = {"covid": ("COVID-19", COVID), "flu": ("Influenza", INFLUENZA), "rsv": ("RSV", RSV)}
# By what an indicator measures: whether that is a plural, and the noun that its values take.
GRAMMAR = {
    "admissions": (True, Noun.ADMISSIONS),
    "cases": (True, Noun.CASES),
    "sentinel detections": (True, Noun.SENTINEL_DETECTIONS),
    "emergency visits": (True, None),
    "test positivity": (False, None),
    "load in wastewater": (False, None),
}


def indicator_of(name: str, what: str, measure: Measure) -> Indicator:
    """For a name such as ``flu-admissions``."""
    pathogen, generation_time = PATHOGENS[name.partition("-")[0]]
    is_plural, noun = GRAMMAR[what]
    label = f"{pathogen} {what}"
    return Indicator(name, label, measure, generation_time, pathogen=pathogen, is_plural=is_plural, noun=noun)
