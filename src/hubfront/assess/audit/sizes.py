"""The range of each size."""

from hubfront.assess.audit.case import RELATIVE, ROUNDING, Case, Faults, Rules


def faults(case: Case) -> Faults:
    for name, asset in case.assets.items():
        size, allowed, unit = case.design.sizes[name], asset.size, case.study.size_unit(name)
        added = size - allowed.existing
        exact = Rules(name, unit, ROUNDING + min(RELATIVE, case.noise))
        yield from exact.at_most("its existing size", allowed.existing, size)
        yield from exact.at_most("its maximum size", size, allowed.largest)

        decided = Rules(name, unit, exact.slack + case.leak(name))
        if added > decided.slack:
            yield from decided.at_most("its minimum size", allowed.min, added)
        if allowed.step:
            whole = allowed.step * round(added / allowed.step)
            yield from decided.equal("its size step", added, whole)
        if asset.cost.curve:
            yield from decided.at_most(
                "the end of its cost curve", added, asset.cost.curve[-1].up_to
            )
