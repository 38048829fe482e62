"""Check the energy balances, and the rules of demands, markets, sources, lines and exclusion."""

from collections import defaultdict

import numpy as np

from hubfront.assess.audit.case import Case, Rules, Violations
from hubfront.assess.audit.noise import port_of
from hubfront.assess.audit.spans import daily_sums
from hubfront.study.schema.technologies import Demand, Line, Market, Source, Storage

# For each carrier and node, the power of each technology.
Meters = dict[tuple[str, str | None], dict[str, np.ndarray]]


def violations(case: Case) -> Violations:
    for check in (_signs, _balances, _demands, _markets, _splits, _sources, _lines, _exclusions):
        yield from check(case)


def _meters(case: Case, sign: int) -> Meters:
    """The powers that supply (``sign`` +1) or use (−1) each carrier at each node."""
    meters: Meters = defaultdict(dict)
    for (name, label), power in case.design.flows.items():
        if (port := port_of(case.study, name, label)).sign == sign:
            meters[port.carrier, port.node][name] = power
    return meters


def _signs(case: Case) -> Violations:
    for (name, port), flow in case.design.flows.items():
        yield from case.per_step(name).at_most(f"the lower bound of 0 on {port}", 0, flow)


def _balances(case: Case) -> Violations:
    supply, use = _meters(case, +1), _meters(case, -1)
    for carrier, node in supply | use:
        subject, noise = f"{carrier} at {node}" if node else carrier, case.bus_noise[carrier, node]
        rules = Rules(subject, case.study.units.power, noise, "in step {}".format)
        given, taken = (sum(side[carrier, node].values()) for side in (supply, use))
        yield from rules.equal("its balance", given, taken)


def _demands(case: Case) -> Violations:
    for name, tech in case.each(Demand):
        rules, power = case.per_step(name), case.flow(name)
        size = case.design.sizes[name] if name in case.assets else 1
        if tech.profile is not None:
            net, fed = case.value(tech.profile) * size, case.design.flows.get((name, "feed_in"), 0)
            shed, shifted = (case.design.states.get((name, s), 0) for s in ("shed", "shifted"))
            yield from rules.equal("its profile", power + shed + shifted, net.clip(min=0))
            yield from _response(case, name, tech, size)
            yield from rules.equal("the feed-in of its profile", fed, -net.clip(max=0))
        if flexible := tech.flexible:
            least = case.value(flexible.min_power) * size
            yield from rules.at_most("its minimum power", least, power)
            if flexible.max_power is not None:
                most = case.value(flexible.max_power) * size
                yield from rules.at_most("its maximum power", power, most)
            by_date = case.time.period_hours == 24 and isinstance(flexible.daily_energy, str)
            clock = 0 if by_date else flexible.first_hour, case.study.time.timezone
            highest = np.inf if flexible.max_power is None else flexible.max_power
            limits = case.actual(flexible.min_power), case.actual(highest)
            energy, expected = daily_sums(
                case.time, power, *clock, case.actual(flexible.daily_energy), limits
            )
            noise = daily_sums(case.time, case.value(case.noise(name)), *clock)[0]
            rules = Rules(name, case.study.units.energy, noise, "on day {}".format)
            yield from rules.equal("its daily energy", energy, expected * size)


