"""pyaugmecon on a knapsack instance, with HiGHS. Run by knapsack.py."""

import os
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pyomo.environ as pyo
from pyaugmecon import PyAugmecon


class Highs:
    """pyaugmecon opens its solver with Gurobi's arguments, which Pyomo's HiGHS refuses."""

    factory = pyo.SolverFactory

    def __init__(self, *_: object, **__: object) -> None:
        self.options: dict[str, object] = {}

    def solve(self, model: pyo.ConcreteModel) -> object:
        solver = Highs.factory("appsi_highs")
        solver.options.update(mip_rel_gap=0, threads=1)
        result = solver.solve(model, load_solutions=False)
        if len(result.solution):
            model.solutions.load_from(result)
        return result


def main(folder: Path) -> None:
    profits, weights, capacity = (
        pd.read_csv(folder / f"{name}.csv", index_col=0)
        for name in ("objectives", "weights", "capacity")
    )
    published = pd.read_csv(folder / "pareto.csv")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(profits.index, within=pyo.Binary)
    model.room = pyo.ConstraintList()
    for name, most in capacity["capacity"].items():
        model.room.add(sum(w * model.x[i] for i, w in weights[name].items()) <= most)
    model.obj_list = pyo.ObjectiveList()
    for name in profits:
        model.obj_list.add(sum(p * model.x[i] for i, p in profits[name].items()), pyo.maximize)
    for objective in model.obj_list.values():
        objective.deactivate()

    # The peer is told the true nadir, and gets the coarsest grid that has a step of 1.
    best = published.max().iloc[1:]
    span = int((best - published.min().iloc[1:]).max())
    options = {"grid_points": span + 1, "nadir_points": list(best - span), "cpu_count": 2}
    pyo.SolverFactory = Highs
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        peer = PyAugmecon(model, options | {"output_excel": False, "solver_name": "highs"})
        peer.solve()
    found = {tuple(round(value) for value in point) for point in peer.get_pareto_solutions()}
    print("pyaugmecon as published:", found == set(map(tuple, published.to_numpy())))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
