"""What a commercial site adds to a random study, and its plain equations.

These studies lie within one month, which so stands for all twelve.
"""

import math

import numpy as np

MONTH = 730


def add_site(draw, study):
    """Tariffs, money, demand response, outages and reserves, each at times."""
    techs, chance, pick = study["technologies"], draw.chance, draw.pick
    grid = techs.get("grid")
    if grid:
        _tariff(draw, grid, techs)
    if chance(0.4):
        study["economics"] |= {"tax_rate": 0.3}
        if not draw.is_pathway and chance(0.6):
            study["economics"] |= {"project_years": 20}
            grid and grid.update(escalation=0.03)
        for tech in techs.values():
            if "invest" in tech.get("cost", {}):
                rebate = 0.1 * tech["cost"]["invest"]
                tech["cost"] |= draw.some(
                    0.4, tax_credit=0.3, depreciation=[0.5, 0.5], rebate=rebate
                )
    shift = {"hours": pick(1, 3), "share": pick(0.3, 1), "earlier": chance(0.6)}
    techs["homes"] |= draw.some(0.25, shift=shift, shed={"price": 0.3, "share": pick(0.2, 0.5)})
    if "battery" in techs:
        techs["battery"] |= draw.some(0.3, max_cycles=pick(100, 300))
    if "node" not in techs["homes"] and "gas" not in techs:
        if grid and chance(0.6):
            storm = {"of": ["grid"], "critical": {"homes": pick(0.3, 1)}, "starts": [2, draw.steps]}
            storm |= {"lost_load": pick(5, 50), "hours": {1: 2, 3: 0.5}}
            study["outages"] = {"storm": storm | draw.some(0.4, survive_hours=1)}
        if (holders := [n for n in ("genset", "battery") if n in techs]) and chance(0.4):
            study["reserves"] = {"margin": {"covers": {"homes": 0.2}, "by": holders}}


def _tariff(draw, grid, techs):
    def tiers(low, high, most):
        prices = [draw.between(0, most) for _ in range(3)]
        prices = sorted(prices) if draw.is_linear else prices
        return [
            {"up_to": low, "price": prices[0]},
            {"up_to": high, "price": prices[1]},
            {"price": prices[2]},
        ]

    window = [float(draw.chance(0.5)) for _ in range(draw.steps)]
    peaks = draw.some(
        0.45,
        monthly={"price": draw.between(2, 20)},
        system={"per": "year", "price": draw.between(20, 100), "when": window},
        stepped={"tiers": tiers(8, 20, 15)},
    )
    grid["buy"] |= {"peaks": peaks} | draw.some(0.4, tiers=tiers(4000, 9000, 0.1))
    grid["bill"] = draw.some(0.3, minimum=draw.between(500, 3000), yearly_minimum=20_000)
    if "pv" in techs and techs["pv"].get("node") == grid.get("node") and draw.chance(0.4):
        rules = {"credit": draw.pick(0.7, 0.95), "sizes": ["pv"]}
        if not draw.is_linear and "max" in techs["pv"]["size"]:
            rules |= draw.some(0.6, max=draw.between(10, 40))
        grid.setdefault("sell", {"price": 0})["net_metering"] = rules


