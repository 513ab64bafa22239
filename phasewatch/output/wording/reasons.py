"""Why an area has no forecast or no level of activity, in words that can follow "because"."""

from phasewatch.analysis.activity import NoLevel
from phasewatch.analysis.forecast import NoForecast
from phasewatch.analysis.standing import FEWEST_TESTS
from phasewatch.core.calendar import Calendar
from phasewatch.core.translation import N_, BySpan, _
from phasewatch.methods.outlook.distribution import FEWEST_WEEKS
from phasewatch.output.wording.periods import longest_silence

NO_FORECAST = {
    NoForecast.MONTHLY: N_("the model is not made for monthly data"),
    NoForecast.SHORT: N_("there are fewer than {weeks} weeks of data"),
    NoForecast.NO_DATA: N_("there are no recent reports"),
    NoForecast.UNUSABLE: N_("the model has set too many of the reports aside as faults"),
}
NO_LEVEL = {
    NoLevel.SHORT: N_("the data cover fewer than two past seasons"),
    NoLevel.FEW_EPIDEMICS: N_("fewer than two past seasons have both an epidemic and enough data"),
    NoLevel.NO_RHYTHM: N_("past years show no single, clear seasonal peak"),
    NoLevel.COINCIDE: N_("past seasons give thresholds that coincide"),
    NoLevel.NOT_COMPARABLE: N_("the reports of that time cannot be compared with those of other seasons"),
    NoLevel.UNGRADED: N_("the epidemic threshold has been reached, but past seasons give no higher ones"),
    NoLevel.SILENT: N_("no report has come for more than {silence}"),
}
FEW_TESTS = BySpan(
    N_("the latest week had fewer than {tests} tests"), N_("the latest month had fewer than {tests} tests")
)


def why_no_forecast(reason: NoForecast) -> str:
    return _(NO_FORECAST[reason], weeks=FEWEST_WEEKS)


def why_no_level(reason: NoLevel, calendar: Calendar) -> str:
    if reason == NoLevel.FEW_TESTS:
        return FEW_TESTS(calendar, tests=FEWEST_TESTS)
    return _(NO_LEVEL[reason], silence=longest_silence(calendar))
