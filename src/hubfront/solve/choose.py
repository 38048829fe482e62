"""Which optimiser suits a problem."""

import numpy as np

from hubfront.solve.direct import Direct
from hubfront.solve.optimiser import Optimiser
from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options
from hubfront.solve.split import Split, split

# Up to these sizes, a solver takes the whole problem about as fast as decomposition would.
_FEW_COLUMNS, _FEW_INTEGERS = 12_000, 400
# Cuts pay where many steps share few design decisions.
_FEW_STEPS, _MANY_SIZES = 300, 150
# Beyond these, as under typical days, the blocks are too entangled to be worth parting.
_MOST_LINKS_PER_BLOCK, _MOST_FAR_LINKS = 100, 40


def open_optimiser(problem: Problem, options: Options) -> Optimiser:
    integers = (problem.integer & ~problem.design).sum()
    small = len(problem.lower) <= _FEW_COLUMNS and integers <= _FEW_INTEGERS
    if options.method == "direct" or problem.design.all() or (options.method == "auto" and small):
        return Direct(problem, options)
    short_or_wide = problem.step.max() < _FEW_STEPS or problem.operative.sum() > _MANY_SIZES
    if options.method == "auto" and short_or_wide and not integers:
        return Direct(problem, options)
    parts = split(problem, options.block_steps)
    undivided = parts.count == 1 and not integers
    if options.method == "auto" and (undivided or _is_entangled(problem, parts)):
        return Direct(problem, options)
    if integers:
        from hubfront.solve.scheduled import Scheduled

        return Scheduled(problem, options, parts.budgets)
    from hubfront.solve.decomposed import Decomposed

    return Decomposed(problem, options, parts)


def _is_entangled(problem: Problem, parts: Split) -> bool:
    """Whether blocks share much besides the design and what neighbours hand on."""
    links = parts.shared & ~problem.design & (problem.switching == 0)
    at = problem.matrix[:, links].tocoo()
    pairs = np.unique([at.col, parts.row_block[at.row]], axis=1)
    reach = np.bincount(pairs[0, pairs[1] >= 0], minlength=links.sum())
    return links.sum() > _MOST_LINKS_PER_BLOCK * parts.count or (reach > 3).sum() > _MOST_FAR_LINKS
