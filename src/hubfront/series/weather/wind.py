"""From wind speed to a turbine's output."""

from importlib.resources import files

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.series.weather.conversion import Station
from hubfront.study.schema.weather import WindSeries

# A power curve that ends below this speed, in m/s, is taken as incomplete, not as cutting out.
_LOWEST_CUT_OUT = 20
# The cut-out speed, in m/s, that is assumed for an incomplete curve.
_USUAL_CUT_OUT = 25


def wind(station: Station, spec: WindSeries) -> pd.Series:
    """Output per unit of rated power, at the hub's wind speed by a logarithmic profile."""
    from windpowerlib import power_output, wind_speed

    curves = pd.read_csv(str(files("windpowerlib") / "oedb/power_curves.csv"), index_col=0)
    if spec.turbine not in curves.index:
        raise InputError(
            f'"{spec.turbine}" is no known turbine. {suggest(spec.turbine, curves.index)}'
        )
    curve = _to_cut_out(curves.loc[spec.turbine].dropna().rename(float), spec.cut_out)
    measured = station["wind_speed"]
    at_hub = wind_speed.logarithmic_profile(
        measured, station.spec.wind_height, spec.hub_height, spec.roughness
    )
    power = power_output.power_curve(at_hub, curve.index, curve.to_numpy())
    rated = curves.loc[spec.turbine].max()
    return (power / rated * (1 - spec.losses)).where(measured.notna())


def _to_cut_out(curve: pd.Series, cut_out: float | None) -> pd.Series:
    """The power curve, cut or extended at its last value to end at the cut-out speed."""
    if cut_out is None:
        if curve.index[-1] >= _LOWEST_CUT_OUT:
            return curve
        cut_out = _USUAL_CUT_OUT
    running = curve.loc[: curve[curve > 0].index[-1]]
    speeds = [*running.index[running.index < cut_out], cut_out]
    return pd.Series(np.interp(speeds, running.index, running, left=0), speeds)
