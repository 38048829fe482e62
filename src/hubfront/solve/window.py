"""A part of a problem, with the rest held where it is."""

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Program


def window(program: Program, rows: np.ndarray, free: np.ndarray, x: np.ndarray) -> Program:
    """The ``rows``, in the ``free`` columns, while all others stay at ``x``."""
    matrix = program.matrix[rows]
    shift = matrix @ np.where(free, 0, x)
    sides = program.row_lower[rows] - shift, program.row_upper[rows] - shift
    return Program(
        matrix[:, free], *sides, program.lower[free], program.upper[free], program.integer[free]
    )


def elastic(program: Program) -> tuple[Program, np.ndarray]:
    """With a last column for each row that is unmet while everything rests; and those rows.

    So there is always a solution, and in an energy system those columns are unserved energy.
    """
    activity = program.matrix @ np.clip(0, program.lower, program.upper)
    short, over = activity < program.row_lower - 1e-9, activity > program.row_upper + 1e-9
    rows = np.flatnonzero(short | over)
    entries = np.where(short[rows], 1.0, -1.0), (rows, np.arange(len(rows)))
    zeros = np.zeros(len(rows))
    widened = Program(
        sparse.hstack(
            [program.matrix, sparse.csr_array(entries, (len(activity), len(rows)))], "csr"
        ),
        program.row_lower,
        program.row_upper,
        np.append(program.lower, zeros),
        np.append(program.upper, zeros + np.inf),
        np.append(program.integer, zeros != 0),
    )
    return widened, rows
