"""What a record of the catalogue takes and gives, whatever kind of technology it is used for.

The parameters and their units say most of it:

    efficiency      product ÷ main input       X-input    input X ÷ product
    efficiency-X    output X ÷ all inputs      X-output   output X ÷ product
    c_b             electricity ÷ heat         c_v        electricity lost ÷ heat extracted
"""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from hubfront.study.filling.like import units
from hubfront.study.filling.like.draft import Record
from hubfront.study.filling.like.substances import ELECTRICITY, FUEL, HEAT, substance

# The main input and the product by a record's name, since a bare efficiency names neither. "" is
# unknown, and None is sun, wind, water or the ground. The first match counts.
_BY_NAME: dict[str, tuple[str | None, str]] = {
    r"electroly|\bSOEC": (ELECTRICITY, "hydrogen"),
    r"heat pump|resistive|electric boiler": (ELECTRICITY, HEAT),
    r"rankine|power block": (HEAT, ELECTRICITY),
    r"fuel cell|hydrogen CHP": ("hydrogen", ELECTRICITY),
    r"gas boiler|firing gas": ("gas", HEAT),
    r"CCGT|OCGT|allam|gas CHP|micro CHP": ("gas", ELECTRICITY),
    r"boiler|\bHOP\b|firing": (FUEL, HEAT),
    r"CHP|\bEOP\b|^(oil|coal|lignite|nuclear|biomass)$": (FUEL, ELECTRICITY),
    r"^SMR": ("gas", "hydrogen"),
    r"biomass to hydrogen": ("biomass", "hydrogen"),
    r"biomass-to-methanol": ("biomass", "methanol"),
    r"^ethanol from": ("biomass", "ethanol"),
    r"BioSNG|^biogas( CC)?$": ("biomass", "gas"),
    r"^BtL": ("biomass", "oil"),
    r"helmeth": (ELECTRICITY, "gas"),
    r"^biogas ": ("", "gas"),
    r"charger?$|inverter|compress|evaporat|hydrogenat|grid|netz|connection|-station|pipeline|^HV"
    r"|storage|store$|\bTES\b|^PHS$|pumped": ("", ""),
    r"solar thermal|heat source|^csp-tower$": (None, HEAT),
    r"geothermal": (None, ""),
    r"solar|\bPV\b|wind|\bhydro(power)?\b|\bror\b|run.of.river|\bCSP\b": (None, ELECTRICITY),
}
_FLOW = re.compile(r"(.+)-(input|output)")
# The row of an organic Rankine cycle is named as an input, but described as an efficiency.
_DIRECTION = re.compile(r"([\w ]+)-input, ([\w ]+)-output", re.IGNORECASE)


class ProcessFlow(NamedTuple):
    """One input or output of a process."""

    substance: str
    """What flows, or "" if that is not known."""
    amount: float | None = None
    """Energy per unit of the product's energy, or None if the record does not give that."""
    parameters: tuple[str, ...] = ()
    """The record's parameters that the amount comes from."""


@dataclass
class Process:
    """The inputs and outputs that a record describes."""

    inputs: list[ProcessFlow]
    """The inputs, with the main one first."""
    outputs: list[ProcessFlow]
    """The outputs, with the product first."""
    is_natural: bool = False
    """Whether the process is known to be driven by sun, wind, water or the ground."""
    needs_input: bool = False
    """Whether the process is known to take something that has to be supplied."""
    capacity: float = 1
    """The output that an investment refers to, per unit of the product."""
    read: set[str] = field(default_factory=set)
    """The parameters that have been accounted for."""


def process_of(record: Record, *, extracts_heat: bool = False) -> Process:
    """The process that a record describes.

    With ``extracts_heat``, an extraction turbine is taken at its back-pressure point.
    """
    takes, gives, is_known = _by_name(record)
    process = Process([ProcessFlow(takes or "")], [ProcessFlow(gives, 1)], is_natural=takes is None)
    _read_named_flows(record, process)
    _read_efficiency(record, process)
    _read_by_products(record, process, extracts_heat)
    has_rows = any(_FLOW.fullmatch(p) or p == "fuel" for p in record.rows)
    has_efficiency = any(p.startswith("efficiency") for p in record.rows)
    process.needs_input = has_rows or (not process.is_natural and (is_known or has_efficiency))
    return process


def is_round_trip(record: Record) -> bool:
    """Whether the record's efficiency is that of charging and discharging together."""
    row, cost = record.rows.get("efficiency"), record.rows.get("investment")
    if row and re.search(r"round.?trip", row.description, re.IGNORECASE):
        return True
    if re.search(r"charger?$|heater", record.name):
        return False
    price = cost and units.price(cost)
    return bool(re.search(r"inverter|^PHS$", record.name) or (price and price.is_energy))


def one_way_efficiency(record: Record) -> float | None:
    """The record's efficiency, or the root of a round trip's; None if it has no usable one."""
    ratio = units.ratio(record.rows["efficiency"]) if "efficiency" in record.rows else None
    if ratio is None or ratio.value <= 0:
        return None
    return math.sqrt(ratio.value) if is_round_trip(record) else ratio.value


def is_electric_charger(record: Record) -> bool:
    """Whether the record is a store's charger or discharger that lists electricity as a carrier."""
    return any("'elec'" in row.description for row in record.rows.values())


