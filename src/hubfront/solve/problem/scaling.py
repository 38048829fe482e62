"""The one scaling: units in which the same system is the same numbers, in W or in GW.

A solver's tolerances are absolute. So each column is measured by the demands that it serves, each
row by its flows, and each objective by its usual prices. A limit or a big-M sets no scale, since
people type 1e9 for "none". All factors are powers of two, so scaling changes no digit.
"""

import numpy as np
from scipy import sparse

# A column's peak, once scaled. A solver's 1e-7 is then far below any flow that matters.
PEAK = 256.0
# A flow or size of which nothing else is known.
USUAL = PEAK / 4
# A scale within this factor of the usual one is the usual one, so that flows stay comparable.
_ALIKE = 2.0**6
# A row's smallest entry is kept above 1 ÷ this, as far as `_LARGEST` allows.
_SMALLEST = 2.0**10
# A row's largest entry is kept below this.
_LARGEST = 2.0**20
# Beside the largest in its row, a smaller entry is what rounding left of a 0.
_ROUNDING = 2.0**-43
# A price this many times the lower quartile is a deterrent, and says nothing of what is paid.
_PROHIBITIVE = 2.0**12
# Columns that are more rows than this away from any demand or limit get the usual scale.
_MAX_DISTANCE = 30


def typical(values: np.ndarray) -> float:
    """The geometric mean of the nonzero magnitudes, as a power of two."""
    present = abs(values[values != 0])
    return 2.0 ** round(np.log2(present).mean()) if len(present) else 1.0


def extremes(group: np.ndarray, values: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most of the positive ``values`` in each group; 0 if it has none."""
    least, most = np.full(count, np.inf), np.zeros(count)
    np.minimum.at(least, group, np.where(values > 0, values, np.inf))
    np.maximum.at(most, group, values)
    return np.minimum(least, most), most


def by_row(
    extreme: np.ufunc, matrix: sparse.csr_array, values: np.ndarray, otherwise: float
) -> np.ndarray:
    """The ``extreme`` of the ``values`` at each row's entries; ``otherwise`` for an empty row."""
    found, filled = np.full(matrix.shape[0], otherwise, values.dtype), np.diff(matrix.indptr) > 0
    found[filled] = extreme.reduceat(values, matrix.indptr[:-1][filled])
    return found


def objective_scale(costs: np.ndarray, family: np.ndarray) -> float:
    """The usual price. Each family has one vote, however many steps it has."""
    if not costs.any():
        return 1.0
    costs, member = costs[costs != 0], np.unique(family[costs != 0], return_inverse=True)[1]
    means = np.bincount(member, np.log(abs(costs))) / np.bincount(member)
    usual = abs(means - np.quantile(means, 0.25, method="lower")) <= np.log(_PROHIBITIVE)
    return typical(costs[usual[member]])


def row_scales(matrix: sparse.csr_array, scale: np.ndarray, binary: np.ndarray) -> np.ndarray:
    """What to divide each row by. A binary's entry may be a big-M, so it counts only if alone."""
    count, lengths = matrix.shape[0], np.diff(matrix.indptr)
    row, entries = np.arange(count).repeat(lengths), abs(matrix.data) * scale[matrix.indices]
    has_flows = lengths > 0
    if binary.any():
        switch = binary[matrix.indices]
        has_flows = lengths > np.bincount(row[switch], minlength=count)
        entries[switch & has_flows[row]] = 0
    least, most = np.full(count, np.inf), np.zeros(count)
    np.maximum.at(most, row, entries)
    entries[entries <= (_ROUNDING * most).repeat(lengths)] = np.inf
    np.minimum.at(least, row, entries)
    usual = float(np.median(scale[~binary])) if not binary.all() else 1.0
    wanted = np.minimum(np.maximum(_SMALLEST * least, most / _LARGEST), most)
    return _snapped(wanted, np.where(has_flows, 2.0 ** round(np.log2(usual)), 1))


def column_scales(
    matrix: sparse.csr_array,
    sides: np.ndarray,
    bounds: np.ndarray,
    integer: np.ndarray,
    family: np.ndarray,
    known: np.ndarray | float = 0,
) -> np.ndarray:
    """What to divide each column by. A *family* is one variable in all of its steps.

    The peaks of the demands spread through the rows to the families that serve them. ``sides`` and
    ``bounds`` have a lower and an upper row. Scales that are ``known`` stay as they are.
    """
    family = _numbered(family)[1]
    count, flows = family.max(initial=0) + 1, np.flatnonzero(~integer)
    member = sparse.csr_array((np.ones(len(flows)), (flows, family[flows])), (len(family), count))
    terms, whole = (abs(matrix) @ member).tocoo(), abs(matrix) @ integer
    # Rows of one kind hold the same families. Each kind is taken at its peak.
    marks = np.bincount(terms.row, np.random.default_rng(0).random(count)[terms.col], len(whole))
    equal = sides[0] == sides[1]
    kinds, kind = _numbered(marks + 1e3 * (equal + 2 * (whole > 0)))
    example = np.zeros(len(kinds), dtype=int)
    example[kind] = np.arange(len(kind))
    pairs, pair = _numbered(kind[terms.row] * count + terms.col)
    (row, column), entry = divmod(pairs, count), extremes(pair, terms.data, len(pairs))[1]
    needed, allowed = abs(np.clip(0, *sides)) * (whole == 0), np.maximum(_limit(sides), whole)
    needs, limits = (extremes(kind, values, len(kinds))[1] for values in (needed, allowed))
    limits = np.append(limits[row] / entry, extremes(family, _limit(bounds), count)[1])
    limited = np.append(column, np.arange(count))

    peaks = extremes(family, PEAK * known * ~integer, count)[1]
    for _ in range(_MAX_DISTANCE):
        reached = extremes(row, entry * peaks[column], len(kinds))[1]
        unscaled = (whole == 0)[example][row] & (peaks[column] == 0)
        # A balance's demand says most. That of another row may be a huge existing size.
        for level in (np.maximum(reached, needs * equal[example]), needs):
            least, most = extremes(column[unscaled], (level[row] / entry)[unscaled], count)
            if most.any():
                peaks += np.cbrt(least**2 * most)  # the tighter row mostly limits a flow
                break
        else:  # no demand is in reach, so the tightest limits that are left must do
            least = extremes(limited, limits * (peaks[limited] == 0), count)[0]
            if not least.any():
                break
            peaks += least * (least <= _ALIKE * least[least > 0].min())
    scale = peaks[family] / PEAK
    return np.where(integer, 1, np.where(known, known, _snapped(scale, typical(scale[flows]))))


def _numbered(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values, and each value's place among them. Quick where they are few."""
    distinct = np.unique(values)
    return distinct, np.searchsorted(distinct, values)


def _limit(bounds: np.ndarray) -> np.ndarray:
    return np.where(np.isfinite(bounds), abs(bounds), 0).max(axis=0)


def _snapped(scales: np.ndarray, usual: np.ndarray | float) -> np.ndarray:
    """The scales as powers of two, with those near the ``usual`` one equal to it."""
    powers = np.log2(np.where(scales > 0, scales / usual, 1)).round()
    return usual * np.exp2(np.where(abs(powers) > np.log2(_ALIKE), powers, 0))
