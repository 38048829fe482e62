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
# Names that no scenario may have, since its results folder would clash with these folders.
_RESERVED = (BASE, "figures", "logs", "resources")

# A set of changes: its key in the file, and the new values by dotted key.
Step = tuple[Key, dict[str, Any]]


@dataclass(frozen=True)
class Variant:
    """A study derived from the base by a list of changes."""

    name: str
    kind: str
    """One of scenario, grid, parameter, sweep, sample and stress."""
    label: str
    """Its name in the file, or that of the grid, parameter or sweep that it belongs to."""
    steps: list[Step]
    value: Any = None
    """A parameter's relative change, a sweep's value, a sample's factors, or a grid's values."""
    written_changes: dict[str, Any] = field(default_factory=dict)
    """For a scenario, all its changes as written in the file, with the inherited ones."""


def variants_of(study: Study) -> list[Variant]:
    """The variants of all scenarios, of the sensitivity analysis and of the stress test."""
    _check_count(study)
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
            found.append(
                _analysis_variant("stress", label, [(("stress", "cases", label), changes)])
            )
    return found


def _check_count(study: Study) -> None:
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
    """A scenario's variant, or for a grid, one variant for each combination of values."""
    steps, grid = _steps_of(study, name, ()), _grid(name, study.scenarios[name])
    written = {key: value for _, changes in steps for key, value in changes.items()}
    if not grid:
        yield Variant(name, "scenario", name, steps, written_changes=written)
        return
    for cell in product(*map(enumerate, grid.values())):
        values = dict(zip(grid, (value for _, value in cell), strict=True))
        member = "_".join([name, *(_name_part(*item) for item in cell)])
        member_steps = [*steps, (("scenarios", name, "grid"), values)]
        yield Variant(member, "grid", name, member_steps, values, written | values)


def _steps_of(study: Study, name: str, children: tuple[str, ...]) -> list[Step]:
    """A scenario's steps: those of its `based_on` parents, and then its own changes."""
    changes, key = study.scenarios[name], ("scenarios", name, "based_on")
    parents = changes.get("based_on", [])
    steps: list[Step] = []
    for parent in map(str, parents if isinstance(parents, list) else [parents]):
        if parent in (*children, name):
            raise InputError(f'leads round in a circle, back to "{parent}".', key)
        if parent == BASE:
            continue
        if parent not in study.scenarios:
            remedy = suggest(parent, study.scenarios)
            raise InputError(f'is "{parent}", which is not a scenario. {remedy}', key)
        if "grid" in study.scenarios[parent]:
            raise InputError(f'is "{parent}", which is a grid of many. Name a single one.', key)
        if len(children) > 50 or len(steps) > 1000:
            raise InputError("builds on too many others. The limit is 50 deep.", key)
        steps += _steps_of(study, parent, (*children, name))
    direct = {path: value for path, value in changes.items() if path not in ("based_on", "grid")}
    return [*steps, (key[:2], direct)]


def _name_part(index: int, value: Any) -> str:
    """A grid value's part of a folder name: the value if it is usable there, or else its index.

    Naming by value means that adding a value to the grid renames no other member.
    """
    if is_scaling(value):
        return "x" + _name_part(index, value["scale"])
    text = f"{value:.12g}" if type(value) in (int, float) else "none" if value is None else value
    return text if isinstance(text, str) and re.fullmatch(r"[\w.+-]{0,30}\w", text) else f"n{index}"


def _analysis_variant(kind: str, label: str, steps: list[Step], value: Any = None) -> Variant:
    """A variant of an analysis, named by a hash of its changes: editing one reruns no other."""
    digest = hashlib.sha256(repr((kind, label, [s[1] for s in steps])).encode()).hexdigest()[:8]
    words = re.sub(r"\W+", "_", label)[-40:].strip("_")
    return Variant(f"{kind}.{words}.{digest}", kind, label, steps, value)


def _sensitivity(spec: Sensitivity) -> Iterator[Variant]:
    def scaled(label: str, factor: float) -> Step:
        changes = {key: {"scale": factor} for key in spec.parameters[label]}
        return ("sensitivity", "parameters"), changes

    for label, change in product(spec.parameters, (-spec.change, spec.change)):
        yield _analysis_variant("parameter", label, [scaled(label, 1 + change)], change)
    for label, sweep in spec.sweeps.items():
        for value in sorted(set(sweep.values)):
            step = ("sensitivity", "sweeps", label), dict.fromkeys(sweep.parameter, value)
            yield _analysis_variant("sweep", label, [step], value)
    for factors in _samples(spec) if spec.global_ else ():
        yield _analysis_variant(
            "sample", "global", list(map(scaled, spec.parameters, factors)), factors
        )


def sampling_problem(spec: Sensitivity) -> dict[str, Any]:
    """The parameters and their ranges of factors, as SALib's problem dictionary."""
    given, usual = spec.global_.ranges if spec.global_ else {}, (1 - spec.change, 1 + spec.change)
    bounds = [list(given.get(label, usual)) for label in spec.parameters]
    return {"num_vars": len(bounds), "names": list(spec.parameters), "bounds": bounds}


def _samples(spec: Sensitivity) -> list[list[float]]:
    """For each sample of the global analysis, the factor on each parameter."""
    from SALib.sample import morris, sobol

    assert spec.global_ is not None
    problem, count, seed = sampling_problem(spec), spec.global_.samples, spec.global_.seed
    if spec.global_.method == "morris":
        return morris.sample(problem, count, seed=seed).round(9).tolist()
    return sobol.sample(problem, count, calc_second_order=False, seed=seed).round(9).tolist()
