"""Investment, fixed O&M, running cost and lifetime, in the study's units and per rated flow."""

import re

from hubfront.errors import dotted
from hubfront.study.checks.magnitudes import KILOWATTS
from hubfront.study.filling.like import units
from hubfront.study.filling.like.draft import Draft, Path, Record, is_number, parameter_value
from hubfront.study.filling.like.matching import Matching
from hubfront.study.filling.like.process import ProcessFlow, is_electric_charger
from hubfront.study.filling.like.substances import (
    ELECTRICITY,
    HEAT,
    names,
    resembles,
    substance,
)

VARIABLE = ("cost", "variable")
_EURO = re.compile(r"([kM]?)\s?(EUR|€)", re.IGNORECASE)
_INPUT_WORDS = ("in", "fuel", "feedstock")
_OUTPUT_WORDS = ("", "out", "p")


def fill_costs(draft: Draft, record: Record, matching: Matching | None, inner: Path = ()) -> None:
    """Fill in lifetime and costs of the technology or its block ``inner``.

    ``matching`` is None for a storage.
    """
    draft.take((*inner, "lifetime"), record, "lifetime", units.years)
    if not draft.states_investment(*inner):
        invest = investment(draft, record, matching, inner)
        draft.put((*inner, "cost", "invest"), invest, (record, "investment"))
    draft.take((*inner, "cost", "fixed_om"), record, "FOM", units.yearly_share)
    if "VOM" in record.rows and not inner and not draft.states(*VARIABLE):
        draft.put(VARIABLE, running_cost(draft, record, "VOM", matching), (record, "VOM"))


def size_price(draft: Draft, record: Record, inner: Path = ()) -> units.Price:
    """The record's investment, which must be per unit of the technology's size."""
    is_energy = draft.get("kind") == "storage" and not inner
    wanted, answer = (draft.units.energy if is_energy else draft.units.power), (*inner, "cost")
    price, unit = _price(record, "investment"), draft.get(*inner, "size", "unit")
    if not price or price.is_energy != is_energy or unit not in (None, wanted, f"{wanted}p"):
        other = " A cost per unit of power goes in power.like." * bool(is_energy and price)
        record.refuse(
            f"whose investment is in {record.rows['investment'].unit}, not per {unit or wanted}. "
            f"Give {dotted(answer)}.invest.{other * (not unit)}"
        )
    return price


def investment(draft: Draft, record: Record, matching: Matching | None, inner: Path = ()) -> float:
    """The investment per unit of size, in the study's units."""
    price = size_price(draft, record, inner)
    value = _in_study_units(draft, record, price)
    if matching is None:
        return value
    per_rated = _per_rated(draft, record, matching, price, "investment", "cost.invest")
    return value * per_rated * matching.process.capacity


def running_cost(draft: Draft, record: Record, parameter: str, matching: Matching | None) -> float:
    """The record's VOM or fuel cost, in the study's currency per unit of the main flow's energy."""
    price = _price(record, parameter)
    if not price or not price.is_energy:
        record.refuse(
            f"whose {parameter} is in {record.rows[parameter].unit}, not per "
            f"{draft.units.energy}. Give cost.variable."
        )
    if parameter == "fuel" and substance(price.flow) != ELECTRICITY and price.side != "output":
        price = price._replace(flow="", side="input")
    elif not (price.flow or price.side) and (size := _price(record, "investment")):
        price = price._replace(flow=size.flow, side=size.side)
    value = _in_study_units(draft, record, price)
    if matching is None or value == 0:
        return value
    return value * _per_rated(draft, record, matching, price, parameter, "cost.variable")


def upkeep(record: Record, answer: Path) -> float:
    """The record's FOM as a yearly share of the investment. Errors ask for the key ``answer``."""
    return parameter_value(record, "FOM", units.yearly_share, answer) if "FOM" in record.rows else 0