def _response(case: Case, name: str, tech: Demand, size: float) -> Violations:
    """Check demand response: shedding and shifting."""
    time, rules, states = case.time, case.per_step(name), case.design.states
    usual = size * case.value(tech.profile or 0).clip(min=0)
    if tech.shed:
        yield from rules.at_most("the lower bound of 0 on shedding", 0, states[name, "shed"])
        yield from rules.at_most(
            "shed.share", states[name, "shed"], case.value(tech.shed.share) * usual
        )
    if not (shift := tech.shift):
        return
    shifted, movable = states[name, "shifted"], case.value(shift.share) * usual
    peak = case.actual(tech.profile or 0).max()
    highest = size * case.value(peak if shift.max_power is None else shift.max_power)
    yield from rules.at_most("shift.share", shifted, movable)
    yield from rules.at_most("shift.max_power", usual - shifted, np.maximum(highest, usual))
    late, early = (
        time.energy_near(movable, h) for h in (-shift.hours, shift.hours * shift.earlier)
    )
    energy = (shifted * time.duration)[time.chain]
    for cycle in np.split(
        np.arange(len(energy)), np.flatnonzero(time.previous >= np.arange(len(energy)))[1:]
    ):
        # The initial backlog is unknown, so check that some value keeps the backlog in its range.
        backlog = energy[cycle].cumsum()
        tolerance = case.noise(name) * time.duration[time.chain[cycle]].sum()
        cycle_rules = Rules(name, case.study.units.energy, tolerance)
        yield from cycle_rules.equal("the return of what is shifted", backlog[-1], 0)
        yield from cycle_rules.at_most(
            "shift.hours", (-early[cycle] - backlog).max(), (late[cycle] - backlog).min()
        )


def _markets(case: Case) -> Violations:
    for name, tech in case.each(Market):
        rules = case.per_step(name)
        for way, trade in tech.trades.items():
            power = case.design.flows[name, way]
            if trade.max is not None:
                yield from rules.at_most(f"{way}.max", power, case.value(trade.max))
            if name in case.assets:
                yield from rules.at_most(f"its connection to {way}", power, case.design.sizes[name])


def _splits(case: Case) -> Violations:
    """Check how sales are split between the suppliers under ``price_for`` and the plain price."""
    supply = _meters(case, +1)
    claimed: Meters = defaultdict(dict)
    for name, tech in case.each(Market):
        if not (tech.sell and tech.sell.price_for):
            continue
        rules, here = case.per_step(name), (tech.carrier, tech.node)
        parts = {n: case.design.states[name, f"sold for {n}"] for n in tech.sell.price_for}
        for supplier, part in parts.items():
            yield from rules.at_most(f"the lower bound of 0 on sales for {supplier}", 0, part)
            claimed[here][supplier] = claimed[here].get(supplier, 0) + part
        sold, named = case.design.flows[name, "sell"], sum(parts.values())
        others = sum(power for n, power in supply[here].items() if n not in (*parts, name))
        yield from rules.at_most("the split of its sales", named, sold)
        yield from rules.at_most("the limit on sales at its plain price", sold, named + others)
    for here, claims in claimed.items():
        for name, claim in claims.items():
            rule = "the limit on sales at its own price"
            yield from case.per_step(name).at_most(rule, claim, supply[here][name])


def _sources(case: Case) -> Violations:
    for name, tech in case.each(Source):
        share = case.value(tech.availability)
        rules = case.per_step(name)
        output, available = case.flow(name), share * case.online(name)
        yield from rules.at_most("its availability", output, available)
        if tech.must_take:
            yield from rules.at_most("must_take", available, output)


def _lines(case: Case) -> Violations:
    for name, tech in case.each(Line):
        rules = case.per_step(name)
        for way in [""] if tech.one_way else ["", "_back"]:
            sent, delivered = (case.flow(f"{name}.{end}{way}") for end in ("sent", "delivered"))
            yield from rules.equal(
                f"its efficiency on sent{way}", delivered, tech.efficiency * sent
            )
            yield from rules.at_most(f"its size on sent{way}", sent, case.design.sizes[name])


def _exclusions(case: Case) -> Violations:
    """Check that no technology with ``exclusive`` runs both ways in one step."""
    for name, tech in case.study.technologies.items():
        if not (isinstance(tech, Market | Storage | Line) and tech.exclusive):
            continue
        ways = tech.main if isinstance(tech, Line) else list(tech.ports)
        if len(ways) == 2:
            both = np.minimum(*(case.design.flows[name, way] for way in ways))
            rules = case.per_step(name)
            yield from rules.at_most(f"the exclusion of {' and '.join(ways)}", both, 0)
