"""A site with PV and stores, which can grow in its steps, its technologies or its nodes.

    python benchmarks/sites.py STEPS TECHNOLOGIES NODES > site.yaml

The figures are round and made up. No two copies of a technology or a node are alike.
"""

import json
import sys
from typing import Any

_PROFILES = ("h0", "g0", "g1", "g2", "g3", "g4", "g5", "g6", "l0", "l1")


def site(steps: int = 1752, technologies: int = 1, nodes: int = 1) -> dict[str, Any]:
    """A study of a year in so many ``steps``.

    Each node has a load and a grid, and ``technologies`` kinds each of PV, battery and long store.
    The ``nodes`` lie along one line.
    """
    series: dict[str, Any] = {}
    parts: dict[str, Any] = {}
    for node in range(nodes):
        at = {"carrier": "electricity", "node": f"n{node}"}
        annual = 1e6 * (0.5 + _spread(node, 0.618))
        profile = _PROFILES[node % len(_PROFILES)]
        series[f"load_{node}"] = {"kind": "electricity_profile", "type": profile, "annual": annual}
        parts[f"load_{node}"] = {"kind": "demand", "profile": f"load_{node}", **at}
        buy = {"price": 0.15 + 0.06 * _spread(node, 0.414), "impacts": {"ghg": 0.4}}
        parts[f"grid_{node}"] = {"kind": "market", "buy": buy, **at}
        for kind in range(technologies):
            name, copy = f"{node}_{kind}", node * technologies + kind
            plane = {"tilt": 10 + 50 * _spread(copy, 0.732), "azimuth": 120 + 120 * _spread(copy)}
            series[f"sun_{name}"] = {"kind": "pv", "weather": "site", **plane}
            parts[f"pv_{name}"] = _pv(f"sun_{name}", _spread(copy, 0.236)) | at
            parts[f"battery_{name}"] = _store(250, 0.95, 4, _spread(copy, 0.303)) | at
            parts[f"store_{name}"] = _store(40, 0.7, 100, _spread(copy, 0.162)) | at
        if node:
            parts[f"line_{node}"] = _line(f"n{node - 1}", f"n{node}", _spread(node, 0.646))
    return {
        "name": "site",
        "economics": {"discount_rate": 0.06},
        "time": {"step_hours": 8760 / steps},
        "weather": {"site": {"builtin": "greensboro"}},
        "series": series,
        "technologies": parts,
        "objectives": ["cost", "ghg"],
        "front": {"points": 5},
    }


def _spread(copy: int, stride: float = 0.382) -> float:
    """A number from 0 to 1 that differs from copy to copy, and is a half for the first."""
    return (0.5 + copy * stride) % 1


def _pv(availability: str, grade: float) -> dict[str, Any]:
    """A higher ``grade`` is dearer and cleaner."""
    return {
        "kind": "source",
        "availability": availability,
        "cost": {"invest": 800 + 200 * grade, "fixed_om": 0.02},
        "lifetime": 25,
        "impacts": {"build": {"ghg": 1000 - 200 * grade}},
    }


def _store(invest: float, efficiency: float, hours: float, grade: float) -> dict[str, Any]:
    """A higher ``grade`` is dearer and loses less."""
    efficiency += (1 - efficiency) * (grade - 0.5) / 2
    return {
        "kind": "storage",
        "charge_efficiency": efficiency,
        "discharge_efficiency": efficiency,
        "hours_to_fill": hours,
        "cost": {"invest": invest * (0.9 + 0.2 * grade)},
        "lifetime": 15,
        "impacts": {"build": {"ghg": 0.4 * invest}},
    }


def _line(start: str, end: str, length: float) -> dict[str, Any]:
    return {
        "kind": "line",
        "carrier": "electricity",
        "from": start,
        "to": end,
        "efficiency": 0.99 - 0.02 * length,
        "cost": {"invest": 50 + 100 * length},
        "lifetime": 40,
        "impacts": {"build": {"ghg": 20}},
    }


if __name__ == "__main__":
    print(json.dumps(site(*map(int, sys.argv[1:])), indent=1))
