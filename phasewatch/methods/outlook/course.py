"""One indicator's course up to each week, in logarithms: its trend, its height and its past seasons."""

from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from phasewatch.core.windows import lagged, running, window_max, window_mean, window_sum
from phasewatch.methods.ceiling import headroom_at
from phasewatch.methods.outlook.rhythm import time_of_year, usual_peak
from phasewatch.methods.outlook.weekly import Weekly

Named = dict[str, NDArray]

QUARTER, HALF_YEAR, YEAR = 13, 26, 52
RECENT_WEEKS, PAST_SEASONS, PAST_PEAKS = 8, 3, 5
# The offset is at least this share of the level.
LEAST_OFFSET = 0.01
# A larger weekly change in the logarithm is a break in the series, and says no more about its trend.
LARGEST_CHANGE = 1.2


class Course:
    """The inputs have a row for each of the last `weeks` weeks, and are NaN where they cannot be known."""

    def __init__(self, weekly: Weekly, weeks: int) -> None:
        self.weekly, self._weeks = weekly, weeks
        values = weekly.values
        # The filter stops when the reports are zero.
        level = np.where(np.isnan(weekly.level), values, weekly.level)
        offsets = _offsets(weekly, level)
        self._levels, self._logs = np.log(level + offsets), np.log(values + offsets)
        self.offset, self.anchor = self.at(offsets), self.at(self._levels)
        self.weeks_of_data = self.at(np.cumsum(~np.isnan(values), axis=0))
        self.latest = np.log(self.at(values) + self.offset)
        self._reported = [self.at(values, ago) for ago in range(RECENT_WEEKS)]
        filled = np.where(np.isnan(values), level, values)
        self._as_reported = [np.log(self.at(filled, ago) + self.offset) for ago in range(RECENT_WEEKS + 1)]
        self._changes = _within_reason(self._logs - lagged(self._logs, 1))
        self._monthly = self._levels - lagged(self._levels, 4)

    def at(self, array: NDArray, ago: int = 0) -> NDArray:
        """An array's rows so many weeks before the wanted ones."""
        last = array[-(self._weeks + ago) :]
        return lagged(last, ago)[-self._weeks :] if ago else last

    @cached_property
    def _recent(self) -> list[NDArray]:
        """The last weeks' logarithms, newest first, without the reports that seem to have been faults."""
        reported = self._as_reported
        p_fault = [np.abs(self.at(self.weekly.p_strange, ago)) for ago in range(RECENT_WEEKS)]
        weeks = [reported[0] + np.nan_to_num(p_fault[0]) * (self.anchor - reported[0])]
        for ago in range(1, RECENT_WEEKS):
            after, own, before = reported[ago - 1 : ago + 2]
            # A report that the filter took for a fault was true after all if it lies between its neighbours.
            between = np.clip(own, np.fmin(before, after), np.fmax(before, after))
            weeks.append(np.where(p_fault[ago] > 0.5, between, own))
        return weeks

    @cached_property
    def earlier(self) -> NDArray:
        """The mean of the two weeks before the latest, or of those that there are."""
        mean = _mean(np.exp(self._recent[1:3]))
        return np.where(np.isnan(mean), self.anchor, np.log(mean))

    @cached_property
    def noise(self) -> NDArray:
        """The mean size of a report's departure from its neighbours, over the last quarter."""
        bends = np.abs(self._changes - lagged(self._changes, 1)) / 2
        return np.nan_to_num(self.at(window_mean(bends, QUARTER - 1)), nan=0.15)

    @cached_property
    def trend(self) -> Named:
        recent, weekly = self._recent, self.weekly
        changes = [_within_reason(now - before) for now, before in pairwise(recent)]
        return {f"change_{ago}": changes[ago] for ago in range(5)} | {
            "older_change": (changes[5] + changes[6]) / 2,
            "above_level": self._as_reported[0] - self.anchor,
            "above_earlier": (self.anchor - self.earlier) / 2,
            "growth": self.at(weekly.growth),
            "acceleration": self.at(weekly.acceleration),
            "p_steady": self.at(weekly.p_steady),
            "p_strange": self.at(weekly.p_strange),
            "p_strange_before": self.at(weekly.p_strange, 1),
        }

    @cached_property
    def quality(self) -> Named:
        """How far the reports can be trusted."""
        weekly = self.weekly
        return {
            "noise": np.log(self.noise + 0.02) / 2 + 1,
            "typical_change": self.at(window_mean(np.abs(self._changes), HALF_YEAR - 1)),
            "poisson_noise": np.sqrt(self.offset / np.exp(self.anchor)),
            "level_sd": self.at(weekly.level_sd),
            "growth_sd": self.at(weekly.growth_sd),
            "still_to_come": self.at(weekly.still_to_come),
            "nowcast_sd": self.at(weekly.nowcast_sd),
            "missing_0": np.isnan(self._reported[0]).astype(float),
            "missing": np.isnan(self._reported).mean(axis=0),
            "is_daily": np.array(float(weekly.is_daily)),
            # Deaths from all causes move by a tenth in a month, and an epidemic by a factor of three.
            "swing": np.log(self.at(window_mean(np.abs(self._monthly), 2 * YEAR - 1)) + 0.02) / 2 + 0.5,
            "fullness": 1 - headroom_at(np.exp(self.anchor), weekly.ceiling),
            "zeros": (np.array(self._reported) == 0).mean(axis=0),
        }

    @cached_property
    def height(self) -> Named:
        """How high the wave already is, against the series' own highs and lows."""
        levels, anchor = self._levels, self.anchor
        year_high = window_max(levels, YEAR - 1)
        past_high = self.at(window_max(levels, 2 * YEAR + HALF_YEAR), HALF_YEAR)
        heights = np.exp(levels)
        quarter, year = (window_mean(heights, weeks - 1) for weeks in (QUARTER, YEAR))
        gaps = {
            "below_quarter_high": anchor - self.at(window_max(levels, QUARTER - 1)),
            "below_year_high": anchor - self.at(year_high),
            "below_past_high": anchor - past_high,
            "above_quarter_low": anchor + self.at(window_max(-levels, QUARTER - 1)),
            "above_year_low": anchor + self.at(window_max(-levels, YEAR - 1)),
            "above_past_mean": anchor - np.log(self.at(year, QUARTER)),
            "burden": np.log(self.at(quarter) / self.at(year, QUARTER)),
        }
        peaks = np.array([self.at(year_high, HALF_YEAR + years * YEAR) for years in range(PAST_PEAKS)])
        record, usual_height = np.fmax.reduce(peaks), np.log(_mean(np.exp(peaks)))
        heading = anchor + 2 * np.nan_to_num(_within_reason(self.at(self.weekly.growth)))
        # A wave slows as it nears what earlier ones reached, which a logarithm would hardly show.
        shares = {
            "share_of_record": np.exp(anchor - record),
            "share_of_usual_peak": np.exp(anchor - usual_height) / 2,
            "heading_for_record": np.exp(heading - record) / 2,
            "share_of_year_spent": self.at(quarter) / self.at(year, HALF_YEAR) / 4,
            "history": np.minimum(self.weeks_of_data, 2 * YEAR) / YEAR,
        }
        return {name: gap / 3 for name, gap in gaps.items()} | shares

    @cached_property
    def clock(self) -> Named:
        """Where the week lies from the usual peak, and from the solstice of the winter that it falls in."""
        now = self.at(time_of_year(self.weekly.dates))
        usual = self.at(usual_peak(self.weekly.dates, self.weekly.values))
        # The real part is positive for northern winters and negative for southern ones.
        hands = {
            "peak": now * usual.conj(),
            "solstice": now * usual.real,
            "quarter": now**4 * np.abs(usual.real),
        }
        hands["half"] = now**2 * np.abs(usual.real)
        return {
            f"{side}_{name}": 1.5 * part
            for name, hand in hands.items()
            for side, part in (("near", hand.real), ("past", hand.imag))
        }

    @cached_property
    def season(self) -> Named:
        """What followed this week of the year in the past seasons, and how much that has meant."""
        # A mean of three weeks about each, which looks ahead only from a year ago.
        smooth = lagged(window_mean(self._levels, 2), -1)

        def a_year_ago(values: NDArray, ahead: int = 0) -> NDArray:
            return np.array([self.at(values, years * YEAR - ahead) for years in range(1, PAST_SEASONS + 1)])

        then = a_year_ago(smooth)
        changes = {f"past_change_{ahead}": a_year_ago(smooth, ahead) - then for ahead in (2, 4, 8)}
        seasons = {name: change / 2 for name, change in changes.items()} | {
            "past_lead_up": (then - a_year_ago(smooth, -4)) / 2,
            "past_change_0": a_year_ago(self._changes),
            "past_change_1": a_year_ago(self._changes, 1),
            "past_stage": (then - a_year_ago(window_max(smooth, YEAR - 1), HALF_YEAR)) / 3,
            "above_past_week": (self.anchor - then) / 3,
        }
        means = {name: _mean(values) for name, values in seasons.items()}
        return means | {
            "last_change_4": seasons["past_change_4"][0],
            "past_spread": _mean(np.abs(seasons["past_change_4"] - means["past_change_4"])),
            "past_seasons": (~np.isnan(then)).sum(axis=0) / PAST_SEASONS,
            "rhythm": self.at(_agreement(self._monthly, lagged(self._monthly, YEAR), YEAR)),
        }

    def against(self, companion: "Course") -> Named:
        """How far this indicator has strayed from its companion, and how well the two have kept together."""
        gap = self._logs - companion._logs
        usual = self.at(window_mean(gap, RECENT_WEEKS - 1), 1)
        own, theirs = (course._levels - lagged(course._levels, 2) for course in (self, companion))
        return {
            "gap_in_reports": self.at(gap) - usual,
            "gap_in_levels": self.anchor - companion.anchor - usual,
            "agreement": self.at(_agreement(own, theirs, HALF_YEAR)),
        }


