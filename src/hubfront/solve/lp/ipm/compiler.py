"""Compiling the inner loops with numba, whatever the state of its cache."""

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

from numba import njit

# No infinity enters a loop, so sums and extremes may be reordered into vector instructions.
_OPTIONS: dict[str, Any] = {"fastmath": True, "nogil": True, "error_model": "numpy"}

inlined = njit(**_OPTIONS)
"""For a function that only compiled loops call."""


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function as machine code, cached beside the source or else in the user's cache."""
    try:
        loop = njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return njit(**_OPTIONS)(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal loop
        try:
            return loop(*arguments)
        except Exception:  # the loops raise nothing, but a damaged cache can raise anything
            with suppress(Exception):
                loop.recompile()  # which empties the cache, for the next process to fill
            loop = njit(**_OPTIONS)(function)
            return loop(*arguments)

    return call
