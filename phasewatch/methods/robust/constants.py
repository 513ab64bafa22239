"""Every constant of the robust method.

Growth is in natural logarithms a day, and noise in logarithms. A spread is a standard deviation.
"""

from typing import NamedTuple


class Constants(NamedTuple):
    """``python -m benchmarks.fit`` fits those in `FITTED`. All are floats, as the compiled filter needs."""

    # How growth moves.
    first_growth: float = 0.1  # the spread of growth before any report
    lasting_days: float = 40.0  # the time in which it fades by a factor of e
    recent_days: float = 5.15  # the time over which it is averaged before it is reported
    calm_shock: float = 0.00576  # the spread of its daily change where it has been zero
    shock_per_growth: float = 0.267  # more of that spread, as a share of its typical size
    typical_days: float = 14.0  # the time over which that size is averaged
    restless_shock: float = 0.05  # more of that spread while it is restless
    restless_share: float = 0.15  # the share of days that are restless
    restless_days: float = 10.0  # the time in which restlessness is forgotten
    level_shock: float = 0.012  # the spread of the level's daily change apart from growth
    steady_share: float = 0.15  # the chance, before any report, that a series holds one level
    steady_switch: float = 0.0001  # the daily chance that it starts or stops doing so

    # How a report errs.
    first_noise: float = 0.08  # a report's spread beyond Poisson's, before any is learnt
    least_noise: float = 0.03  # the least that can be learnt
    most_noise: float = 0.8  # the most that can be learnt
    noise_reports: float = 15.0  # how many reports the noise is learnt from
    most_innovation: float = 2.2  # the largest innovation that counts in that, in standard deviations
    batch_noise: float = 0.6  # more noise for a report that is off the weekly schedule
    holiday_noise: float = 0.83  # more noise for a shortfall in a period that is all public holiday
    christmas_share: float = 0.6  # how much of a holiday each day from 24 December to 1 January is
    weekday_spread: float = 0.3  # the size of a weekday's effect before any report
    weekday_shock: float = 0.03  # its change from week to week
    fault_chance: float = 0.03  # the chance that a report is a fault, such as a backlog
    jump_chance: float = 0.006  # the chance that the level jumps for good
    fault_spread: float = 1.0  # the size of either, unless the report is further off than that
    jump_as_growth: float = 0.3  # the share of a jump upwards that counts as recent growth

    # Combining areas.
    first_departure: float = 0.02  # the spread of an area's growth about the others', before any is learnt
    departure_days: float = 254.0  # the time over which that spread is learnt
    alone_odds: float = 0.12  # the odds that an area goes its own way, when it agrees with the others
    borrowing: float = 6.06  # the weight of the others' growth, against an area's own
    lead_days: float = 5.05  # how far the others' growth is carried forward, to make up for the filter's lag
    common_variance: float = 0.0462  # the share of an area's variance that no number of others averages out

    # Deciding.
    caution: float = 1.6  # widens the filter's spread of growth, so that the chance comes true as often
    most_evidence: float = 5.0  # the most that one report counts for
    steady_evidence: float = 0.08  # what each day counts against growth in a series that is surely steady
    clear_growth: float = 0.02  # growth at which a rise counts in full, even in such a series
    fast_barrier: float = 0.18  # the barriers of the sensitivity fast
    balanced_barrier: float = 0.3  # those of balanced
    cautious_barrier: float = 0.8  # those of cautious
    lms_days_per_barrier: float = 12.0  # 1/μ for each unit of barrier, which gives LMS about BLLR's delay
    lms_margin: float = 0.04  # how far LMS must pass zero to change the phase
    first_fall_days: float = 14.0  # how long reports must have come before a first call of no growth
    telling_cases: float = 8.0  # the cases in a span at which its evidence counts half


FITTED = (
    "recent_days",
    "calm_shock",
    "shock_per_growth",
    "holiday_noise",
    "departure_days",
    "borrowing",
    "lead_days",
    "common_variance",
    "caution",
)
FITTED_TO = "the data of CDC, ECDC, RKI, Italy and JHU up to September 2025"
