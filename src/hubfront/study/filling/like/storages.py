"""A storage, which the catalogue splits into a store and the equipment that charges it.

The parts of one storage share a stem: "battery storage" and "battery inverter", or "Sand-store",
"Sand-charger" and "Sand-discharger".
"""

import re
from typing import Any

from hubfront.study.filling.like import units
from hubfront.study.filling.like.costs import VARIABLE, fill_costs, investment, upkeep
from hubfront.study.filling.like.draft import (
    Draft,
    Record,
    is_number,
    not_understood_clause,
    parameter_value,
)
from hubfront.study.filling.like.process import (
    is_electric_charger,
    is_round_trip,
    one_way_efficiency,
    process_of,
)
from hubfront.study.filling.like.substances import ELECTRICITY, HEAT, resembles, substance
from hubfront.study.filling.like.unread import unread_parameters

_CHARGE, _DISCHARGE = ("charge_efficiency",), ("discharge_efficiency",)
_BOTH = (_CHARGE, _DISCHARGE)
# By the last word of a record's name, the efficiencies that it gives.
_WAYS = {
    "bicharger": _BOTH,
    "inverter": _BOTH,
    "charger": (_CHARGE,),
    "charge": (_CHARGE,),
    "discharger": (_DISCHARGE,),
    "discharge": (_DISCHARGE,),
}
_PART = re.compile(rf"(.+)[- ]({'|'.join(_WAYS)})")
_POWER = ("power",)
# The parameters of a store: the key that each fills, and how its unit is read.
_STORE_PARAMETERS = {
    "standing losses": ("loss_per_hour", units.hourly_loss),
    "min_fill_level": ("min_level", units.share),
    "energy to power ratio": ("hours_to_fill", units.hours),
}


def fill_storage(draft: Draft, store: Record | None, power: Record | None) -> None:
    """Fill in from the records that `like` and `power.like` name, and from their siblings."""
    siblings = _equipment(draft, store) if store else []
    siblings = [] if _carrier_is_medium(draft, siblings) else siblings
    equipment = siblings
    if power:
        equipment = _equipment(draft, power) if _PART.fullmatch(power.name) else [power]
    if store:
        _check_medium(draft, store, equipment)
    # In order of priority: the first record that has an efficiency sets it.
    records = [*([store] if store else []), *equipment, *(siblings if power else [])]
    for record in records:
        for parameter in unread_parameters(draft, record):
            if parameter not in (*_STORE_PARAMETERS, "efficiency"):
                answers = [*_BOTH, ("loss_per_hour",)]
                draft.require(answers, record, not_understood_clause(record, parameter))
    for record in records:
        _fill_efficiencies(draft, record, is_store=record is store)
        for parameter, (key, read) in _STORE_PARAMETERS.items():
            # A power that the study sizes takes the place of the record's fixed ratio.
            if key != "hours_to_fill" or not draft.states("power"):
                draft.take((key,), record, parameter, read)
    priced = [record for record in equipment if "investment" in record.rows]
    for record in priced:
        if "VOM" in record.rows and record.rows["VOM"].value:
            clause = f'whose running cost ("{record.quote("VOM")}") belongs to the storage itself.'
            draft.require([VARIABLE], record, clause)
    if power or (store and _pays_for_power(draft, store, priced)):
        _fill_power_costs(draft, priced, store)
    if store:
        fill_costs(draft, store, None)


def _equipment(draft: Draft, record: Record) -> list[Record]:
    """The records that charge and discharge the storage which ``record`` is a part of."""
    part = _PART.fullmatch(record.name)
    if part and _WAYS[part[2]] == _BOTH:
        return [record]
    stem = part[1] if part else re.sub(r"[- ](store|storage)$", "", record.name)
    parts = [found for name in draft.table if (found := _PART.fullmatch(name))]
    # Earlier versions of the table have one charger for central and decentral tanks.
    for wanted in (record.name, stem, re.sub(r"^(de)?central ", "", stem)):
        family = [found for found in parts if found[1] == wanted]
        both = [found for found in family if _WAYS[found[2]] == _BOTH]
        if family := both[:1] if both and not part else [f for f in family if f not in both]:
            return [draft.record(found[0], beside=record) for found in family]
    return []


def _carrier_is_medium(draft: Draft, equipment: list[Record]) -> bool:
    """Whether the storage's carrier is the medium inside, so that converters do the charging."""
    carrier = str(draft.get("carrier"))
    is_pair = len(equipment) > 1 and all(map(is_electric_charger, equipment))
    if is_pair and not resembles(carrier, ELECTRICITY):
        return True
    techs = [tech for tech in draft.study["technologies"].values() if isinstance(tech, dict)]
    is_traded = any(
        tech.get("kind") in ("market", "demand") and tech.get("carrier") == carrier
        for tech in techs
    )
    chargers = [tech for tech in techs if tech.get("like") in [r.name for r in equipment]]
    sides = [tech.get(side) for tech in chargers for side in ("inputs", "outputs")]
    return not is_traded and any(
        side == carrier or (isinstance(side, list | dict) and carrier in side) for side in sides
    )


