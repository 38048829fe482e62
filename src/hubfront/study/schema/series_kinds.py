"""Every kind of entry under ``series``."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from hubfront.study.schema.profiles import (
    CoolingProfile,
    ElectricityProfile,
    HeatProfile,
    Schedule,
    ShiftProfile,
)
from hubfront.study.schema.series import DailySeries, FileSeries
from hubfront.study.schema.weather import (
    CopSeries,
    IrradianceSeries,
    PvSeries,
    WeatherSeries,
    WindSeries,
)


def _file_by_default(data: Any) -> Any:
    return {"kind": "file", **data} if isinstance(data, dict) else data


Series = Annotated[
    FileSeries
    | DailySeries
    | Schedule
    | WeatherSeries
    | IrradianceSeries
    | PvSeries
    | WindSeries
    | CopSeries
    | ElectricityProfile
    | HeatProfile
    | CoolingProfile
    | ShiftProfile,
    Field(discriminator="kind"),
    BeforeValidator(_file_by_default),
]
