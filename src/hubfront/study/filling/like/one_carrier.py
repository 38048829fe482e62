"""The kinds of technology that have one carrier and no store: sources, lines, markets, demands."""

from hubfront.study.filling.like.costs import VARIABLE, running_cost
from hubfront.study.filling.like.draft import Draft, Record, not_understood_clause
from hubfront.study.filling.like.matching import Matching
from hubfront.study.filling.like.process import Process, one_way_efficiency, process_of
from hubfront.study.filling.like.substances import HEAT, names


def match_carrier(draft: Draft, record: Record) -> Matching:
    """Match the technology's one carrier to an output of the record's process."""
    carrier = str(draft.get("carrier"))
    process = process_of(record, extracts_heat=names(carrier, HEAT))
    return Matching.of(process, {}, {carrier: 1})


def fill_source(draft: Draft, record: Record, matching: Matching, unread: list[str]) -> None:
    """Fill in a source's running cost, which must pay for the fuel too: a source has no inputs."""
    process = matching.process
    for parameter in unread:
        answer = VARIABLE if process.needs_input else ("availability",)
        draft.require([answer], record, not_understood_clause(record, parameter))
    _warn_of_emissions(draft, record)
    if draft.states(*VARIABLE):
        return
    if not process.needs_input:
        if not (process.is_natural or draft.states("availability") or "VOM" in record.rows):
            draft.warn(record, "which names no fuel, so it runs for free. Give cost.variable.")
        return
    if "fuel" not in record.rows or len(process.inputs) > 1 or not process.inputs[0].amount:
        record.refuse(
            f"which takes {_inputs(process)}, so as a source it would run on free fuel. "
            "Make it a converter, or give cost.variable with the cost of the fuel in it."
        )
    paid = [parameter for parameter in ("VOM", "fuel") if parameter in record.rows]
    cost = sum(running_cost(draft, record, parameter, matching) for parameter in paid)
    draft.put(VARIABLE, cost, *((record, p) for p in (*paid, *process.inputs[0].parameters)))
    if len(process.outputs) > 1:
        lost = [flow.substance for flow in process.outputs if not matching.carrier(flow)]
        draft.warn(record, f"which also gives {' and '.join(lost)}. Make it a converter to use it.")


def fill_line(draft: Draft, record: Record, matching: Matching, unread: list[str]) -> None:
    """Fill in a line's efficiency. A record that converts or takes other carriers is refused."""
    process, path = matching.process, ("efficiency",)
    for parameter in unread:
        draft.require([path], record, not_understood_clause(record, parameter))
    flows = [*process.inputs, *process.outputs]
    if len(flows) > 2 or any(flow.substance for flow in flows) or "fuel" in record.rows:
        rows = [record.quote(p) for flow in process.inputs for p in flow.parameters]
        what = f"takes {_inputs(process)}" if process.needs_input else "is a source"
        quoted = f" ({'; '.join(rows)})" * bool(rows)
        draft.require([path], record, f"which {what}{quoted}, while a line only has a loss.")
    elif efficiency := one_way_efficiency(record):
        draft.put(path, efficiency, (record, "efficiency"))


def check_market(draft: Draft, record: Record, matching: Matching) -> None:
    """Require `buy.price` beside a plant's record: the catalogue only prices the connection."""
    is_plant = "fuel" in record.rows or any(flow.substance for flow in matching.process.inputs)
    if is_plant and draft.states("buy"):
        clause = "which is a plant, and does not give a market the price of its fuel."
        draft.require([("buy", "price")], record, clause)


def _warn_of_emissions(draft: Draft, record: Record) -> None:
    """Warn if the study counts ghg but states none: the record's CO2 intensity is not used."""
    counted = [draft.study.get(section) for section in ("objectives", "caps")]
    is_counted = any(isinstance(keys, list | dict) and "ghg" in keys for keys in counted)
    answers = [("operation", "ghg"), ("items", "operation"), ("complete",)]
    is_stated = any(draft.states("impacts", *path) for path in answers)
    if "CO2 intensity" in record.rows and is_counted and not is_stated:
        draft.warn(
            record,
            f"whose emissions ({record.quote('CO2 intensity')}) are not taken from the catalogue. "
            "Give impacts.operation.ghg, per unit of output.",
        )


def _inputs(process: Process) -> str:
    return " and ".join(flow.substance or "an input" for flow in process.inputs)
