"""The values behind each point of view. They are contested, so none has a default."""

from typing import Literal, Self

from pydantic import model_validator

from wattwert import units
from wattwert.language import _
from wattwert.project.schema.declaring import (
    REQUIRED,
    Amount,
    Positive,
    Price,
    Section,
    Share,
    Year,
    declare,
    needs,
    table,
)

Preset = Literal["uba_wind", "uba_pv", "uba_lignite", "uba_hard_coal", "uba_gas"]


class Market(Section):
    """The plant as the exchange sees it."""

    price_eur_per_kwh: Price = declare(
        REQUIRED, _("Exchange price"), "What its power fetches, in prices of year 0", units.CT_PER_KWH
    )


class System(Section):
    """The plant as the power system sees it."""

    avoided_cost_eur_per_kwh: Price = declare(
        REQUIRED, _("Avoided cost"), "What other plants save on each of its kWh", units.CT_PER_KWH
    )
    capacity_credit: Share | None = declare(
        None, _("Capacity credit"), "The share of its capacity that is firm", units.SHARE
    )
    backup_cost_eur_per_kw_year: Amount | None = declare(
        None, _("Cost of backup"), "Capacity cost of backup for the rest", units.EUR_PER_KW_YEAR
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.together("capacity_credit", "backup_cost_eur_per_kw_year")
        return self


class External(Section):
    """Damage that others bear."""

    name: str = declare("External costs", _("Name"), "Shown in the result")
    eur_per_kwh: Price | None = declare(None, _("Damage per kWh"), "Your own figure", units.CT_PER_KWH)
    price_year: Year | None = declare(None, _("Prices are those of"), "Its price year", units.YEAR)
    preset: Preset | None = declare(None, _("Source"), "Or climate and air damage after UBA 3.1 (recalled)")
    avoided: bool = declare(
        False, _("The plant avoids it"), "It is the damage of the power that the plant displaces"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.exactly_one("eur_per_kwh", "preset")
        self.together("eur_per_kwh", "price_year")
        return self


class Society(Section):
    """The system's view, or else the market's, with what others bear."""

    external: tuple[External, ...] = table((), _("External costs"))
    accident_probability: Share | None = declare(
        None, _("Chance of an accident"), "A year, for one plant", units.RATE
    )
    accident_damage_eur: Amount | None = declare(None, _("Damage of an accident"), "If it happens", units.EUR)
    accident_cover_eur: Amount = declare(
        0.0,
        _("Insured damage"),
        "What insurance pays",
        units.EUR,
        idle=[
            needs(
                "society.accident_probability",
                lambda project: project.society and project.society.given("accident_probability"),
            )
        ],
    )
    past_subsidy_eur: Amount | None = declare(
        None, _("Past subsidy"), "What the technology has received", units.EUR
    )
    past_subsidy_kwh: Positive | None = declare(
        None, _("Subsidised energy"), "The energy to spread it over", units.KWH
    )
    past_subsidy_eur_per_kw: Positive | None = declare(
        None, _("Price of other capacity"), "To show the capacity it would have bought", units.EUR_PER_KW
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.together("accident_probability", "accident_damage_eur")
        for key in self.given("past_subsidy_kwh", "past_subsidy_eur_per_kw"):
            self.together(key, "past_subsidy_eur")
        return self
