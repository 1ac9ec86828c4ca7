"""The project file as a whole."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.fields import Day, Section, Year, Years
from wattwert.project.schema.choices import Choices
from wattwert.project.schema.costs import Costs, Fuel, Heat
from wattwert.project.schema.hourly import Battery, Hourly
from wattwert.project.schema.method_keys import SETTING_OF_KEY
from wattwert.project.schema.money import Bank, Finance, Loan, Tax
from wattwert.project.schema.plant import Energy, Revenue
from wattwert.project.schema.rules import faults
from wattwert.project.schema.solar_heat import SolarHeat
from wattwert.project.schema.uncertainty import RiskSettings
from wattwert.project.schema.views import Market, Society, System

FORMAT_VERSION = 1
FIRST_PLANNED_YEAR = 2026


class Project(Section):
    """One plant, or a farm of identical ones."""

    format_version: int = Field(FORMAT_VERSION, ge=1, description="Of the file's keys")
    name: str = Field("Project", max_length=200, description="The title of its reports")
    technology: Literal["pv", "wind", "solar_thermal", "fuel", "other"] = Field(
        description="The kind of plant"
    )
    capacity_kw: Annotated[float, Field(gt=0, le=1e8)] | None = Field(
        None, description="Of one plant; needed for figures per kW"
    )
    count: Annotated[int, Field(ge=1, le=10**6)] = Field(1, description="Identical plants in the farm")
    lifetime_years: Years = Field(description="Years of operation")
    commissioned: Day | None = Field(None, description="Selects EEG payment, tax law and weather")
    decommissioned: Day | None = Field(None, description="EEG: the plant is shut down early on this day")
    valued_on: Day | None = Field(
        None,
        description="Appraise a running plant from this day on. It is then t = 0, and past costs are sunk",
    )
    price_year: Year | None = Field(None, description="The year whose prices year 0 has")
    recalled: dict[str, float] = Field(
        {},
        description='Values that nobody has verified, as {"lifetime_years" = 30}; flagged until they are changed',
    )
    energy: Energy = Field(default_factory=lambda: Energy.model_construct())
    costs: Costs = Field(default_factory=lambda: Costs.model_construct())
    finance: Finance
    revenue: Revenue = Field(default_factory=lambda: Revenue.model_construct())
    fuel: Fuel | None = None
    heat: Heat | None = None
    solar_heat: SolarHeat | None = None
    hourly: Hourly | None = None
    battery: Battery | None = None
    loan: tuple[Loan, ...] = ()
    bank: Bank = Field(default_factory=lambda: Bank.model_construct())
    tax: Tax | None = None
    choices: Choices = Field(default_factory=lambda: Choices.model_construct())
    market: Market | None = None
    system: System | None = None
    society: Society | None = None
    risk: RiskSettings = Field(default_factory=lambda: RiskSettings.model_construct())

    @property
    def law_day(self) -> date | None:
        """The day whose law applies. For a plant that was moved or extended, it is not the day it was built."""
        return self.revenue.eeg_commissioned or self.commissioned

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
            raise InputError(
                _("It contradicts {other}. Keep one of them.", other=other), "revenue.commissioned"
            )
        rest = {key: value for key, value in revenue.items() if key != "commissioned"}
        return data | {"commissioned": revenue["commissioned"], "revenue": rest}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, message in faults(self):
            raise InputError(message, key)
        return self
