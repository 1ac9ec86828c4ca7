"""The keys of [revenue.outlook]: a path of the user's own for the exchange."""

from functools import partial
from typing import Annotated

from pydantic import Field

from wattwert import units
from wattwert.language import _
from wattwert.project.schema.declaring import Section, declare

CalendarYear = Annotated[int, Field(ge=2000, le=2200)]
BasePrices = dict[CalendarYear, Annotated[float, Field(ge=0, le=0.5)]]
CaptureRates = dict[CalendarYear, Annotated[float, Field(ge=0, le=1.5)]]
NegativeShares = dict[CalendarYear, Annotated[float, Field(ge=0, le=0.9)]]


_path = partial(declare, tried=({2030: 0.01}, {2030: 0.5}))  # values that every path allows


class OwnOutlook(Section):
    """Your own middle case, each key by calendar year, such as `{ 2030 = 0.08, 2040 = 0.09 }`. What you leave out stays."""

    base_eur_per_kwh: BasePrices | None = _path(
        None, _("Base price"), "Nominal; beyond your years it moves with inflation", units.CT_PER_KWH
    )
    pv_capture_rate: CaptureRates | None = _path(
        None, _("Capture rate of PV"), "PV's market value as a share of the base price", units.SHARE
    )
    wind_capture_rate: CaptureRates | None = _path(
        None, _("Capture rate of wind"), "Wind's market value as a share of the base price", units.SHARE
    )
    pv_negative_share: NegativeShares | None = _path(
        None,
        _("PV at negative prices"),
        "The share of PV's energy in hours with a negative price",
        units.SHARE,
    )
    wind_negative_share: NegativeShares | None = _path(
        None, _("Wind at negative prices"), "The same for wind", units.SHARE
    )
