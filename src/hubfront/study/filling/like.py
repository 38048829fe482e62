"""One technology's costs, lifetime and efficiency, from the catalogue and in the study's units."""

import math
import re
from typing import Any, NoReturn

from hubfront.errors import InputError, Key, blame, dotted, suggest
from hubfront.study.catalogue import Catalogue, Entry
from hubfront.study.plausible import KILOWATTS
from hubfront.study.schema import Units

Data = dict[str, Any]
# Such as EUR/kW_th or EUR/MWh: the prefix, whether it is energy, and the flow that it is of.
_UNIT = re.compile(r"EUR/([kM]W)(h?)[_ ]?([^\W_]*)[^/]*")
_EURO = re.compile(r"([kM]?)\s?(EUR|€)", re.IGNORECASE)
_HEAT = re.compile(r"heat|w(ä|ae)rme|therm|steam|dampf|chaleur|calor|热|熱", re.IGNORECASE)
# What the commonest converters take and give, for a study that does not say.
_FLOWS = {
    r"electroly": ("electricity", "hydrogen"),
    r"heat pump|resistive heater|electric boiler": ("electricity", "heat"),
    r"gas boiler": ("gas", "heat"),
    r"^(CCGT|OCGT)": ("gas", "electricity"),
    r"gas CHP|micro CHP": ("gas", "electricity", "heat"),
    r"fuel cell": ("hydrogen", "electricity"),
}


