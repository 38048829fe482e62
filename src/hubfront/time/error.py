"""How far the series of a reduced time model are from the original ones."""

import numpy as np
import pandas as pd

from hubfront.time.steps import Time


def modelled_series(time: Time) -> pd.DataFrame:
    """The series as the model sees them, expanded back to the original steps."""
    return time.series.iloc[time.step].set_axis(time.actual.index)


def time_error(time: Time) -> pd.DataFrame:
    """The aggregation errors of each series that varies, as shares of the series' range."""
    actual = time.actual.loc[:, time.actual.nunique() > 1]
    real, seen = actual.to_numpy(), modelled_series(time)[actual.columns].to_numpy()
    errors = {
        "rmse": np.sqrt(((seen - real) ** 2).mean(axis=0)),
        "duration_curve_rmse": np.sqrt(((np.sort(seen, 0) - np.sort(real, 0)) ** 2).mean(axis=0)),
        "mean": seen.mean(axis=0) - real.mean(axis=0),
        "peak": seen.max(axis=0) - real.max(axis=0),
    }
    table = pd.DataFrame(errors, actual.columns).div(np.ptp(real, axis=0), axis=0)
    return table.rename_axis("series").reset_index()
