"""A converter's carriers and ratios."""

from typing import NoReturn

from hubfront.errors import InputError
from hubfront.study.filling.like.draft import Data, Draft, Record, is_number, not_understood
from hubfront.study.filling.like.matching import Matching
from hubfront.study.filling.like.process import Flow, Process, process_of
from hubfront.study.filling.like.substances import ELECTRICITY, HEAT, names, substances

# The carriers that a study may leave unnamed, since it is likely to call them so.
_USUAL = (ELECTRICITY, HEAT, "gas", "hydrogen")
# Efficiencies refer to a fuel's lower heating value, so a plant that condenses its flue gas exceeds
# 1. This is the higher heating value of wet wood per unit of its lower one.
_CONDENSING = 1.2
_SIDES = ("inputs", "outputs")
_ALL_NUMBERS = "give every input and output a number"


def fill_converter(draft: Draft, record: Record, unread: list[str]) -> Matching:
    """Give a number to each flow that is named without one.

    ``unread`` are the record's parameters that are not understood.
    """
    tech = draft.tech
    names_outputs = draft.states("outputs")
    _name_carriers(draft, record)
    _pellets(draft, record)
    has_heat = any(names(carrier, HEAT) for carrier in tech["outputs"])
    is_stated = all(ratio is not None for ratio in tech["outputs"].values())
    process = process_of(record, extracts_heat=has_heat)
    if is_stated:
        process.capacity = 1
    matching = Matching.of(process, tech["inputs"], tech["outputs"])
    if is_stated and None not in list(tech["inputs"].values())[1:]:
        _unit_input(draft, record, matching)
        return matching
    for parameter in unread:
        record.refuse(f"{not_understood(record, parameter)} Instead, {_ALL_NUMBERS}.")
    _check_inputs(record, matching)
    _fill_ratios(draft, record, matching)
    _check_balance(record, matching)
    for flow in process.outputs:
        is_product = flow is process.outputs[0]
        if not matching.carrier(flow) and (is_product or not names_outputs):
            mend = _ALL_NUMBERS if is_product else "list the outputs without it"
            draft.warn(
                record,
                f"which also gives {_described(record, flow)}. That is left unused. "
                f"Add it to outputs, or {mend}.",
            )
    return matching


def _name_carriers(draft: Draft, record: Record) -> None:
    """Make mappings of the inputs and outputs, with None for each missing number."""
    process = process_of(record, extracts_heat=True)
    taken = [flow.substance for flow in process.inputs]
    given = [flow.substance for flow in process.outputs[: 2 if "CHP" in record.name else 1]]
    for side, usual in zip(_SIDES, (taken, given), strict=True):
        is_usual = {*usual} <= {*_USUAL} and not {*taken} & {*given}
        stated = draft.tech.get(side, usual if is_usual else None)
        stated = [stated] if isinstance(stated, str) else stated
        if isinstance(stated, list) and all(isinstance(name, str) for name in stated):
            stated = dict.fromkeys(stated)
        if not (isinstance(stated, dict) and stated):
            message = f'must name the carriers of "{record.name}", such as [gas].'
            raise InputError(message, (*draft.key, side))
        draft.tech[side] = {str(carrier): ratio for carrier, ratio in stated.items()}


def _pellets(draft: Draft, record: Record) -> None:
    """Making pellets is a part of the fuel's price, which the study has to set."""
    is_paid = draft.states("cost", "variable") or any(
        "pellet" in carrier.casefold() for carrier in draft.tech["inputs"]
    )
    if "pelletizing cost" in record.rows and not is_paid:
        draft.warn(
            record,
            f'which burns pellets, and "{record.quote("pelletizing cost")}" is not counted. Give '
            "cost.variable, which is 0 if the fuel's price is that of pellets.",
        )


def _unit_input(draft: Draft, record: Record, matching: Matching) -> None:
    """Where the study states all other ratios, the first input is 1."""
    first, ratio = next(iter(matching.inputs.items()))
    if ratio is not None:
        return
    matching.inputs[first] = 1
    main = matching.process.inputs[0]
    if list(matching.outputs.values()) == [1] and main.amount not in (None, 1):
        draft.warn(
            record,
            f"but an output of 1 beside an input without a number is an efficiency of 100 %, "
            f"not the entry's. Give inputs.{first} a number, or take the output's away.",
        )


