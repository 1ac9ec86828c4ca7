"""What the owner of a running plant could do instead of keeping it as it is."""

from typing import Annotated

from pydantic import Field

from wattwert.project.fields import Amount, Section, Years


class Choices(Section):
    """The terms of the `choices`. It needs `valued_on`, and its prices are of that day."""

    load_kwh: Annotated[float, Field(gt=0, le=1e10)] | None = Field(
        None,
        description="The yearly load on site; by default that of [hourly], or 4,000 under a roof up to 30 kW",
    )
    conversion_eur: Amount | None = Field(
        None, description="Rewiring a roof for own use; by default 25 EUR/kW, and at least 800"
    )
    battery_kwh: Annotated[float, Field(gt=0, le=1e7)] | None = Field(
        None, description="By default 1 kWh for each kW, and at most 1.5 for each MWh of load"
    )
    battery_eur_per_kwh: Annotated[float, Field(ge=0, le=1e4)] = Field(
        600.0, description="Fitted later, with its own inverter"
    )
    new_capacity_kw: Annotated[float, Field(gt=0, le=1e8)] | None = Field(
        None,
        description="Of one new plant; by default as the old one, or a turbine of 5,500 kW at a known site",
    )
    new_count: Annotated[int, Field(ge=1, le=10**6)] | None = Field(
        None, description="By default as many as now, or one new turbine for every three old ones"
    )
    new_capex_eur_per_kw: Amount | None = Field(None, description="By default that of the table capex")
    new_lifetime_years: Years | None = Field(None, description="By default 30 for PV and 25 for wind")
