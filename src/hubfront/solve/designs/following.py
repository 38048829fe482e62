"""The linear problem that a schedule leaves."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.solve.problem import Affine, Problem
from hubfront.solve.problem.presolve import fewer_rows


def following(problem: Problem, x: np.ndarray) -> tuple[Problem, Affine]:
    """It keeps the integer decisions of ``x``, but frees all sizes and flows.

    What is measured in a unit's size, such as the size that is online, follows that size.
    """
    continuous = np.flatnonzero((problem.switching > 0) & ~problem.integer)
    leader = _leaders(problem, continuous)
    scaled, leader = continuous[leader >= 0], leader[leader >= 0]
    ratios = np.divide(x[scaled], x[leader], out=np.zeros(len(scaled)), where=x[leader] > 1e-6)
    x = np.where((problem.switching > 0) & (abs(x) < 1e-6), 0, x)
    ratios = np.where(abs(ratios - ratios.round()) < 1e-5, ratios.round(), ratios)
    kept = problem.design | ((problem.switching == 0) & ~problem.integer)
    held = np.where(kept, 0, x)
    held[scaled] = 0
    matrix = sparse.eye_array(len(x)) + sparse.csr_array((ratios, (scaled, leader)), (len(x),) * 2)
    old = Affine(sparse.csr_array(matrix)[:, kept], held)
    lower, upper = problem.holding(problem.integer, x)
    linear = replace(problem, lower=lower, upper=upper, integer=problem.integer & False)
    return fewer_rows(linear.substituted(old, kept)), old


def _leaders(problem: Problem, columns: np.ndarray) -> np.ndarray:
    """For each column, the one size that it and its like share rows with, or -1."""
    present = problem.matrix.astype(bool).astype(float)
    others = ~problem.design & ~problem.integer
    others[columns] = False
    own = present[present @ others == 0]
    _, group = connected_components(own[:, columns].T @ own[:, columns], directed=False)
    sizes = np.flatnonzero(problem.design & ~problem.integer)
    column, size = (own[:, columns].T @ own[:, sizes]).nonzero()
    pairs = np.unique([group[column], sizes[size]], axis=1)
    leader = np.full(len(columns), -1)
    leader[pairs[0]] = pairs[1]
    leader[np.bincount(pairs[0], minlength=len(columns)) != 1] = -1
    return leader[group]
