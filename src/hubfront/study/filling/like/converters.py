"""Filling in a converter's carriers and ratios from the catalogue."""

from typing import NoReturn

from hubfront.errors import InputError
from hubfront.study.filling.like.draft import Data, Draft, Record, is_number, not_understood_clause
from hubfront.study.filling.like.matching import Matching
from hubfront.study.filling.like.process import Process, ProcessFlow, process_of
from hubfront.study.filling.like.substances import ELECTRICITY, HEAT, names, substances

# Carriers that a converter need not list, since a study is likely to use these very names.
_USUAL = (ELECTRICITY, HEAT, "gas", "hydrogen")
# Efficiencies refer to a fuel's lower heating value, so a plant that condenses its flue gas exceeds
# 1. This is the higher heating value of wet wood per unit of its lower one.
_CONDENSING = 1.2
_SIDES = ("inputs", "outputs")
_ALL_NUMBERS = "give every input and output a number"


def fill_converter(draft: Draft, record: Record, unread: list[str]) -> Matching:
    """Fill in each ratio that the study leaves open. Returns how carriers and flows match.

    ``unread`` are the record's parameters that are not understood.
    """
    tech = draft.tech
    names_outputs = draft.states("outputs")
    _name_carriers(draft, record)
    _warn_of_pellets(draft, record)
    has_heat = any(names(carrier, HEAT) for carrier in tech["outputs"])
    is_stated = all(ratio is not None for ratio in tech["outputs"].values())
    process = process_of(record, extracts_heat=has_heat)
    if is_stated:
        process.capacity = 1
    matching = Matching.of(process, tech["inputs"], tech["outputs"])
    if is_stated and None not in list(tech["inputs"].values())[1:]:
        _default_first_input(draft, record, matching)
        return matching
    for parameter in unread:
        record.refuse(f"{not_understood_clause(record, parameter)} Instead, {_ALL_NUMBERS}.")
    _check_inputs(record, matching)
    _fill_ratios(draft, record, matching)
    _check_balance(record, matching)
    for flow in process.outputs:
        is_product = flow is process.outputs[0]
        if not matching.carrier(flow) and (is_product or not names_outputs):
            remedy = _ALL_NUMBERS if is_product else "list the outputs without it"
            draft.warn(
                record,
                f"which also gives {_describe_flow(record, flow)}. That is left unused. "
                f"Add it to outputs, or {remedy}.",
            )
    return matching


def _name_carriers(draft: Draft, record: Record) -> None:
    """Turn `inputs` and `outputs` into ratios by carrier, with None for each missing number."""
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


def _warn_of_pellets(draft: Draft, record: Record) -> None:
    """Warn that a record's pelletizing cost is not counted: it belongs in the fuel's price."""
    is_paid = draft.states("cost", "variable") or any(
        "pellet" in carrier.casefold() for carrier in draft.tech["inputs"]
    )
    if "pelletizing cost" in record.rows and not is_paid:
        draft.warn(
            record,
            f'which burns pellets, and "{record.quote("pelletizing cost")}" is not counted. Give '
            "cost.variable, which is 0 if the fuel's price is that of pellets.",
        )


def _default_first_input(draft: Draft, record: Record, matching: Matching) -> None:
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
    """Refuse the record if the converter lacks an input that the process needs."""
    process = matching.process
    # A carrier with a stated ratio and no known substance may be any of the secondary inputs.
    spare = [
        carrier
        for carrier, ratio in matching.inputs.items()
        if ratio is not None and carrier not in matching.flows and not substances(carrier)
    ]
    missing = [flow for flow in process.inputs if not matching.carrier(flow)]
    if missing and (missing[0] is process.inputs[0] or len(missing) > len(spare)):
        is_absorption = process.inputs[0].substance == process.outputs[0].substance == HEAT
        taken = " and ".join(_describe_flow(record, flow) for flow in missing)
        record.refuse(
            f"{'an absorption heat pump, ' * is_absorption}which takes {taken}, but its inputs "
            f"are {', '.join(matching.inputs)}. Name all that it takes, or {_ALL_NUMBERS}."
        )


def _fill_ratios(draft: Draft, record: Record, matching: Matching) -> None:
    """Fill in the ratios in proportion to the main input, which is 1 unless the study sets it.

    If the study sets the product to 1 and there are several inputs, the ratios are per unit of
    product instead, as the catalogue gives them.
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
                _refuse_missing_ratio(draft, record, (side, carrier), flow, process)
            # A by-product's efficiency is per input already, so it needs no other row.
            is_per_input = any(p.startswith("efficiency-") for p in flow.parameters)
            rows = flow.parameters if is_per_input else (*flow.parameters, *base.parameters)
            origins = [(record, parameter) for parameter in dict.fromkeys(rows)]
            draft.put((side, carrier), ratio * flow.amount / base.amount, *origins)


def _refuse_missing_ratio(
    draft: Draft, record: Record, path: tuple[str, str], flow: ProcessFlow | None, process: Process
) -> NoReturn:
    """Refuse a flow whose ratio the catalogue cannot give, and say why."""
    why = f'the catalogue has none for "{record.name}"'
    if flow is None and (known := [f for f in getattr(process, path[0]) if f.substance]):
        why += f", whose {path[0]} are {' and '.join(_describe_flow(record, f) for f in known)}"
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


def _describe_flow(record: Record, flow: ProcessFlow) -> str:
    quoted = f" ({record.quote(flow.parameters[0])})" if flow.parameters else ""
    return f"{flow.substance or 'a carrier of another kind'}{quoted}"
