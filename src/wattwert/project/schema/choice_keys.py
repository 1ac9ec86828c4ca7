"""What the owner of a running plant could do instead of keeping it as it is."""

from typing import Annotated, Literal

from pydantic import Field

from wattwert import units
from wattwert.language import _
from wattwert.project.schema.declaring import (
    Amount,
    Day,
    Section,
    Years,
    declare,
    when,
)


class Choices(Section):
    """The terms of the `choices`. It needs `valued_on`, and its prices are of that day."""

    retrofit: Literal["own_use", "own_use_with_battery", "battery"] | None = declare(
        None,
        _("Retrofit"),
        "Appraise the roof with it. `battery` is for one that serves the house already",
        words={
            "own_use": _("Convert it to own use"),
            "own_use_with_battery": _("Own use with a battery"),
            "battery": _("Battery"),
        },
    )
    retrofit_on: Day | None = declare(None, _("Day of the retrofit"), "By default valued_on")
    load_kwh: Annotated[float, Field(gt=0, le=1e10)] | None = declare(
        None,
        _("Power used on site in a year"),
        "The yearly load on site, unless [hourly] gives it; by default 4,000 under a roof up to 30 kW",
        units.KWH,
        idle=[when(_("[hourly] gives the load"), lambda project: project.hourly)],
    )
    conversion_eur: Amount | None = declare(
        None,
        _("Conversion to own use"),
        "Rewiring a roof for own use; by default 25 EUR/kW, and at least 800",
        units.EUR,
    )
    battery_kwh: Annotated[float, Field(gt=0, le=1e7)] | None = declare(
        None,
        _("Size of a new battery"),
        "By default 1 kWh for each kW, and at most 1.5 for each MWh of load",
        units.KWH,
    )
    battery_eur_per_kwh: Annotated[float, Field(ge=0, le=1e4)] = declare(
        600.0, _("Price of a battery fitted later"), "Fitted later, with its own inverter", units.EUR_PER_KWH
    )
    new_capacity_kw: Annotated[float, Field(gt=0, le=1e8)] | None = declare(
        None,
        _("Capacity of a new plant"),
        "Of one new plant; by default as the old one, or a turbine of 5,500 kW at a known site",
        units.KW,
    )
    new_count: Annotated[int, Field(ge=0, le=10**6)] | None = declare(
        None,
        _("Number of new plants"),
        "By default as many as now, or one new turbine for every three old ones; 0 if the site allows none",
        units.COUNT,
    )
    new_capex_eur_per_kw: Amount | None = declare(
        None, _("Investment in a new plant"), "By default that of the table capex", units.EUR_PER_KW
    )
    new_lifetime_years: Years | None = declare(
        None, _("Lifetime of a new plant"), "By default 30 for PV and 25 for wind", units.WHOLE_YEARS
    )
    new_lead_months: Annotated[int, Field(ge=0, le=240)] | None = declare(
        None,
        _("Months until a new plant runs"),
        "By default 48 for wind, 0 for a roof up to 100 kW, and 18 for other PV",
        units.MONTHS,
    )

    @property
    def converts(self) -> bool:
        return self.retrofit in ("own_use", "own_use_with_battery")
