"""What the plant costs. Amounts are for one plant, in prices of year 0; escalations are real."""

from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.model.settings import Factor
from wattwert.project.schema.declaring import (
    LIFE_ENDS_BEFORE,
    REQUIRED,
    Amount,
    Efficiency,
    IdleRule,
    Positive,
    Price,
    Rate,
    Section,
    Share,
    Year,
    Years,
    contradiction,
    declare,
    needs,
    needs_own,
    only_with,
    table,
    when,
    when_own,
)

if TYPE_CHECKING:
    from wattwert.project.evaluation import BaseCase

IN_THE_PAST = _("it lies in the past")
GRANT_IS_PAST = when(IN_THE_PAST, lambda project: project.valued_on)
INVESTMENT_IS_SUNK = when(IN_THE_PAST, lambda project: project.valued_on and not project.costs.has_shares)
NEVER_REPLACED = needs_own("life_years", lambda item: item.life_years)
ENDS_WITH_THE_PLANT = when_own(
    _("its life ends with the plant's"), lambda item, project: project.lifetime_years % item.life_years == 0
)


def _needs_of_fuel(name: str) -> IdleRule:
    """[fuel] and [heat] have the same keys, and the reason names the table."""

    def rule(fuel: "PricedFuel", _base: "BaseCase") -> str | None:
        section = "heat" if isinstance(fuel, Heat) else "fuel"
        return None if getattr(fuel, name) else only_with(f"{section}.{name}")

    return rule


NO_CO2, NO_CO2_PRICE = _needs_of_fuel("co2_kg_per_kwh"), _needs_of_fuel("co2_price_eur_per_t")


class Item(Section):
    """A named cost. Each kind declares the amounts in its own words."""

    name: Annotated[str, Field(min_length=1)] = declare(REQUIRED, _("Name"), "Shown in the cost stack")
    eur: Amount | None
    eur_per_kw: Amount | None
    share: Share | None
    escalation: Rate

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

    eur: Amount | None = declare(None, _("Price"), "The amount", units.EUR)
    eur_per_kw: Amount | None = declare(None, _("Price per kW"), "Or per kW", units.EUR_PER_KW)
    share: Share | None = declare(None, _("Price as a share"), "Or as a share of the investment", units.SHARE)
    escalation: Rate = declare(
        0.0, _("Price rise"), "Yearly rise beyond inflation", units.RATE, idle=[NEVER_REPLACED]
    )
    life_years: Years | None = declare(
        None, _("Service life"), "It is replaced at this interval", units.WHOLE_YEARS
    )
    residual_value: bool = declare(
        True,
        _("Its unused life counts at the end"),
        "Credit its unused life at the end (VDI 2067)",
        idle=[NEVER_REPLACED, ENDS_WITH_THE_PLANT],
    )


class Running(Item):
    """Paid at the end of each year."""

    eur: Amount | None = declare(None, _("Cost a year"), "The amount", units.EUR)
    eur_per_kw: Amount | None = declare(None, _("Cost per kW"), "Or per kW", units.EUR_PER_KW_YEAR)
    share: Share | None = declare(None, _("Cost as a share"), "Or as a share of the investment", units.RATE)
    escalation: Rate = declare(
        0.0,
        _("Cost rise"),
        "Yearly rise beyond inflation",
        units.RATE,
        idle=[needs_own("minimum_eur", lambda cost: cost.revenue_share is None or cost.given("minimum_eur"))],
    )
    eur_per_kwh: Price | None = declare(None, _("Cost per kWh"), "Or per kWh", units.CT_PER_KWH)
    revenue_share: Share | None = declare(
        None, _("Share of the revenue"), "Or as a share of the year's revenue", units.SHARE
    )
    minimum_eur: Amount | None = declare(
        None, _("Least cost a year"), "With that share: the least that is due for one plant", units.EUR
    )
    first_year: Years = declare(
        1,
        _("First year"),
        "The first year in which it is due",
        units.YEAR,
        idle=[when_own(LIFE_ENDS_BEFORE, lambda cost, project: cost.first_year > project.lifetime_years)],
    )
    last_year: Years = declare(100, _("Last year"), "The last", units.YEAR)
    lease: bool = declare(
        False, _("It is rent for land"), "Rent for land, of which trade tax adds a part back"
    )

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

    eur: Amount | None = declare(None, _("Amount"), "The amount", units.EUR)
    eur_per_kw: Amount | None = declare(None, _("Amount per kW"), "Or per kW", units.EUR_PER_KW)
    share: Share | None = declare(
        None, _("Amount as a share"), "Or as a share of the investment", units.SHARE
    )
    escalation: Rate = declare(0.0, _("Rise until due"), "Yearly rise beyond inflation", units.RATE)
    year: Years = declare(REQUIRED, _("Year due"), "At the end of this year", units.YEAR)


