"""A forecast in the format of the forecast hubs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from phasewatch.analysis.forecast import Forecast
from phasewatch.analysis.quantiles import LEVELS
from phasewatch.core.texts import texts_at


def hub_table(forecast: Forecast, target: str, locations: Sequence[str]) -> pd.DataFrame:
    """`locations` are those of all the run's areas. The first coming week is the reference, and horizon 0."""
    area, horizon, level = np.indices(forecast.quantiles.shape).reshape(3, -1)
    return pd.DataFrame(
        {
            "reference_date": forecast.target_dates[0],
            "target": target,
            "horizon": horizon,
            "target_end_date": forecast.target_dates[horizon],
            "location": texts_at(locations, forecast.columns[area]),
            "output_type": "quantile",
            "output_type_id": np.take(LEVELS, level),
            "value": forecast.quantiles.ravel(),
        }
    )
