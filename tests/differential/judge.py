"""What is wrong with an answer, by the plain formulation.

Every figure is first taken back to kW, EUR and kg in one year, and rid of the disguise's constant.
So a gap counts against the part of an objective that a design can change.
"""

import math

import numpy as np

from differential.disguises import MILD, loosened
from differential.draw import STAGES, YEARS_PER_STAGE
from differential.plain import Plain

# As a share of an account's gross amount: what solvers' tolerances may add up to.
NOISE = 1e-5
# As a share of a constant: what adding it and taking it off again may lose.
_ROUNDING = 1e-12
# Points that agree this closely count as one, by docs/fronts.md.
_ALIKE = 2e-4
# In kW. Less is no flow.
_TRICKLE = 1e-3
_OPPOSITES = (("charge", "discharge"), ("buy", "sell"), ("sent", "sent_back"))


class Judge:
    def __init__(self, plain, disguise, may_beat=False):
        """If the answer ``may_beat`` the plain optimum, only its bounds and gaps are judged."""
        self.may_beat = may_beat
        self.plain, self.disguise, self.study = plain, disguise, plain.study
        self.first, *self.others = self.study["objectives"]
        self.gap, self.best = self.study["solve"]["gap"], plain.least(self.first)
        self.years = STAGES * YEARS_PER_STAGE if "pathway" in self.study else 1

    def faults(self, answer, timed_out):
        if answer.verdict == "stopped" and timed_out:
            return
        if self.may_beat and self.best.verdict == "infeasible":
            return
        if answer.verdict != self.best.verdict:
            yield f"verdict: {answer.verdict}, but the study is {self.best.verdict}"
        elif answer.verdict == "solved":
            tables = answer.tables
            yield from (f"audit: {note}" for note in tables.notes if "AUDIT" in note)
            # A solver may err and be caught. Our cuts may not, though a refutation would hide it.
            yield from (f"refuted: {name}" for name in answer.refuted & {"branching", "earlier"})
            points = [self._point(tables, number) for number in tables.front["point"]]
            for number, point in enumerate(points):
                faults = [*self._claims(point)]
                if not self.may_beat:
                    faults += self._design(point)
                    faults += self._directions(point, answer.flows[number], tables.notes)
                yield from (f"{fault} (point {number})" for fault in faults)
            yield from () if self.may_beat else self._front(points, tables.notes)

    def _bare(self, account, value):
        factor = getattr(self.disguise, account) * self.years
        return value / factor - self.disguise.constant(account)

    def _noise(self, account):
        gross = max(self.best.gross[account], 1e3)
        return NOISE * gross + _ROUNDING * self.disguise.constant(account)

    def _room(self, value):
        """How far the first objective may be above its optimum."""
        return self.gap * abs(value) + self._noise(self.first)

    def _point(self, tables, number):
        row = tables.front.iloc[number]
        totals = tables.totals[tables.totals["point"] == number].set_index("account")["value"]
        values = {name: totals[name] for name in self.study.get("caps", {})}
        values |= {name: row[name] for name in self.study["objectives"]}
        caps = {}
        for name in self.others:
            cap = tables.tradeoffs.set_index(["point", "objective"])["cap"][number, name]
            caps[name] = self._bare(name, cap if math.isfinite(cap) else row[name])
        sizes = tables.sizes[tables.sizes["point"] == number]
        stages = [stage for _, stage in sizes.groupby("year")] if "year" in sizes else [sizes]
        return {
            "values": {name: self._bare(name, value) for name, value in values.items()},
            "bound": self._bare(self.first, row["bound"]),
            "status": row["status"],
            "caps": caps,
            "has_room": any(
                cap > self._bare(n, row[n]) + self._noise(n) for n, cap in caps.items()
            ),
            "designs": [
                dict(stage.groupby("technology")["size"].sum() / self.disguise.power)
                for stage in stages
            ],
        }

    def _claims(self, point):
        value, bound = point["values"][self.first], point["bound"]
        for name, cap in [*self.study.get("caps", {}).items(), *point["caps"].items()]:
            if point["values"][name] > cap + self._noise(name):
                yield f"cap: {name} is {point['values'][name]:.8g}, above its cap of {cap:.8g}"
        true = self.plain.least(self.first, **point["caps"])[self.first]
        if not bound <= true + self._noise(self.first):
            yield f"bound: {bound:.8g} is above the optimum {true:.8g}"
        if value < self.best[self.first] - self._noise(self.first) and not self.may_beat:
            yield f"value: {value:.8g} is below the optimum {self.best[self.first]:.8g}"
        if point["status"] not in ("optimal", "feasible"):
            yield f"status: {point['status']}"
        elif point["status"] == "optimal" and value > true + self._room(value):
            yield f"optimal: {value:.8g}, but the optimum is {true:.8g}"
        elif point["status"] == "optimal" and value > bound + self._room(value):
            yield f"gap: {value:.8g} is called optimal on a bound of {bound:.8g}"

    def _priced(self, point, share=1, one_way=()):
        """The least first objective of a point's sizes, with its other values as caps.

        Those are widened by a ``share`` of the noise.
        """
        held = self.study.get("caps", {}) | {name: point["values"][name] for name in self.others}
        caps = {name: cap + share * self._noise(name) for name, cap in held.items()}
        # A given size is its own big-M, so only markets need a max that is mild.
        loose = {key: f if "size" in key else MILD for key, f in self.disguise.loose.items()}
        study = loosened(self.study, loose)
        stages = (Plain(study, self.plain.solver, sizes, one_way) for sizes in point["designs"])
        return np.mean([stage.least(self.first, **caps)[self.first] for stage in stages])

    def _design(self, point):
        """A design that does what is reported also shows that no value is below the optimum."""
        value, priced = point["values"][self.first], self._priced(point)
        if priced > value + self._noise(self.first):
            sizes = ", ".join(f"{n} {size:.6g}" for n, size in point["designs"][0].items() if size)
            truth = f"need {priced:.8g}" if priced < math.inf else "break a rule or a cap"
            yield f"design: reported at {value:.8g}, but its sizes ({sizes}) {truth}"

    def _directions(self, point, stages, notes):
        techs, power = self.study["technologies"], self.disguise.power
        flows = {name: list(_both_ways(name, stages)) for name in techs}
        both = {name: max(map(np.max, pair)) / power for name, pair in flows.items() if pair}
        # To dump the same surplus through a line in place of a store would be no plainer.
        plain = [name for name in both if both[name] < _TRICKLE]
        for name in both.keys() - plain:
            told = f"both ways: {name} has up to {both[name]:.3g} kW each way at once"
            if techs[name].get("exclusive"):
                yield f"{told}, though it is exclusive"
                continue
            reported = point["values"][self.first] + 1e-3 * self._noise(self.first)
            if self._priced(point, 1e-3, one_way=[name, *plain]) <= reported:
                yield f"{told}, which gains nothing"
            elif not any(name in note and "exclusive" in note for note in notes):
                yield f"{told}, and no note says so"

    def _front(self, points, notes):
        """Whether the ends are the true ends, and a point between them is there if one exists."""
        if any(point["status"] != "optimal" for point in points) or is_open(notes):
            return
        value, true = points[0]["values"][self.first], self.best[self.first]
        alike = _ALIKE * abs(value) * len(self.others)
        if self.others and value > true + self._room(value) + alike:
            yield f"end: the least {self.first} is {true:.8g}, not {value:.8g}"
        for name in self.others:
            high, low = points[0]["values"][name], points[-1]["values"][name]
            true = self.plain.least(name)[name]
            room = (self.gap + _ALIKE) * max(abs(true), high - true) + self._noise(name)
            if low > true + room:
                yield f"end: the least {name} is {true:.8g}, not {low:.8g}"
            # The middle point may have beaten an end that was only within the gap, and replaced it.
            elif len(points) == 2 and high - low > 4 * room and not points[0]["has_room"]:
                cap, dear = (high + low) / 2 - room, points[1]["values"][self.first]
                middle = self.plain.least(self.first, **{name: cap})[self.first]
                if middle < dear - 2 * self._room(dear):
                    yield f"hole: no point has {self.first} {middle:.8g} at {name} {cap:.8g}"


def is_open(notes):
    """Whether the notes own up to a search that did not finish."""
    return any("stopped" in note for note in notes)


def _both_ways(name, stages):
    for flows in stages:
        for technology, port in flows:
            for forth, back in _OPPOSITES:
                # In a pathway, a vintage's name starts with that of its technology.
                if technology.startswith(name) and port == forth and (technology, back) in flows:
                    yield np.minimum(flows[technology, forth], flows[technology, back])
