"""Small random systems that combine every block, for ``solve(technologies, series, **sections)``.

Each is feasible whatever is drawn: every carrier can be bought dearly and dumped at every node,
and no rule asks more than those can give. Each is bounded: every size has a maximum, and no sale
pays more than a purchase costs unless it is limited. The cheap supplies are the dirty ones.
"""

import numpy as np
from systems import YEAR, converter, demand, dump, market, source, storage

STEP_HOURS = 6
PER_DAY = 24 // STEP_HOURS


class Draw:
    def __init__(self, seed, integers):
        self.rng, self.integers = np.random.default_rng(seed), integers

    def number(self, low, high):
        return round(float(self.rng.uniform(low, high)), 3)

    def chance(self, probability=0.5):
        return bool(self.rng.random() < probability)

    def whole(self, probability=0.5):
        """Whether to use a block that needs an integer variable."""
        return self.chance(probability) and self.integers

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def some(self, **options):
        return {key: value for key, value in options.items() if self.chance()}

    def profile(self, low, high, length):
        return self.rng.uniform(low, high, length).round(3).tolist()

    def asset(self, most, price):
        """A size of up to ``most``, at about ``price`` per unit and year."""
        lifetime = self.pick(7, 10, 25)
        invest = round(price * lifetime * self.number(0.4, 1), 3)
        size = {"max": most, "existing": self.pick(0, 0, most / 4)}
        cost = {"invest": invest, **self.some(fixed_om=0.02, replacement=0.6)}
        if self.whole(0.25):
            size["min"] = most / 5
        if self.whole(0.25):
            size["step"] = most / 4
        if self.whole(0.4):
            form = self.pick("fixed", "curve", "scaling")
            if form == "curve":
                first = {"up_to": most / 4, "invest": cost.pop("invest"), "fixed": invest / 2}
                # The second piece continues the first, or jumps at the border.
                fixed = invest * (0.5 + most / 8) * self.pick(1, 0.8, 1.2)
                cost["curve"] = [
                    first,
                    {"up_to": 0.75 * most, "invest": invest / 2, "fixed": fixed},
                ]
            elif form == "scaling":
                law = {"reference": most / 2, "exponent": self.pick(0.7, 1.2), "pieces": 3}
                cost |= {"scaling": law, **self.some(fixed=invest / 2)}
            else:
                cost["fixed"] = invest
        impacts = self.some(build={"ghg": self.number(10, 100)})
        return {"size": size, "cost": cost, "lifetime": lifetime, "impacts": impacts}

    def running(self, most, price):
        """An asset with costs and impacts of running."""
        asset = self.asset(most, price)
        asset["cost"] |= self.some(variable=self.pick(0.004, "wear"))
        asset["impacts"] |= self.some(operation={self.pick("ghg", "nox"): self.pick(0.01, "wear")})
        return asset

    def switchable(self, most, price):
        rules = self.some(ramp_per_hour=self.number(0.02, 0.1))
        if self.whole():
            rules["min_load"] = self.number(0.3, 0.7)
            rules |= self.some(min_up_hours=self.pick(12, 15), min_down_hours=12, start_cost=0.05)
        return self.running(most, price) | ({"commitment": rules} if rules else {})

    def part_load(self, slope, most):
        # The steepest line passes through 0, so idling needs no on/off decision.
        concave = {"lines": [{"slope": slope}, {"slope": 0.7 * slope, "per_size": 0.1 * slope}]}
        if not self.whole(0.7):
            return self.pick(concave, {"lines": [{"slope": slope}], "max_load": 0.9})
        affine = {"lines": [{"slope": slope, "per_size": -0.03, "when_on": -0.02}], "min_size": 1}
        affine |= self.some(min_load=0.2, min_offset=0.1, max_load=0.95, max_offset=-0.1)
        small = {"lines": [{"slope": 0.85 * slope}], "max_size": most / 2}
        large = self.pick(affine, concave) | {"min_size": most / 2}
        return self.pick(affine, concave | {"min_load": 0.3}, [small, large])

    def storage(self, carrier):
        store = storage(carrier, **self.running(40, 8)) | self.some(
            charge_efficiency=0.93,
            discharge_efficiency=0.9,
            loss_per_hour=0.004,
            ambient_loss=self.pick(0.001, "chill"),
            hours_to_fill=self.pick(4, 16),
            power=self.asset(6, 15),
            min_level=0.1,
            max_level=0.9,
        )
        if "power" in store:
            store["power"]["size"]["existing"] = 1.5  # enough to make up the losses
        return store | {"exclusive": self.whole(0.25)}


