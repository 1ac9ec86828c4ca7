"""The sections [hourly], [battery] and [connection] of a project file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.energy.hourly.clock import Clock, Stamps
from wattwert.energy.hourly.load import LoadProfile
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.declaring import (
    LIFE_ENDS_BEFORE,
    REQUIRED,
    Section,
    Share,
    Years,
    declare,
    needs,
    needs_own,
    table,
    when_own,
)
from wattwert.project.schema.tariff_keys import TariffKeys

BATTERY_KW_PER_KWH = 0.5
TRADING_FADE = 0.02
GIVE_LOAD = _("Give load_kwh, or a load_file.")
LOAD_KEYS = ("heat_pump_kwh", "inverter_kw", "load_profile", "feed_in_cap")
DISPATCH_KEYS = (
    "capacity_kw",
    "count",
    "finance.inflation",
    *(
        f"battery.{key}"
        for key in ("capacity_kwh", "power_kw", "efficiency", "wear_eur_per_kwh", "cycles_a_day")
    ),
    *(f"connection.{key}" for key in ("export_kw", "import_kw", "grid_fee_eur_per_kwh")),
)
"""Each value of one of these needs a dispatch or an outlook of its own."""
BY_PRICES = needs('control = "prices"', lambda project: project.is_run_by_prices or project.steers_battery)
TRADES = needs(_("a battery that trades"), lambda project: project.is_run_by_prices)
FROM_GRID = needs(
    "battery.charges_from_grid",
    lambda project: project.trades and project.battery and project.battery.charges_from_grid,
)


class SeriesFile(Section):
    """A file with twelve months of values. A bare path stands for a table with only `path`."""

    path: str = declare(REQUIRED, _("Path"), "CSV or Excel file, relative to the project file")
    column: str | None = declare(None, _("Column"), "Heading of the values, if several columns hold numbers")
    unit: Literal["Wh", "kWh", "MWh", "W", "kW", "MW", "EUR/MWh", "EUR/kWh", "ct/kWh"] | None = declare(
        None, _("Unit"), "Unit of the values, if their heading does not give it"
    )
    clock: Clock | None = declare(
        None, _("Time zone"), "German local time, CET all year, or UTC; else detected"
    )
    stamps: Stamps | None = declare(
        None,
        _("A time marks"),
        "Whether a time starts or ends its interval; else detected",
        words={"start": _("the start of its interval"), "end": _("the end of its interval")},
    )
    decimal: Literal[".", ","] | None = declare(
        None, _("Decimal mark"), "The decimal mark, where the numbers leave it open"
    )
    fill_gaps: bool = declare(
        False, _("Gaps are filled"), "Copy missing values from the nearest week, for up to 10 %"
    )

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: object) -> object:
        return {"path": value} if isinstance(value, str) else value


class Hourly(TariffKeys):
    """PV against the load on site, quarter hour by quarter hour. Without a load, the files of a plant that trades."""

    load_kwh: Annotated[float, Field(ge=0, le=1e10)] | None = declare(
        None, _("Yearly load"), "Yearly load; a load file is scaled to it", units.KWH
    )
    heat_pump_kwh: Annotated[float, Field(ge=0, le=1e10)] | None = declare(
        None,
        _("Power of the heat pump a year"),
        "Yearly power of a heat pump, on top of that load",
        units.KWH,
    )
    inverter_kw: Annotated[float, Field(gt=0, le=1e7)] | None = declare(
        None, _("Limit of the inverter"), "The inverter's limit, such as 0.8 for a balcony set", units.KW
    )
    load_profile: LoadProfile | None = declare(
        None,
        _("Pattern of use"),
        "Standard profile; single_family if not given",
        words={
            "single_family": _("One-family house"),
            "multi_family": _("Block of flats"),
            "flat": _("Flat"),
        },
    )
    load_file: SeriesFile | None = table(
        None, _("File of the load"), "Metered load, in place of a standard profile"
    )
    generation_file: SeriesFile | None = table(
        None,
        _("File of the generation"),
        "Metered generation, in place of the reference year; scaled to the plant's yield",
    )
    price_file: SeriesFile | None = table(
        None, _("File of prices"), "Exchange prices, for market value and negative hours"
    )
    feed_in_paid: Literal["always", "unless_negative", "market"] = declare(
        "always",
        _("Feed-in is paid"),
        "The feed-in price for every kWh, nothing at negative prices, or the exchange price",
        words={
            "always": _("always"),
            "unless_negative": _("unless the price is negative"),
            "market": _("at the exchange price"),
        },
    )
    feed_in_cap: Share | None = declare(
        None, _("Hourly feed-in cap"), "Highest feed-in, as a share of the capacity", units.SHARE
    )
    feed_in_cap_years: Annotated[int, Field(ge=0, le=100)] | None = declare(
        None, _("Term of the feed-in cap"), "Years until the cap is lifted", units.WHOLE_YEARS
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.given("load_kwh", "load_file", "price_file", "generation_file"):
            raise InputError(GIVE_LOAD, "load_kwh")
        self.at_most_one("load_profile", "load_file")
        if self.feed_in_paid != "always" and self.price_file is None:
            raise InputError(
                _('feed_in_paid = "{paid}" needs a price_file.', paid=self.feed_in_paid), "price_file"
            )
        if self.feed_in_cap_years is not None:
            self.together("feed_in_cap_years", "feed_in_cap")
        return self


class Battery(Section):
    """A battery that stores the PV surplus for the load, or trades. Prices are of year 0.

    Each plant has one for own use. One that trades serves the whole farm, whatever its count.
    """

    capacity_kwh: Annotated[float, Field(ge=0, le=1e7)] = declare(
        REQUIRED,
        _("Battery size"),
        "Usable capacity: when new, or without fade as a mean over its life",
        units.KWH,
    )
    power_kw: Annotated[float, Field(gt=0, le=1e7)] | None = declare(
        None, _("Battery power"), "Highest power; else half the capacity an hour", units.KW
    )
    efficiency: Annotated[float, Field(ge=0.1, le=1)] = declare(
        0.85,
        _("Battery efficiency"),
        "Round trip, with the converter's losses, and with standby unless standby_kw gives it",
        units.SHARE,
    )
    standby_kw: Annotated[float, Field(ge=0, le=1e4)] = declare(
        0,
        _("Standby use of the battery"),
        "Drawn all year; HTW Berlin measured 0.002 to 0.064 in home batteries, and 0.013 on average",
        units.KW,
        idle=[needs_own('control = "own_use"', lambda battery: battery.control == "own_use")],
    )
    capex_eur: Annotated[float, Field(ge=0, le=1e11)] | None = declare(
        None, _("Battery price"), "Installed price", units.EUR
    )
    capex_eur_per_kwh: Annotated[float, Field(ge=0, le=1e4)] | None = declare(
        None, _("Battery price per kWh"), "Or the price per usable kWh", units.EUR_PER_KWH
    )
    price_included: bool = declare(
        False,
        _("The total price includes the battery"),
        "That price is a part of costs.capex_eur, as in an offer's total",
    )
    left_out: bool = declare(
        False, _("Without the battery"), "Appraise the plant without it. An included price is taken off"
    )
    fixed_opex_eur: Annotated[float, Field(ge=0, le=1e10)] = declare(
        0, _("Battery upkeep"), "Running cost a year", units.EUR
    )
    upkeep_share: Share = declare(
        0,
        _("Battery upkeep, of its price"),
        "Further running cost a year, as a share of its price",
        units.SHARE,
    )
    life_years: Years = declare(15, _("Battery life"), "Years until it is replaced", units.WHOLE_YEARS)
    replacement_share: Annotated[float, Field(ge=0, le=5)] = declare(
        1,
        _("Price of a new battery"),
        "Real price of a replacement, against the first",
        units.SHARE,
        idle=[
            when_own(LIFE_ENDS_BEFORE, lambda battery, project: battery.life_years >= project.lifetime_years)
        ],
    )
    control: Literal["own_use", "prices"] = declare(
        "own_use",
        _("The battery is run"),
        "For own use, or by prices: the exchange's, or with a load those of its tariff. A dynamic tariff makes prices the default",
        words={"own_use": _("for own use"), "prices": _("by prices")},
    )
    fade: Annotated[float, Field(ge=0, le=0.2)] | None = declare(
        None, _("Battery fade"), "Capacity lost each year; 0 for own use, and 0.02 if it trades", units.RATE
    )
    charges_from_grid: bool = declare(
        False,
        _("It charges from the grid too"),
        "Then only its green share earns the premium (EEG s.19(3b))",
        idle=[BY_PRICES],
    )
    foresight: Share = declare(
        0.9,
        _("Share of the perfect gain"),
        "What a trader reaches of the gain with all prices known; 0.87 to 0.94 in studies of 2025 and 2026",
        units.SHARE,
        idle=[BY_PRICES],
    )
    trader_share: Share = declare(
        0,
        _("Trader's share"),
        "Of all that the battery earns; 0.06 to 0.07 is quoted",
        units.SHARE,
        idle=[TRADES],
    )
    other_revenue_eur_per_kw: Annotated[float, Field(ge=0, le=2000)] = declare(
        0,
        _("Reserve and intraday revenue"),
        "A year and kW of the battery, on top of the day-ahead gain",
        units.EUR_PER_KW_YEAR,
        idle=[TRADES],
    )
    wear_eur_per_kwh: Annotated[float, Field(ge=0, le=1)] = declare(
        0.01,
        _("Wear of the battery"),
        "On each kWh given out. It steers the dispatch and is no payment",
        units.CT_PER_KWH,
        idle=[BY_PRICES],
    )
    depreciation_years: Years = declare(
        10,
        _("Battery written off over"),
        "A battery that trades and each replacement, in equal parts; 10 is recalled from the tax authorities' table",
        units.WHOLE_YEARS,
        idle=[TRADES, needs("[tax]", lambda project: project.tax)],
    )
    cycles_a_day: Annotated[float, Field(gt=0, le=24)] = declare(
        2, _("Most cycles a day"), "As its warranty allows", units.RATIO, idle=[TRADES]
    )

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        self.exactly_one("capex_eur", "capex_eur_per_kwh")
        return self


class Connection(Section):
    """The grid connection that the whole farm and its battery share."""

    export_kw: Annotated[float, Field(gt=0, le=1e8)] | None = declare(
        None,
        _("Export limit"),
        "Highest feed-in of plants and battery together; else there is none",
        units.KW,
    )
    import_kw: Annotated[float, Field(ge=0, le=1e8)] | None = declare(
        None,
        _("Import limit"),
        "Highest power that the battery draws from the grid; else there is none",
        units.KW,
        idle=[FROM_GRID],
    )
    charge_eur_per_kw: Annotated[float, Field(ge=0, le=1e4)] = declare(
        0,
        _("Connection charge"),
        "Paid once on the power that the battery may draw (Baukostenzuschuss); 88 to 173 were seen",
        units.EUR_PER_KW,
        idle=[FROM_GRID],
    )
    grid_fee_eur_per_kwh: Annotated[float, Field(ge=0, le=1)] = declare(
        0,
        _("Grid fee on power drawn"),
        "Due on the battery's losses, and on all that it draws once EnWG s.118(6) no longer exempts it",
        units.CT_PER_KWH,
        idle=[FROM_GRID],
    )