def _check_medium(draft: Draft, store: Record, equipment: list[Record]) -> None:
    """Require stated efficiencies if the carrier is not what the store holds.

    Otherwise a hydrogen cavern could hold electricity with no conversion loss. Also warns if the
    store's cost leaves out a compressor.
    """
    price = units.price(store.rows["investment"])
    if any(map(is_electric_charger, equipment)) or "batter" in store.name.casefold():
        medium = ELECTRICITY
    elif re.search("water (tank|pit) storage", store.name) and price:
        medium = HEAT
    else:
        medium = substance(price.flow if price else "") or substance(store.name)
    carrier = str(draft.get("carrier"))
    if not resembles(carrier, medium):
        clause = f"which holds {medium}, and has no efficiency for storing {carrier}."
        draft.require(_BOTH, store, clause)
    twin = f"{store.name} including compressor"
    if twin in draft.table and not ("power" in draft.tech or draft.states_investment()):
        draft.warn(
            store,
            f'whose cost leaves out the compressor. Take "{twin}", or write power: null if a '
            "converter stands for it.",
        )


def _fill_efficiencies(draft: Draft, record: Record, is_store: bool) -> None:
    """Fill in the charge and discharge efficiencies that one record gives."""
    process, part = process_of(record), _PART.fullmatch(record.name)
    for parameter in (p for p in record.rows if p.endswith("-input")):
        clause = f'which also takes "{record.quote(parameter)}", while a storage has one carrier.'
        draft.require([_CHARGE], record, f"{clause} Make it a converter, or count it as a loss.")
    if part:
        ways = _WAYS[part[2]]
    elif is_round_trip(record):
        ways = _BOTH
    elif process.is_natural and "efficiency" in record.rows:  # a reservoir's turbine
        ways = (_DISCHARGE,)
        if draft.get("chargeable") is not False:
            clause = "which has no pump, and so needs chargeable: false or a pump's efficiency."
            draft.require([_CHARGE], record, clause)
    else:
        flows = (process.inputs[0], process.outputs[0])
        converts = not is_store and len({flow.substance for flow in flows} - {""}) > 1
        if converts or "efficiency" in record.rows:
            draft.require(_BOTH, record, "whose efficiency is not that of a storage.")
        return
    for way in ways:
        draft.take(way, record, "efficiency", lambda _: one_way_efficiency(record))


def _pays_for_power(draft: Draft, store: Record, priced: list[Record]) -> bool:
    """Whether to add the costs of the charging equipment, although `power.like` is not set."""
    power = draft.tech.get("power", {})
    if not (priced and isinstance(power, dict)) or draft.states_investment("power"):
        return False
    if _is_built(power.get("size")) or (_is_built(draft.get("size")) and not power):
        return False
    remedy = f"Write power: {{like: {priced[0].name}}} to pay for it, or power: null not to."
    if draft.states_investment():
        draft.warn(store, f"whose power is free here, as cost.invest may include it. {remedy}")
        return False
    if draft.get("size", "existing") and not draft.states("power", "size"):
        store.refuse(
            "whose power has a cost as well, and it is not clear how much of that exists. "
            "Give power.size.existing, or write power: null if power is free."
        )
    _check_references(draft, store)
    if "power" not in draft.tech:  # Nothing in the study shows that it pays for a second size.
        added = " and ".join(f'"{record.name}"' for record in priced)
        draft.warn(
            store,
            f"which only holds the energy, so the cost of {added} is added as its power, with "
            f"any efficiency that the study does not give. {remedy}",
        )
    return True


def _check_references(draft: Draft, store: Record) -> None:
    """Refuse a reference that builds the store but no power, since it could not use the store."""
    name, references = draft.key[-1], draft.study.get("references")
    for label, sizes in references.items() if isinstance(references, dict) else ():
        if isinstance(sizes, dict) and sizes.get(name) and f"{name}.power" not in sizes:
            store.refuse(
                f"whose power has a size and a cost of its own. Give {name}.power a size in "
                f"references.{label}, or write power: null if power is free."
            )


def _is_built(size: Any) -> bool:
    """Whether a size exists in full, and so has been paid for."""
    if isinstance(size, dict):
        return "existing" in size and size["existing"] == size.get("max")
    return is_number(size)


def _fill_power_costs(draft: Draft, priced: list[Record], store: Record | None) -> None:
    """Fill in the lifetime and costs of `power`, one size that pays for charger and discharger."""
    lifetime, invest, fixed_om = (
        ("power", "lifetime"),
        ("power", "cost", "invest"),
        ("power", "cost", "fixed_om"),
    )
    if not draft.states(*lifetime):
        dated = [r for r in priced if "lifetime" in r.rows]
        dated = dated or [r for r in [store] if r and "lifetime" in r.rows]
        if len({parameter_value(r, "lifetime", units.years, lifetime) for r in dated}) > 1:
            draft.require([lifetime], dated[0], "whose charger and discharger differ in lifetime.")
        for record in dated:
            draft.take(lifetime, record, "lifetime", units.years)
    if not draft.states_investment("power"):
        total = sum(investment(draft, record, None, _POWER) for record in priced)
        draft.put(invest, total, *((record, "investment") for record in priced))
    kept = [record for record in priced if "FOM" in record.rows]
    if kept and not draft.states(*fixed_om):
        weights = [_weight(record) if len(priced) > 1 else 1 for record in priced]
        yearly = sum(w * upkeep(r, fixed_om) for w, r in zip(weights, priced, strict=True))
        draft.put(fixed_om, yearly / (sum(weights) or 1), *((record, "FOM") for record in kept))


def _weight(record: Record) -> float:
    """A record's investment, as the weight of its FOM in the mean."""
    if not (price := units.price(record.rows["investment"])):
        record.refuse(f"{not_understood_clause(record, 'investment')} Give power.cost.fixed_om.")
    return price.euros
