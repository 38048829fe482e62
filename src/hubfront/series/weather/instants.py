"""Weather tables whose irradiance is instantaneous, and not the mean of an interval."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from hubfront.series.clock.stamps import usual_step
from hubfront.series.statements import notes
from hubfront.series.tables.table import Table

if TYPE_CHECKING:
    from hubfront.series.reading import Reading


def with_sun_moment(table: Table, reading: "Reading", stamp: str | None) -> "Reading":
    """``reading`` with the moment at which to place the sun, if it is from PVGIS, NSRDB or SAM."""
    if notes.is_pvgis(table):
        offset = notes.figure(table, "irradiance[ _]time[ _]offset") or 0
        return replace(reading, moment=pd.Timedelta(hours=offset))
    headings = [heading.casefold() for heading in table.headings]
    if stamp == "end" or "minute" not in headings or notes.fact(table, "location id") is None:
        return reading
    # In the layout of the NSRDB and SAM, the sun is placed at the stamp: 12:30 for 12:00 to 13:00.
    starts = reading.values.index
    minute = float(table.cells[headings.index("minute")].iloc[0])
    past = pd.Timedelta(minutes=minute) % usual_step(starts)
    if not past and "NSRDB" not in (notes.fact(table, "source") or "").upper():
        return reading  # other sources write a minute of 0 for the mean of an hour
    return replace(
        reading,
        values=reading.values.set_axis(starts - past),
        file_dates=None if reading.file_dates is None else reading.file_dates - past,
        moment=past,
    )