def _within_reason(changes: NDArray) -> NDArray:
    return np.clip(changes, -LARGEST_CHANGE, LARGEST_CHANGE)


def _offsets(weekly: Weekly, level: NDArray) -> NDArray:
    """About the smallest step that the values can take, which for counts is one."""
    values = weekly.values
    steps = np.fmin(
        *(np.where(size > 0, size, np.nan) for size in (values, np.abs(values - lagged(values, 1))))
    )
    unit = window_mean(np.where(weekly.unit > 0, weekly.unit, np.nan), RECENT_WEEKS - 1)
    step = np.where(np.isnan(unit), running(np.fmin, steps), unit)
    offsets = np.fmax(step, LEAST_OFFSET * level)
    return np.where(offsets > 0, offsets, np.nan)


def _mean(arrays: NDArray) -> NDArray:
    """Over those on the first axis that are known."""
    known = (~np.isnan(arrays)).sum(axis=0)
    return np.nansum(arrays, axis=0) / np.where(known > 0, known, np.nan)


def _agreement(first: NDArray, second: NDArray, weeks: int) -> NDArray:
    """The correlation of two series of changes over so many weeks; nearer zero if few are known."""
    both = ~np.isnan(first + second)
    first, second = np.where(both, first, 0), np.where(both, second, 0)
    product, *squares = (
        window_sum(a * b, weeks - 1) for a, b in ((first, second), (first,) * 2, (second,) * 2)
    )
    return product / (np.sqrt(squares[0] * squares[1]) + 0.5)
