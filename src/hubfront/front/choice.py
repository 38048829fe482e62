"""Choosing a point, and measuring a front. ``values`` has a row per point."""

import numpy as np


def normalised(values: np.ndarray) -> np.ndarray:
    """From 0 at each objective's best to 1 at its worst."""
    spans = np.ptp(values, axis=0)
    return (values - values.min(axis=0)) / np.where(spans > 0, spans, 1)


def knee(values: np.ndarray) -> int:
    """The point that bulges furthest towards the ideal."""
    scaled = normalised(values)
    return int(np.lexsort((np.linalg.norm(scaled, axis=1), scaled.sum(axis=1).round(9)))[0])


def by_weights(values: np.ndarray, weights: np.ndarray) -> int:
    return int((normalised(values) @ weights).argmin())


def by_prices(values: np.ndarray, prices: np.ndarray) -> int:
    """The least first objective once the others are charged for."""
    return int((values[:, 0] + values @ prices).argmin())


def by_budget(values: np.ndarray, budget: np.ndarray) -> int | None:
    """Within the budget, the best in the first objective that it leaves open."""
    within = np.flatnonzero((values <= budget + 1e-9 * abs(budget)).all(axis=1))
    return int(within[values[within, np.isinf(budget).argmax()].argmin()]) if len(within) else None


def hypervolume(values: np.ndarray) -> float:
    """The share of the box from the ideal to 1.1 times the nadir that the points dominate."""
    import moocore

    count = values.shape[1]
    return float(moocore.hypervolume(normalised(values), ref=[1.1] * count)) / 1.1**count
