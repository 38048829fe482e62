"""A paper's number beside ours, with a verdict."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

# Fixed for all studies: of the paper's number, and in points where that is a share.
RELATIVE, POINTS = 0.1, 5


@dataclass(frozen=True)
class Check:
    what: str
    paper: float | tuple[float, float]
    """Or a range that the paper states, whose open end is infinite."""
    ours: float
    """NaN if the results lack it, which is a miss."""
    unit: str = ""
    """With "%" it is a share."""
    within: float | None = None
    """In its unit, where the usual tolerance says nothing: for a paper's 0, or a share under 10."""
    headline: str = ""
    """The headline claim that it is part of."""
    derived: bool = False
    """Whether an input was derived from it. Then it must agree, but reproduces nothing."""

    @property
    def ends(self) -> tuple[float, float]:
        return self.paper if isinstance(self.paper, tuple) else (self.paper, self.paper)

    @property
    def is_met(self) -> bool:
        low, high = self.ends
        return bool(low - self._margin(low) <= self.ours <= high + self._margin(high))

    @property
    def tolerance(self) -> str:
        if self.unit == "%":
            return f"{POINTS if self.within is None else self.within:g} points"
        return f"{RELATIVE:.0%}" if self.within is None else f"{self.within:g} {self.unit}".strip()

    def _margin(self, end: float) -> float:
        if self.within is not None:
            return self.within
        return POINTS if self.unit == "%" else RELATIVE * abs(end)


def under(most: float) -> tuple[float, float]:
    return -math.inf, most


def over(least: float) -> tuple[float, float]:
    return least, math.inf


@dataclass(frozen=True)
class Cause:
    """Why some checks miss."""

    text: str
    of: tuple[str, ...]
    """The `what` of each."""
    tested: bool = False
    """Whether a run shows it. Then a check has that run's number."""


def headlines(checks: Iterable[Check]) -> dict[str, bool]:
    """A claim is met if all its numbers are, and not all of them are inputs."""
    claims: dict[str, list[Check]] = {}
    for check in checks:
        if check.headline:
            claims.setdefault(check.headline, []).append(check)
    return {
        claim: all(c.is_met for c in of_claim) and not all(c.derived for c in of_claim)
        for claim, of_claim in claims.items()
    }


def faults(checks: Iterable[Check], causes: Iterable[Cause]) -> list[str]:
    """Each miss without a cause, and each cause of something that is not checked."""
    by_name: dict[str, Check] = {}
    found = []
    for check in checks:
        if by_name.setdefault(check.what, check) is not check:
            found.append(f'"{check.what}" is checked twice.')
    explained = {what for cause in causes for what in cause.of}
    return [
        *found,
        *_unexplained(by_name, explained),
        *(f'"{what}" has a cause, but no check.' for what in sorted(explained - set(by_name))),
    ]


def _unexplained(checks: Mapping[str, Check], explained: set[str]) -> list[str]:
    return [
        f'"{what}" is {check.ours:.4g} against {check.paper}, and no cause is listed.'
        for what, check in checks.items()
        if not check.is_met and what not in explained
    ]
