"""What the plant costs. Amounts are for one plant, in prices of year 0; escalations are real."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.settings import Factor
from wattwert.project.fields import (
    Amount,
    Efficiency,
    Positive,
    Price,
    Rate,
    Section,
    Share,
    Year,
    Years,
    contradiction,
)


class Item(Section):
    name: str = Field(min_length=1, description="Shown in the cost stack")
    eur: Amount | None = Field(None, description="The amount")
    eur_per_kw: Amount | None = Field(None, description="Or per kW")
    share: Share | None = Field(None, description="Or as a share of the investment")
    escalation: Rate = Field(0.0, description="Yearly rise beyond inflation")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one(
            *(
                key
                for key in ("eur", "eur_per_kw", "eur_per_kwh", "share", "revenue_share")
                if hasattr(self, key)
            )
        )
        return self


class Investment(Item):
    """Paid at t = 0. One given as a share is a side cost on the others."""

    life_years: Years | None = Field(None, description="It is replaced at this interval")
    residual_value: bool = Field(True, description="Credit its unused life at the end (VDI 2067)")


class Running(Item):
    """Paid at the end of each year."""

    eur_per_kwh: Price | None = Field(None, description="Or per kWh")
    revenue_share: Share | None = Field(None, description="Or as a share of the year's revenue")
    minimum_eur: Amount | None = Field(
        None, description="With that share: the least that is due for one plant"
    )
    first_year: Years = Field(1, description="The first year in which it is due")
    last_year: Years = Field(100, description="The last")
    lease: bool = Field(False, description="Rent for land, of which trade tax adds a part back")

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if self.minimum_eur is not None:
            self.together("minimum_eur", "revenue_share")
        if self.first_year > self.last_year:
            raise InputError(
                _("It is after last_year, so the cost would never be due. Swap them."), "first_year"
            )
        return self


class OneOff(Item):
    """Paid once."""

    year: Years = Field(description="At the end of this year")


class Costs(Section):
    """The short keys and the named items add up."""

    capex_eur_per_kw: Amount | None = Field(None, description="The investment")
    capex_eur: Amount | None = Field(None, description="Or in all")
    fixed_opex_eur_per_kw: Amount | None = Field(None, description="Running cost a year")
    fixed_opex_eur: Amount | None = Field(None, description="Or in all")
    fixed_opex_share: Share | None = Field(None, description="Or as a share of the investment")
    variable_opex_eur_per_kwh: Price = Field(0.0, description="Running cost per kWh")
    marketing_eur_per_kwh: Price = Field(0.0, description="The direct marketer's fee on each kWh fed in")
    opex_escalation: Rate = Field(0.0, description="Yearly rise of these three beyond inflation")
    capex_factor: Factor = Field(1.0, description="Multiplies the investment, but not the battery's")
    opex_factor: Factor = Field(1.0, description="Multiplies the running costs, but not the battery's")
    grant_eur: Amount | None = Field(None, description="Received at t = 0")
    grant_share: Share | None = Field(None, description="Or as a share of the investment")
    dismantling_eur: Amount | None = Field(None, description="Paid in the last year")
    dismantling_eur_per_kw: Amount | None = Field(None, description="Or per kW")
    add_vat: bool = Field(
        False, description="Add VAT to the investment and the battery; it is zero for PV up to 30 kW"
    )
    near_dwellings: bool = Field(
        False, description="PV on or near dwellings or a public building, whose VAT is zero at any size"
    )
    price_year: Year | None = Field(
        None, description="The year of these prices and the fuel's, if not year 0"
    )
    investment: tuple[Investment, ...] = ()
    running: tuple[Running, ...] = ()
    one_off: tuple[OneOff, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("capex_eur_per_kw", "capex_eur")
        self.at_most_one("fixed_opex_eur_per_kw", "fixed_opex_eur", "fixed_opex_share")
        self.at_most_one("grant_eur", "grant_share")
        self.at_most_one("dismantling_eur", "dismantling_eur_per_kw")
        return self


class PricedFuel(Section):
    efficiency: Efficiency = Field(description="Useful energy per kWh of fuel")
    price_eur_per_kwh: Price | None = Field(None, description="Of the fuel")
    price_eur_per_unit: Amount | None = Field(None, description="Or per litre, m³ or kg")
    kwh_per_unit: Positive | None = Field(None, description="The energy in that unit")
    escalation: Rate = Field(0.0, description="Yearly rise beyond inflation")
    price_path: dict[Years, Amount] = Field(
        {}, description="Or the real price in some years, as {10 = 0.03}; linear between, in the price's unit"
    )
    co2_kg_per_kwh: Annotated[float, Field(ge=0, le=2)] = Field(0.0, description="Of the fuel")
    co2_price_eur_per_t: Amount = Field(0.0, description="What emitting costs the owner")
    co2_escalation: Rate = Field(0.0, description="Its yearly rise beyond inflation")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("price_eur_per_kwh", "price_eur_per_unit")
        self.together("price_eur_per_unit", "kwh_per_unit")
        if self.price_path and self.escalation:
            raise contradiction("price_path", "escalation")
        return self


class Fuel(PricedFuel):
    """The fuel that the plant burns."""


class Heat(PricedFuel):
    """The plant makes heat, which is worth the fuel that a boiler of this efficiency would have burnt."""
