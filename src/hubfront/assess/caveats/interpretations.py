"""Notes on where the model reads a study in a way that its author may not expect."""

from calendar import month_abbr
from collections.abc import Iterator, Sequence

import numpy as np

from hubfront.model.investment import investment_for, linear_pieces
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.fields import find
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Market
from hubfront.time.billing import months
from hubfront.time.episodes import each_hour, episodes
from hubfront.time.steps import Time

# The relative error of a power law's linear pieces above which there is a note.
_SCALING_ERROR = 0.1


def feed_in_notes(years: Sequence[OperatedYear]) -> Iterator[str]:
    """A note for each demand whose profile is negative at times, and so feeds in."""
    hours: dict[str, float] = {}
    for _, _, design in years:
        for (unit, flow), power in design.flows.items():
            if flow == "feed_in" and power.any():
                feeding = design.time.weight[power > 0].sum()
                hours[owner(unit)] = max(feeding, hours.get(owner(unit), 0))
    for name, most in hours.items():
        yield (
            f"The profile of {name} is negative for {most:,.0f} h a year. It then feeds in, like "
            "a source that must be taken."
        )


def bill_notes(time: Time, study: Study) -> Iterator[str]:
    """A note on how months are billed, if the horizon is not a whole year."""
    periods = months(time, study.time.timezone)
    if periods.is_whole or not any(market.has_charges for _, market in find(study, Market)):
        return
    first_sample = periods.sample == 0
    times = 12 * periods.times[first_sample] / periods.times[first_sample].sum()
    weights = [
        f"{month_abbr[m]} {n:.3g}" for m, n in zip(periods.month[first_sample], times, strict=True)
    ]
    yield (
        "The horizon is not a whole year. Each of its months is billed as a full one, with the "
        "peak and the mean power of the part that is there, and counts this often in a year: "
        f"{', '.join(weights)}."
    )


def outage_notes(time: Time, study: Study) -> Iterator[str]:
    """A note for each outage whose survival is designed for only some start hours."""
    for name, outage in study.outages.items():
        starts = len(np.unique(episodes(time, study, name).starts)) if outage.survive_hours else 0
        if 0 < starts < len(each_hour(time)):
            yield (
                f"The {outage.survive_hours:g} hours of the outage {name} are assured only from "
                f"its {starts} starts. survival.csv has all hours; `starts: all` designs for them."
            )


def scaling_notes(built: Sequence[tuple[int, OperatedYear]]) -> Iterator[str]:
    """A note for each technology whose investment is far off its power law, at its worst point."""
    worst: dict[str, tuple[float, str]] = {}
    for point, (_, study, design) in built:
        for unit, asset in study.assets.items():
            existing, money = asset.size.existing, study.units.currency
            added = design.sizes[unit] - existing
            if not asset.cost.scaling or added <= 1e-6 * existing:
                continue
            pieces = linear_pieces(asset.cost, asset.size.min, study.largest(unit) - existing)
            if not pieces:
                continue
            piece = next((piece for piece in pieces if added <= piece.high), pieces[-1])
            counted, exact = piece.fixed + piece.slope * added, investment_for(asset.cost, added)
            name, error = owner(unit).replace(":", "."), abs(counted / exact - 1)
            if error > worst.get(name, (_SCALING_ERROR,))[0]:
                note = (
                    f"The investment in {_rounded(added)} {study.size_unit(unit)} of {name} (point "
                    f"{point}) is counted as {_rounded(counted)} {money}, but its cost.scaling "
                    f"gives {_rounded(exact)} {money}. Straight pieces stand for that law: bring "
                    "size.min and size.max closer to this size, or raise cost.scaling.pieces."
                )
                worst[name] = error, note
    yield from (note for _, note in worst.values())


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):,.10g}"
