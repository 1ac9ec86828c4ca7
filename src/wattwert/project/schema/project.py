"""The project file as a whole."""

from datetime import date, timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from wattwert import units
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.schema.car_keys import ElectricCar
from wattwert.project.schema.choice_keys import Choices
from wattwert.project.schema.cost_keys import Costs, Fuel, Heat
from wattwert.project.schema.declaring import (
    NO_EEG_PAYMENT,
    REQUIRED,
    Day,
    Section,
    Year,
    Years,
    declare,
    table,
    when,
)
from wattwert.project.schema.hourly_keys import Battery, Connection, Hourly
from wattwert.project.schema.method_keys import SETTING_OF_KEY
from wattwert.project.schema.money_keys import BEFORE_DEBT_AND_TAX, Bank, Finance, Loan, Tax
from wattwert.project.schema.plant_keys import EXIT_NOTICE_YEARS, Energy, Ppa, Revenue
from wattwert.project.schema.points_of_view import Market, Society, System
from wattwert.project.schema.risk import RiskSettings
from wattwert.project.schema.rules import contradicts, faults
from wattwert.project.schema.solar_heat_keys import SolarHeat

FORMAT_VERSION = 1
FIRST_PLANNED_YEAR = 2026


def months_after(day: date, months: int) -> date:
    """The same day of that month, or its last.

    >>> months_after(date(2024, 2, 29), 12), months_after(date(2024, 8, 31), 4)
    (datetime.date(2025, 2, 28), datetime.date(2024, 12, 31))
    """
    year, months_gone = divmod(12 * day.year + day.month + months, 12)
    last = date(year, months_gone + 1, 1) - timedelta(1)
    return last.replace(day=min(day.day, last.day))


def _needs_no_date(project: "Project") -> bool:
    goes_by_law = (
        project.is_dispatched
        or project.gets_eeg_payment
        or project.needs_tax_law
        or project.revenue.state_participation
    )
    has_own_yield = project.energy.is_given or project.solar_heat
    return bool(project.law_day and has_own_yield and not (goes_by_law or project.tax or project.valued_on))


