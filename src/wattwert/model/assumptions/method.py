"""What a method must supply."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Generic, Self, TypeVar

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Dates, Floats, Ints, by_default, for_all
from wattwert.data import Tables
from wattwert.energy.modelled_yield import Yield
from wattwert.law.eeg.entitlement import Entitlement, LegalFacts
from wattwert.model.assumptions.grid import FeedInCap
from wattwert.model.money import ConsumerPrices
from wattwert.model.payment.eeg import EegPayment
from wattwert.model.settings import Settings
from wattwert.model.usage import Curtailment, UseByShare

Flags = dict[str, Bools]
CAPEX_FLAGS = ("capex_recalled", "capex_weak")
S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Claimants:
    """Plants of one technology with their claim under the EEG."""

    facts: LegalFacts
    claim: Entitlement
    commissioned: Dates  # of the unit; `facts` has the date that counts in law
    vintage: Ints  # its year
    has_given_tariff: Bools
    battery_kwh: Floats  # NaN where it is not known whether there is one
    unit_kw: Floats  # of the row, which may be a part of its EEG plant
    has_given_yield: Bools


@dataclass(frozen=True)
class TypicalUse:
    """The mean over roofs with and without a battery."""

    use: UseByShare
    battery_kwh_per_kw: Floats


NO_USE = TypicalUse(UseByShare(), for_all(0))


@dataclass(frozen=True)
class RunningCosts:
    """A year's costs in the first decade and after it: a fixed part, a part that goes with output, and the lease."""

    early_eur_per_kw: Floats
    late_eur_per_kw: Floats
    early_eur_per_kwh: Floats = by_default(0)
    late_eur_per_kwh: Floats = by_default(0)
    lease_share: Floats = by_default(0)  # of the revenue


@dataclass(frozen=True)
class TypicalCosts:
    """Per kW, in money of the commissioning year."""

    capex_eur_per_kw: Floats
    running: RunningCosts
    discount_rate: Floats  # nominal
    flags: Flags
    warranty_opex_share: float = 1.0  # of the running costs, what is due in years 1 and 2
    inflation: float = 0.0
    consumer_prices: ConsumerPrices | None = None  # in place of that inflation

    def with_given_investment(self, capex_eur_per_kw: Floats) -> Self:
        """The user's own figures, which are NaN elsewhere, replace the typical ones and their flags."""
        is_typical = np.isnan(capex_eur_per_kw)
        flags = {name: raised & is_typical for name, raised in self.flags.items() if name in CAPEX_FLAGS}
        capex = np.where(is_typical, self.capex_eur_per_kw, capex_eur_per_kw)
        return replace(self, capex_eur_per_kw=capex, flags=self.flags | flags)


@dataclass(frozen=True)
class Method(ABC, Generic[S]):
    """Assumptions on yield, own use, payment and cost."""

    settings: S
    tables: Tables
    name: ClassVar[str]
    applies_caps: ClassVar[bool] = True
    simplifies_law: ClassVar[bool] = False  # no size limits, no levy on own use, no assumed grandfathering
    stand_ins: ClassVar[Mapping[str, str]] = {}  # a setting that is left open -> the table that stands in

    @abstractmethod
    def lifetime_years(self, technology: str) -> int: ...

    @abstractmethod
    def clock(self, technology: str, moments: Floats) -> Floats:
        """Decimal years counted in energy: x.25 is reached when a quarter of the year's kWh are made."""

    @abstractmethod
    def start(self, technology: str, commissioned: Dates) -> Floats:
        """When the plants begin to run, on that clock."""

    @abstractmethod
    def yields(self, technology: str, rows: pl.DataFrame) -> Yield: ...

    @abstractmethod
    def curtailment(self, facts: LegalFacts, is_modelled: Bools) -> Curtailment:
        """A given yield has its curtailment in it already."""

    @abstractmethod
    def statutory_cap(self, facts: LegalFacts) -> FeedInCap: ...

    @abstractmethod
    def typical_own_use(
        self, claimants: Claimants, may_have_battery: Bools, given_share: Floats | None
    ) -> TypicalUse:
        """What owners use on site, and the battery that it takes."""

    @abstractmethod
    def payment(self, claimants: Claimants, uses_own_power: Bools) -> EegPayment: ...

    @abstractmethod
    def typical_costs(self, claimants: Claimants, capex_eur_per_kw: Floats) -> TypicalCosts:
        """`capex_eur_per_kw` holds the user's own figures, and NaN elsewhere."""

    @abstractmethod
    def flags(self, claimants: Claimants) -> Flags:
        """What users should know about this method and these plants."""

    def cost_table(self, name: str) -> str:
        """The table that it reads for `capex` or `opex`."""
        return name
