"""Seeded random sites, in which any block of a study may meet any other.

No two prices are equal and every flow has a cost, so that the optimum is unique.
"""

import copy
from dataclasses import dataclass, replace

import numpy as np

from invariance.horizons import ZONES, Horizon, Shape

# A pathway's first year and its stages' length.
START, STAGE = 2025, 5
# Far above any power of a site.
AMPLE = 1000


@dataclass(frozen=True)
class Site:
    data: dict
    """The study file, less the series that `shapes` give."""
    shapes: dict[str, Shape]
    horizon: Horizon

    def edited(self, **changes):
        """A copy, whose data and shapes may be changed in place."""
        return replace(self, data=copy.deepcopy(self.data), shapes=dict(self.shapes), **changes)

    @property
    def technologies(self):
        return self.data["technologies"]

    def of_kind(self, *kinds):
        return {name: tech for name, tech in self.technologies.items() if tech["kind"] in kinds}


def draw_site(seed):
    return _Draw(seed).site()


class _Draw:
    def __init__(self, seed):
        self.random, self.shapes, self.series = np.random.default_rng(seed), {}, {}
        self.is_pathway, self.has_nodes = self.chance(0.25), self.chance(0.3)
        self.has_project = not self.is_pathway and self.chance(0.3)
        self.has_integers = self.chance(0.35)
        self.wears = self.is_pathway or (self.has_project and self.chance(0.6))

    def chance(self, share):
        return self.random.random() < share

    def between(self, low, high):
        return float(f"{self.random.uniform(low, high):.4g}")

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def some(self, share, **options):
        return {key: value for key, value in options.items() if self.chance(share)}

    def path(self, low, high):
        """A number, which in a pathway may change from stage to stage."""
        if self.is_pathway and self.chance(0.4):
            return {START: self.between(low, high), START + STAGE: self.between(low, high)}
        return self.between(low, high)

    def shape(self, name, low, high, hours=range(24), can_idle=True, steady=False):
        hourly = self.random.uniform(low, high, 24) * np.isin(np.arange(24), hours)
        factors = [np.ones(n) if steady else self.random.uniform(0.7, 1, n) for n in (7, 12)]
        self.shapes[name] = Shape(hourly, *factors, can_idle)
        return name

    def site(self):
        self.techs = self._electricity()
        if self.chance(0.6):
            self.techs |= self._heat()
        if self.has_nodes:
            self._place()
        data = {"economics": self._economics(), "technologies": self.techs}
        data |= self.some(0.4, outages={"storm": self._outage()}, limits=self._limits())
        data |= self.some(0.3, reserves={"margin": self._reserve()})
        data |= self.some(0.15, objectives=["cost", "ghg"])
        if self.chance(0.2):
            dull = {"sun": self.shape("dull_sun", 0.05, 0.4, range(8, 17))}
            data["samples"] = {"bright": {"weight": self.between(1, 3)}, "dull": {"series": dull}}
        if self.is_pathway:
            data["pathway"] = {"start": START, "stages": 2, "years_per_stage": STAGE}
            data["pathway"] |= self.some(0.5, discount_rate=0.04)
        if "objectives" in data:
            data["front"] = {"points": 2}
        # One day, or the last of a month and the first of the next, which is a Saturday.
        horizon = self.pick(Horizon("2021-06-15", 1), Horizon("2021-04-30", 2, 2))
        data["series"] = self.series
        return Site(data, self.shapes, replace(horizon, zone=self.pick(*ZONES)))

    def _economics(self):
        economics = {"discount_rate": self.pick(0, 0.05)} | self.some(0.3, tax_rate=0.3)
        if self.has_project:
            economics |= {"project_years": 30, "levelise": self.wears}
            economics |= self.some(0.5, om_escalation=0.02, salvage=True)
        return economics

    def _asset(self, invest, most, ghg, can_exist=True, can_be_fixed=False):
        cost = {"invest": self.path(0.5 * invest, invest), "variable": self.between(1e-3, 4e-3)}
        cost |= self.some(0.3, fixed_om=0.02, tax_credit=0.2)
        size = self.some(0.25 * can_exist, existing=self.between(0.02, 0.1) * most)
        if self.has_integers and self.chance(0.3):
            size["max"] = most
            rule = self.pick("min", "step", "fixed")
            (cost if rule == "fixed" else size)[rule] = invest if rule == "fixed" else most / 20
        elif self.chance(0.4):
            size["max"] = most
        if can_be_fixed and self.chance(0.15):
            size = self.between(0.2, 0.4) * most
        asset = {"size": size, "cost": cost, "lifetime": self.pick(10, 15, 25)}
        asset |= self.some(0.5 * self.wears, degradation=0.01)
        return asset | {"impacts": {"build": {"ghg": self.between(0.5 * ghg, ghg)}}}

    def _electricity(self):
        def tech(kind, **keys):
            return {"kind": kind, "carrier": "electricity", **keys}

        homes = tech("demand", profile=self.shape("homes_load", 5, 25))
        homes |= self.some(
            0.25,
            shift={"hours": self.pick(2, 4), "share": 0.3, "earlier": self.chance(0.5)},
            shed={"price": self.between(0.3, 0.6), "share": 0.3},
        )
        pv = tech("source", availability=self.shape("sun", 0.1, 0.8, range(7, 18)))
        pv |= self._asset(1800, 100, 900, can_be_fixed=True)
        if isinstance(pv["size"], dict):
            pv["size"].setdefault("max", 100)  # or selling could earn without end
            if self.is_pathway and self.chance(0.2):  # some of it must close
                pv["size"]["max"] = {START: 100, START + STAGE: self.between(15, 40)}
        techs = {"homes": homes, "pv": pv, "gas_main": self._fuel(), "genset": self._genset()}
        techs["grid"] = tech("market", **self._tariff())
        if self.chance(0.25):
            price = self.shape("supplier_price", 0.2, 0.4, can_idle=False)
            buy = {"price": price, "max": self.between(3, 10), "impacts": {"ghg": 0.1}}
            techs["supplier"] = tech("market", buy=buy, **self._escalation())
        if self.chance(0.4):
            flexible = {"daily_energy": self.between(10, 40)}
            if self.chance(0.3):
                flexible["daily_energy"] = self.shape("mileage", 30, 30, can_idle=False)
            flexible["max_power"] = self.shape("parked", 8, 12, [*range(2, 8), *range(14, 22)])
            flexible |= self.some(0.6, day_starts=self.pick(0, 12))
            techs["cars"] = tech("demand", flexible=flexible)
        if self.chance(0.7):
            techs["battery"] = tech("storage", **self._store(300))
        return techs

    def _escalation(self):
        can_rise = self.has_project or self.is_pathway
        return self.some(0.6 * can_rise, escalation=self.between(0.01, 0.05))

    def _fuel(self):
        buy = {"price": self.path(0.06, 0.12), "impacts": {"ghg": 0.2}}
        return {"kind": "market", "carrier": "gas", "buy": buy, **self._escalation()}

    def _genset(self):
        switches = self.has_integers and self.chance(0.25)
        genset = {"kind": "converter", "inputs": {"gas": 1}, "rated_on": "electricity"}
        genset["outputs"] = {"electricity": self.path(0.3, 0.4)}
        genset |= self._asset(700, 100, 100, can_exist=not switches)
        if switches:
            genset["size"] = {"max": 100}
            genset["commitment"] = {"min_load": 0.3, "start_cost": 0.01}
            return genset
        genset |= self.some(0.15, commitment={"ramp_per_hour": 0.2})
        return genset | self.some(0.15, full_load_hours={"max": self.between(500, 3000)})

    def _store(self, invest):
        store = {
            key: self.path(0.88, 0.97) for key in ("charge_efficiency", "discharge_efficiency")
        }
        store |= self._asset(invest, 200, 80, can_be_fixed=True)
        store |= self.some(0.5, loss_per_hour=0.003, hours_to_fill=self.between(1, 4))
        store |= self.some(0.25, min_level=0.1, max_cycles=self.between(150, 300))
        if "min_level" in store and self.chance(0.4):
            store["min_level"] = self.shape(f"floor_{invest}", 0.2, 0.4, range(6, 10))
        if self.chance(0.3):
            store["power"] = self._asset(invest, 100, 30)
            del store["power"]["cost"]["variable"]
        return store

    def _tariff(self):
        price = self.shape("spot", 0.12, 0.45, can_idle=False)
        buy = {"price": price, "impacts": {"ghg": self.shape("grid_ghg", 0.2, 0.5, can_idle=False)}}
        if self.chance(0.4):
            buy["tiers"] = first, later = self._tiers(self.between(2000, 8000), 0.08)
            if first["price"] > later["price"]:
                first |= self.some(0.4, up_to_hours=self.between(100, 400))
        self.series["window"] = {"kind": "schedule", "periods": [{"value": 1, "hours": [8, 20]}]}
        ratchet = {"share": 0.8} | self.some(0.6, last=self.pick(3, 11))
        buy["peaks"] = self.some(
            0.25,
            monthly={"price": self.between(3, 15)} | self.some(0.5, ratchet=ratchet),
            system={"per": "year", "price": self.between(20, 100), "when": "window"},
            stepped={"tiers": self._tiers(self.between(5, 15), 12)},
        )
        bill = self.some(0.2, fixed=30, minimum=self.between(500, 2500), yearly_minimum=15_000)
        tariff = {"buy": buy, "bill": bill, **self._escalation()}
        if self.chance(0.7):
            tariff["sell"] = {"price": self.shape("export_price", 0.02, 0.05, can_idle=False)}
            rules = {"credit": self.pick(0.7, 0.95), "sizes": ["pv"]}
            rules |= self.some(0.5 * self.has_integers, max=self.between(10, 60))
            rules |= self.some(0.4, netting="month")
            special = self.pick({}, {"net_metering": rules}, {"price_for": {"pv": 0.06}})
            tariff["sell"] |= special
        return tariff

    def _tiers(self, end, most):
        prices = [self.between(0, most) for _ in range(2)]
        first, later = prices if self.has_integers else sorted(prices)
        return [{"up_to": end, "price": first}, {"price": later}]

    def _heat(self):
        def converter(taken, outputs, invest):
            tech = {"kind": "converter", "inputs": {taken: 1}, "outputs": outputs}
            return tech | {"rated_on": "heat"} | self._asset(invest, 100, 100)

        cop = self.shape("warmth", 2.5, 4.5, can_idle=False)
        techs = {
            "rooms": {"kind": "demand", "carrier": "heat", "profile": self.shape("heating", 5, 30)},
            "boiler": converter("gas", {"heat": self.path(0.85, 0.95)}, 200),
        }
        return techs | self.some(
            0.6,
            heat_pump=converter("electricity", {"heat": cop}, 900),
            chp=converter("gas", {"heat": self.path(0.45, 0.55), "electricity": 0.33}, 900),
            tank={"kind": "storage", "carrier": "heat", **self._store(30)},
        )

    def _place(self):
        """The battery, and a farm with a turbine, are at the far end of a cable."""
        wind = self.shape("breeze", 0.05, 0.6)
        far = {
            "farm": {"kind": "demand", "profile": self.shape("farm_load", 1, 6)},
            "turbine": {"kind": "source", "availability": wind, **self._asset(4000, 40, 500)},
        }
        far["turbine"]["size"].setdefault("max", 40)
        self.techs |= {name: tech | {"carrier": "electricity"} for name, tech in far.items()}
        distant = [*far, *["battery"] * self.chance(0.5)]
        for name, tech in self.techs.items():
            tech["node"] = "hill" if name in distant else "town"
        cable = {"kind": "line", "carrier": "electricity", "from": "town", "to": "hill"}
        self.techs["cable"] = cable | {"efficiency": self.path(0.93, 0.99)}
        self.techs["cable"] |= self._asset(200, 100, 20)

    def _outage(self):
        storm = {"of": ["grid"], "lost_load": self.between(3, 30), "hours": {2: 2, 6: 0.5}}
        storm["critical"] = {name: self.pick(0.4, 1) for name in ("homes", "rooms", "farm")}
        storm["critical"] = {n: share for n, share in storm["critical"].items() if n in self.techs}
        storm |= self.some(0.4, survive_hours=2, stocks={"gas_main": self.between(400, 600)})
        storm |= self.some(0.5, starts=[3, 17])
        if "battery" in self.techs:
            storm |= self.some(0.3, start_levels={"battery": self.between(3, 20)})
        return storm

    def _reserve(self):
        covers = {"homes": self.between(0.1, 0.3)} | self.some(0.5, pv=0.2)
        return {"covers": covers, "hours": self.pick(0.5, 2)}

    def _limits(self):
        sizes = {"pv": self.between(4, 6), "genset": 0.5}
        return self.some(
            0.6,
            roof={"sizes": sizes, "max": self.between(300, 450)},
            allowance={"flows": {"genset": 1}, "max": self.between(1e4, 5e4)},
            quiet={"flows": {"genset.gas": 1}, "per": "day", "max": self.between(100, 400)},
        )
