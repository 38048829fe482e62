"""What a solve job says of its points, in the study's names and units."""

import math
import time

from hubfront.front.points import Point
from hubfront.solve.api import Status
from hubfront.workflow.jobs.job import Job

# The seconds between two lines about one search: while its figures move, and while they don't.
_QUIET_SECONDS, _STILL_SECONDS = 10, 60


class Narrator:
    """Turns the events of a solve into lines of progress."""

    def __init__(self, job: Job) -> None:
        self._job, self._subject = job, ""
        self._said, self._last = time.monotonic(), ""
        job.emit("solving")

    def turn_to(self, subject: str) -> None:
        """Name what is searched for from now on, such as "least cost"."""
        self._subject = subject

    def show_progress(self, value: float, bound: float) -> None:
        """Take a search's best value and bound, and pass them on if it has been quiet for long."""
        if (quiet := time.monotonic() - self._said) > _QUIET_SECONDS:
            line = f"{self._subject}: {standing(value, bound)}"
            if line != self._last or quiet > _STILL_SECONDS:
                self._said, self._last = time.monotonic(), line
                self._job.say(line)

    def notify(self, message: str) -> None:
        """Pass on a sentence about the present search, such as that a slower method takes over."""
        self._job.say(f"{self._subject}: {message}")

    def announce(self, point: Point, known: bool = False, by_caps: bool = False) -> None:
        """A point is done. It is ``known`` if it took no solve, and may be named by its caps."""
        objectives, subject = self._job.study.objectives, self._subject
        if by_caps:
            caps = zip(objectives, point.caps, strict=True)
            limits = [f"{name} up to {self._amount(name, c)}" for name, c in caps if c < math.inf]
            subject = " and ".join(limits) or subject
        subject += ", roughly" * bool(point.unfinished) + " (known)" * known
        if point.found:
            # A capped objective is mostly at its cap, so it would only be repeated.
            values = [*zip(objectives, point.values, strict=True)][: 1 if by_caps else None]
            parts = [f"{name} {self._amount(name, value)}" for name, value in values]
            outcome = ", ".join(parts + [f"gap {point.gap:.2%}"] * bool(point.bound > -math.inf))
        else:
            is_infeasible = point.solution.status is Status.INFEASIBLE
            outcome = "no design can meet that" if is_infeasible else "no design was found"
        self._said = time.monotonic()
        self._job.emit(
            "note" if point.unfinished else "point", f"{subject}: {outcome}", known=known
        )

    def _amount(self, objective: str, value: float) -> str:
        unit = self._job.order.units.get(objective, "1").removeprefix("1").removeprefix("share")
        return f"{value:{'z,.0f' if abs(value) >= 1e4 else 'z.5g'}} {unit}".strip()


def standing(value: float, bound: float) -> str:
    """How a search stands. Its value is NaN while it only breaks ties."""
    if math.isnan(value):
        return "choosing among equally good designs"
    if value == math.inf:
        return "no design yet"
    gap = float(value - bound) / (abs(float(value)) or 1)
    if gap >= 1:
        return "a design is found, and better ones are sought"
    return f"a design is found, within {gap:.2%} of the best possible"
