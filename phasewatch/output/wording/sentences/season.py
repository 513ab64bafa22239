"""The season's peak: whether it has passed, and else when it will come and how high it will be."""

from phasewatch.analysis.assessment.record import Assessment
from phasewatch.analysis.assessment.season import Peak
from phasewatch.core.translation import N_, ByTense, _, paragraph
from phasewatch.output.wording.numbers import amount, percent_chance, rounded
from phasewatch.output.wording.periods import long_date, span_to

# From this chance on, one answer is given, and not both.
PROBABLE = 0.8

PASSED = ByTense(
    N_("The season's peak has probably passed (chance {chance})."),
    N_("The season's peak had probably passed (chance {chance})."),
)
COUNTED_FROM = ByTense(N_("The season is counted from {date}."), N_("The season was counted from {date}."))
TO_COME = ByTense(
    N_("The season's peak is probably still to come (chance {chance})."),
    N_("The season's peak was probably still to come (chance {chance})."),
)
OPEN = ByTense(
    N_("It is too soon to say whether the season's peak has passed: the chance that it has is {chance}."),
    N_("It was too soon to say whether the season's peak had passed: the chance that it had was {chance}."),
)
# By whether late reports should still add to that week.
REPORTED = {
    False: N_("If so, it came in {week}, with {value} reported."),
    True: N_("If so, it came in {week}, with {value} reported and late reports to add."),
}
FORECAST = ByTense(
    N_(
        "It is forecast for around {date} ({first} to {last}), at about {height} ({low} to {high}; 90% "
        "intervals)."
    ),
    N_(
        "It was forecast for around {date} ({first} to {last}), at about {height} ({low} to {high}; 90% "
        "intervals)."
    ),
)
AT_MOST = ByTense(
    N_("It is unlikely to come after {last}, or to exceed {high} (5% each)."),
    N_("It was unlikely to come after {last}, or to exceed {high} (5% each)."),
)


def peak(assessment: Assessment, found: Peak | None, is_current: bool) -> str:
    """A week that has been is given by its report, and a forecast by rounded figures."""
    if not found:
        return ""
    passed, indicator = found.chance_passed, assessment.indicator
    week, value = span_to(found.highest_on, assessment.calendar), amount(found.reported, indicator)
    reported = _(REPORTED[found.is_filling_in], week=week, value=value)
    # Rounding must not take a forecast below what has been reported.
    height, low, high = (amount(max(rounded(one, 2), found.reported), indicator) for one in found.height)
    day, first, last = map(long_date, found.week)
    if passed >= PROBABLE:
        said = [PASSED(is_current, chance=percent_chance(passed)), reported]
    elif passed > 1 - PROBABLE:
        bounds = AT_MOST(is_current, last=last, high=high)
        said = [OPEN(is_current, chance=percent_chance(passed)), reported, bounds]
    else:
        forecast = FORECAST(is_current, date=day, first=first, last=last, height=height, low=low, high=high)
        said = [TO_COME(is_current, chance=percent_chance(1 - passed)), forecast]
    if assessment.is_scaled_to_all_sites and passed < PROBABLE:
        said.append(_("The forecast height is that of all sites."))
    if found.counted_from:
        said.append(COUNTED_FROM(is_current, date=long_date(found.counted_from)))
    return paragraph(*said)