class Costs(Section):
    """The short keys and the named items add up."""

    capex_eur_per_kw: Amount | None = declare(
        None, _("Investment per kW"), "The investment", units.EUR_PER_KW, idle=[INVESTMENT_IS_SUNK]
    )
    capex_eur: Amount | None = declare(
        None, _("Investment per plant"), "Or in all", units.EUR, idle=[INVESTMENT_IS_SUNK]
    )
    fixed_opex_eur_per_kw: Amount | None = declare(
        None, _("Fixed running costs"), "Running cost a year", units.EUR_PER_KW_YEAR
    )
    fixed_opex_eur: Amount | None = declare(None, _("Running costs a year"), "Or in all", units.EUR)
    fixed_opex_share: Share | None = declare(
        None, _("Running costs as a share"), "Or as a share of the investment", units.RATE
    )
    variable_opex_eur_per_kwh: Price = declare(
        0.0, _("Variable running costs"), "Running cost per kWh", units.CT_PER_KWH
    )
    marketing_eur_per_kwh: Price = declare(
        0.0, _("Direct marketer's fee"), "The direct marketer's fee on each kWh fed in", units.CT_PER_KWH
    )
    opex_escalation: Rate = declare(
        0.0,
        _("Rise of running costs"),
        "Yearly rise of these three beyond inflation",
        units.RATE,
        idle=[needs("costs.fixed_opex_eur_per_kw", lambda project: project.costs.has_short_opex)],
    )
    capex_factor: Factor = declare(
        1.0, _("Factor on the investment"), "Multiplies the investment, but not the battery's", units.RATIO
    )
    opex_factor: Factor = declare(
        1.0,
        _("Factor on running costs"),
        "Multiplies the running costs, but not the battery's",
        units.RATIO,
        idle=[
            needs(
                "costs.fixed_opex_eur_per_kw",
                lambda project: project.costs.has_short_opex or project.costs.running,
            )
        ],
    )
    grant_eur: Amount | None = declare(None, _("Grant"), "Received at t = 0", units.EUR, idle=[GRANT_IS_PAST])
    grant_share: Share | None = declare(
        None, _("Grant as a share"), "Or as a share of the investment", units.SHARE, idle=[GRANT_IS_PAST]
    )
    dismantling_eur: Amount | None = declare(None, _("Dismantling"), "Paid in the last year", units.EUR)
    dismantling_eur_per_kw: Amount | None = declare(
        None, _("Dismantling per kW"), "Or per kW", units.EUR_PER_KW
    )
    add_vat: bool = declare(
        False, _("VAT is added"), "Add VAT to the investment and the battery; it is zero for PV up to 30 kW"
    )
    near_dwellings: bool = declare(
        False,
        _("On or near dwellings"),
        "PV on or near dwellings or a public building, whose VAT is zero at any size",
        tried=True,
    )
    price_year: Year | None = declare(
        None,
        _("Costs are in prices of"),
        "The year of these prices and the fuel's, if not year 0",
        units.YEAR,
    )
    meter_eur: Amount | None = declare(
        None,
        _("Smart meter and control box"),
        "PV below 100 kW under the EEG 2027 bill: what they add to the running costs a year; else by size",
        units.EUR,
        tried=True,
    )
    direct_sale_eur: Amount | None = declare(
        None,
        _("Yearly fee for selling directly"),
        "For such a plant: the marketer's fee in each year in which it sells; else 78",
        units.EUR,
        tried=True,
    )
    direct_sale_eur_per_kwh: Price | None = declare(
        None,
        _("Fee per kWh for selling directly"),
        "And on each kWh sold; else 0.003, or nothing beside marketing_eur_per_kwh",
        units.CT_PER_KWH,
        tried=True,
    )
    pay_rent_above_cap: bool = declare(
        False,
        _("Rent above the cap is paid"),
        "Pay a turbine's rent in full, and the bill's penalty with it. Otherwise it is held at the bill's cap",
        idle=[
            lambda _costs, base: None if base.ledger.plants.rent_cap else _("no cap on rent binds the plant")
        ],
        tried=True,
    )
    grid_fee_eur_per_kw: Amount | None = declare(
        None,
        _("Grid fee for feeding in"),
        "A year, on the connection's power or else the plant's. The AgNes draft, which is not law, has 4 to 7",
        units.EUR_PER_KW_YEAR,
        tried=True,
    )
    grid_fee_from_year: Year = declare(
        2029,
        _("Grid fee is due from"),
        "The first calendar year of that fee",
        units.YEAR,
        idle=[needs("costs.grid_fee_eur_per_kw", lambda project: project.costs.grid_fee_eur_per_kw)],
        tried=True,
    )
    unpaid_curtailment_share: Annotated[float, Field(ge=0, le=0.9)] | None = declare(
        None,
        _("Curtailment without compensation"),
        "Of the feed-in in the first years. The draft of the grid package, which is not law, allows up to 20 %",
        units.SHARE,
        tried=True,
    )
    unpaid_curtailment_years: Years = declare(
        6,
        _("Years without compensation"),
        "For how long after commissioning",
        units.WHOLE_YEARS,
        idle=[
            needs("costs.unpaid_curtailment_share", lambda project: project.costs.unpaid_curtailment_share)
        ],
        tried=True,
    )
    investment: tuple[Investment, ...] = table((), _("Investment"))
    running: tuple[Running, ...] = table((), _("Running costs"))
    one_off: tuple[OneOff, ...] = table((), _("One-off costs"))

    @property
    def has_short_opex(self) -> bool:
        """Whether a short key gives a running cost."""
        fixed = self.given("fixed_opex_eur_per_kw", "fixed_opex_eur", "fixed_opex_share")
        return bool(fixed or self.variable_opex_eur_per_kwh or self.marketing_eur_per_kwh)

    @property
    def has_shares(self) -> bool:
        """Whether any cost is a share of the investment."""
        items = (*self.investment, *self.running, *self.one_off)
        return self.fixed_opex_share is not None or any(item.share is not None for item in items)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.at_most_one("capex_eur_per_kw", "capex_eur")
        self.at_most_one("fixed_opex_eur_per_kw", "fixed_opex_eur", "fixed_opex_share")
        self.at_most_one("grant_eur", "grant_share")
        self.at_most_one("dismantling_eur", "dismantling_eur_per_kw")
        return self


