"""How the loops are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

# No infinity enters a loop, so sums and extremes may be reordered into vector instructions.
_OPTIONS: dict[str, Any] = {"fastmath": True, "nogil": True, "error_model": "numpy"}


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """numba keeps the code beside the source or, where that is read-only, in the user's cache."""
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return njit(**_OPTIONS)(function)