class Project(Section):
    """One plant, or a farm of identical ones."""

    format_version: Annotated[int, Field(ge=1)] = declare(
        FORMAT_VERSION, _("Format of the file"), "Of the file's keys"
    )
    name: Annotated[str, Field(max_length=200)] = declare("Project", _("Name"), "The title of its reports")
    technology: Literal["pv", "wind", "solar_thermal", "fuel", "other"] = declare(
        REQUIRED,
        _("Type"),
        "The kind of plant",
        words={
            "pv": _("PV"),
            "wind": _("Wind"),
            "solar_thermal": _("Solar heat"),
            "fuel": _("Fuel"),
            "other": _("Other"),
        },
    )
    capacity_kw: Annotated[float, Field(gt=0, le=1e8)] | None = declare(
        None, _("Capacity"), "Of one plant; needed for figures per kW", units.KW
    )
    count: Annotated[int, Field(ge=1, le=10**6)] = declare(
        1, _("Number of plants"), "Identical plants in the farm", units.COUNT
    )
    lifetime_years: Years = declare(REQUIRED, _("Lifetime"), "Years of operation", units.WHOLE_YEARS)
    commissioned: Day | None = declare(
        None,
        _("In operation from"),
        "Selects EEG payment, tax law and weather",
        idle=[when(NO_EEG_PAYMENT, _needs_no_date)],
    )
    decommissioned: Day | None = declare(
        None,
        _("Shut down on"),
        "The plant is shut down early on this day. It needs the EEG payment or valued_on",
    )
    valued_on: Day | None = declare(
        None,
        _("Valued on"),
        "Appraise a running plant from this day on. It is then t = 0, and past costs are sunk",
    )
    price_year: Year | None = declare(
        None,
        _("Prices are those of"),
        "The year whose prices year 0 has. With valued_on, the year of commissioning brings the file's figures forward",
        units.YEAR,
    )
    recalled: dict[str, float] = declare(
        {},
        _("Recalled values"),
        'Values that nobody has verified, as {"lifetime_years" = 30}; flagged until they are changed',
    )
    energy: Energy = table(Energy)
    costs: Costs = table(Costs)
    finance: Finance
    revenue: Revenue = table(Revenue)
    ppa: Ppa | None = table(None, _("Contract"))
    fuel: Fuel | None = None
    heat: Heat | None = table(None, _("Heating"))
    solar_heat: SolarHeat | None = None
    hourly: Hourly | None = None
    battery: Battery | None = None
    car: ElectricCar | None = table(None, _("Car"))
    connection: Connection | None = None
    loan: tuple[Loan, ...] = table((), _("Loan"), idle=[BEFORE_DEBT_AND_TAX])
    bank: Bank = table(Bank, idle=[BEFORE_DEBT_AND_TAX])
    tax: Tax | None = table(None, idle=[BEFORE_DEBT_AND_TAX])
    choices: Choices = table(Choices)
    market: Market | None = None
    system: System | None = None
    society: Society | None = None
    risk: RiskSettings = table(RiskSettings)

    @property
    def law_day(self) -> date | None:
        """The day whose law applies. For a plant that was moved or extended, it is not the day it was built."""
        return self.revenue.eeg_commissioned or self.commissioned

    @property
    def start_day(self) -> date | None:
        """The day that is t = 0."""
        return self.valued_on or self.commissioned

    @property
    def end_of_life(self) -> date:
        """The first day after the life of a plant that has a date."""
        assert self.commissioned is not None
        return months_after(self.commissioned, 12 * self.lifetime_years)

    @property
    def exit_years(self) -> range:
        """The years that can be the first outside the act (s.21e of the EEG 2027 bill).

        Notice is due by the end of the tenth calendar year after commissioning, and takes effect on the next 1 January.
        """
        day = self.law_day
        return range(day.year + 1, day.year + EXIT_NOTICE_YEARS + 2) if day else range(0)

    @property
    def figures_day(self) -> date | None:
        """The day on which the file's prices and a given yield hold.

        That is `valued_on`, unless the file says that it was written for the plant's first year.
        """
        built, year = self.commissioned, self.price_year
        is_of_first_year = year <= built.year if year and built else self.finance.past_inflation == "recorded"
        return built if is_of_first_year else self.start_day

    @property
    def has_battery(self) -> bool:
        """Whether the table [battery] counts."""
        is_there = self.battery is not None and not self.battery.left_out
        return is_there and (self.is_run_by_prices or self.revenue.feed_in != "full")

    @property
    def is_run_by_prices(self) -> bool:
        """Whether [battery] says so and serves no load, even if it is left out."""
        return self.battery is not None and self.battery.control == "prices" and not self.has_load

    @property
    def has_dynamic_tariff(self) -> bool:
        return self.hourly is not None and self.hourly.tariff == "dynamic"

    @property
    def steers_battery(self) -> bool:
        """Whether a battery that serves a load follows prices. Under a dynamic tariff that is the default."""
        if not (self.battery and self.hourly and self.has_load and self.hourly.has_signal):
            return False
        is_written = "control" in self.battery.model_fields_set
        return self.battery.control == "prices" if is_written else self.has_dynamic_tariff

    @property
    def steers_car(self) -> bool:
        """Whether the car has cheapest hours to look for."""
        return bool(self.car and self.car.charging == "cheapest" and self.hourly and self.hourly.has_signal)

    @property
    def follows_prices(self) -> bool:
        """Whether a site with a load needs the optimiser."""
        return self.steers_battery or self.steers_car

    @property
    def trades(self) -> bool:
        """Whether it has a battery that is run by prices."""
        return self.has_battery and self.is_run_by_prices

    @property
    def has_load(self) -> bool:
        """Whether [hourly] gives a load on site. One of zero is none where the plant can sell by the hour."""
        hourly, by_prices = self.hourly, self.battery is not None and self.battery.control == "prices"
        can_trade = by_prices or self.connection is not None
        if hourly is None or hourly.load_file:
            return hourly is not None
        return bool(hourly.load_kwh) if can_trade else hourly.load_kwh is not None

    @property
    def is_dispatched(self) -> bool:
        """Whether it sells by the hour through one connection, and serves no load."""
        is_farm = self.technology == "wind" or self.energy.mounting == "ground"
        has_files = self.hourly is not None and bool(self.hourly.given("price_file", "generation_file"))
        by_the_hour = self.is_run_by_prices or self.connection is not None or (is_farm and has_files)
        return by_the_hour and not self.has_load

    @property
    def converts_now(self) -> bool:
        """Whether a running roof is rewired for own use on `valued_on`."""
        return self.choices.converts and self.choices.retrofit_on in (None, self.valued_on)

    @property
    def is_modelled(self) -> bool:
        """Whether the bundled tables give its yield or its payment."""
        return self.energy.has_site or self.gets_eeg_payment

    @property
    def gets_eeg_payment(self) -> bool:
        priced = self.revenue.price_eur_per_kwh is not None or self.heat is not None
        return self.technology in ("pv", "wind") and self.commissioned is not None and not priced

    @property
    def needs_tax_law(self) -> bool:
        return bool(
            (self.tax and self.tax.owner != "flat") or self.costs.add_vat or self.revenue.municipal_payment
        )

    @property
    def uses_turbine_model(self) -> bool:
        """Whether tower and rotor count: for the yield, or for the site quality that a given yield implies."""
        derives_quality = self.gets_eeg_payment and self.revenue.site_quality_percent is None
        return self.technology == "wind" and (not self.energy.is_given or derives_quality)

    @property
    def yield_basis(self) -> str | None:
        """`planned` or `fleet`. None where the method `calibrated` does not model the yield."""
        if self.energy.is_given or not self.energy.has_site or self.energy.method != "calibrated":
            return None
        is_new = self.commissioned is None or self.commissioned.year >= FIRST_PLANNED_YEAR
        return str(self.method_settings.get("basis", "planned" if is_new else "fleet"))

    @property
    def makes_heat(self) -> bool:
        return self.technology == "solar_thermal" or self.heat is not None

    @property
    def method_settings(self) -> dict[str, object]:
        """The settings of the fleet's method that the file gives."""
        written = vars(self.energy) | vars(self.revenue)
        return {name: written[name] for name in SETTING_OF_KEY.values() if written[name] is not None}

    @model_validator(mode="before")
    @classmethod
    def _prepare(cls, data: Any) -> Any:
        """Refuse a newer format before its keys confuse, and accept the date in place of the price."""
        if not isinstance(data, dict):
            return data
        if isinstance(version := data.get("format_version"), int) and version > FORMAT_VERSION:
            raise InputError(
                _("Format {version} is newer than this wattwert. Update it.", version=version),
                "format_version",
            )
        revenue = data.get("revenue")
        if not (isinstance(revenue, dict) and "commissioned" in revenue):
            return data
        if "price_eur_per_kwh" in revenue or "commissioned" in data:
            other = "commissioned" if "commissioned" in data else "revenue.price_eur_per_kwh"
            raise InputError(contradicts(other), "revenue.commissioned")
        rest = {key: value for key, value in revenue.items() if key != "commissioned"}
        return data | {"commissioned": revenue["commissioned"], "revenue": rest}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, message in faults(self):
            raise InputError(message, key)
        return self
