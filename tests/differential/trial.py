"""One seed: draw a study, disguise it, solve it by every method, and judge each answer."""

import time
import traceback
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from product import solver_of

from differential.disguises import Disguise, disguise_for
from differential.draw import SECONDS_PER_SOLVE, draw
from differential.judge import Judge, is_open
from differential.plain import Plain, opinions, steps_of
from differential.programs import gurobi

# On studies this small, `auto` is `direct`. With any integers, `staircase` is the tree.
METHODS = ("direct", "decomposition", "staircase")


@dataclass
class Outcome:
    method: str
    faults: list
    verdict: str = "crashed"
    statuses: list = field(default_factory=list)
    is_open: bool = False
    """Whether it said that it stopped short."""
    seconds: float = 0
    strategy: object = None


def _mapped(value, change, key=()):
    """The nested ``value``, with each series replaced by ``change`` of it and its key."""
    if isinstance(value, dict):
        return {name: _mapped(inner, change, (*key, name)) for name, inner in value.items()}
    is_series = isinstance(value, list) and key[-1] not in (
        "curve",
        "tiers",
        "sizes",
        "depreciation",
    )
    return change(value, key) if is_series else value


def lifted(study):
    """The study with a name in the place of each series; and those series."""
    series = {}

    def lift(values, key):
        series["_".join(key)] = values
        return "_".join(key)

    return study | {"technologies": _mapped(study["technologies"], lift)}, series


def repeated(study, count):
    """The study with each series repeated up to ``count`` steps, which keeps a linear optimum.

    The mean over all shifts of a long operation is a short one of the same cost. On/off decisions
    have no mean, so under them the long study may do better.
    """
    return study | {
        "technologies": _mapped(
            study["technologies"], lambda values, _: values * (count // len(values))
        )
    }


def _crash(error):
    place = traceback.extract_tb(error.__traceback__)[-1]
    what = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return f"crash: {what} at {Path(place.filename).name}:{place.lineno}"


class Trial:
    def __init__(self, seed, disguised=True, kind=None):
        self.seed, self.study = seed, draw(seed, kind)
        self.plain, self.is_long = Plain(self.study), kind == "long"
        self.disguise = disguise_for(seed, self.plain) if disguised else Disguise()

    def ways(self, methods):
        if self.is_long:
            yield from ((method, "highs") for method in methods or ["auto"])
            return
        methods = methods or METHODS
        yield from ((method, "highs") for method in methods)
        # Only the smallest studies are sure to fit Gurobi's free licence.
        small = steps_of(self.study) <= 18 and "pathway" not in self.study
        if self.seed % 3 == 0 and small and gurobi():
            yield methods[self.seed // 3 % len(methods)], "gurobi"

    def as_solved(self):
        study = self.disguise.on(self.study)
        # Every other study with on/off rules is too short for the interior-point method.
        return repeated(study, 600 if self.seed % 6 == 5 else 3000) if self.is_long else study

    def outcomes(self, methods=None):
        try:
            solve = solver_of(*lifted(self.as_solved()))
        except Exception as error:
            return [Outcome("build", [_crash(error)])]
        return [self._outcome(solve, *way) for way in self.ways(methods)]

    def _outcome(self, solve, method, solver):
        label, start = method if solver == "highs" else f"{method}/{solver}", time.monotonic()
        try:
            answer = solve(method, solver)
        except Exception as error:
            return Outcome(label, [_crash(error)])
        seconds = time.monotonic() - start
        timed_out = seconds > 0.9 * SECONDS_PER_SOLVE
        judge = partial(Judge, disguise=self.disguise, may_beat=self.is_long and self.seed % 3 == 2)
        faults = list(judge(self.plain).faults(answer, timed_out))
        for other in opinions()[1:] if faults else ():
            # Solvers err too. An answer that either one confirms stands.
            if not any(judge(Plain(self.study, other)).faults(answer, timed_out)):
                faults = []
        if not (tables := answer.tables):
            return Outcome(label, faults, answer.verdict, [], answer.verdict == "stopped", seconds)
        statuses = list(tables.front["status"])
        unfinished = "feasible" in statuses or is_open(tables.notes)
        return Outcome(
            label, faults, answer.verdict, statuses, unfinished, seconds, answer.strategy
        )
