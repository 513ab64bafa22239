"""A forecast in the format of the forecast hubs. `locations` are always those of all the run's areas."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from phasewatch.analysis import hub_targets
from phasewatch.analysis.forecast import Forecast
from phasewatch.analysis.quantiles import LEVELS
from phasewatch.core.arrays import Floats
from phasewatch.core.calendar import SATURDAY, WEEK
from phasewatch.core.texts import texts_at
from phasewatch.core.translation import _
from phasewatch.output.wording.periods import long_date

FLU_VISITS, FLU_ADMISSIONS = "wk inc flu prop ed visits", "flu-admissions"
RATE_CHANGE, PEAK, PEAK_WEEK = "wk flu hosp rate change", "peak inc flu hosp", "peak week inc flu hosp"
# FluSight refuses a file with a higher quantile.
MOST_OF_VISITS, MOST_OF_PEOPLE = 0.25, 0.3


@dataclass(frozen=True)
class Submission:
    rows: pd.DataFrame
    notices: list[str]


def has_flusight_targets(forecast: Forecast) -> bool:
    """Whether it is of influenza admissions at all ages, in the hubs' weeks. Those need the populations."""
    series = forecast.run.series
    is_flu = series.indicator.name == FLU_ADMISSIONS and not series.indicator.part and series.measure.is_count
    return is_flu and series.calendar.is_weekly and series.ends[-1].weekday() == SATURDAY


def submission(
    forecast: Forecast, target: str, locations: Sequence[str], people: Mapping[str, float], all_targets: bool
) -> Submission:
    """`people` is by area. The rows keep to the hubs' bounds."""
    areas = forecast.run.series.areas
    population = np.array([people.get(area, np.nan) for area in areas], float)
    tables, notices = [hub_table(forecast, target, locations)], []
    if all_targets and len(forecast.columns):
        last_week = hub_targets.last_week(forecast)[:, None]
        tables.insert(0, _rows(forecast, target, locations, last_week, LEVELS, first_horizon=-1))
        if has_flusight_targets(forecast):
            changes = hub_targets.rate_changes(forecast, population[forecast.columns])
            tables.append(_rows(forecast, RATE_CHANGE, locations, changes, hub_targets.CHANGES, 0))
            tables.append(peak_table(forecast, locations))
            notices.append(_about_peak_weeks(forecast))
            if np.isnan(changes).any():
                notices.append(_("An area has no rate change if its population or its last week is missing."))
    rows = pd.concat(tables, ignore_index=True)
    most = np.full(len(areas), MOST_OF_VISITS if target == FLU_VISITS else np.nan)
    if has_flusight_targets(forecast):
        most = np.floor(MOST_OF_PEOPLE * population)
    bound = rows["location"].map(dict(zip(locations, most, strict=True))).astype(float)
    is_too_high = (rows["output_type"] == "quantile") & (rows["value"] > bound)
    if is_too_high.any():
        notices.append(_("Some quantiles of {target} were lowered to FluSight's bound.", target=target))
    return Submission(rows.assign(value=rows["value"].mask(is_too_high, bound)), notices)


def hub_table(forecast: Forecast, target: str, locations: Sequence[str]) -> pd.DataFrame:
    """The next four weeks. The first of them is the reference, and horizon 0."""
    return _rows(forecast, target, locations, forecast.quantiles, LEVELS, first_horizon=0)


def peak_table(forecast: Forecast, locations: Sequence[str]) -> pd.DataFrame:
    """FluSight's two peak targets, for weeks that end on Saturdays. It is empty out of the hub's season."""
    weeks = hub_targets.peak_weeks(forecast.target_dates[0])
    if weeks.empty:
        return hub_table(forecast, PEAK, locations).iloc[:0]
    heights, chances = hub_targets.peak_within(forecast, weeks)
    tables = [
        _rows(forecast, PEAK, locations, heights[:, None], LEVELS, None),
        _rows(forecast, PEAK_WEEK, locations, chances[:, None], list(weeks.strftime("%Y-%m-%d")), None),
    ]
    return pd.concat(tables, ignore_index=True)


def _rows(
    forecast: Forecast,
    target: str,
    locations: Sequence[str],
    values: Floats,
    ids: Sequence[float] | Sequence[str],
    first_horizon: int | None,
) -> pd.DataFrame:
    """`values` has shape (areas, horizons, ids), and NaN gets no row. A season's target has no horizon."""
    area, step, place = np.nonzero(~np.isnan(values))
    horizon, reference = step + (np.nan if first_horizon is None else first_horizon), forecast.target_dates[0]
    return pd.DataFrame(
        {
            "reference_date": reference,
            "target": target,
            "horizon": horizon,
            "target_end_date": (reference + pd.to_timedelta(WEEK * horizon, "D")).as_unit(reference.unit),
            "location": texts_at(locations, forecast.columns[area]),
            "output_type": "pmf" if isinstance(ids[0], str) else "quantile",
            "output_type_id": np.take(ids, place),
            "value": values[area, step, place],
        }
    )


def _about_peak_weeks(forecast: Forecast) -> str:
    weeks = hub_targets.peak_weeks(forecast.target_dates[0])
    if weeks.empty:
        return _("There are no peak targets, because FluSight's season runs from October to May.")
    return _(
        "The peak's weeks run from {first} to {last}. FluSight sets them each season, so compare them with "
        "its tasks.json.",
        first=long_date(weeks[0]),
        last=long_date(weeks[-1]),
    )
