"""Errors that a run would raise while it builds or solves, but `check` finds without a model."""

import ast
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.study.schema.settings import TimeSettings
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Market
from hubfront.time.episodes import episodes
from hubfront.time.methods import model_time
from hubfront.time.steps import Time
from hubfront.workflow import needs


def refusals(study: Study, tables: Sequence[pd.DataFrame]) -> Iterator[InputError]:
    """Yield the study's errors. ``tables`` has each stage's series, and is empty for a network."""
    yield from _solver_errors(study)
    yield from _point_errors(study)
    yield from _extension_errors(study)
    yield from _limit_errors(study)
    # A pathway's caps are over its stages' accounts, so no stage refuses them.
    steering = [*study.objectives, *(() if study.pathway else study.caps)]
    if not (tables and (study.outages or "grid_dependence" in steering)):
        return
    for stage, table in zip(study.stages, tables, strict=True):
        time = model_time(table, study.used_series, TimeSettings(), study.samples)
        yield from _outage_errors(stage, time)
        if "grid_dependence" in steering and not _has_fixed_demand(stage, time):
            message = "name grid_dependence, but there is no demand of fixed size to divide by."
            yield InputError(
                message, ("caps" if "grid_dependence" in study.caps else "objectives",)
            )


def _outage_errors(study: Study, time: Time) -> Iterator[InputError]:
    for name, outage in study.outages.items():
        try:
            if outage.durations:
                episodes(time, study, name)
        except InputError as error:
            yield error


def _has_fixed_demand(study: Study, time: Time) -> bool:
    for tech in study.technologies.values():
        if isinstance(tech, Demand) and (tech.size.existing or not tech.is_sized):
            power = tech.flexible.daily_energy if tech.flexible else tech.profile or 0
            if (time.actual[power].max() if isinstance(power, str) else power) > 0:
                return True
    return False


def _limit_errors(study: Study) -> Iterator[InputError]:
    for name, limit in study.limits.items():
        named = [study.technologies[flow.partition(".")[0]] for flow in limit.flows or ()]
        if named and all(
            isinstance(tech, Demand)
            and not (tech.is_sized or tech.flexible or tech.shed or tech.shift)
            for tech in named
        ):
            message = "names only demands that are given, so it limits no decision."
            yield InputError(message, ("limits", name))


def _point_errors(study: Study) -> Iterator[InputError]:
    if study.front.points == "all" and len(study.objectives) > 1:
        if not _may_have_integers(study):
            message = "is all, but nothing comes in whole units, so there is no end of points."
            yield InputError(f"{message} Give a number.", ("front", "points"))
        return
    for section in ("alternatives", "sensitivity", "stress"):
        point, most = getattr(getattr(study, section), "point", None), needs.points(study)
        if isinstance(point, int) and point >= most:
            message = f"is {point}, which is none of the points 0 to {most - 1}."
            yield InputError(message, (section, "point"))


def _may_have_integers(study: Study) -> bool:
    if study.network or study.extensions or study.pathway:
        return True
    if any(asset.size.step or asset.is_all_or_nothing for asset in study.assets.values()):
        return True
    return any(
        any(getattr(tech, key, None) for key in ("switches", "part_load", "exclusive"))
        or (
            isinstance(tech, Market)
            and (tech.has_charges or (tech.sell and tech.sell.net_metering))
        )
        for tech in study.technologies.values()
    )


def _extension_errors(study: Study) -> Iterator[InputError]:
    """Yield syntax errors and missing functions. The extensions are parsed, but not run."""
    for index, extension in enumerate(study.extensions):
        try:
            tree = ast.parse(extension.file.read_bytes())
        except SyntaxError as error:
            message = f"failed at {extension.file}: SyntaxError: {error.msg} (line {error.lineno})"
            yield InputError(message, ("extensions", index))
            continue
        nodes = list(ast.walk(tree))
        names = {getattr(node, key, None) for node in nodes for key in ("name", "asname", "id")}
        if not names & {extension.function, "*", "globals", "exec"}:
            functions = [node.name for node in nodes if isinstance(node, ast.FunctionDef)]
            message = (
                f'failed at {extension.file}: There is no function "{extension.function}". '
                f"{suggest(extension.function, functions)}"
            )
            yield InputError(message, ("extensions", index))


def _solver_errors(study: Study) -> Iterator[InputError]:
    if study.solve.solver == "gurobi" and find_spec("gurobipy") is None:
        message = "is gurobi, but gurobipy is not installed. Install it, or use highs (HiGHS)."
        yield InputError(message, ("solve", "solver"))
