"""From the wall clock to UTC and back, for rows that are logged at any times."""

from datetime import tzinfo

import numpy as np
import pandas as pd

from hubfront.errors import advising
from hubfront.series.clock.changes import is_repeated, skipped_hour_remedies, wall_to_utc
from hubfront.series.clock.dates import Stamps
from hubfront.series.clock.zone_names import (
    candidate_zones,
    offset_minutes,
    zone_named,
)
from hubfront.series.tables.table import Table


def instants_in_utc(table: Table, stamps: Stamps, given: str) -> np.ndarray:
    """Each row's time in UTC, in minutes with their fractions, for rows at any times."""
    if (zone := _zone_of_instants(table, stamps, given)) is None:
        offsets = {text: offset_minutes(text) for text in set(stamps.zones)}
        if unknown := [text for text, minutes in offsets.items() if minutes is None]:
            table.refuse(np.isin(stamps.zones, unknown), "has no UTC offset, but other stamps do")
        return stamps.exact - np.array([offsets[text] for text in stamps.zones])
    exact = stamps.exact
    wall = np.floor(exact).astype(np.int64)
    # The repeated hour is on winter time from where the stamps step back.
    summer, twice = np.ones(len(wall), bool), np.flatnonzero(is_repeated(wall, zone))
    twice = twice if np.sign(np.diff(exact)).sum() >= 0 else twice[::-1]
    night = pd.Series(exact[twice]).groupby(stamps.days[twice])
    summer[twice] = ~(night.diff() <= 0).groupby(stamps.days[twice]).cummax().to_numpy(bool)
    utc = wall_to_utc(wall, zone, summer)
    if np.isnan(utc).any():
        with advising(skipped_hour_remedies(zone)[0]):
            table.refuse(np.isnan(utc), "is skipped by the clock change")
    return utc + exact - wall


def starts_on_file_clock(
    table: Table, stamps: Stamps, rows: np.ndarray, edges: np.ndarray, given: str
) -> np.ndarray:
    """The starts of the steps between ``edges`` as the file would write them in its ``rows``."""
    starts = pd.to_datetime(edges[:-1], unit="m", utc=True)
    if (zone := _zone_of_instants(table, stamps, given)) is None:
        ahead = pd.Series(stamps.zones[rows]).map(offset_minutes)
        wall = starts.tz_localize(None) + pd.to_timedelta(ahead.to_numpy(), unit="m")
    else:
        wall = starts.tz_convert(zone).tz_localize(None)
    texts = np.datetime_as_string(wall.to_numpy(), "m").astype(object)
    return np.array([text.strip() for text in texts + " " + stamps.zones[rows]])


def _zone_of_instants(table: Table, stamps: Stamps, given: str) -> tzinfo | None:
    """The zone of a table's stamps; None if each has its own offset."""
    if (stamps.zones != "").any():
        return None
    return candidate_zones(table, "", zone_named(given))[0]
