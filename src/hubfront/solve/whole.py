"""The solver on the whole problem: the first method for a small one, and the last for any."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options, Result, Solver, Status, open_solver
from hubfront.solve.gate import Gate, Method
from hubfront.solve.problem import Problem
from hubfront.solve.problem.parts import cone
from hubfront.solve.problem.ranges import loosened
from hubfront.solve.problem.scaling import row_scales

SOURCE = "branch_and_cut"
# Times the first solve's work: what a careful one may spend on a design that was ruled out.
_SECOND_OPINION = 10
# Of the objective's scale. If what is paid is cheaper than this, the solver may have overlooked it.
_FAINT = 2.0**-10
# Work. On/off decisions that a solver has not settled with so much, it mostly does not in hours.
PATIENCE = 60


class Whole:
    """One solver, with a row per objective, that stays warm from one cap to the next."""

    def __init__(self, problem: Problem, options: Options, patience: float | None = None) -> None:
        """As a last resort, it has ``patience`` for so much work once any design is known."""
        self._problem, self._options, self._patience = problem, options, patience
        self._solvers: dict[bool, Solver] = {}
        self._cap_scale = row_scales(sparse.csr_array(problem.costs), problem.scale, problem.binary)

    def __call__(self, gate: Gate) -> None:
        in_hand = min(gate.value, gate.ceiling) < math.inf and not gate.refuted
        if self._patience == 0 and in_hand:
            return
        stopped, result = self._solve(gate, self.solver(), SOURCE)
        if not (stopped or gate.is_closed or gate.left <= 0):
            # Presolve can be wrong that there is no design, and nothing else would show it.
            careful, work = self.solver(careful=True), _SECOND_OPINION * max(self.solver().work, 1)
            careful.most_work = min(
                work if result.bound == math.inf else math.inf, self._options.work
            )
            other = self._solve(gate, careful, f"{SOURCE}, again")[1]
            if result.bound == math.inf and other.status is Status.UNKNOWN:
                gate.prove(math.inf, SOURCE)

    def solver(self, careful: bool = False) -> Solver:
        if careful not in self._solvers:
            rows = sparse.csr_array(self._problem.costs / self._cap_scale[:, None])
            own = self._problem if careful else loosened(self._problem)
            capped = own.with_rows(rows, -np.inf, np.inf)
            self._solvers[careful] = open_solver(capped, replace(self._options, careful=careful))
        return self._solvers[careful]

    def _solve(self, gate: Gate, solver: Solver, source: str) -> tuple[bool, Result]:
        """Also says whether its patience ended."""
        problem = self._problem
        caps = len(problem.row_lower) + np.arange(len(gate.caps))
        upper = (gate.caps - problem.offsets) / self._cap_scale
        solver.set_row_bounds(caps, np.full(len(caps), -np.inf), upper)
        costs, offset = gate.weights @ problem.costs, gate.weights @ problem.offsets
        scale, stopped = gate.scale, False

        def watch(value: float, bound: float) -> bool:
            nonlocal stopped
            value, bound = value * scale + offset, bound * scale + offset
            gate.report(value, bound)
            value = min(value, gate.value)
            if self._patience is not None and min(value, gate.ceiling) < math.inf:
                stopped |= solver.work > (self._patience or PATIENCE)
            closed = value < math.inf and value - gate.allowance(value) <= max(bound, gate.bound)
            return stopped or closed

        def solved() -> Result:
            solver.set_costs(costs / scale)
            return solver.solve(0, gate.left, gate.best.x if gate.best else None)

        solver.watch = None if self._options.repeated else watch
        result = solved()
        paid = abs(result.x[costs != 0]) if result.status.found else np.zeros(0)
        if paid.any() and (price := abs(costs[costs != 0]) @ paid / paid.sum()) < _FAINT * scale:
            scale = price
            result = solved()
        gate.leak = None
        if result.status.found:
            duals = result.row_duals
            prices = -duals[caps] * scale / self._cap_scale if len(duals) else None
            if not gate.offer(result.x, source, prices=prices) and problem.integer.any():
                gate.blame(result.x)
                self._hold(gate, result.x, source)
        if result.bound < math.inf or solver.options.careful or solver.options.repeated:
            gate.prove(result.bound * scale + offset, source)
        return stopped or solver.work >= self._options.work, result

    def _hold(self, gate: Gate, x: np.ndarray, source: str) -> None:
        """Nearly whole may not be whole enough. So round, and choose all else anew."""
        problem, whole = self._problem, self._problem.integer
        lower, upper = problem.holding(whole, x.round())
        held = gate.aside(replace(problem, lower=lower, upper=upper, integer=whole & False))
        Whole(held.problem, self._options)(held)
        if held.best:
            gate.offer(held.best.x, source)


def seek_ray(gate: Gate, solve: Method) -> None:
    """Where nothing gave a bound, there may be none."""
    if gate.bound > -math.inf:
        return
    rays = gate.aside(cone(gate.problem), gap=0)
    rays.caps = np.where(np.isinf(gate.caps), np.inf, 0)
    Whole(rays.problem, rays.options)(rays)
    if rays.best is None or not gate.offer_ray(rays.best.x) or gate.is_unbounded:
        return
    some = gate.aside(gate.problem)
    some.weights = 0 * gate.weights
    solve(some)
    if some.best:
        gate.offer(some.best.x, "ray")
        gate.offer_ray(rays.best.x)
    elif some.bound == math.inf:
        gate.prove(math.inf, "ray")
