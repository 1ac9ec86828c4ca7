"""The keys of [hourly] that say what bought power costs."""

from itertools import combinations
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.declaring import (
    REQUIRED,
    Price,
    Section,
    Share,
    declare,
    needs,
    needs_own,
    table,
)

MONTHS = tuple(range(1, 13))
DYNAMIC = needs_own('tariff = "dynamic"', lambda keys: keys.tariff == "dynamic")
DemandCharge = Annotated[float, Field(ge=0, le=2000)]
Hour = Annotated[float, Field(ge=0, le=24, multiple_of=0.25)]


class TimeBand(Section):
    """Hours in which the grid fee differs from the standard one (EnWG s.14a, module 3)."""

    hours: tuple[Hour, Hour] = declare(
        REQUIRED, _("Hours"), "From and to on the German clock, such as [0, 7], [16.5, 21] or [22, 6]"
    )
    price_eur_per_kwh: Price = declare(
        REQUIRED, _("Grid fee"), "The fee in these hours, without VAT", units.CT_PER_KWH
    )
    months: Annotated[tuple[Annotated[int, Field(ge=1, le=12)], ...], Field(min_length=1)] | None = declare(
        None, _("Months"), "Such as [1, 2, 3, 10, 11, 12]; else all year"
    )

    @property
    def quarters(self) -> frozenset[int]:
        """The quarter hours of the day that it covers."""
        first, stop = (round(4 * hour) for hour in self.hours)
        return frozenset(at % 96 for at in range(first, stop if stop >= first else stop + 96))

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if not self.quarters:
            raise InputError(_("The band ends when it begins. For the whole day, give [0, 24]."), "hours")
        return self


class TariffKeys(Section):
    """Prices are of year 0. The parts of a price are without VAT, as price sheets give them."""

    tariff: Literal["fixed", "dynamic"] = declare(
        "fixed",
        _("Power tariff"),
        "The retail price in every hour, or the hour's exchange price with fees, levies, tax and markup",
        words={"fixed": _("fixed"), "dynamic": _("dynamic")},
    )
    grid_fee_eur_per_kwh: Price | None = declare(
        None,
        _("Standard grid fee"),
        "Outside the time bands, and for a firm from 2,500 hours of use; else 0.06",
        units.CT_PER_KWH,
        idle=[
            needs_own(
                'tariff = "dynamic", [[hourly.grid_fee]], low_use_grid_fee_eur_per_kwh',
                lambda keys: keys.uses_grid_fee,
            )
        ],
    )
    grid_fee: tuple[TimeBand, ...] = table((), _("Time band"))
    levies_eur_per_kwh: Price | None = declare(
        None,
        _("Levies and concession fee"),
        "Of a dynamic tariff; else 0.04536, or 0.03056 with a demand charge",
        units.CT_PER_KWH,
        idle=[DYNAMIC],
    )
    power_tax_eur_per_kwh: Price | None = declare(
        None, _("Electricity tax"), "Of a dynamic tariff; else 0.0205", units.CT_PER_KWH, idle=[DYNAMIC]
    )
    markup_eur_per_kwh: Price | None = declare(
        None, _("Supplier's markup"), "Of a dynamic tariff; else 0.02", units.CT_PER_KWH, idle=[DYNAMIC]
    )
    vat: Share | None = declare(
        None,
        _("VAT on bought power"),
        "On the parts of a price, the time bands and the demand charge; else 0.19, or 0 with a demand charge",
        units.SHARE,
        idle=[
            needs_own(
                'tariff = "dynamic", [[hourly.grid_fee]], demand_charge_eur_per_kw',
                lambda keys: keys.has_signal,
            )
        ],
    )
    heat_pump_price_eur_per_kwh: Price | None = declare(
        None,
        _("Power price of the heat pump"),
        "As paid on its own meter, in every hour. The plant serves the house first",
        units.CT_PER_KWH,
        idle=[needs_own("heat_pump_kwh", lambda hourly: hourly.heat_pump_kwh)],
    )
    demand_charge_eur_per_kw: DemandCharge | None = declare(
        None,
        _("Demand charge"),
        "A year, on the highest quarter hour's import (StromNEV s.17(2))",
        units.EUR_PER_KW_YEAR,
    )
    low_use_demand_charge_eur_per_kw: DemandCharge | None = declare(
        None,
        _("Demand charge below 2,500 hours"),
        "It holds instead if the kWh bought are less than 2,500 times the highest import",
        units.EUR_PER_KW_YEAR,
    )
    low_use_grid_fee_eur_per_kwh: Price | None = declare(
        None, _("Grid fee below 2,500 hours"), "The fee on each kWh that goes with it", units.CT_PER_KWH
    )
    peak_foresight: Share | None = declare(
        None,
        _("Share of the perfect peak shaving"),
        "What a controller cuts off the peak, against one that knows the year's load; else 0.7",
        units.SHARE,
        idle=[
            needs_own("demand_charge_eur_per_kw", lambda keys: keys.has_demand_charge),
            needs('battery.control = "prices"', lambda project: project.steers_battery),
        ],
    )

    @property
    def has_demand_charge(self) -> bool:
        return self.demand_charge_eur_per_kw is not None

    @property
    def uses_grid_fee(self) -> bool:
        """Whether the standard fee counts. Otherwise it is just a part of the retail price."""
        return bool(self.tariff == "dynamic" or self.grid_fee or self.given("low_use_grid_fee_eur_per_kwh"))

    @property
    def has_signal(self) -> bool:
        """Whether it matters when power is bought."""
        return self.tariff == "dynamic" or bool(self.grid_fee) or self.has_demand_charge

    @property
    def has_tariff(self) -> bool:
        """Whether the bill is more than kWh times the retail price."""
        return self.has_signal or self.heat_pump_price_eur_per_kwh is not None

    @model_validator(mode="after")
    def _whole_tariff(self) -> Self:
        low_use = ("low_use_demand_charge_eur_per_kw", "low_use_grid_fee_eur_per_kwh")
        if self.given(*low_use):
            self.together(*low_use, "demand_charge_eur_per_kw", "grid_fee_eur_per_kwh")
        for (first, one), (second, other) in combinations(enumerate(self.grid_fee, 1), 2):
            if one.quarters & other.quarters and set(one.months or MONTHS) & set(other.months or MONTHS):
                cause = _(
                    "The time bands {first} and {second} overlap. Give each hour one fee.",
                    first=first,
                    second=second,
                )
                raise InputError(cause, "grid_fee")
        return self
