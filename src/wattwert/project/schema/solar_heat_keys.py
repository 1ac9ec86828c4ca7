"""The section [solar_heat] of a project file. Technical defaults are those of Meißner's reference case."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.data import rows
from wattwert.errors import InputError, suggestion
from wattwert.language import _
from wattwert.project.schema.declaring import (
    REQUIRED,
    IdleRule,
    Price,
    Section,
    Share,
    Years,
    declare,
    needs_own,
    when_own,
)

PRESET_KEYS = {"yield_kwh_per_m2": "application", "boiler_efficiency": "boiler", "ageing": "location"}
"""A number, and the key that names a preset in its place."""
NO_COOLING = needs_own("solar_heat.cooling_share", lambda plant: plant.cooling_share)


def _for_owner(owner: str) -> IdleRule:
    return when_own(
        _("it does not apply to this kind of owner"), lambda plant, _project: plant.owner == owner
    )


def presets(key: str) -> dict[str, float]:
    """The named values for one of PRESET_KEYS."""
    return {row["name"]: float(row["value"]) for row in rows("solar_heat_presets") if row["preset"] == key}


class SolarHeat(Section):
    """A solar-thermal plant, valued by the fuel that it saves. Prices are of year 1."""

    area_m2: Annotated[float, Field(gt=0, le=1e7)] = declare(
        REQUIRED, _("Collector area"), "Collector area", units.SQUARE_METRES
    )
    yield_kwh_per_m2: Annotated[float, Field(gt=0, le=1500)] | None = declare(
        None, _("Yield"), "Useful heat in the first year", units.KWH_PER_M2
    )
    application: str | None = declare(
        None,
        _("Use"),
        "Or a preset yield, such as hot_water_preheating",
        words={
            "hot_water_preheating": _("Preheating water"),
            "hot_water_and_heating": _("Hot water and heating"),
            "pool_and_floor_heating": _("Pool and floor heating"),
            "block_of_flats": _("Block of flats"),
            "space_heating": _("Heating only"),
            "cooling": _("Cooling"),
            "cooling_and_heating": _("Cooling and heating"),
            "process_heat_70": _("Process heat at {degrees} °C", degrees=70),
            "process_heat_70_weekdays": _("Process heat at {degrees} °C, on weekdays", degrees=70),
            "process_heat_90": _("Process heat at {degrees} °C", degrees=90),
            "process_heat_90_weekdays": _("Process heat at {degrees} °C, on weekdays", degrees=90),
        },
    )
    ageing: Annotated[float, Field(ge=0, le=0.1)] | None = declare(
        None, _("Ageing"), "Yearly loss of yield", units.RATE
    )
    location: str | None = declare(
        None,
        _("Location"),
        "Or a preset: inland (0.2 %, the default) or coast (0.5 %)",
        words={"inland": _("Inland"), "coast": _("Coast")},
    )

    owner: Literal["private", "commercial", "non_profit"] = declare(
        REQUIRED,
        _("Owner"),
        "Decides VAT and tax relief",
        words={"private": _("Private"), "commercial": _("Commercial"), "non_profit": _("Non-profit")},
    )
    capex_eur_per_m2: Annotated[float, Field(gt=0, le=1e5)] = declare(
        REQUIRED, _("Investment per m²"), "Price of the whole system without VAT", units.EUR_PER_M2
    )
    vat: Share = declare(
        0.19, _("VAT"), "Borne by private and non-profit owners", units.SHARE, idle=[_for_owner("commercial")]
    )
    subsidy_share: Share = declare(0, _("Rate of the grant"), "Grant as a share of the price", units.SHARE)
    subsidy_eur_per_m2: Annotated[float, Field(ge=0, le=1e5)] = declare(
        0, _("Grant per m²"), "Grant by area", units.EUR_PER_M2
    )
    tax_relief_share: Annotated[float, Field(ge=0, lt=1)] = declare(
        0,
        _("Tax relief"),
        "Tax saved by depreciation; not for private owners",
        units.SHARE,
        idle=[_for_owner("private")],
    )
    depreciation_years: Annotated[float, Field(ge=1, le=100)] = declare(
        10,
        _("Years of tax relief"),
        "Years over which that relief accrues",
        units.WHOLE_YEARS,
        idle=[
            _for_owner("private"),
            needs_own("solar_heat.tax_relief_share", lambda plant: plant.tax_relief_share),
        ],
    )
    running_cost_share: Share = declare(
        0.02, _("Running costs of heating"), "Running cost as a share of the fuel saving", units.SHARE
    )
    overhaul_share: Share = declare(
        0.06, _("Overhaul"), "Cost of the overhaul as a share of the price", units.SHARE
    )
    overhaul_year: Years = declare(15, _("Year of the overhaul"), "Year of the overhaul", units.YEAR)

    boiler_efficiency: Annotated[float, Field(ge=0.05, le=6)] | None = declare(
        None, _("Boiler efficiency"), "Of the heating that is replaced", units.SHARE
    )
    boiler: str | None = declare(
        None,
        _("Heating"),
        "Or a preset efficiency, such as old_gas",
        words={
            "electric": _("Electric heating"),
            "district_heat": _("District heating"),
            "gas_condensing": _("Condensing gas boiler"),
            "modern_oil": _("Modern oil boiler"),
            "lpg": _("Liquid gas"),
            "old_gas": _("Old gas boiler"),
            "night_storage": _("Night-storage heating"),
            "old_oil": _("Old oil boiler"),
            "pellets": _("Pellets"),
            "wood_chips": _("Wood chips"),
            "logs": _("Logs"),
        },
    )
    fuel_price_eur_per_kwh: Price | None = declare(
        None, _("Price of the fuel saved"), "Price of the fuel saved", units.CT_PER_KWH
    )
    fuel_price_eur_per_unit: Annotated[float, Field(ge=0, le=1e3)] | None = declare(
        None, _("Price of a unit saved"), "Or its price per fuel_unit", units.EUR_PER_UNIT
    )
    fuel_unit: Literal["litre", "m3", "kg"] | None = declare(
        None, _("Unit of the fuel"), "The unit in which fuel is bought"
    )
    fuel_kwh_per_unit: Annotated[float, Field(gt=0, le=1e4)] | None = declare(
        None, _("Energy in a unit saved"), "Energy content of that unit", units.KWH_PER_UNIT
    )
    price_rise: Annotated[float, Field(ge=-0.2, le=0.5)] = declare(
        0, _("Rise of energy prices"), "Nominal yearly rise of fuel and power prices", units.RATE
    )
    co2_kg_per_kwh: Annotated[float, Field(ge=0, le=3)] = declare(
        0.3, _("CO₂ avoided per kWh"), "CO2 avoided by a kWh of heat or power saved", units.KG_PER_KWH
    )

    cooling_share: Share = declare(
        0, _("Share for cooling"), "Share of the heat that drives a chiller", units.SHARE
    )
    power_price_eur_per_kwh: Price | None = declare(
        None,
        _("Price of the power saved"),
        "Price of the power it saves",
        units.CT_PER_KWH,
        idle=[NO_COOLING],
    )
    solar_chiller_cop: Annotated[float, Field(gt=0, le=2)] = declare(
        0.7,
        _("COP of the solar chiller"),
        "Cold per heat; usually 0.5 to 0.75",
        units.RATIO,
        idle=[NO_COOLING],
    )
    electric_chiller_cop: Annotated[float, Field(ge=1, le=10)] = declare(
        3,
        _("COP of the electric chiller"),
        "Cold per power; usually 2.5 to 3.5",
        units.RATIO,
        idle=[NO_COOLING],
    )
    cooling_running_cost_share: Share = declare(
        0.2, _("Running costs of cooling"), "As a share of the power saving", units.SHARE, idle=[NO_COOLING]
    )
    chiller: Literal["existing", "new"] = declare(
        "existing", _("Chiller"), "Whether the chiller has to be bought", idle=[NO_COOLING]
    )
    chiller_eur_per_m2: Annotated[float, Field(ge=0, le=1e5)] = declare(
        450,
        _("Chiller per m²"),
        "What a new chiller adds to the price",
        units.EUR_PER_M2,
        idle=[NO_COOLING, needs_own('chiller = "new"', lambda plant: plant.chiller == "new")],
    )

    loan_interest: Annotated[float, Field(ge=0, le=0.5)] | None = declare(
        None, _("Interest on the loan"), "Interest rate of a loan", units.RATE
    )
    loan_repayment: Annotated[float, Field(gt=0, le=1)] | None = declare(
        None, _("Initial repayment"), "Share repaid in the first year", units.RATE
    )
    loan_eur: Annotated[float, Field(ge=0, le=1e11)] | None = declare(
        None, _("Loan"), "Amount; else the net investment", units.EUR
    )
    loan_form: Literal["linear", "annuity"] = declare(
        "linear",
        _("Repayment"),
        "Level repayment, or level instalments",
        words={"linear": _("Equal repayments"), "annuity": _("Equal instalments")},
        idle=[needs_own("solar_heat.loan_interest", lambda plant: plant.given("loan_interest"))],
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
