"""Ways to write a study differently that change none of its designs."""

import copy
import math
import random
from dataclasses import dataclass, field

from differential.plain import YEAR, Plain

# The plain formulation can still solve a study whose limits and prices are this much higher.
MILD = 100


@dataclass
class Disguise:
    power: float = 1
    """Factors on the numbers, as from another unit."""
    cost: float = 1
    ghg: float = 1
    loose: dict = field(default_factory=dict)
    """By the key of a max, the factor on it."""
    unserved: float = 0
    """The price of unserved energy, per kWh."""
    dear: float = 0
    """The investment in an option that is too dear, per kW."""
    dirty: float = 0
    """The emissions of those two, per kWh, which keep them from the clean end too."""
    upkeep: float = 0
    """A constant cost per year, for a unit that exists."""
    bill: dict = field(default_factory=dict)
    """Constants per year by account, for a demand that one market serves."""

    def constant(self, account):
        return self.bill.get(account, 0) + self.upkeep * (account == "cost")

    def __str__(self):
        told = [
            f"{key}×{v:g}" for key in ("power", "cost", "ghg") if (v := getattr(self, key)) != 1
        ]
        told += [f"max×{max(self.loose.values()):g}"] if self.loose else []
        amounts = {"unserved": self.unserved, "dear": self.dear, "upkeep": self.upkeep}
        amounts |= {f"bill.{account}": value for account, value in self.bill.items()}
        return " ".join(told + [f"{k}={v:g}" for k, v in amounts.items() if v]) or "undisguised"

    def on(self, study):
        study = loosened(study, self.loose)
        techs = study["technologies"]
        node = {"node": techs["homes"]["node"]} if "node" in techs["homes"] else {}
        dirty, taxed = {"ghg": self.dirty}, 1 - study["economics"].get("tax_rate", 0)

        def add(name, kind, carrier, **keys):
            techs[name] = {"kind": kind, "carrier": carrier, **node, **keys}

        if self.unserved:
            add("unserved", "market", "electricity", buy={"price": self.unserved, "impacts": dirty})
        if self.dear:
            priced = {"cost": {"invest": self.dear}, "impacts": {"operation": dirty}}
            add("reactor", "source", "electricity", lifetime=20, **priced)
        if self.upkeep:
            cost = {"invest": self.upkeep / taxed, "fixed_om": 0.1}
            size = {"existing": 10, "max": 10}
            add("ruin", "source", "electricity", availability=0, size=size, cost=cost, lifetime=50)
        if self.bill:
            rates = {
                account: self.bill.get(account, 0) / (10 * YEAR) for account in ("cost", "ghg")
            }
            add("mill", "demand", "steam", profile=10)
            add(
                "works",
                "market",
                "steam",
                buy={"price": rates.pop("cost") / taxed, "impacts": rates},
            )
        for account, cap in study.get("caps", {}).items():
            study["caps"][account] = (cap + self.constant(account)) * getattr(self, account)
        parts = {"technologies": techs, "outages": study.get("outages", {})}
        return study | self._converted(parts)

    def _converted(self, value, key=()):
        if isinstance(value, dict):
            return {name: self._converted(part, (*key, name)) for name, part in value.items()}
        if isinstance(value, list):
            return [self._converted(part, key) for part in value]
        match key[-2:]:
            case ("size", _) | ("buy" | "sell" | "net_metering", "max") | (_, "profile" | "up_to"):
                return value * self.power
            case (_, "price" | "invest" | "variable" | "start_cost" | "rebate" | "lost_load"):
                return value * self.cost / self.power
            case (_, "fixed" | "minimum" | "yearly_minimum"):
                return value * self.cost
            case (_, "ghg"):
                return value * self.ghg / self.power
        return value


def _holder(study, key):
    block = study["technologies"]
    for part in key[:-1]:
        block = block[part]
    return block


def loosened(study, factors):
    study = copy.deepcopy(study)
    for key, factor in factors.items():
        _holder(study, key)["max"] *= factor
        if key[-2] == "size":  # the end of a cost curve is a max too
            for piece in _holder(study, key[:-1])["cost"].get("curve", [])[-1:]:
                piece["up_to"] *= factor
    return study


def _landmarks(plain):
    """The optima that a study asks for."""
    first, *others = plain.study["objectives"]
    cheap = plain.least(first)
    if not others or not cheap.values:
        return [cheap]
    (second,) = others
    middle = (plain.end(first, second)[second] + plain.least(second)[second]) / 2
    return [cheap, plain.least(first, **{second: middle + 1e-4}), plain.end(second, first)]


def _is_harmless(disguise, plain):
    """Whether the optima stay as they are under a mild form of the disguise."""
    mild = Disguise(
        loose=dict.fromkeys(disguise.loose, MILD),
        unserved=min(disguise.unserved, MILD),
        dear=min(disguise.dear, 1e4 * MILD),
        dirty=disguise.dirty,
    )
    other, objectives = Plain(mild.on(plain.study)), plain.study["objectives"]
    before, after = _landmarks(plain), _landmarks(other)
    if [best.verdict for best in before] != [best.verdict for best in after]:
        return False
    pairs = [(a[objectives[0]], b[objectives[0]]) for a, b in zip(before, after, strict=True)]
    pairs += [(plain.least(name)[name], other.least(name)[name]) for name in objectives[1:]]
    return all(math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-4) for a, b in pairs)


def disguise_for(seed, plain):
    """A random mix, without those parts that would change this study's optima."""
    rng, study = random.Random(f"disguise {seed}"), plain.study

    def power_of_ten(share, *exponents, otherwise=0):
        return 10.0 ** rng.choice(exponents) if rng.random() < share else otherwise

    if rng.random() < 0.08:
        return Disguise()
    optima = [best for best in _landmarks(plain) if best.values]
    slack = [
        key
        for key in plain.limited
        if "max" in _holder(study, key)
        and all(best.used[key] < 0.7 * _holder(study, key)["max"] for best in optima)
    ]
    factor = power_of_ten(0.6, 4, 6, 6, 7, 9, 12, 16, 20)
    disguise = Disguise(
        power=power_of_ten(0.5, -6, -3, 3, 6, 9, otherwise=1),
        cost=power_of_ten(0.4, -6, -3, 2, 3, otherwise=1),
        ghg=power_of_ten(0.3, -9, -6, -3, 3, otherwise=1),
        dirty=rng.choice([2, 1e3]),
        # The costs and emissions of a study are some 1e4 a year.
        upkeep=power_of_ten(0.15, 6, 8, 9),
        bill={a: v for a in ("cost", "ghg") if (v := power_of_ten(0.12, 6, 8, 9))},
    )
    risky = {
        "loose": {key: factor for key in slack if factor and rng.random() < 0.85},
        "unserved": power_of_ten(0.35, 3, 6, 6, 9),
        "dear": power_of_ten(0.25, 7, 9, 12),
    }
    for part, value in risky.items():
        tried = Disguise(**vars(disguise) | {part: value})
        if value and _is_harmless(tried, plain):
            disguise = tried
    return disguise