class PricedFuel(Section):
    efficiency: Efficiency = declare(REQUIRED, _("Efficiency"), "Useful energy per kWh of fuel", units.SHARE)
    price_eur_per_kwh: Price | None = declare(None, _("Fuel price"), "Of the fuel", units.CT_PER_KWH)
    price_eur_per_unit: Amount | None = declare(
        None, _("Fuel price per unit"), "Or per litre, m³ or kg", units.EUR_PER_UNIT
    )
    kwh_per_unit: Positive | None = declare(
        None, _("Heating value"), "The energy in that unit", units.KWH_PER_UNIT
    )
    escalation: Rate = declare(0.0, _("Rise of the fuel price"), "Yearly rise beyond inflation", units.RATE)
    price_path: dict[Years, Amount] = declare(
        {},
        _("Path of the fuel price"),
        "Or the real price in some years, as {10 = 0.03}; linear between, in the price's unit",
    )
    co2_kg_per_kwh: Annotated[float, Field(ge=0, le=2)] = declare(
        0.0, _("CO₂ factor"), "Of the fuel", units.KG_PER_KWH, idle=[NO_CO2_PRICE]
    )
    co2_price_eur_per_t: Amount = declare(
        0.0, _("CO₂ price"), "What emitting costs the owner", units.EUR_PER_T, idle=[NO_CO2]
    )
    co2_escalation: Rate = declare(
        0.0,
        _("Rise of the CO₂ price"),
        "Its yearly rise beyond inflation",
        units.RATE,
        idle=[NO_CO2, NO_CO2_PRICE],
    )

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
