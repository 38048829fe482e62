"""Ways to write the same site otherwise. Each gives a new site, and changes no argument."""

import copy
from dataclasses import replace

from invariance.horizons import ZONES, Shape
from invariance.sites import AMPLE, STAGE, START

# Lists whose order means something.
_SEQUENCES = ("objectives", "tiers", "hours", "periods")
HALVES = ("_a", "_b")


def reordered(site, random):
    """With every mapping, and every list of names, in another order."""

    def shuffled(node, key=None):
        if isinstance(node, dict):
            keys = list(node)
            return {
                keys[n]: shuffled(node[keys[n]], keys[n]) for n in random.permutation(len(keys))
            }
        if isinstance(node, list):
            order = range(len(node)) if key in _SEQUENCES else random.permutation(len(node))
            return [shuffled(node[n]) for n in order]
        return node

    return replace(site, data=shuffled(site.data), shapes=shuffled(site.shapes))


def new_names(site, random):
    """For each technology, carrier, node, series, limit and so on, a name that says nothing."""
    old = {*site.shapes, "electricity", "heat", "gas", "town", "hill"}
    for section in ("technologies", "series", "limits", "outages", "reserves", "samples"):
        old |= {*site.data.get(section, ())}
    return {name: f"n{number:02}" for number, name in enumerate(random.permutation(sorted(old)))}


def renamed(site, names):
    def rename(node):
        if isinstance(node, dict):
            return {rename(key): rename(value) for key, value in node.items()}
        if isinstance(node, list):
            return [rename(item) for item in node]
        if isinstance(node, str):
            return ".".join(names.get(part, part) for part in node.split("."))
        return node

    return replace(site, data=rename(site.data), shapes=rename(site.shapes))


def in_another_zone(site, random):
    zone = str(random.choice([zone for zone in ZONES if zone != site.horizon.zone]))
    return replace(site, horizon=replace(site.horizon, zone=zone))


def with_slack_limits(site, tables, random):
    """With limits on sizes, powers, energies and totals that the answer keeps clear of."""
    site = site.edited()
    sizes = tables.sizes.groupby("technology")["size"].max()
    for name, tech in site.technologies.items():
        if "size" in tech and "max" not in _range_of(tech) and random.random() < 0.6:
            tech["size"]["max"] = float(random.choice([1.5, 1e4]) * (sizes.get(name, 0) + 10))
        for way in {"buy", "sell"} & tech.keys():
            if random.random() < 0.5:
                tech[way].setdefault("max", AMPLE)
    site.data["limits"] = site.data.get("limits", {}) | {
        "land": {"sizes": ["pv", "genset"], "max": 2 * sizes.sum() + 10},
        "quota": {"flows": ["grid"], "max": AMPLE * 8760},
    }
    site.data["caps"] = {"imports": 10 * AMPLE * 8760}
    return site


def _range_of(asset):
    size = asset.get("size", {})
    return size if isinstance(size, dict) else {"existing": size, "max": size}


def split(site, random):
    """With some technologies as two halves, named with `HALVES`."""
    site = site.edited()
    for name in [name for name, tech in site.technologies.items() if _is_divisible(tech)]:
        if random.random() < 0.6:
            _split(site, name)
    return site


def _is_divisible(tech):
    """Not so what is built or switched as a whole, or is billed as one meter."""
    assets = [tech, tech.get("power", {})]
    lumps = any({"min", "step"} & {*_range_of(a)} or "fixed" in a.get("cost", ()) for a in assets)
    switches = "min_load" in tech.get("commitment", ())
    return not (lumps or switches or "bill" in tech)


def _split(site, name):
    def halve(block, *keys):
        for key in {*keys} & block.keys():
            if isinstance(value := block[key], str):
                site.shapes[f"half_{value}"] = site.shapes[value].times(0.5)
                block[key] = f"half_{value}"
            elif isinstance(value, dict):
                block[key] = {year: number / 2 for year, number in value.items()}
            else:
                block[key] = value / 2

    half = site.technologies.pop(name)
    halve(half, "profile")
    halve(half.get("flexible", {}), "daily_energy", "max_power")
    halve(half.get("buy", {}), "max")
    for asset in (half, half.get("power", {})):
        if isinstance(asset.get("size"), float):
            halve(asset, "size")
        else:
            halve(asset.get("size", {}), "existing", "max")
    for outage in site.data.get("outages", {}).values():
        for key in ("stocks", "start_levels"):
            halve(outage.get(key, {}), name)

    def both(label):
        technology, dot, flow = str(label).partition(".")
        return [name + end + dot + flow for end in HALVES] if technology == name else [label]

    def doubled(node):
        if isinstance(node, dict):
            return {new: doubled(value) for key, value in node.items() for new in both(key)}
        if isinstance(node, list):
            return [new for item in node for new in both(doubled(item))]
        return node

    site.data.update(doubled(site.data))
    site.technologies.update({name + end: copy.deepcopy(half) for end in HALVES})


def as_pathway(site, stages):
    """Of equal stages, which end before any lifetime does."""
    site = site.edited()
    site.data["pathway"] = {"start": START, "stages": stages, "years_per_stage": STAGE}
    return site


def with_distinct_vintages(site):
    """With the second stage's units a billionth less efficient, so that none can be pooled."""
    site = site.edited()

    def nudge(block, key):
        if isinstance(value := block[key], float):
            block[key] = {START: value, START + STAGE: value * (1 - 1e-9)}

    for tech in site.technologies.values():
        for key in {"charge_efficiency", "efficiency"} & tech.keys():
            nudge(tech, key)
        for carrier in tech.get("outputs", ()):
            nudge(tech["outputs"], carrier)
        if "lifetime" in tech:
            tech.setdefault("degradation", 1e-10)
    return site


def on_horizon(site, horizon):
    """On more days, and so without the decisions in each step that would make those slow."""
    site = site.edited(horizon=horizon)
    site.data.pop("objectives", None)
    site.data.pop("front", None)
    for tech in site.technologies.values():
        tech.pop("commitment", None)
        if "net_metering" in tech.get("sell", ()):
            del tech["sell"]["price"]
            tech["bill"].pop("minimum", None)
    return site


def idle_at_midnight(site):
    """With nothing that runs, or that counts hours, across the hour that a clock change moves."""
    site = site.edited()
    site.data.pop("outages", None)
    flat = site.shapes["sun"].hourly * 0 + 1
    site.shapes["awake"] = awake = Shape(flat, flat[:7], flat[:12])
    for name, tech in site.technologies.items():
        tech.pop("shift", None)
        tech.pop("loss_per_hour", None)
        if tech["kind"] == "converter":
            tech["availability"] = "awake"
        for way in {"buy", "sell"} & tech.keys():
            site.shapes[f"{name}_{way}"] = awake.times(tech[way].get("max", AMPLE))
            tech[way]["max"] = f"{name}_{way}"
    return site


def in_whole_days(site):
    """Without what needs steps shorter than a day, or goes by the horizon's start."""
    site = site.edited()
    for tech in site.technologies.values():
        tech.pop("shift", None)
        tech.get("flexible", {}).pop("day_starts", None)
        tech.get("buy", {}).get("peaks", {}).get("system", {}).pop("when", None)
    for outage in site.data.get("outages", {}).values():
        outage.update(hours={24: 1}, survive_hours=0, starts="all")
    return site
