"""An outlook whose numbers are known, for tests that must not depend on the learnt model's."""

import numpy as np

from phasewatch.methods.outlook.distribution import HIGHEST, Outlook, SplitLogistic
from phasewatch.methods.periods import periods_of

SCALE = 0.1


def use_flat_outlook(monkeypatch, shift=0):
    """Every coming week is logistic in log(value + 1), about the last week as reported plus `shift`."""

    def outlook(series, pooling, weeks=1):
        per_week = series.calendar.rows(7)
        rows = np.arange((len(series.dates) - 1) % per_week, len(series.dates), per_week)
        values = periods_of(series).reported[rows]
        median = np.log1p(np.nan_to_num(values[-weeks:]))[..., None].repeat(HIGHEST + 1, axis=-1)
        scale, reported = np.full_like(median, SCALE), np.cumsum(~np.isnan(values), axis=0)[-weeks:]
        logs = SplitLogistic(median + shift, scale, scale, np.full_like(median, 1e-9))
        return Outlook(
            rows[-weeks:],
            logs,
            np.ones(reported.shape),
            reported,
            np.full(len(series.areas), np.inf),
            median[..., 0],
        )

    monkeypatch.setattr("phasewatch.methods.robust.forecasting.outlook_of", outlook)
