"""Every constant of the scan. Times are in weeks, and a month counts as so many as it has."""

from typing import NamedTuple


class Constants(NamedTuple):
    """``python -m benchmarks.signals --fit`` fits those in `FITTED`."""

    # The season.
    past_years: int = 8  # it is the median of so many
    season_weeks: int = 5  # each year's is smoothed over so many weeks
    season_cases: float = 2.0  # so many cases without a season are added to all areas' own
    own_season_cases: float = 150.0  # with so many cases in those weeks, an area's own season counts half

    # The level.
    level_weeks: float = 36.0  # the time in which it forgets by a factor of e
    long_weeks: float = 200.0  # the same for the long-run level
    towards_long: float = 0.2  # the share of a fall below the long-run level that is expected to be made up
    most_above: float = 2.5  # a period counts in the level only up to so many standard deviations above
    learning_in_signal: float = (
        0.1  # its weight during a signal, so that a lasting change is learnt in the end
    )

    # What all areas share at present.
    common_weeks: float = 0.7  # the time over which the other areas' departure is averaged
    common_cases: float = 15.0  # so many cases as expected are added to theirs
    most_common: float = 1.3  # the largest factor that it can explain

    # Noise beyond Poisson's, whose variance is the dispersion times the mean to this power.
    power: float = 1.5
    first_dispersion: float = 0.1  # before any is learnt
    dispersion_weeks: float = 150.0  # the time over which it is learnt
    prior_weeks: float = 15.0  # how many weeks the first guess counts for

    # Evidence.
    small_rise: float = 2.3  # the two rises that are looked for, in standard deviations of a week
    large_rise: float = 4.0
    least_expected: float = 0.06  # cases a week, so that a single case is never a signal by itself
    threshold: float = 3.6  # a signal is on while BLLR is at least this high, at the sensitivity balanced
    reserve: float = 3.0  # how far the upper barrier lies above that, so that one ordinary week ends no outbreak


FITTED = (
    "own_season_cases",
    "level_weeks",
    "towards_long",
    "most_above",
    "common_weeks",
    "common_cases",
    "power",
    "dispersion_weeks",
    "small_rise",
    "large_rise",
    "threshold",
    "learning_in_signal",
    "season_cases",
)
# The threshold at each sensitivity, over that at balanced.
THRESHOLDS = {"fast": 0.7, "balanced": 1.0, "cautious": 1.6}
