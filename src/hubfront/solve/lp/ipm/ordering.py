"""The order of the rows in which the normal equations are a narrow skyline with a dense border."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.problem.scaling import by_row


@dataclass(frozen=True)
class Profile:
    """The shape of the normal equations.

    *Local* rows come in order of time. *Dense* rows span most of it, and with the sizes they form
    the border.
    """

    first: np.ndarray
    """For each local row, the earliest row that shares a flow with it."""
    dense_rows: int
    sizes: int
    columns: int
    terms: float
    """The number of products of two entries that add up to the equations."""

    def __str__(self) -> str:
        width, gigabytes = self.widths.sum() / max(len(self.first), 1), self.bytes / 1e9
        return f"{width:.0f} wide, with a border of {self.border}, in about {gigabytes:.2g} GB"

    @property
    def widths(self) -> np.ndarray:
        return np.arange(len(self.first)) - self.first + 1

    @property
    def border(self) -> int:
        return self.dense_rows + self.sizes

    @property
    def bytes(self) -> float:
        """The memory for the factors, the list of their terms, and the iterate's vectors."""
        factors = self.widths.sum() + (len(self.first) + 3 * self.border) * self.border
        return 8.0 * factors + 60 * self.terms + 300 * self.columns

    @property
    def products(self) -> float:
        """The multiplications in one factorisation."""
        widths, border = self.widths, float(self.border)
        reached = np.append(0, np.cumsum(widths))
        within = np.minimum(reached[1:] - reached[self.first], widths**2.0).sum() / 2
        return within + border * widths.sum() + border**2 * (len(widths) / 2 + border)


def ordered(form: StandardForm) -> tuple[StandardForm, Profile]:
    """The form with its local rows by time and its dense rows last, and the resulting profile."""
    flows = form.matrix[:, : form.flows]
    steps, end = form.step[flows.indices], form.step.max(initial=0) + 1
    last = by_row(np.maximum, flows, steps, -1)
    span = last - by_row(np.minimum, flows, np.where(steps < 0, end, steps), end)
    is_dense = (last < 0) | (2 * span > end)
    order = np.lexsort((np.diff(flows.indptr), span, last, is_dense))
    flows, local = flows[order], int((~is_dense).sum())
    by_column = sparse.csr_array(flows.T)
    earliest = by_row(np.minimum, by_column, by_column.indices, len(order))
    first = by_row(np.minimum, flows, earliest[flows.indices], len(order))
    first = np.minimum(first, np.arange(len(order)))
    counts, columns = np.diff(by_column.indptr), len(form.step)
    terms = (counts * (counts + 3.0)).sum() / 2
    profile = Profile(first[:local], len(order) - local, columns - form.flows, columns, terms)
    rows = {name: getattr(form, name)[order] for name in ("matrix", "rhs", "row_origin")}
    return replace(form, **rows), profile
