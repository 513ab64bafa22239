"""Every constant of the scan. Times are in weeks, and a month counts as so many as it has."""

from typing import NamedTuple


class Constants(NamedTuple):
    """``python -m benchmarks.signals --fit`` searches for better values of some."""

    # The season.
    past_years: int = 12  # it is the median of so many
    season_weeks: int = 5  # each year's is smoothed over so many weeks
    season_cases: float = 2.0  # so many cases without a season are added to those weeks
    own_season_cases: float = 94.0  # with so many cases in those weeks, an area's own season counts half

    # The level.
    level_weeks: float = 22.0  # the time in which it forgets by a factor of e
    unseen_weeks: float = 3.0  # the newest weeks are left out, because an outbreak may have begun in them
    long_weeks: float = 320.0  # the time in which the long-run level forgets
    towards_long: float = 0.4  # how much of a fall below that, in logarithms, is expected to be made up
    most_above: float = 4.0  # a period counts in the level only up to so many standard deviations above

    # How much the periods of a signal teach.
    least_weight: float = 0.04  # those of a clear outbreak
    drift_score: float = 1.3  # an excess of so many standard deviations may be drift, and counts half
    score_weeks: float = 5.0  # the time over which that excess is averaged
    wild_share: float = 0.25  # an area that spends this share of its time in signals learns fully from them
    new_normal_weeks: float = 52.0  # a signal of this age is taken for a lasting change

    # What all areas share at present.
    common_weeks: float = 0.94  # the time over which the other areas' departure is averaged
    common_cases: float = 15.0  # so many cases as expected are added to theirs
    most_lent: float = 2.0  # an area counts only up to so many times its expectation, plus two cases
    most_common: float = 1.3  # the largest factor that it can ever explain
    usual_departures: float = 3.0  # nor can it explain more than so many times its own mean size

    # Noise beyond Poisson's, whose variance is the dispersion times the mean to this power.
    power: float = 1.37
    least_dispersion: float = 0.03
    dispersion_weeks: float = 150.0  # the time over which it is learnt
    most_squared_score: float = 8.0  # a period counts in it only up to so many variances
    doubt: float = 6.0  # once it has been learnt from so many spans, it is still doubled

    # Evidence.
    small_rise: float = 3.0  # the two rises that are looked for, in standard deviations of a span
    large_rise: float = 4.5
    added_variance: float = 0.3  # it keeps those from shrinking to a fraction of a case
    least_expected: float = 0.03  # cases a span
    barrier: float = 2.7  # BLLR's upper one, at the sensitivity balanced
    lasting_weeks: float = 13.0  # a signal has lasted once its age, times its score if over 1, is this much
    kept_in_gap: float = 0.7  # the share of its age that a signal keeps through a week's break
    lasting_rise: float = 2.1  # the rise that a lasting signal is tested for, in standard deviations


# The barrier at each sensitivity, over that at balanced.
BARRIERS = {"fast": 0.7, "balanced": 1.0, "cautious": 1.7}
