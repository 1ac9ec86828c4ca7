"""The sections [hourly] and [battery] of a project file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert.energy.hourly.clock import Clock, Stamps
from wattwert.energy.hourly.load import LoadProfile
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.fields import Section, Share, Years


class SeriesFile(Section):
    """A file with twelve months of values. A bare path stands for a table with only `path`."""

    path: str = Field(description="CSV or Excel file, relative to the project file")
    column: str | None = Field(None, description="Heading of the values, if several columns hold numbers")
    unit: Literal["Wh", "kWh", "MWh", "W", "kW", "MW", "EUR/MWh", "EUR/kWh", "ct/kWh"] | None = Field(
        None, description="Unit of the values, if their heading does not give it"
    )
    clock: Clock | None = Field(None, description="German local time, CET all year, or UTC; else detected")
    stamps: Stamps | None = Field(
        None, description="Whether a time starts or ends its interval; else detected"
    )
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark, where the numbers leave it open"
    )
    fill_gaps: bool = Field(False, description="Copy missing values from the nearest week, for up to 10 %")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str) else value


class Hourly(Section):
    """PV against the load on site, quarter hour by quarter hour."""

    load_kwh: Annotated[float, Field(ge=0, le=1e10)] | None = Field(
        None, description="Yearly load; a load file is scaled to it"
    )
    heat_pump_kwh: Annotated[float, Field(ge=0, le=1e10)] | None = Field(
        None, description="Yearly power of a heat pump, on top of that load"
    )
    inverter_kw: Annotated[float, Field(gt=0, le=1e7)] | None = Field(
        None, description="The inverter's limit, such as 0.8 for a balcony set"
    )
    load_profile: LoadProfile | None = Field(None, description="Standard profile; single_family if not given")
    load_file: SeriesFile | None = Field(None, description="Metered load, in place of a standard profile")
    generation_file: SeriesFile | None = Field(
        None, description="Metered generation, in place of the reference year; scaled to the plant's yield"
    )
    price_file: SeriesFile | None = Field(
        None, description="Exchange prices, for market value and negative hours"
    )
    feed_in_paid: Literal["always", "unless_negative", "market"] = Field(
        "always",
        description="The feed-in price for every kWh, nothing at negative prices, or the exchange price",
    )
    feed_in_cap: Share | None = Field(None, description="Highest feed-in, as a share of the capacity")
    feed_in_cap_years: Annotated[int, Field(ge=0, le=100)] | None = Field(
        None, description="Years until the cap is lifted"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.given("load_kwh", "load_file"):
            raise InputError(_("Give load_kwh, or a load_file."), "load_kwh")
        self.at_most_one("load_profile", "load_file")
        if self.feed_in_paid != "always" and self.price_file is None:
            raise InputError(
                _('feed_in_paid = "{paid}" needs a price_file.', paid=self.feed_in_paid), "price_file"
            )
        if self.feed_in_cap_years is not None:
            self.together("feed_in_cap_years", "feed_in_cap")
        return self


class Battery(Section):
    """A battery that stores the PV surplus for the load. Prices are of year 0."""

    capacity_kwh: Annotated[float, Field(ge=0, le=1e7)] = Field(
        description="Usable capacity, as a mean over its life"
    )
    power_kw: Annotated[float, Field(gt=0, le=1e7)] | None = Field(
        None, description="Highest power; else half the capacity an hour"
    )
    efficiency: Annotated[float, Field(ge=0.1, le=1)] = Field(
        0.85, description="Round trip, with converter and standby losses"
    )
    capex_eur: Annotated[float, Field(ge=0, le=1e11)] | None = Field(None, description="Installed price")
    capex_eur_per_kwh: Annotated[float, Field(ge=0, le=1e4)] | None = Field(
        None, description="Or the price per usable kWh"
    )
    price_included: bool = Field(
        False, description="That price is a part of costs.capex_eur, as in an offer's total"
    )
    fixed_opex_eur: Annotated[float, Field(ge=0, le=1e10)] = Field(0, description="Running cost a year")
    life_years: Years = Field(15, description="Years until it is replaced")
    replacement_share: Annotated[float, Field(ge=0, le=5)] = Field(
        1, description="Real price of a replacement, against the first"
    )

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        self.exactly_one("capex_eur", "capex_eur_per_kwh")
        return self