def _series(draw):
    length = draw.pick(4, 4, 5, 6) * PER_DAY - draw.pick(0, 0, 0, 2)
    ranges = {
        "load": (1, 8),
        "other_load": (2, 10),
        "warmth": (0, 8),
        "sun": (0, 0.8),
        "wind": (0, 0.9),
        "price": (0.08, 0.3),
        "other_price": (0.1, 0.4),
        "carbon": (0.4, 0.8),
        "cop": (2, 4),
        "wear": (0.001, 0.01),
        "chill": (0, 0.002),
        "river": (0, 1.5),
        "window": (0.4, 2),
    }
    return {name: draw.profile(*ends, length) for name, ends in ranges.items()}


def _grid(draw, suppliers):
    sale = {"price": 0.03, "max": 6, **draw.some(impacts={"ghg": -0.05})}
    if draw.chance():
        sale["price_for"] = {name: draw.pick(0.01, 0.07, "wear") for name in suppliers}
    grid = market("price", sell=draw.pick(None, sale, sale), impacts={"ghg": "carbon"}, max=12)
    if draw.chance(0.4):
        grid |= draw.running(12, 30)
    return grid | {"exclusive": draw.whole(0.25)}


def _options(draw):
    """Technologies of which a system has some."""
    chp = converter({"gas": 1}, {"electricity": 0.35, "heat": 0.5}, **draw.switchable(8, 120))
    chp["rated_on"] = draw.pick("electricity", "gas", "heat")
    if draw.chance():
        blend = {"gas": {"min": 0.2}, "biogas": {"max": 0.7}}
        chp |= {"inputs": {"fuel": 1}, "mix": {"fuel": blend}}
        chp["rated_on"] = chp["rated_on"].replace("gas", "fuel")
    boiler = converter({"gas": 1, **draw.some(electricity=0.02)}, {"heat": 0.9})
    boiler |= draw.switchable(12, 20) | draw.some(rated_on="gas")
    flexible = {"daily_energy": 8, **draw.some(max_power="window", min_power=0.1)}
    cars = {"kind": "demand", "carrier": "electricity", "flexible": flexible}
    return {
        "chp": chp | draw.some(part_load=draw.part_load(0.35, 8)),
        "boiler": boiler | draw.some(part_load=draw.part_load(0.9, 12)),
        "pump": converter({"electricity": 1}, {"heat": "cop"}, **draw.switchable(8, 150)),
        "turbine": source(availability=draw.pick("wind", 0.6), **draw.switchable(8, 500)),
        "battery": draw.storage("electricity"),
        "tank": draw.storage("heat"),
        "lake": storage(size=12, inflow="river", chargeable=draw.chance(), hours_to_fill=8),
        "cars": cars | draw.pick({}, draw.asset(4, 50)),
    }


def _second_node(draw, technologies):
    for tech in technologies.values():
        tech["node"] = "town"
    line = {"kind": "line", "carrier": "electricity", "from": "farm", "to": "town"}
    line |= draw.running(8, 20) | draw.some(efficiency=0.95)
    technologies["line"] = line | {"one_way": draw.chance(0.3), "exclusive": draw.whole(0.3)}
    farm = {
        "farm_load": demand("warmth"),
        "farm_wind": source(availability="wind", size=10),
        "farm_backup": market(0.6, impacts={"ghg": 0.3}),
        "farm_dump": dump("electricity"),
    }
    technologies |= {name: tech | {"node": "farm"} for name, tech in farm.items()}