class Likeness:
    """Fills ``tech`` in, and lists what it took."""

    def __init__(self, catalogue: Catalogue, units: Units, tech: Data, key: Key) -> None:
        self._catalogue, self._units, self._tech, self._key = catalogue, units, tech, key
        self.cited: list[Data] = []

    def fill(self) -> None:
        tech = self._tech
        for inner, block in (((), tech), (("power",), tech.get("power"))):
            if not (isinstance(block, dict) and isinstance(block.get("like"), str)):
                continue
            self._inner, self._name = inner, block["like"]
            with blame(*self._key, *inner, "like"):
                entries = self._catalogue.entries()
            if "investment" not in entries.get(self._name, {}):
                priced = [name for name in entries if "investment" in entries[name]]
                mend = suggest(self._name, priced, "`hubfront catalogue WORD` lists them.")
                self._refuse(f"which the catalogue has no costs for. {mend}")
            self._entries = entries[self._name]
            self._performance()
            self._take((*inner, "lifetime"), "lifetime")
            if isinstance(cost := block.setdefault("cost", {}), dict):
                self._costs(cost)

    def _costs(self, cost: Data) -> None:
        at, entries = (*self._inner, "cost"), self._entries
        if "invest" not in cost and not cost.get("curve"):
            is_energy = self._tech.get("kind") == "storage" and not self._inner
            self._take((*at, "invest"), "investment", self._factor("investment", is_energy))
        if "FOM" in entries:
            self._take((*at, "fixed_om"), "FOM", 0.01)
        if "VOM" in entries and "variable" not in cost and not self._inner:
            self._take((*at, "variable"), "VOM", self._factor("VOM", True))

    def _performance(self) -> None:
        kind = self._tech.get("kind")
        if kind == "storage":
            self._take(("loss_per_hour",), "standing losses", 0.01)
            if entry := self._entries.get("efficiency"):
                # It is that of a round trip, but for the chargers, which have each way's.
                each = 1 if "charger" in self._name else 1 / math.sqrt(entry.value)
                self._take(("charge_efficiency",), "efficiency", each)
                self._take(("discharge_efficiency",), "efficiency", each)
        elif kind == "converter":
            self._ratios()

    def _ratios(self) -> None:
        """Of the flows that are named without a number."""
        tech, entries = self._tech, self._entries
        usual = next((own for words, own in _FLOWS.items() if re.search(words, self._name)), ())
        for side, default in (("inputs", usual[:1]), ("outputs", usual[1:])):
            given = tech.get(side, list(default))
            given = [given] if isinstance(given, str) else given
            if isinstance(given, list) and all(isinstance(name, str) for name in given):
                given = dict.fromkeys(given)
            if not (isinstance(given, dict) and given):
                raise InputError("must name carriers, such as [gas].", (*self._key, side))
            tech[side] = given
        first, *others = tech["inputs"]
        taken = tech["inputs"][first] = tech["inputs"][first] or 1
        for carrier in (c for c, ratio in tech["outputs"].items() if ratio is None):
            if others or type(taken) not in (int, float):
                break
            key, own = ("outputs", carrier), [p for p in entries if p.endswith("-input")]
            if carrier == self._heat and "efficiency-heat" in entries:
                self._take(key, "efficiency-heat", taken)
            elif carrier == self._heat and {"c_b", "efficiency"} <= entries.keys():
                self._take(key, "efficiency", taken / entries["c_b"].value)
            elif carrier == self._product and "efficiency" in entries:
                self._take(key, "efficiency", taken)
            elif carrier == self._product and len(own) == 1:
                self._take(key, own[0], taken / entries[own[0]].value ** 2)
        for side in ("inputs", "outputs"):
            for carrier in (c for c, ratio in tech[side].items() if ratio is None):
                message = f'needs a number, since the catalogue has none for "{self._name}".'
                raise InputError(message, (*self._key, side, carrier))

    @property
    def _heat(self) -> str | None:
        """The output that is a by-product of heat."""
        outputs = self._tech["outputs"]
        return next(filter(_HEAT.search, outputs), None) if len(outputs) > 1 else None

    @property
    def _product(self) -> str:
        return next(carrier for carrier in self._tech["outputs"] if carrier != self._heat)

    def _factor(self, parameter: str, is_energy: bool) -> float:
        """From the entry's unit to the study's, per unit of the rated flow."""
        unit = self._entries[parameter].unit
        found = _UNIT.fullmatch(unit.replace("kWhth", "kWth"))  # a slip in one entry
        size = self._tech.get("size")
        own = size.get("unit") if isinstance(size, dict) and parameter == "investment" else None
        wanted = self._units.energy if is_energy else self._units.power
        if not found or bool(found[2]) != is_energy or own not in (None, wanted, f"{wanted}p"):
            key = "invest" if parameter == "investment" else "variable"
            self._refuse(
                f"whose {parameter} is in {unit}, not per {own or wanted}. Give cost.{key}."
            )
        per_power = KILOWATTS[self._units.power] / KILOWATTS[found[1]]
        return self._currency() * per_power * self._per_rated(found[3])

    def _per_rated(self, suffix: str) -> float:
        tech = self._tech
        if tech.get("kind") != "converter":
            return 1
        if not suffix and (found := _UNIT.fullmatch(self._entries["investment"].unit)):
            suffix = found[3]
        first, ratios = next(iter(tech["inputs"])), tech["inputs"] | tech["outputs"]
        basis, makes_heat = self._product, re.search("heat|boiler|HOP|CHP", self._name)
        if suffix == "th" and not makes_heat:
            self._refuse("whose costs are per unit of heat, but which gives none. Give them.")
        if suffix == "th":
            basis = self._heat or basis
        if (suffix == "e" and "electroly" in self._name) or self._name.startswith("SMR"):
            basis = first
        rated = tech.get("rated_on") or next(iter(tech["outputs"]))
        if basis == rated or str(rated) not in ratios:
            return 1
        if not all(type(ratios[c]) in (int, float) and ratios[c] > 0 for c in (basis, rated)):
            self._refuse(
                f"whose costs are per unit of {basis}. Set rated_on to it, as a ratio varies."
            )
        return ratios[basis] / ratios[rated]

    def _currency(self) -> float:
        if rate := self._catalogue.exchange_rate:
            return rate
        if not (euro := _EURO.match(currency := self._units.currency)):
            self._refuse(f"which is in EUR. Give catalogue.exchange_rate, in {currency} per EUR.")
        return {"": 1, "k": 1e-3, "m": 1e-6}[euro[1].lower()]

    def _take(self, key: tuple[str, ...], parameter: str, factor: float = 1) -> None:
        block, entry = self._tech, self._entries.get(parameter)
        for part in key[:-1]:
            block = block[part]
        if entry and block.get(key[-1]) is None:
            block[key[-1]] = value = float(f"{entry.value * factor:.10g}")
            self._cite(key, value, parameter, entry)

    def _cite(self, key: tuple[str, ...], value: float, parameter: str, entry: Entry) -> None:
        is_money = entry.unit.startswith("EUR")
        self.cited.append(
            {
                "key": dotted((*self._key[1:], *key)),
                "value": value,
                "entry": f"{self._name}, {parameter}: {entry.value:.6g} {entry.unit}",
                "source": entry.source,
                "currency_year": entry.currency_year if is_money else "",
            }
        )

    def _refuse(self, why: str) -> NoReturn:
        raise InputError(f'is "{self._name}", {why}', (*self._key, *self._inner, "like"))