class SiteEquations:
    """For `Plain`, which keeps each technology's columns in ``own``."""

    def _worth(self, rise=0):
        """Of a running cost."""
        economics = self.study["economics"]
        years = np.arange(1.0, economics.get("project_years", 1) + 1)
        worths = (1 + economics["discount_rate"]) ** -years
        return (1 - economics.get("tax_rate", 0)) * (worths @ (1 + rise) ** years) / worths.sum()

    def _capital(self, cost, lifetime):
        """The annuity, and the present cost of an investment of 1."""
        economics = self.study["economics"]
        rate, tax = (
            cost.get("discount_rate", economics["discount_rate"]),
            economics.get("tax_rate", 0),
        )
        years = economics.get("project_years", lifetime)
        present = 1 + (1 - tax) * sum((1 + rate) ** -y for y in range(lifetime, years, lifetime))
        present -= cost.get("tax_credit", 0) / (1 + rate)
        present -= sum(
            tax * s / (1 + rate) ** y for y, s in enumerate(cost.get("depreciation", []), 1)
        )
        return rate / (1 - (1 + rate) ** -years) if rate else 1 / years, present

    def _site(self):
        for name, tech in self.study["technologies"].items():
            if tech["kind"] == "market":
                self._bill(tech, self.variables[name])
        for outage in self.study.get("outages", {}).values():
            self._outage(outage)
        for reserve in self.study.get("reserves", {}).values():
            self._reserve(reserve)

    def _tiered(self, amount, tiers, most):
        """Each tier must be full before the next gets anything."""
        program, ends = self.program, [0, *(tier.get("up_to", most) for tier in tiers)]
        parts, full = program.columns(len(tiers)), program.binaries(len(tiers) - 1)
        program.total([(-1, parts), *amount], 0, 0)
        program.rows([(1, parts)], upper=np.diff(ends))
        program.rows([(1, parts[:-1]), (-np.diff(ends)[:-1], full)], lower=0)
        program.rows([(1, parts[1:]), (-np.diff(ends)[1:], full)], upper=0)
        return np.array([tier["price"] for tier in tiers]), parts

    def _bill(self, tech, variables):
        program, buy, hours = self.program, tech.get("buy", {}), MONTH / self.steps
        month = [
            (sign * hours * np.asarray(tech[way]["price"]), variables[way])
            for way, sign in (("buy", 1), ("sell", -1))
            if way in variables
        ]
        year = []
        if tiers := buy.get("tiers"):
            month.append(self._tiered([(hours, variables["buy"])], tiers, 5000 * MONTH))
        for peak in buy.get("peaks", {}).values():
            highest = program.columns()
            program.rows(
                [(np.asarray(peak.get("when", 1)), variables["buy"]), (-1, highest)], upper=0
            )
            charge = (
                self._tiered([(1, highest)], peak["tiers"], 5000)
                if "tiers" in peak
                else (peak["price"], highest)
            )
            (year if peak.get("per") == "year" else month).append(charge)
        if rules := tech.get("sell", {}).get("net_metering"):
            metered, pv, usual = (
                program.columns(self.steps),
                self.variables["pv"],
                tech["sell"]["price"],
            )
            program.rows([(1, variables["sell"]), (-1, metered)], 0, math.inf if usual else 0)
            program.rows([(1, pv["load"]), (-1, metered)], lower=0)
            program.total([(1, self._counted(tech, variables, metered)), (-1, metered)], lower=0)
            self._either(variables["buy"], variables["sell"], 5000, 5000)
            price = np.asarray(buy["price"]) + min(
                (tier["price"] for tier in tiers or ()), default=0
            )
            month.append((hours * (usual - rules["credit"] * price), metered))
            if "max" in rules:
                chosen = program.binaries()
                program.rows(
                    [(1, pv["size"]), (pv["most"], chosen)], upper=rules["max"] + pv["most"]
                )
                program.rows([(1, metered), (-rules["max"], chosen)], upper=0)
        for terms, key in ((month, "minimum"), (year, "yearly_minimum")):
            terms += [(12 * factor, columns) for factor, columns in month] * (terms is year)
            if key in tech.get("bill", {}):
                terms.append((1, program.columns()))
                program.total(terms, lower=tech["bill"][key])
        worth = self._worth(tech.get("escalation", 0))
        self.accounts["cost"] += [(worth * factor, columns) for factor, columns in year]

    def _counted(self, meter, variables, metered):
        """The purchases that are not resold, and that a store could really take.

        With stores, it also holds the ``metered`` sales to what is consumed.
        """
        techs, program = self.study["technologies"], self.program
        lines = [t for t in techs.values() if t["kind"] == "line" and t["carrier"] == "electricity"]
        arrives = math.prod(line["efficiency"] for line in lines)
        drawn, by_size, taken, lost, standing, efficiency = [], [], [], [], [], 1
        for name, tech in techs.items():
            factor, columns = (
                1 if tech.get("node") == meter.get("node") else 1 / arrives,
                self.variables[name],
            )
            if tech["kind"] == "converter" and "electricity" in tech["inputs"]:
                ratios = tech["inputs"] | tech["outputs"]
                rated = np.asarray(ratios[tech.get("rated_on", next(iter(tech["outputs"])))])
                flow = most = factor * np.asarray(ratios["electricity"]) / rated, columns["load"]
            elif tech["kind"] == "demand" and tech["carrier"] == "electricity":
                flow = most = factor, columns["served"]
            elif tech["kind"] == "storage" and tech["carrier"] == "electricity":
                flow = factor, columns["charge"]
                most = factor / tech.get("charge_efficiency", 1), columns["size"]
                lost += [flow, (-1, columns["discharge"])]
                rate = -math.log(1 - tech.get("loss_per_hour", 0))
                standing.append((rate * most[0] * self.steps, columns["size"]))
                ways = (tech.get(f"{way}_efficiency", 1) for way in ("charge", "discharge"))
                efficiency = min(efficiency, math.prod(ways))
            else:
                continue
            drawn.append(flow)
            by_size.append(most)
            taken += [flow] * (tech["kind"] != "storage")
        if lost:
            through = [(factor / efficiency, columns) for factor, columns in taken]
            for limit in ([*taken, *lost], [*through, *standing]):
                program.total([*limit, (-1, metered)], lower=0)
        counted = program.columns(self.steps)
        for limit in ([(1, variables["buy"])], drawn, by_size):
            program.rows([*limit, (-1, counted)], lower=0)
        return counted

    def _respond(self, tech, served):
        """Each step's energy goes to the steps within its hours."""
        program, profile = self.program, np.broadcast_to(tech["profile"], self.steps)
        leaving, arriving = [], []
        if shed := tech.get("shed"):
            leaving.append((1, program.columns(self.steps, upper=shed["share"] * profile)))
            self._post("cost", shed["price"], leaving[0][1])
        if shift := tech.get("shift"):
            offsets = [
                n for n in range(-shift["hours"] * shift["earlier"], shift["hours"] + 1) if n
            ]
            moves = [program.columns(self.steps) for _ in offsets]
            moved = [(1, move) for move in moves]
            arriving = [(-1, np.roll(move, n)) for move, n in zip(moves, offsets, strict=True)]
            program.rows(moved, upper=shift["share"] * profile)
            program.rows([*moved, *arriving], lower=profile - profile.max())
            leaving += moved
        program.rows([(1, served), *leaving, *arriving], profile, profile)

    def _outage(self, outage):
        program, techs = self.program, self.study["technologies"]
        worth = self._worth(techs["grid"].get("escalation", 0)) / self._worth()
        for hours, often in outage["hours"].items():
            worst = program.columns(2)
            self.accounts["cost"].append(
                (worth * often * np.array([outage["lost_load"], 1]), worst)
            )
            for start in outage["starts"]:
                at = (start - 1 + np.arange(hours)) % self.steps
                need = outage["critical"]["homes"] * np.asarray(techs["homes"]["profile"])[at]
                lost = program.columns(
                    hours, upper=need * (np.arange(hours) >= outage.get("survive_hours", 0))
                )
                supply, paid = [(1, lost)], []
                for name, tech in techs.items():
                    if name != "grid" and tech.get("carrier") == "electricity" and name != "homes":
                        supply += self._in_outage(tech, self.variables[name], at, paid)
                program.rows(supply, lower=need)
                program.total([(1, lost), (-1, worst[:1])], upper=0)
                program.total([*paid, (-1, worst[1:])], upper=0)

    def _in_outage(self, tech, variables, at, paid):
        program, given = self.program, self.program.columns(len(at))
        paid.append((tech.get("cost", {}).get("variable", 0), given))
        if tech["kind"] == "market":
            paid.append((tech["buy"]["price"], given))
        elif tech["kind"] == "source":
            available = np.broadcast_to(tech.get("availability", 1), self.steps)[at]
            program.rows([(1, given), (-available, variables["size"])], upper=0)
        else:
            charge, level = program.columns(len(at)), program.columns(len(at))
            before = np.append(variables["level"][at[0] - 1], level[:-1])
            gain = [
                (tech.get("charge_efficiency", 1), charge),
                (-1 / tech.get("discharge_efficiency", 1), given),
            ]
            program.rows([(1 - tech.get("loss_per_hour", 0), before), *gain, (-1, level)], lower=0)
            program.rows([(1, level), (-1, variables["size"])], upper=0)
            for limit in variables["limits"]:
                for flow in (charge, given):
                    program.rows([limit, (-1, flow)], lower=0)
            return [(1, given), (-1, charge)]
        return [(1, given)]

    def _reserve(self, reserve):
        program, spare = (
            self.program,
            [(-reserve["covers"]["homes"], self.variables["homes"]["served"])],
        )
        for name in reserve["by"]:
            tech, variables = self.study["technologies"][name], self.variables[name]
            if tech["kind"] == "source":
                spare += [(1, variables["size"]), (-1, variables["load"])]
                continue
            spare.append((1, held := program.columns(self.steps)))
            for limit in variables["limits"]:
                program.rows(
                    [limit, (-1, held), (-1, variables["discharge"]), (1, variables["charge"])],
                    lower=0,
                )
            needed = [
                (-1 / tech.get("discharge_efficiency", 1), held),
                (-tech.get("min_level", 0), variables["size"]),
            ]
            program.rows([(1, variables["level"]), *needed], lower=0)
        program.rows(spare, lower=0)