def _groups(draw, technologies):
    roof = {"pv": 2, **{name: 0.5 for name in ("turbine", "pump") if name in technologies}}
    limits = draw.some(
        roof={"sizes": roof, "max": 30},
        fuel={"flows": ["gas"], "max": 150, "per": "day"},
        carbon={"flows": {"grid.buy": "carbon"}, "max": 2 * YEAR},
        contract={"flows": ["green"], "min": 3, "per": "day"},
    )
    cars = technologies.get("cars", {})
    if "size" in cars:
        technologies["vans"] = demand(0.3, "gas", **draw.asset(4, 50))
        technologies["vans"] |= {"node": cars.get("node")}
        limits["fleet"] = {"sizes": ["cars", "vans"], "min": 3}
    return {"limits": limits} | draw.some(
        indicators={"fossil": {"flows": {"gas": 1, "grid.buy": "carbon"}}},
        caps=draw.pick({"grid_dependence": 0.6}, {"imports": 6 * YEAR}),
    )


def random_system(seed, integers):
    """Technologies, series and sections. Without ``integers``, it is a linear programme."""
    draw = Draw(seed, integers)
    series = _series(draw)
    technologies = {
        "load": demand("load"),
        "warmth": demand("warmth", "heat"),
        "pv": source(availability="sun", must_take=draw.chance(0.3), **draw.running(16, 400)),
        "gas": market(0.05, "gas", impacts={"ghg": 0.25}),
        "biogas": market(0.12, "biogas", impacts={"ghg": 0.02}, imported=False),
        "green": market(0.8, impacts={"ghg": 0.02}, imported=False),
        "district": market(0.5, "heat", impacts={"ghg": 0.02}, imported=False),
        "clean_gas": market(0.4, "gas", imported=False),
        "dump": dump("electricity"),
        "cooler": dump("heat"),
    }
    technologies |= draw.some(**_options(draw))
    suppliers = [name for name in ("pv", "chp") if name in technologies]
    technologies["grid"] = _grid(draw, suppliers)
    if draw.chance(0.35):
        _second_node(draw, technologies)
    sections = _groups(draw, technologies) | {
        "step": f"{STEP_HOURS}h",
        "objectives": ["cost", "ghg"],
        "economics": {"discount_rate": draw.pick(0, 0.05), **draw.some(project_years=20)},
    }
    if draw.chance(0.3):
        # Shorter samples keep the number of steps down.
        series = {name: values[: 3 * PER_DAY] for name, values in series.items()}
        other = {"series": {"load": "other_load", "price": "other_price"}}
        sections["samples"] = {"usual": {"weight": 3}, "hard": other}
    return technologies, series, sections


def add_duties(seed, technologies, series):
    """Give a random system outages, full-load hours, own discount rates and a net load."""
    draw = Draw([seed, 2], integers=False)  # a stream apart from that of the system
    for name in ("cop", "window"):
        series[f"{name}_or_0"] = [value * draw.chance(0.8) for value in series[name]]
    if draw.chance():
        series["load"] = [value - 3 for value in series["load"]]
    for name, tech in technologies.items():
        for asset in (tech, tech.get("power", {})):
            if "lifetime" in asset:
                asset["cost"] |= draw.some(discount_rate=draw.pick(0, 0.1))
        if tech["kind"] == "converter":
            tech |= draw.some(availability=draw.pick(0.8, "window_or_0"))
            if draw.chance():
                tech["outputs"]["heat"] = "cop_or_0" if name == "pump" else "window_or_0"
        if name in ("chp", "boiler", "pump", "turbine", "line", "lake") and draw.chance():
            least = {} if name == "lake" or tech["size"]["existing"] else draw.some(min=1000)
            tech["full_load_hours"] = {"max": 3000, **least}


def random_time(seed):
    """A ``time`` section that suits any random system."""
    draw = Draw([seed, 1], integers=False)  # a stream apart from that of the system
    method = draw.pick("full", "resample", "segments", *["typical_days"] * 4)
    if method == "full":
        return {"method": method}
    if method == "resample":
        return {"method": method, "hours": draw.pick(12, 18, 48)}
    if method == "segments":
        return {"method": method, "count": draw.pick(5, 8, 11)}
    time = {
        "method": method,
        "count": draw.pick(1, 2, 2, 3),
        "days": draw.pick(1, 1, 1, 2),
        "clustering": draw.pick("hierarchical", "k_means", "k_medoids"),
        "storage": draw.pick("independent", "linked", "hourly", "superposed"),
        **draw.some(extremes={"peak": ["load"]}),
    }
    return time if time["storage"] == "hourly" else time | draw.some(segments=draw.pick(2, 3))