def _check_inputs(record: Record, matching: Matching) -> None:
    """Refuse to take ratios from a process without all that it takes."""
    process = matching.process
    # A carrier with a number and a name that says nothing may be any of the lesser inputs.
    spare = [
        carrier
        for carrier, ratio in matching.inputs.items()
        if ratio is not None and carrier not in matching.flows and not substances(carrier)
    ]
    missing = [flow for flow in process.inputs if not matching.carrier(flow)]
    if missing and (missing[0] is process.inputs[0] or len(missing) > len(spare)):
        is_absorption = process.inputs[0].substance == process.outputs[0].substance == HEAT
        taken = " and ".join(_described(record, flow) for flow in missing)
        record.refuse(
            f"{'an absorption heat pump, ' * is_absorption}which takes {taken}, but its inputs "
            f"are {', '.join(matching.inputs)}. Name all that it takes, or {_ALL_NUMBERS}."
        )


def _fill_ratios(draft: Draft, record: Record, matching: Matching) -> None:
    """The ratios are in proportion to the main input, which is 1 unless the study says otherwise.

    A product of 1 takes that place, as the catalogue gives several inputs per unit of product.
    """
    process, main = matching.process, matching.process.inputs[0]
    anchor, product = matching.carrier(main), matching.carrier(process.outputs[0])
    assert anchor is not None
    if matching.inputs[anchor] is None:
        if product and matching.outputs[product] == 1 and len(process.inputs) > 1:
            anchor = product
        else:
            matching.inputs[anchor] = 1
    ratio, base = matching.ratios[anchor], matching.flows[anchor]
    for side in _SIDES:
        ratios: Data = draft.tech[side]
        for carrier in [carrier for carrier in ratios if ratios[carrier] is None]:
            flow = matching.flows.get(carrier)
            if not (flow and flow.amount and base.amount and is_number(ratio)):
                _needs_number(draft, record, (side, carrier), flow, process)
            # A by-product's efficiency is per input already, so it needs no other row.
            is_per_input = any(p.startswith("efficiency-") for p in flow.parameters)
            rows = flow.parameters if is_per_input else (*flow.parameters, *base.parameters)
            origins = [(record, parameter) for parameter in dict.fromkeys(rows)]
            draft.put((side, carrier), ratio * flow.amount / base.amount, *origins)


def _needs_number(
    draft: Draft, record: Record, path: tuple[str, str], flow: Flow | None, process: Process
) -> NoReturn:
    why = f'the catalogue has none for "{record.name}"'
    if flow is None and (known := [f for f in getattr(process, path[0]) if f.substance]):
        why += f", whose {path[0]} are {' and '.join(_described(record, f) for f in known)}"
    elif flow and flow.amount and process.inputs[0].amount:
        why = f'the main input of "{record.name}" varies'
    elif flow and (parameters := flow.parameters or process.inputs[0].parameters):
        why = f'"{record.name}" has only "{record.quote(parameters[0])}", not energy per energy'
    raise InputError(f"needs a number, since {why}.", (*draft.key, *path))


def _check_balance(record: Record, matching: Matching) -> None:
    """Refuse ratios that give more energy than they take."""
    if any(word in record.name.casefold() for word in ("heat pump", "chiller")):
        return
    energy = {c: matching.ratios[c] for c, flow in matching.flows.items() if flow.amount}
    if not all(map(is_number, energy.values())):
        return
    taken, given = (
        sum(ratio for carrier, ratio in energy.items() if carrier in side)
        for side in (matching.inputs, matching.outputs)
    )
    process = matching.process
    burns = process.inputs[0].substance not in (ELECTRICITY, HEAT)
    condenses = burns and any(names(c, HEAT) for c in matching.outputs)
    condenses |= burns and process.outputs[0].substance == HEAT
    if given > taken * (_CONDENSING if condenses else 1) * (1 + 1e-9) > 0:
        record.refuse(
            f"whose efficiency would give {given / taken:.3g} units of energy for each that it "
            f"takes. Check its rows, or {_ALL_NUMBERS}."
        )


def _described(record: Record, flow: Flow) -> str:
    quoted = f" ({record.quote(flow.parameters[0])})" if flow.parameters else ""
    return f"{flow.substance or 'a carrier of another kind'}{quoted}"
