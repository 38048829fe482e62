"""Small random studies in kW, EUR and kg, with loads of tens of kW and modest limits."""

import math
import random

from differential.plain import Plain
from differential.sites import add_site

STAGES, YEARS_PER_STAGE = 2, 5
SECONDS_PER_SOLVE = 20
KINDS = {
    "linear": "no integers",
    "switched": "on/off rules",
    "site": "tariffs, tax and outages",
    "long": "series that repeat for thousands of steps, under method auto",
}


def draw(seed, kind=None):
    """The ``kind`` is one of `KINDS`, or None for a mix."""
    return _Draw(seed, kind).study()


def short(value):
    return float(f"{value:.4g}")


class _Draw:
    def __init__(self, seed, kind):
        self.random = random.Random(f"study {seed}")
        self.is_reduced, self.is_pathway = self.chance(0.07), self.chance(0.06)
        self.steps = self.pick(8, 12, 12, 12, 16, 18, 18, 24, 24, 24, 36, 48)
        if self.is_reduced:
            self.steps = self.pick(24, 48)
        # A decision in every step is what makes a study slow, so few technologies get one.
        self.switches = self.pick(0, 1, 1, 2) if self.steps <= 18 else self.pick(0, 0, 1)
        self.switches *= self.steps <= 24 or self.chance(0.3)
        self.is_linear = self.chance(0.15) or kind == "linear"
        self.is_switched, self.is_site = kind == "switched", kind == "site"
        if kind == "long":  # in turn without integers, with some in the design, and with any
            self.is_reduced = self.is_pathway = False
            self.is_linear, self.is_switched, self.switches = seed % 3 == 0, seed % 3 == 2, 0
        if self.is_switched:
            self.is_linear = self.is_reduced = False
            self.steps, self.switches = self.pick(8, 12, 12), self.pick(1, 2)
        self.has_build_impacts = self.chance(0.6)

    def chance(self, share):
        return self.random.random() < share

    def pick(self, *options):
        return self.random.choice(options)

    def between(self, low, high):
        return short(self.random.uniform(low, high))

    def some(self, share, **options):
        return {key: value for key, value in options.items() if self.chance(share)}

    def switch(self, share):
        taken = not self.is_linear and self.switches > 0 and self.chance(share)
        self.switches -= taken
        return taken

    def wave(self, low, high):
        phase, period = self.between(0, 6.3), min(self.steps, 24)
        shape = [math.sin(phase + 2 * math.pi * t / period) for t in range(self.steps)]
        if self.chance(0.25):  # two levels, which make for ties and for loads below a minimum
            return [high if value > 0 else low for value in shape]
        shares = (0.5 + 0.35 * value + self.between(-0.15, 0.15) for value in shape)
        return [round(low + (high - low) * share, 3) for share in shares]

    def asset(self, invest, build, most, needs_max=False):
        """The size, cost, lifetime and impacts of something that is useful at about 20 kW."""
        invest = short(invest * self.between(0.5, 1.5))
        size = {"max": most if self.chance(0.85) else self.between(25, 60)}
        cost = {"invest": invest} | self.some(0.3, fixed_om=0.02)
        cost |= self.some(0.03, discount_rate=self.pick(0, 0.02, 0.12))
        form = "linear" if self.is_linear else self.pick("linear", "linear", "lumpy", "curve")
        if form == "lumpy":
            size |= self.some(0.4, min=self.between(5, 20), step=self.pick(4, 5, 7.5))
            cost |= self.some(0.7, fixed=short(invest * self.between(2, 20)))
        if form == "curve" and self.chance(0.5):
            bend, cheaper = self.between(5, 20), self.between(0.4, 0.9)
            # Continuous at the bend, or with a jump either way.
            rest = invest * bend * (1 - cheaper) * self.pick(1, 1, 0.7, 1.3)
            start = self.pick(0, 3 * invest)
            del cost["invest"]
            cost["curve"] = [
                {"up_to": bend, "invest": invest, "fixed": start},
                {"up_to": most, "invest": short(invest * cheaper), "fixed": short(start + rest)},
            ]
        elif self.chance(0.15) and not self.is_pathway:
            size["existing"] = size.get("step", 5)
        if form == "linear" and not needs_max and self.chance(0.4):
            del size["max"]
        asset = {"size": size, "cost": cost, "lifetime": self.pick(10, 15, 20, 25)}
        # Every stage repeats the best single year, unless two vintages can do better than one.
        if self.is_pathway and ("curve" in cost or needs_max or self.chance(0.3)):
            asset["lifetime"] = YEARS_PER_STAGE
        if self.has_build_impacts:
            asset["impacts"] = {"build": {"ghg": short(build * self.between(0.5, 1.5))}}
        return asset

    def plant(self, invest, build, switched):
        plant = self.asset(invest, build, 200, needs_max=switched)
        plant["cost"] |= self.some(0.3, variable=self.between(0.002, 0.02))
        if switched:
            plant["commitment"] = {"min_load": self.pick(0.2, 0.4, 0.5, 0.7, 1)} | self.some(
                0.35,
                min_up_hours=self.pick(2, 3, 5, 7),
                min_down_hours=self.pick(2, 3, 4),
                start_cost=self.between(0.01, 0.2),
            )
        if self.chance(0.04):
            plant["full_load_hours"] = self.pick({"min": 4000}, {"max": 3000})
        return plant

    def converter(self, inputs, outputs, invest, switched):
        converter = {"kind": "converter", "inputs": inputs, "outputs": outputs}
        converter |= self.some(0.2, rated_on=next(iter(inputs)))
        if not switched and self.chance(0.06):
            converter["availability"] = [self.pick(0, 0.5, 1, 1, 1) for _ in range(self.steps)]
        return converter | self.plant(invest, 150, switched)

    def store(self, carrier, invest):
        store = {"kind": "storage", "carrier": carrier}
        if self.chance(0.65):
            store["charge_efficiency"] = self.pick(0.8, 0.9, 0.95)
            store["discharge_efficiency"] = self.pick(0.9, 0.95, 1)
        store |= self.some(0.4, loss_per_hour=self.pick(0.005, 0.02), hours_to_fill=self.pick(2, 4))
        store |= self.some(0.1, min_level=0.2)
        if self.chance(0.2):
            store["power"] = self.asset(100, 30, 200)
        if self.switch(0.25):
            store["exclusive"] = True
        return store | self.asset(invest, invest / 3, 1000, needs_max="exclusive" in store)

    def market(self, carrier, price, ghg):
        buy = {"price": price, "impacts": {"ghg": ghg}}
        return {"kind": "market", "carrier": carrier, "buy": buy}

    def grid(self):
        negative = self.chance(0.15)
        price = self.wave(-0.08 if negative else 0.08, self.between(0.25, 0.5))
        if not negative and self.chance(0.3):
            price = self.between(0.15, 0.35)
        grid = self.market("electricity", price, self.pick(0.4, self.wave(0.1, 0.7)))
        if negative or self.chance(0.5):
            grid["buy"]["max"] = self.pick(self.between(8, 30), 150, 150)
        if self.switch(0.15):  # a feed-in price that at times is above the price of buying
            grid["buy"].setdefault("max", 150)
            sell = {"price": self.between(0.1, 0.2), "max": self.pick(10, 25, 150)}
            return grid | {"sell": sell, "exclusive": True}
        if self.chance(0.45):
            grid["sell"] = {"price": self.between(0, 0.07), "max": self.pick(10, 25, 150)}
        return grid

    def electricity(self):
        load = self.wave(self.between(2, 10), self.between(15, 40))
        techs = {"homes": {"kind": "demand", "carrier": "electricity", "profile": load}}
        if connected := self.chance(0.75):
            techs["grid"] = self.grid()
        sun = [round(max(value, 0), 2) for value in self.wave(-0.7, 1)]
        wind = [round(max(value, 0), 2) for value in self.wave(-0.2, 0.9)]
        for name, share, shape, invest in (("pv", 0.75, sun, 1100), ("wind", 0.3, wind, 2500)):
            if self.chance(share) or (name == "pv" and not connected):
                source = {"kind": "source", "carrier": "electricity", "availability": shape}
                techs[name] = source | self.some(0.2, must_take=True) | self.asset(invest, 900, 400)
        if self.chance(0.25 if connected and not self.is_switched else 0.7):
            genset = {"kind": "source", "carrier": "electricity"}
            genset |= self.plant(500, 100, self.switch(0.7))
            genset["cost"]["variable"] = self.between(0.1, 0.3)
            genset.setdefault("impacts", {})["operation"] = {"ghg": 0.7}
            techs["genset"] = genset
        if self.chance(0.6 if connected else 0.8):
            techs["battery"] = self.store("electricity", 250)
        return techs

    def heat(self):
        load = self.wave(self.between(1, 10), self.between(15, 50))
        techs = {
            "rooms": {"kind": "demand", "carrier": "heat", "profile": load},
            "gas": self.market("gas", self.between(0.04, 0.1), 0.2),
        }
        if self.chance(0.6):
            outputs = {"electricity": self.between(0.3, 0.4), "heat": self.between(0.4, 0.55)}
            techs["chp"] = self.converter({"gas": 1}, outputs, 1200, self.switch(0.7))
        if self.chance(0.7) or "chp" not in techs:
            techs["boiler"] = self.converter({"gas": 1}, {"heat": 0.9}, 150, self.switch(0.5))
        if self.chance(0.5):
            cop = {"heat": self.pick(3, self.wave(2, 4))}
            techs["heat_pump"] = self.converter({"electricity": 1}, cop, 800, self.switch(0.3))
        if self.chance(0.4):
            techs["district"] = self.market("heat", self.between(0.08, 0.2), 0.25)
            techs["district"]["buy"] |= self.some(0.5, max=self.pick(10, 150))
        if self.chance(0.5):
            techs["tank"] = self.store("heat", 30)
        if self.chance(0.2):
            techs["cooler"] = {"kind": "market", "carrier": "heat", "sell": {"price": 0}}
        return techs

    def with_farm(self, techs):
        """A second node, to which the sun or the wind may move."""
        away = self.pick("pv", "wind")
        techs = {n: t | {"node": "farm" if n == away else "town"} for n, t in techs.items()}
        barn = {"kind": "demand", "carrier": "electricity", "profile": self.wave(1, 8)}
        line = {"kind": "line", "carrier": "electricity", "from": "town", "to": "farm"}
        line["efficiency"] = self.pick(0.9, 0.97, 1)
        if self.switch(0.3):
            line["exclusive"] = True
        line |= self.asset(150, 20, 300, needs_max="exclusive" in line)
        return techs | {"barn": barn | {"node": "farm"}, "cable": line}

    def study(self):
        techs = self.electricity()
        if self.chance(0.5) or (self.is_switched and self.switches):
            techs |= self.heat()
        if self.chance(0.03):  # it buys cheap and sells dear, without limit
            techs["trader"] = self.market("electricity", 0.2, 0.4)
            techs["trader"]["sell"] = {"price": self.wave(0, 0.3)}
        if self.chance(0.2):
            techs = self.with_farm(techs)
        gap = self.pick(1e-4, 1e-3, 1e-3, 1e-3, 1e-2)
        study = {
            "economics": {"discount_rate": self.pick(0, 0.03, 0.07)},
            "technologies": techs,
            "objectives": ["cost"],
            "solve": {"gap": gap, "certify": True, "time_limit": SECONDS_PER_SOLVE},
        }
        if self.is_reduced:
            storage = self.pick("linked", "superposed", "independent")
            study["time"] = self.pick(
                {"method": "resample", "hours": 4},
                {"method": "segments", "count": 6},
                {"method": "typical_days", "count": 1, "storage": storage},
            )
        if self.is_pathway:
            study["pathway"] = {"start": 2030, "stages": STAGES, "years_per_stage": YEARS_PER_STAGE}
        if self.is_site:
            add_site(self, study)
        emits = self.has_build_impacts or {"grid", "genset", "gas"} & techs.keys()
        return study | self.question(study) if emits else study

    def question(self, study):
        """The objectives and caps. A cap is set by the ends of the front, so that it matters."""
        kind = self.pick("cost", "cost", "cap", "cap", "budget", "front", "front", "front")
        if kind == "front" and not self.is_pathway:
            return {"objectives": ["cost", "ghg"], "front": {"points": 3}}
        first, capped = ("ghg", "cost") if kind == "budget" else ("cost", "ghg")
        plain = Plain(study)
        if kind == "cost" or not plain.least("cost").values:
            return {}
        low, high = plain.least(capped)[capped], plain.end(first, capped)[capped]
        span = max(high - low, 0.05 * abs(low), 100)
        share = -0.1 if self.chance(0.12) else self.between(0.1, 0.9)
        return {"objectives": [first], "caps": {capped: short(low + share * span)}}
