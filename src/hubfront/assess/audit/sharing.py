"""Check what the vintages of a technology share in one stage of a pathway."""

import numpy as np

from hubfront.assess.audit.case import Case, Rules, Violations
from hubfront.assess.audit.outages import OutageCase
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Line, Storage


def violations(case: Case, whole: Study, year: int) -> Violations:
    """Violations of the exclusion, inflow and outage start level that vintages share.

    ``case`` has a technology for each vintage, and ``whole`` is the user's study in that year.
    """
    design = case.design
    for name, tech in whole.technologies.items():
        units = [unit for unit in case.study.technologies if owner(unit) == name]
        if len(units) < 2 or not isinstance(tech, Storage | Line):
            continue
        subject, noise = f"{name} in {year}", sum(map(case.noise, units))
        rules = Rules(subject, whole.units.power, noise, "in step {}".format)
        ways = tech.main if isinstance(tech, Line) else list(tech.ports)
        if tech.exclusive and len(ways) == 2:
            one, other = (sum(design.flows[unit, way] for unit in units) for way in ways)
            yield from rules.at_most("the exclusion among its vintages", np.minimum(one, other), 0)
        if isinstance(tech, Line):
            continue
        taken = sum(design.states.get((unit, "inflow"), 0) for unit in units)
        yield from rules.at_most(
            "the inflow that its vintages share", taken, case.value(tech.inflow)
        )
        for label, flows in design.outages.items():
            outage_case, levels = OutageCase(case, label), whole.outages[label].start_levels
            for quantity, amount in (("inflow", tech.inflow), ("start", levels.get(name, 0))):
                yield from Rules(
                    f"In the outage {label}, {subject}", "", outage_case.noise
                ).at_most(
                    f"the {quantity} that its vintages share",
                    sum(flows.get((unit, quantity), 0) for unit in units),
                    case.actual(amount)[outage_case.steps.original],
                )
