"""The section [solar_heat] of a project file. Technical defaults are those of Meißner's reference case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert.data import rows
from wattwert.errors import InputError, suggestion
from wattwert.language import _
from wattwert.project.fields import Price, Section, Share, Years

PRESET_KEYS = {"yield_kwh_per_m2": "application", "boiler_efficiency": "boiler", "ageing": "location"}
"""A number, and the key that names a preset in its place."""


def presets(key: str) -> dict[str, float]:
    """The named values for one of PRESET_KEYS."""
    return {row["name"]: float(row["value"]) for row in rows("solar_heat_presets") if row["preset"] == key}


class SolarHeat(Section):
    """A solar-thermal plant, valued by the fuel that it saves. Prices are of year 1."""

    area_m2: Annotated[float, Field(gt=0, le=1e7)] = Field(description="Collector area")
    yield_kwh_per_m2: Annotated[float, Field(gt=0, le=1500)] | None = Field(
        None, description="Useful heat in the first year"
    )
    application: str | None = Field(None, description="Or a preset yield, such as hot_water_preheating")
    ageing: Annotated[float, Field(ge=0, le=0.1)] | None = Field(None, description="Yearly loss of yield")
    location: str | None = Field(
        None, description="Or a preset: inland (0.2 %, the default) or coast (0.5 %)"
    )

    owner: Literal["private", "commercial", "non_profit"] = Field(description="Decides VAT and tax relief")
    capex_eur_per_m2: Annotated[float, Field(gt=0, le=1e5)] = Field(
        description="Price of the whole system without VAT"
    )
    vat: Share = Field(0.19, description="Borne by private and non-profit owners")
    subsidy_share: Share = Field(0, description="Grant as a share of the price")
    subsidy_eur_per_m2: Annotated[float, Field(ge=0, le=1e5)] = Field(0, description="Grant by area")
    tax_relief_share: Annotated[float, Field(ge=0, lt=1)] = Field(
        0, description="Tax saved by depreciation; not for private owners"
    )
    depreciation_years: Annotated[float, Field(ge=1, le=100)] = Field(
        10, description="Years over which that relief accrues"
    )
    running_cost_share: Share = Field(0.02, description="Running cost as a share of the fuel saving")
    overhaul_share: Share = Field(0.06, description="Cost of the overhaul as a share of the price")
    overhaul_year: Years = Field(15, description="Year of the overhaul")

    boiler_efficiency: Annotated[float, Field(ge=0.05, le=6)] | None = Field(
        None, description="Of the heating that is replaced"
    )
    boiler: str | None = Field(None, description="Or a preset efficiency, such as old_gas")
    fuel_price_eur_per_kwh: Price | None = Field(None, description="Price of the fuel saved")
    fuel_price_eur_per_unit: Annotated[float, Field(ge=0, le=1e3)] | None = Field(
        None, description="Or its price per fuel_unit"
    )
    fuel_unit: Literal["litre", "m3", "kg"] | None = Field(
        None, description="The unit in which fuel is bought"
    )
    fuel_kwh_per_unit: Annotated[float, Field(gt=0, le=1e4)] | None = Field(
        None, description="Energy content of that unit"
    )
    price_rise: Annotated[float, Field(ge=-0.2, le=0.5)] = Field(
        0, description="Nominal yearly rise of fuel and power prices"
    )
    co2_kg_per_kwh: Annotated[float, Field(ge=0, le=3)] = Field(
        0.3, description="CO2 avoided by a kWh of heat or power saved"
    )

    cooling_share: Share = Field(0, description="Share of the heat that drives a chiller")
    power_price_eur_per_kwh: Price | None = Field(None, description="Price of the power it saves")
    solar_chiller_cop: Annotated[float, Field(gt=0, le=2)] = Field(
        0.7, description="Cold per heat; usually 0.5 to 0.75"
    )
    electric_chiller_cop: Annotated[float, Field(ge=1, le=10)] = Field(
        3, description="Cold per power; usually 2.5 to 3.5"
    )
    cooling_running_cost_share: Share = Field(0.2, description="As a share of the power saving")
    chiller: Literal["existing", "new"] = Field(
        "existing", description="Whether the chiller has to be bought"
    )
    chiller_eur_per_m2: Annotated[float, Field(ge=0, le=1e5)] = Field(
        450, description="What a new chiller adds to the price"
    )

    loan_interest: Annotated[float, Field(ge=0, le=0.5)] | None = Field(
        None, description="Interest rate of a loan"
    )
    loan_repayment: Annotated[float, Field(gt=0, le=1)] | None = Field(
        None, description="Share repaid in the first year"
    )
    loan_eur: Annotated[float, Field(ge=0, le=1e11)] | None = Field(
        None, description="Amount; else the net investment"
    )
    loan_form: Literal["linear", "annuity"] = Field(
        "linear", description="Level repayment, or level instalments"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.exactly_one("yield_kwh_per_m2", "application")
        self.exactly_one("boiler_efficiency", "boiler")
        self.exactly_one("fuel_price_eur_per_kwh", "fuel_price_eur_per_unit")
        self.at_most_one("ageing", "location")
        for number, key in PRESET_KEYS.items():
            if self.given(key) and (name := getattr(self, key)) not in presets(number):
                raise InputError(
                    _("There is no such preset. {fix}", fix=suggestion(name, presets(number))), key
                )
        self.together(*self.given("fuel_price_eur_per_unit"), "fuel_kwh_per_unit", "fuel_unit")
        self.together(*self.given("loan_eur"), "loan_interest", "loan_repayment")
        if self.cooling_share and self.power_price_eur_per_kwh is None:
            message = _("cooling_share needs power_price_eur_per_kwh, the price of the power saved.")
            raise InputError(message, "power_price_eur_per_kwh")
        return self

    def preset(self, key: str) -> float:
        """The value that a preset gives one of PRESET_KEYS."""
        return presets(key)[getattr(self, PRESET_KEYS[key]) or "inland"]
