"""The pathogens that feeds report on, and their generation times.

The studies give a mean. Where they give no spread, we assume a standard deviation of half the mean.
"""

from phasewatch.core.generation import GenerationTime
from phasewatch.core.indicator import Indicator, Noun
from phasewatch.core.measure import Measure
from phasewatch.core.translation import N_

# Their gamma shape is 2.39, as the R package ern quotes their table 2, and 6.84 / √2.39 = 4.42.
COVID_IN_ITALY = GenerationTime(6.84, 4.42, "from Manica and others, 2022")
COVID = GenerationTime(3.0, 1.5, "mean for Omicron from Park and others, 2023")
INFLUENZA = GenerationTime(3.6, 1.6, "serial interval from Cowling and others, 2009")
RSV = GenerationTime(7.5, 3.75, "mean serial interval from Vink and others, 2014")
# By the word that begins the names of its indicators.
PATHOGENS = {"covid": (N_("COVID-19"), COVID), "flu": (N_("Influenza"), INFLUENZA), "rsv": (N_("RSV"), RSV)}
# In the order of the pathogens. Each is a message, because languages join its two words differently.
LABELS = {
    "admissions": (N_("COVID-19 admissions"), N_("Influenza admissions"), N_("RSV admissions")),
    "cases": (N_("COVID-19 cases"), N_("Influenza cases"), N_("RSV cases")),
    "sentinel detections": (
        N_("COVID-19 sentinel detections"),
        N_("Influenza sentinel detections"),
        N_("RSV sentinel detections"),
    ),
    "emergency visits": (
        N_("COVID-19 emergency visits"),
        N_("Influenza emergency visits"),
        N_("RSV emergency visits"),
    ),
    "test positivity": (
        N_("COVID-19 test positivity"),
        N_("Influenza test positivity"),
        N_("RSV test positivity"),
    ),
    "load in wastewater": (
        N_("COVID-19 load in wastewater"),
        N_("Influenza load in wastewater"),
        N_("RSV load in wastewater"),
    ),
}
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
    pathogen, generation_time = PATHOGENS[word := name.partition("-")[0]]
    is_plural, noun = GRAMMAR[what]
    label = LABELS[what][list(PATHOGENS).index(word)]
    return Indicator(name, label, measure, generation_time, pathogen=pathogen, is_plural=is_plural, noun=noun)