def _by_name(record: Record) -> tuple[str | None, str, bool]:
    """The main input, the product, and whether the record says anything about them."""
    description = record.rows["efficiency"].description if "efficiency" in record.rows else ""
    if re.search("absorption heat pump", f"{record.name} {description}", re.IGNORECASE):
        return HEAT, HEAT, True
    if is_electric_charger(record) and record.name.endswith("-charger"):
        return ELECTRICITY, "", True
    if is_electric_charger(record) and record.name.endswith("-discharger"):
        return "", ELECTRICITY, True
    subject = re.split(r" (?:with|incl)", record.name)[0]  # as in "PV with inverter"
    for pattern, (takes, gives) in _BY_NAME.items():
        if re.search(pattern, subject, re.IGNORECASE):
            return takes, gives, True
    if found := re.search(r"(electric(ity|al)?|heat) efficiency", description, re.IGNORECASE):
        return "", substance(found[1]), True
    return "", "", False


def _read_named_flows(record: Record, process: Process) -> None:
    """Read the parameters X-input and X-output."""
    inputs: list[ProcessFlow] = []
    for parameter, row in record.rows.items():
        if not (found := _FLOW.fullmatch(parameter)):
            continue
        process.read.add(parameter)
        if row.value == 0:
            continue
        ratio = units.ratio(row) if row.value > 0 else None
        if ratio and (direction := _DIRECTION.match(row.description)):
            inputs.append(ProcessFlow(substance(direction[1]), 1 / ratio.value, (parameter,)))
            process.outputs[0] = ProcessFlow(substance(direction[2]), 1)
            continue
        word = found[1].removeprefix("compression-")
        what, amount = substance(word) or word, None
        if ratio and ratio.per and not process.outputs[0].substance:
            process.outputs[0] = ProcessFlow(substance(ratio.per) or ratio.per, 1)
        product = process.outputs[0].substance
        # Only a unit that agrees with the parameter's name and with the product is trusted.
        if ratio and (substance(ratio.per) or ratio.per) in (product, ""):
            amount = ratio.value if ratio.of == "th" or substance(ratio.of) in (what, "") else None
        (inputs if found[2] == "input" else process.outputs).append(
            ProcessFlow(what, amount, (parameter,))
        )
        if amount and word != found[1] and found[2] == "input":  # what is compressed passes through
            inputs.append(ProcessFlow(product, 1, (parameter,)))
    main = process.inputs[0]
    # An efficiency beside small inputs alone is that of a main input which has no row.
    if "efficiency" in record.rows and all((flow.amount or 0) < 1 for flow in inputs):
        inputs = [main, *inputs] if main.substance not in [f.substance for f in inputs] else inputs
    else:
        inputs.sort(key=lambda flow: -(flow.amount or 0))
    process.inputs = inputs or [main]


def _read_efficiency(record: Record, process: Process) -> None:
    """Read the product per main input, which one record calls efficiency-biochar."""
    parameter, value = "efficiency", one_way_efficiency(record)
    if parameter not in record.rows and process.inputs[0].amount is None:
        others = [p for p in record.rows if p.startswith("efficiency-") and p != "efficiency-heat"]
        ratio = units.ratio(record.rows[others[0]]) if len(others) == 1 else None
        if ratio and ratio.of and ratio.value > 0:
            parameter, value = others[0], ratio.value
            process.read.add(parameter.replace("efficiency", "yield"))  # the same, by mass
    if value is None or (ratio := units.ratio(record.rows[parameter])) is None:
        return
    takes = "" if ratio.per == "th" else substance(ratio.per)
    gives = "" if ratio.of == "th" else substance(ratio.of)
    main, product = process.inputs[0], process.outputs[0]
    if gives and gives == main.substance != product.substance:  # input per output
        value, takes, gives = 1 / value, gives, takes
    process.inputs[0] = ProcessFlow(main.substance or takes, 1 / value, (parameter,))
    process.outputs[0] = ProcessFlow(product.substance or gives, 1)
    process.read.add(parameter)


def _read_by_products(record: Record, process: Process, extracts_heat: bool) -> None:
    """Read the further outputs: the parameters efficiency-X, and a CHP's heat from c_b and c_v."""
    rows, main = record.rows, process.inputs[0]
    taken = sum(flow.amount or 0 for flow in process.inputs)
    for parameter in [p for p in rows if p.startswith("efficiency-") and p not in process.read]:
        word, ratio = parameter.removeprefix("efficiency-"), units.ratio(rows[parameter])
        amount = ratio.value * taken if ratio and main.amount and ratio.value > 0 else None
        process.outputs.append(ProcessFlow(substance(word) or word, amount, (parameter,)))
        process.read.add(parameter)
    if "c_b" not in rows or "efficiency-heat" in rows or not main.amount or rows["c_b"].value <= 0:
        return
    c_b, parameters = rows["c_b"].value, ["c_b"]
    description = rows["efficiency"].description if "efficiency" in rows else ""
    if "c_v" in rows and re.search("condensation|extract", description, re.IGNORECASE):
        if not extracts_heat:
            return
        # Efficiency and capacity are those without heat, and each unit of heat costs c_v of power.
        process.capacity = 1 + rows["c_v"].value / c_b
        parameters.append("c_v")
        amount = main.amount * process.capacity
        process.inputs[0] = ProcessFlow(main.substance, amount, (*main.parameters, *parameters))
    process.outputs.append(ProcessFlow(HEAT, 1 / c_b, tuple(parameters)))
