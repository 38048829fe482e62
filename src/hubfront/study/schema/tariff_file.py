"""Schema of a market's reference to a record of the Utility Rate Database."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from hubfront.study.schema.fields import File, Intensive, Label, Number, Strict
from hubfront.study.schema.profiles import Holidays


class TariffFile(Strict):
    """A tariff of the Utility Rate Database. It fills in what `buy`, `sell` and `bill` omit."""

    file: File
    """A JSON file, with prices in the study's currency."""
    label: Label | None = None
    """The label or name of the record, if the file holds several."""
    holidays: Holidays = []
    """Days that are billed as weekends: a country or region like US or US-CA, dates, or both."""
    power_factor: Intensive[Annotated[Number, Field(ge=0.1, le=1)]] | None = None
    """The site's kW per kVA, for charges per kVA or kvar. Default: 1, with a warning."""
    ignore: list[str] = []
    """Fields of the record to leave out of the bill, with no error or warning."""
    doubts: SkipJsonSchema[list[str]] = []
    """Filled in on loading: the warnings from reading the record."""
    intervals: SkipJsonSchema[dict[str, Intensive[float]]] = {}
    """Filled in on loading: metering intervals in minutes, by the field that states them."""

    def interval_warnings(self, step_minutes: float) -> Iterator[str]:
        """Warnings where the record meters by other intervals than the study's steps."""
        for field, minutes in self.intervals.items():
            if minutes != step_minutes:
                yield (
                    f"meters by intervals of {minutes:g} minutes ({field}), but is billed by the "
                    f"study's steps of {step_minutes:g}. Give a load at that resolution and set "
                    f"time.step_hours: {minutes / 60:.4g}, or add {field} to tariff.ignore."
                )
