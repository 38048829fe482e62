"""How much of what a store gains within a step is left at the step's end."""

import numpy as np

from hubfront.study.schema.technologies import Storage


def gain_hours(spec: Storage, duration: np.ndarray) -> np.ndarray:
    """The energy that a steady gain of 1 adds in each step: the duration, less standing losses."""
    if not spec.loss_per_hour:
        return duration
    decay = np.log1p(-spec.loss_per_hour)
    return np.expm1(decay * duration) / np.expm1(decay)
