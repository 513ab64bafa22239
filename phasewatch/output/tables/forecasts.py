"""A forecast as tables: its quantiles, and what pushed it."""

import numpy as np
import pandas as pd
from scipy.special import exprel

from phasewatch.analysis.forecast import Forecast, can_forecast, pushes_for
from phasewatch.analysis.quantiles import INTERVALS, MEDIAN
from phasewatch.core.calendar import WEEK
from phasewatch.core.series import SeriesSet
from phasewatch.methods.outlook.inputs import Group
from phasewatch.output.tables.results import identity


def forecast_table(forecast: Forecast) -> pd.DataFrame:
    """A row per area and week ahead."""
    run, quantiles = forecast.run, forecast.quantiles
    area, week = np.indices(quantiles.shape[:2]).reshape(2, -1)
    return pd.DataFrame(
        {
            **identity(run, forecast.columns[area]),
            "date": run.series.dates[-1],
            "target_date": forecast.target_dates[week],
            "weeks_ahead": week + 1,
            "median": quantiles[area, week, MEDIAN],
            **{
                f"{end}_{size}": quantiles[area, week, place]
                for size, places in INTERVALS.items()
                for end, place in zip(("low", "high"), places, strict=True)
            },
            "label": run.series.indicator.title,
            "measure": _measure(run.series),
        }
    )


def pushes_table(forecast: Forecast) -> pd.DataFrame:
    """A row per area: the expected growth in percent a week, and the parts that add up to it."""
    run = forecast.run
    of_no_area = {str(group.name).lower(): np.empty(0) for group in Group}
    pushes = pushes_for(run) if can_forecast(run.series) else of_no_area
    logs = {name: push[forecast.columns] for name, push in pushes.items()}
    growth = np.sum(list(logs.values()), axis=0)
    # Percentages compound and do not add up, so the total is shared out in proportion to the logarithms.
    percent_per_log = 100 * exprel(growth)
    return pd.DataFrame(
        {
            **identity(run, forecast.columns),
            "date": run.series.dates[-1],
            **{name: push * percent_per_log for name, push in logs.items()},
            "total": growth * percent_per_log,
            "label": run.series.indicator.title,
        }
    )


def _measure(series: SeriesSet) -> str:
    if not series.calendar.is_daily:
        return series.calendar.period.value
    return f"{'mean' if not series.measure.is_count else 'sum'} of {WEEK} days"