def _price(record: Record, parameter: str) -> units.Price | None:
    row = record.rows[parameter]
    # One record has a mistaken unit: a heater's investment is per power, not per energy.
    if parameter == "investment" and row.unit == "EUR/kWhth" and "heater" in record.name:
        row = row._replace(unit="EUR/kWth")
    return units.price(row)


def _in_study_units(draft: Draft, record: Record, price: units.Price) -> float:
    currency, rate = draft.units.currency, draft.catalogue.exchange_rate
    if not rate:
        if not (euro := _EURO.match(currency)):
            record.refuse(f"which is in EUR. Give catalogue.exchange_rate, in {currency} per EUR.")
        rate = {"": 1, "k": 1e-3, "m": 1e-6}[euro[1].lower()]
    return price.euros * rate * KILOWATTS[draft.units.power]


def _per_rated(
    draft: Draft,
    record: Record,
    matching: Matching,
    price: units.Price,
    parameter: str,
    answer: str,
) -> float:
    """The flow that a price refers to, per unit of the technology's rated flow."""
    ratios, unit = matching.ratios, record.rows[parameter].unit
    rated = str(draft.get("rated_on") or next(iter(matching.outputs)))
    if rated not in ratios:  # the schema will report this
        return 1
    basis = _basis(record, matching, price)
    if basis is None:
        record.refuse(
            f"whose {parameter} is in {unit}, and it is not clear which of "
            f"{', '.join(ratios)} that refers to. Give {answer}."
        )
    carrier, factor = basis
    if carrier == rated and not price.is_net:
        return factor
    drive = matching.carrier(matching.process.inputs[0]) or next(iter(matching.inputs), None)
    needed = [carrier, rated, *([drive] if price.is_net else [])]
    if not all(c and is_number(ratios[c]) and ratios[c] > 0 for c in needed):
        if price.is_net:
            record.refuse(
                f"whose {parameter} is in {unit}, which needs fixed ratios. Give {answer}."
            )
        record.refuse(
            f"whose costs are per unit of {carrier}. Set rated_on to it, as a ratio varies."
        )
    less = ratios[drive] if price.is_net and drive else 0
    return float((factor * ratios[carrier] - less) / ratios[rated])


def _basis(record: Record, matching: Matching, price: units.Price) -> tuple[str, float] | None:
    """The flow that a price refers to, as a carrier of the technology and a factor on it."""
    process, word = matching.process, price.flow
    product = process.outputs[0]
    if price.side == "input" or word in _INPUT_WORDS:
        return _as_carrier(matching, process.inputs[0], matching.inputs)
    if word in _OUTPUT_WORDS and not is_electric_charger(record):
        return _as_carrier(matching, product, matching.outputs)
    # A store's charger is rated on the side of the grid.
    wanted = substance(word) or word or ELECTRICITY
    for flows, side in ((process.outputs, matching.outputs), (process.inputs, matching.inputs)):
        if flow := next((flow for flow in flows if flow.substance == wanted), None):
            return _as_carrier(matching, flow, side)
    if wanted == HEAT and product.substance:  # "th" could mean the fuel input or the output
        return None
    if carrier := next(
        (c for c in (*matching.outputs, *matching.inputs) if names(c, wanted)), None
    ):
        return carrier, 1
    if not substance(wanted):
        return None
    return _as_carrier(matching, ProcessFlow(wanted), matching.outputs)


def _as_carrier(
    matching: Matching, flow: ProcessFlow, side: dict[str, object]
) -> tuple[str, float] | None:
    """A flow of the process, as a carrier of the technology and a factor on that carrier."""
    if carrier := matching.carrier(flow):
        return carrier, 1
    unmatched = [c for c in side if c not in matching.flows or not matching.flows[c].substance]
    if carrier := next((c for c in unmatched if resembles(c, flow.substance)), None):
        return carrier, 1
    if unmatched or not flow.amount:
        return None
    known = ((c, flow.amount / f.amount) for c, f in matching.flows.items() if f.amount)
    return next(known, None)
