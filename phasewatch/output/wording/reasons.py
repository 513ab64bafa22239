"""Why an area has no forecast or no level of activity, in words that can follow "because"."""

from phasewatch.analysis.activity import NoLevel
from phasewatch.analysis.forecast import NoForecast
from phasewatch.analysis.standing import FEWEST_TESTS
from phasewatch.core.calendar import SILENT_SPANS, WEEK
from phasewatch.methods.outlook.distribution import FEWEST_WEEKS

NO_FORECAST = {
    NoForecast.MONTHLY: "no forecast is made for monthly data",
    NoForecast.SHORT: f"there are fewer than {FEWEST_WEEKS} weeks of data",
    NoForecast.TOO_FEW: "there are too few cases for a call",
    NoForecast.TOO_EARLY: "it is too early for a call",
    NoForecast.NO_DATA: "there are too few recent reports for a call",
    NoForecast.UNUSABLE: "the model has set too many of the reports aside as faults",
}
NO_LEVEL = {
    NoLevel.SHORT: "the data cover fewer than two past seasons",
    NoLevel.FEW_EPIDEMICS: "fewer than two past seasons have both an epidemic and enough data",
    NoLevel.NO_RHYTHM: "past years show no single, clear seasonal peak",
    NoLevel.COINCIDE: "past seasons give thresholds that coincide",
    NoLevel.FEW_TESTS: f"the latest week had fewer than {FEWEST_TESTS} tests",
    NoLevel.SILENT: f"no report has come for more than {SILENT_SPANS * WEEK} days",
}
