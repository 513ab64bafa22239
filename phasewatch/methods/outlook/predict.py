"""From the inputs to the outlook, and to each group of inputs' part in it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtri

from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import SILENT_SPANS, WEEK
from phasewatch.core.windows import row_numbers, rows_since
from phasewatch.methods.ceiling import headroom_at
from phasewatch.methods.outlook.distribution import FORTNIGHT, TARGETS, WEEKS_AHEAD, Outlook, SplitLogistic
from phasewatch.methods.outlook.inputs import Group, Inputs
from phasewatch.methods.outlook.network import OUTPUTS, changes, outputs, shipped

# The two fortnights that are compared lie 21 days apart. The model expects growth to fade, so in a steady
# rise it foresees the change of only this many days at the present rate.
DAYS_OF_GROWTH = 19.5
# So many cases go through the networks at a time, which keeps their layers in the processor's cache.
BLOCK = 512
# A model is surer of the seasons that it was fitted to than it can be of a new one. With these factors, the
# 90% intervals held about that often in seasons that were left out. Waves end sooner than it expects, so the
# weeks need more below.
WIDENING = 1.05
WIDENING_BELOW = np.where(np.arange(TARGETS) == FORTNIGHT, WIDENING, 1.18)


@dataclass(frozen=True)
class Trend:
    """The chance of a rise, and the growth in natural logarithms a day, with shape (dates, areas)."""

    chance: Floats
    growth: Floats
    growth_sd: Floats


def predicted(inputs: Inputs, hidden: int = 0) -> SplitLogistic:
    """Each target's log(odds + offset), shaped (weeks, areas, targets). `hidden` are groups of inputs."""
    cases, is_shown = inputs.values.reshape(len(inputs.names), -1).T, (inputs.groups & hidden) == 0
    raw = np.empty((len(cases), OUTPUTS))
    for first in range(0, len(cases), BLOCK):
        raw[first : first + BLOCK] = outputs(shipped(), cases[first : first + BLOCK] * is_shown).mean(axis=0)
    change, below, above, bend = changes(raw.reshape(*inputs.anchor.shape, OUTPUTS))
    return SplitLogistic(inputs.anchor[..., None] + change, WIDENING_BELOW * below, WIDENING * above, bend)


def last_reported(inputs: Inputs) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each week and area, the index of the week that it is judged from: its last with a report.

    A week without one adds nothing to what was known, and another area's report must not erase that.
    """
    ago = rows_since(~np.isnan(inputs.latest))
    own = row_numbers(ago)
    return np.where((ago <= SILENT_SPANS) & (ago <= own), own - ago, own), np.arange(ago.shape[1])


def outlook(inputs: Inputs, logs: SplitLogistic) -> Outlook:
    since = last_reported(inputs)
    targets, late_by = np.arange(TARGETS), row_numbers(since[0]) - since[0]
    moved = targets + late_by[..., None] * (targets < WEEKS_AHEAD)
    has_stopped = np.isnan(inputs.latest[since])[..., None]
    logs = SplitLogistic(
        *(np.where(has_stopped, np.nan, np.take_along_axis(part[since], moved, axis=-1)) for part in logs)
    )
    return Outlook(
        inputs.rows, logs, inputs.offset[since], inputs.weeks_of_data, inputs.ceiling, inputs.latest[since]
    )


def trend(inputs: Inputs, logs: SplitLogistic) -> Trend:
    """The next two weeks against the two before the latest."""
    fortnight = logs.part((..., FORTNIGHT))
    chance = expit(fortnight.log_odds_above(inputs.earlier))
    growth = (fortnight.median - inputs.earlier) / DAYS_OF_GROWTH
    # The side that faces no growth sets the interval, so it leaves out zero exactly when the chance says so.
    margin = np.abs(
        np.where(growth > 0, fortnight.quantile(0.025), fortnight.quantile(0.975)) - fortnight.median
    )
    of_value = headroom_at(np.exp((fortnight.median + inputs.earlier) / 2), inputs.ceiling)
    growth_sd, since = margin / ndtri(0.975) / DAYS_OF_GROWTH, last_reported(inputs)
    return Trend(chance[since], (growth * of_value)[since], (growth_sd * of_value)[since])


def pushes(inputs: Inputs) -> dict[str, Floats]:
    """What each group adds to the weekly growth, when it is shown after those before it."""
    found, shown, before = {}, Group(0), np.zeros(inputs.anchor.shape)
    for group in Group:
        shown |= group
        growth = WEEK * trend(inputs, predicted(inputs, int(~shown))).growth
        found[str(group.name).lower()], before = growth - before, growth
    return found
