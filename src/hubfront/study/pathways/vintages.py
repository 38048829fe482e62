"""The units of a pathway, each with its own build year (Bornemann Eqs. 3-5 and A.12)."""

import math
from dataclasses import dataclass, replace

from hubfront.study.schema.names import owner
from hubfront.study.schema.sizing import Asset, Size
from hubfront.study.schema.technologies import Converter, Demand, Source


def asset_of(size: str) -> str:
    """The study's name for a unit's size, such as tank.power for "tank (2032).power"."""
    unit, dot, part = size.partition(".")
    return owner(unit) + dot + part


@dataclass(frozen=True)
class Vintage:
    """The part of an asset that is built in one year, or its *remainder* after a closure."""

    asset: str
    """The name of the asset that the vintage is part of, such as chp or tank.power."""
    build_year: int
    is_existing: bool
    spec: Asset
    """The asset's keys in the build year."""
    size: Size
    """The range of the size when new. A size that is already known is all `existing`."""
    since: int | None = None
    """For a remainder, the year of the closure."""

    @property
    def label(self) -> str:
        """The name of the vintage as it was built, which its remainders share."""
        return replace(self, since=None).name

    @property
    def name(self) -> str:
        when = "existing" if self.is_existing else self.build_year
        since = f", from {self.since}" if self.since else ""
        return f"{self.asset.replace('.', ':')} ({when}{since})"

    def exists_in(self, year: int) -> bool:
        """Whether the year is within its lifetime, whatever may have been closed."""
        return self.build_year <= year < self.build_year + (self.spec.lifetime or math.inf)

    def performance(self, year: int) -> float:
        """The share of its performance when new that degradation leaves the vintage in ``year``."""
        ages = not isinstance(self.spec, Demand)
        return (1 - self.spec.degradation) ** (year - self.build_year) if ages else 1

    def size_share(self, year: int) -> float:
        """The share of its size left in ``year``. Converters and sources lose only yield."""
        return 1 if isinstance(self.spec, Converter | Source) else self.performance(year)
