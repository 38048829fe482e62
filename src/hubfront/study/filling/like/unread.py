"""Finding the parameters of a catalogue record that nothing here understands."""

import re

from hubfront.study.filling.like import units
from hubfront.study.filling.like.costs import VARIABLE
from hubfront.study.filling.like.draft import Draft, Record, not_understood_clause
from hubfront.study.filling.like.process import process_of

_READ = ("investment", "FOM", "VOM", "lifetime", "fuel", "pelletizing cost", "c_b", "c_v")
# Parameters that bear on neither the balance nor the cost: a study has its own discount rate and
# impacts, and the others describe the plant.
_DESCRIPTIVE = re.compile(
    r"discount.rate|economic.lifetime|C in fuel|C(O2)? stored|CO2.intensity|capture.rate"
    r"|p_nom_ratio|.*temperature.*|motor size|capacity",
    re.IGNORECASE,
)
_COST = re.compile(r"cost|surcharge|price", re.IGNORECASE)


def unread_parameters(draft: Draft, record: Record) -> list[str]:
    """The record's unknown parameters that could affect the energy balance.

    An unknown cost is refused here, unless the study states the key that it could belong to.
    """
    known = {*_READ, *process_of(record).read}
    unread = [p for p in record.rows if p not in known and not _DESCRIPTIVE.fullmatch(p)]
    costs = [p for p in unread if units.is_money(record.rows[p]) or _COST.search(p)]
    for parameter in costs:
        unit = record.rows[parameter].unit
        answer = VARIABLE if re.search(r"Wh|/t(?!.*/h)", unit) else ("cost", "invest")
        if re.search(r"/(year|yr|a)$", unit):
            answer = ("cost", "fixed_om")
        if answer[1] != "invest" or not draft.states_investment():
            draft.require([answer], record, not_understood_clause(record, parameter))
    return [parameter for parameter in unread if parameter not in costs]
