"""The equations of docs/model.md for hourly steps, written out with no regard for speed.

This shares no code with the product. Its big-Ms are the study's own limits, so it is only for
studies in kW and EUR whose limits are modest. It solves one year, also of a pathway.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from differential.programs import Program, gurobi
from differential.sites import SiteEquations

YEAR = 8760
# A balance holds to this share of its flows. So a size may be off by that of itself and of a peak.
SIZE_NOISE, PEAK = 1e-6, 50
# Far above any flow in these studies, to part directions that have no limit of their own.
_ANY_POWER = 1e5


def opinions():
    """The solvers that can serve. Gurobi goes first, since the product mostly uses the other."""
    return ["gurobi", "highs"] if gurobi() else ["highs"]


def steps_of(study):
    return len(study["technologies"]["homes"]["profile"])


@dataclass
class Optimum:
    verdict: str
    values: dict | None = None
    gross: dict | None = None
    """Each account with its earnings counted as spending: the scale of its rounding errors."""
    used: dict | None = None
    """By the key of each size's or market's max, how much of it is taken."""

    def __getitem__(self, account):
        return self.values[account] if self.values else math.inf


class Plain(SiteEquations):
    """With ``sizes``, of that design. The technologies in ``one_way`` are made exclusive."""

    def __init__(self, study, solver=None, sizes=None, one_way=()):
        self.study, self.solver, self.sizes = study, solver or opinions()[0], sizes
        self.steps = steps_of(study)
        self.weight = YEAR / self.steps
        self.program, self.known, self.limited = Program(), [], {}
        self.one = self.program.columns(lower=1, upper=1)
        self.balances, self.accounts = defaultdict(list), {"cost": [], "ghg": []}
        self.variables = defaultdict(dict)
        for name, tech in study["technologies"].items():
            spec = tech | {"exclusive": True} if name in one_way else tech
            getattr(self, f"_{tech['kind']}")(name, spec)
        self._site()
        for terms in self.balances.values():
            self.program.rows(terms, 0, 0)
        self.vectors = {name: self.program.vector(terms) for name, terms in self.accounts.items()}

    def least(self, account, **caps):
        """Under the study's caps, or those given in their place."""
        caps = dict.fromkeys(self.vectors, math.inf) | self.study.get("caps", {}) | caps
        for known_name, looser, best in self.known:
            met = best.values and all(best[n] <= caps[n] or caps[n] == looser[n] for n in caps)
            if known_name == account and met and all(caps[n] <= looser[n] for n in caps):
                return best
        rows = [(self.vectors[name], cap) for name, cap in caps.items() if cap < math.inf]
        x = self.program.minimise(self.vectors[account], rows, self.solver)
        if isinstance(x, str):
            return Optimum(x)
        best = Optimum(
            "solved",
            {name: float(vector @ x) for name, vector in self.vectors.items()},
            {name: float(abs(vector) @ abs(x)) for name, vector in self.vectors.items()},
            {key: x[columns].max() for key, columns in self.limited.items()},
        )
        self.known.append((account, caps, best))
        return best

    def end(self, first, second):
        """The least ``second`` among the designs of least ``first``."""
        best = self.least(first)
        if not best.values:
            return best
        return self.least(second, **{first: best[first] + 1e-8 * (best.gross[first] + 1e3)})

    def _flow(self, tech, sign, upper=math.inf):
        flow = self.program.columns(self.steps, upper=upper)
        self.balances[tech["carrier"], tech.get("node")].append((sign, flow))
        return flow

    def _post(self, account, rate, flow):
        worth = self._worth() if account == "cost" else 1
        self.accounts[account].append((worth * self.weight * np.asarray(rate), flow))

    def _running(self, tech, flow):
        self._post("cost", tech.get("cost", {}).get("variable", 0), flow)
        self._post("ghg", tech.get("impacts", {}).get("operation", {}).get("ghg", 0), flow)

    def _either(self, forth, back, most_forth, most_back):
        way = self.program.binaries(self.steps)
        most_forth, most_back = (m if m < math.inf else _ANY_POWER for m in (most_forth, most_back))
        self.program.rows([(1, forth), (-most_forth, way)], upper=0)
        self.program.rows([(1, back), (most_back, way)], upper=most_back)

    def _size(self, name, asset):
        """The column of a size, and the most that it can be."""
        program, rules, cost = self.program, asset.get("size", {}), asset.get("cost", {})
        existing, curve = rules.get("existing", 0), cost.get("curve", [])
        least, most = existing, rules.get("max", math.inf)
        if curve:
            most = min(most, existing + curve[-1]["up_to"])
        if self.sizes is not None:
            given = self.sizes.get(name, 0)
            least = max(least, given - SIZE_NOISE * (given + PEAK))
            most = min(most, given + SIZE_NOISE * (given + PEAK))
        size, added, room = program.columns(), program.columns(), most - existing
        program.rows([(1, size)], lower=least)
        program.rows([(1, size)], upper=most)
        program.rows([(1, size), (-1, added)], existing, existing)
        self.limited[(*name.split("."), "size", "max")] = size
        if "step" in rules:
            program.rows([(1, added), (-rules["step"], program.columns(whole=True))], 0, 0)
        investment = [(cost.get("invest", 0), added)]
        if "min" in rules or "fixed" in cost:
            built = program.binaries()
            program.rows([(1, added), (-room, built)], upper=0)
            program.rows([(1, added), (-rules.get("min", 0), built)], lower=0)
            investment.append((cost.get("fixed", 0), built))
        if curve:
            ends = np.array([0] + [piece["up_to"] for piece in curve])
            parts, chosen = program.columns(len(curve)), program.binaries(len(curve))
            program.rows([(1, parts), (-ends[:-1], chosen)], lower=0)
            program.rows([(1, parts), (-np.minimum(ends[1:], room), chosen)], upper=0)
            program.total([(1, chosen)], upper=1)
            program.total([(1, parts), (-1, added)], 0, 0)
            for key, columns in (("invest", parts), ("fixed", chosen)):
                investment.append((np.array([piece[key] for piece in curve]), columns))
        years, upkeep = asset["lifetime"], self._worth() * cost.get("fixed_om", 0)
        annuity, present = self._capital(cost, years)
        self.accounts["cost"] += [((annuity * present + upkeep) * p, x) for p, x in investment]
        self.accounts["cost"].append((-annuity * cost.get("rebate", 0), added))
        self.variables[name] |= {"size": size, "most": most}
        if existing:
            worth = cost.get("fixed", 0) + cost["invest"] * existing
            self.accounts["cost"].append((upkeep * worth, self.one))
        build = asset.get("impacts", {}).get("build", {}).get("ghg", 0)
        self.accounts["ghg"].append((build / years, added))
        return size, most

    def _online(self, tech, size, most, load):
        if not (rules := tech.get("commitment")):
            return size
        program = self.program
        online, started, stopped = (program.columns(self.steps) for _ in range(3))
        program.rows([(1, online), (-1, size)], upper=0)
        if step := tech["size"].get("step"):
            program.rows([(1, online), (-step, program.columns(self.steps, whole=True))], 0, 0)
        else:
            on = program.binaries(self.steps)
            program.rows([(1, online), (-most, on)], upper=0)
            program.rows([(1, size), (-1, online), (most, on)], upper=most)
        program.rows([(1, load), (-rules["min_load"], online)], lower=0)
        program.rows([(1, load), (-1, online)], upper=0)
        program.rows([(1, online), (-1, np.roll(online, 1)), (-1, started), (1, stopped)], 0, 0)
        if hours := rules.get("min_up_hours"):
            recent = [(1, np.roll(started, ago)) for ago in range(hours)]
            program.rows([*recent, (-1, online)], upper=0)
        if hours := rules.get("min_down_hours"):
            recent = [(1, np.roll(stopped, ago)) for ago in range(hours)]
            program.rows([*recent, (1, online), (-1, size)], upper=0)
        self._post("cost", rules.get("start_cost", 0), started)
        return online

    def _plant(self, name, tech, load):
        """What a source and a converter have in common."""
        size, most = self._size(name, tech)
        self.variables[name]["load"] = load
        online = self._online(tech, size, most, load)
        spare = [(np.asarray(tech.get("availability", 1)), online), (-1, load)]
        self.program.rows(spare, 0, 0 if tech.get("must_take") else math.inf)
        for end, hours in tech.get("full_load_hours", {}).items():
            sign = 1 if end == "min" else -1
            self.program.total([(sign / self.steps, load), (-sign * hours / YEAR, size)], lower=0)
        self._running(tech, load)

    def _demand(self, name, tech):
        self.variables[name]["served"] = self._flow(tech, -1)
        self._respond(tech, self.variables[name]["served"])

    def _market(self, name, tech):
        flows, limits = [], []
        for way, sign in (("buy", 1), ("sell", -1)):
            if trade := tech.get(way):
                limits.append(trade.get("max", math.inf))
                flows.append(flow := self._flow(tech, sign, limits[-1]))
                self.limited[name, way, "max"] = self.variables[name][way] = flow
                self._post("ghg", trade.get("impacts", {}).get("ghg", 0), flow)
        if tech.get("exclusive"):
            self._either(*flows, *limits)

    def _source(self, name, tech):
        self._plant(name, tech, self._flow(tech, 1))

    def _converter(self, name, tech):
        rated = self.program.columns(self.steps)
        ratios = tech["inputs"] | tech["outputs"]
        rated_ratio = np.asarray(ratios[tech.get("rated_on", next(iter(tech["outputs"])))])
        for carrier, ratio in ratios.items():
            share = (1 if carrier in tech["outputs"] else -1) * np.asarray(ratio) / rated_ratio
            self.balances[carrier, tech.get("node")].append((share, rated))
        self._plant(name, tech, rated)

    def _storage(self, name, tech):
        program, (size, most) = self.program, self._size(name, tech)
        charge, discharge = self._flow(tech, -1), self._flow(tech, 1)
        level, kept = program.columns(self.steps), 1 - tech.get("loss_per_hour", 0)
        into, out_of = tech.get("charge_efficiency", 1), tech.get("discharge_efficiency", 1)
        gain = [(into, charge), (-1 / out_of, discharge)]
        program.rows([(kept, np.roll(level, 1)), *gain, (-1, level)], 0, 0)
        program.rows([(1, level), (-1, size)], upper=0)
        if "min_level" in tech:
            program.rows([(1, level), (-tech["min_level"], size)], lower=0)
        limits = [(1 / tech["hours_to_fill"], size)] if "hours_to_fill" in tech else []
        if "power" in tech:
            limits.append((1, self._size(f"{name}.power", tech["power"])[0]))
        for limit in limits:
            for flow in (charge, discharge):
                program.rows([limit, (-1, flow)], lower=0)
        self.variables[name] |= {
            "charge": charge,
            "discharge": discharge,
            "level": level,
            "limits": limits,
        }
        if cycles := tech.get("max_cycles"):
            usable = cycles * (1 - tech.get("min_level", 0)) / YEAR
            program.total([(1 / out_of / self.steps, discharge), (-usable, size)], upper=0)
        if tech.get("exclusive"):  # going one way, an hour can at most fill or empty it
            self._either(charge, discharge, most / into, most)
        self._running(tech, discharge)

    def _line(self, name, tech):
        (size, most), ways = self._size(name, tech), []
        for start, end in ((tech["from"], tech["to"]), (tech["to"], tech["from"])):
            ways.append(sent := self._flow(tech | {"node": start}, -1))
            self.balances[tech["carrier"], end].append((tech["efficiency"], sent))
            self.program.rows([(1, sent), (-1, size)], upper=0)
            self._running(tech, sent)
        if tech.get("exclusive"):
            self._either(*ways, most, most)
