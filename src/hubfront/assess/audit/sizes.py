"""Check that each size is within its range, and a multiple of its step."""

from hubfront.assess.audit.case import Case, Rules, Violations


def violations(case: Case) -> Violations:
    for name, asset in case.assets.items():
        size, allowed, unit = case.design.sizes[name], asset.size, case.study.size_unit(name)
        added = size - allowed.existing
        rules = Rules(name, unit, case.size_noise(name))
        yield from rules.at_most("its existing size", allowed.existing, size)
        yield from rules.at_most("its maximum size", size, allowed.largest)
        if added > rules.tolerance:
            yield from rules.at_most("its minimum size", allowed.min, added)
        if allowed.step:
            whole = allowed.step * round(added / allowed.step)
            yield from rules.equal("its size step", added, whole)
        if asset.cost.curve:
            yield from rules.at_most("the end of its cost curve", added, asset.cost.curve[-1].up_to)
