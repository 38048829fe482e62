"""All variants that a study file asks for, each as the changes that make it."""

import hashlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from hubfront.errors import InputError, Key, suggest
from hubfront.study.loading.changes import is_scaling
from hubfront.study.schema.analysis import Sensitivity
from hubfront.study.schema.study import Study

BASE = "base"
MOST_VARIANTS = 10_000
# By section, the kinds of variant that it makes.
ANALYSES = {"sensitivity": ("parameter", "sweep", "sample"), "stress": ("stress",)}
# A scenario's results go in a folder of its name, beside these.
_RESERVED = (BASE, "figures", "logs", "resources")

# The key of some changes in the file, and those changes.
Step = tuple[Key, dict[str, Any]]


@dataclass(frozen=True)
class Variant:
    name: str
    kind: str
    """scenario, grid, parameter, sweep, sample or stress."""
    label: str
    """The name that the file gives it, or gives the grid, parameter or sweep that it is of."""
    steps: list[Step]
    value: Any = None
    """What it stands at: a change, a sweep's value, a sample's factors, or a grid's values."""
    told: dict[str, Any] = field(default_factory=dict)
    """For a scenario, all its changes, as they are written."""


def variants_of(study: Study) -> list[Variant]:
    _limit(study)
    found = [variant for name in study.scenarios for variant in _scenario(study, name)]
    taken = set(_RESERVED)
    for variant in found:
        if variant.name.casefold() in taken:
            message = f'makes a scenario "{variant.name}", but that name is taken. Rename it.'
            raise InputError(message, ("scenarios", variant.label))
        taken.add(variant.name.casefold())
    if study.sensitivity:
        found += _sensitivity(study.sensitivity)
    if study.stress:
        unchanged: dict[str, Any] = {"as designed": {}}
        for label, changes in (unchanged | study.stress.cases).items():
            found.append(_unlisted("stress", label, [(("stress", "cases", label), changes)]))
    return found


def _limit(study: Study) -> None:
    counts: dict[Key, int] = {}
    for name, changes in study.scenarios.items():
        counts["scenarios", name] = math.prod(map(len, _grid(name, changes).values()))
    if (spec := study.sensitivity) is not None:
        samples = spec.global_.samples * (len(spec.parameters) + 2) if spec.global_ else 0
        counts["sensitivity",] = samples + sum(len(s.values) for s in spec.sweeps.values())
    if (total := sum(counts.values())) > MOST_VARIANTS:
        message = (
            f"brings the variants to {total:,}, and the limit is {MOST_VARIANTS:,}. Take fewer."
        )
        raise InputError(message, max(counts, key=lambda key: counts[key]))


def _grid(name: str, changes: dict[str, Any]) -> dict[str, list[Any]]:
    grid = changes.get("grid", {})
    if not isinstance(grid, dict) or not all(isinstance(v, list) and v for v in grid.values()):
        raise InputError("must give a list of values for each key.", ("scenarios", name, "grid"))
    return grid


def _scenario(study: Study, name: str) -> Iterator[Variant]:
    steps, grid = _inherited(study, name, ()), _grid(name, study.scenarios[name])
    told = {key: value for _, changes in steps for key, value in changes.items()}
    if not grid:
        yield Variant(name, "scenario", name, steps, told=told)
        return
    for cell in product(*map(enumerate, grid.values())):
        values = dict(zip(grid, (value for _, value in cell), strict=True))
        member = "_".join([name, *(_word(*item) for item in cell)])
        own = [*steps, (("scenarios", name, "grid"), values)]
        yield Variant(member, "grid", name, own, values, told | values)


def _inherited(study: Study, name: str, children: tuple[str, ...]) -> list[Step]:
    changes, key = study.scenarios[name], ("scenarios", name, "based_on")
    parents = changes.get("based_on", [])
    steps: list[Step] = []
    for parent in map(str, parents if isinstance(parents, list) else [parents]):
        if parent in (*children, name):
            raise InputError(f'leads round in a circle, back to "{parent}".', key)
        if parent == BASE:
            continue
        if parent not in study.scenarios:
            mend = suggest(parent, study.scenarios)
            raise InputError(f'is "{parent}", which is not a scenario. {mend}', key)
        if "grid" in study.scenarios[parent]:
            raise InputError(f'is "{parent}", which is a grid of many. Name a single one.', key)
        if len(children) > 50 or len(steps) > 1000:
            raise InputError("builds on too many others. The limit is 50 deep.", key)
        steps += _inherited(study, parent, (*children, name))
    own = {path: value for path, value in changes.items() if path not in ("based_on", "grid")}
    return [*steps, (key[:2], own)]


def _word(index: int, value: Any) -> str:
    """By its value where that can name a folder, so that adding a value renames no other."""
    if is_scaling(value):
        return "x" + _word(index, value["scale"])
    text = f"{value:.12g}" if type(value) in (int, float) else "none" if value is None else value
    return text if isinstance(text, str) and re.fullmatch(r"[\w.+-]{0,30}\w", text) else f"n{index}"


def _unlisted(kind: str, label: str, steps: list[Step], value: Any = None) -> Variant:
    """Named by what it changes, so that editing one leaves the others solved."""
    digest = hashlib.sha256(repr((kind, label, [s[1] for s in steps])).encode()).hexdigest()[:8]
    words = re.sub(r"\W+", "_", label)[-40:].strip("_")
    return Variant(f"{kind}.{words}.{digest}", kind, label, steps, value)


def _sensitivity(spec: Sensitivity) -> Iterator[Variant]:
    def scaled(label: str, factor: float) -> Step:
        changes = {key: {"scale": factor} for key in spec.parameters[label]}
        return ("sensitivity", "parameters"), changes

    for label, change in product(spec.parameters, (-spec.change, spec.change)):
        yield _unlisted("parameter", label, [scaled(label, 1 + change)], change)
    for label, sweep in spec.sweeps.items():
        for value in sorted(set(sweep.values)):
            step = ("sensitivity", "sweeps", label), dict.fromkeys(sweep.parameter, value)
            yield _unlisted("sweep", label, [step], value)
    for factors in _samples(spec) if spec.global_ else ():
        yield _unlisted("sample", "global", list(map(scaled, spec.parameters, factors)), factors)


def sampling_problem(spec: Sensitivity) -> dict[str, Any]:
    """As SALib takes it."""
    given, usual = spec.global_.ranges if spec.global_ else {}, (1 - spec.change, 1 + spec.change)
    bounds = [list(given.get(label, usual)) for label in spec.parameters]
    return {"num_vars": len(bounds), "names": list(spec.parameters), "bounds": bounds}


def _samples(spec: Sensitivity) -> list[list[float]]:
    from SALib.sample import morris, sobol

    assert spec.global_ is not None
    problem, count, seed = sampling_problem(spec), spec.global_.samples, spec.global_.seed
    if spec.global_.method == "morris":
        return morris.sample(problem, count, seed=seed).round(9).tolist()
    return sobol.sample(problem, count, calc_second_order=False, seed=seed).round(9).tolist()
