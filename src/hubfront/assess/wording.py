"""Accounts and amounts as a reader would say them."""

import math
from typing import Any

import numpy as np

from hubfront.study.schema import Study


def spoken(account: str) -> str:
    known = {"ghg": "greenhouse gases", "co2_emissions": "CO2 emissions"}
    return known.get(account, account.replace("_", " "))


def amount(value: float, account: str, study: Study) -> str:
    divisor, unit = readable(study.unit_of(account), 3 * value)  # millions from one million on
    if divisor < 1 or unit.startswith("thousand"):
        divisor, unit = 1, study.unit_of(account)
    return f"{float(f'{value / divisor:.4g}') + 0.0:,.10g} {unit}"


def price_of(account: str, study: Study) -> tuple[float, str]:
    """The unit that a cut in an account is priced per, and how many of its own make one."""
    unit = study.unit_of(account).removesuffix("/a")
    return (1e3, "t" + unit[2:]) if unit.startswith("kg ") else (1, unit)


def readable(unit: str, values: Any) -> tuple[float, str]:
    """A divisor that keeps numbers short, and the unit that goes with it."""
    largest = np.nanmax(np.abs(np.asarray(values, dtype=float)), initial=0)
    thousands = math.floor(math.log10(largest / 3) / 3) if 0 < largest < math.inf else 0
    if thousands in (0, -1):
        return 1, unit
    for ladder in (("W", "kW", "MW", "GW", "TW"), ("kg ", "t ", "kt ", "Mt ", "Gt ")):
        for rung, prefix in enumerate(ladder):
            if unit.startswith(prefix) and 0 <= rung + thousands < len(ladder):
                return 1e3**thousands, ladder[rung + thousands] + unit.removeprefix(prefix)
    words = {1: "thousand", 2: "million", 3: "billion"}.get(thousands, f"1e{3 * thousands}")
    return 1e3**thousands, f"{words} {unit}"
