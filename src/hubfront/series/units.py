"""From a file's unit to the study's."""

import re
from functools import cache
from typing import Any

import pandas as pd

from hubfront.errors import InputError
from hubfront.series.stamps import usual_step
from hubfront.study.schema import Units

_SYMBOLS = {"€": "EUR", "$": "USD", "£": "GBP"}


def convert(values: pd.Series, unit: str, units: Units) -> pd.Series:
    """Express power, energy per interval, a price, an intensity or a share in the study's units."""
    text, currency = unit, _SYMBOLS.get(units.currency, units.currency)
    for symbol, code in _SYMBOLS.items():
        text = text.replace(symbol, code)
    text = re.sub(rf"(?<!\w){re.escape(currency)}(?!\w)", "money", text).replace("Wp", "W")
    try:
        given = _registry().Quantity(values.to_numpy(), text)
    except Exception:  # Pint's parser fails in many ways, and they all mean the same.
        raise InputError(
            f'"{unit}" is not a unit like MW, kWh or {units.currency}/MWh. '
            "For another currency, give the exchange rate as scale."
        ) from None
    step_hours = usual_step(values.index) / pd.Timedelta(hours=1)
    energy = f"({units.power} * hour)"
    targets = {units.power: 1, energy: step_hours, f"money / {energy}": 1, f"kg / {energy}": 1}
    for target, divisor in (targets | {"dimensionless": 1, "degC": 1, "m/s": 1}).items():
        if given.is_compatible_with(_registry().Unit(target)):
            return pd.Series(given.to(target).magnitude / divisor, values.index, name=values.name)
    raise InputError(f'"{unit}" is not a power, an energy, a price or mass per energy, or a share.')


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry()
    registry.define("money = [currency]")
    registry.define("ct = money / 100")
    return registry
