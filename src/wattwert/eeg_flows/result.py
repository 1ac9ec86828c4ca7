"""The result of `flows`."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, Literal

import polars as pl

from wattwert.eeg_flows import payers, totals
from wattwert.eeg_flows.payers import PaidIn
from wattwert.eeg_flows.receipts import Receipts
from wattwert.flags import Notice
from wattwert.fleet import FleetResult
from wattwert.fleet.regions import Level, places
from wattwert.places import PlaceResult
from wattwert.places.finding import Place
from wattwert.results import Shown, json_value

C = pl.col
Basis = Literal["metered", "modelled", "allocated"]
TECHNOLOGIES = ("pv", "wind", "wind_offshore", "biomass", "hydro", "other")
REGIONS = {"key": pl.String, "name": pl.String, "population": pl.Int64} | dict.fromkeys(
    ("net_support_eur", "paid_in_eur", "net_eur", "net_eur_a_head"), pl.Float64
)
NET_SUPPORT = C("paid_eur") - C("resale_eur")


@dataclass(frozen=True)
class Received:
    """What one technology fed in and was paid. Net support is less the market value of the power on a fixed tariff."""

    technology: str
    energy_kwh: float
    paid_eur: float
    net_support_eur: float
    basis: Basis


@dataclass(frozen=True, repr=False)
class FlowsResult(Shown):
    """One year's money under the EEG, in nominal terms. Without a `place`, it is Germany's."""

    year: int
    place: Place | None
    received: tuple[Received, ...]
    paid_in: tuple[PaidIn, ...]
    budget_split: str
    notes: tuple[str, ...]
    fleet: FleetResult = field(repr=False)  # PV and onshore wind, which alone have costs
    receipts: Receipts = field(repr=False)  # of all places; not part of the stable interface

    @property
    def place_warnings(self) -> tuple[Notice, ...]:
        """What casts doubt on the place or its plants, as in `wattwert.place`."""
        return self.fleet.place_warnings if isinstance(self.fleet, PlaceResult) else ()

    @property
    def population(self) -> int:
        return self.place.population if self.place else int(places("state")["population"].sum())

    @property
    def paid_eur(self) -> float:
        return sum(one.paid_eur for one in self.received)

    @property
    def net_support_eur(self) -> float:
        return sum(one.net_support_eur for one in self.received)

    @property
    def paid_in_eur(self) -> float:
        return sum((one.eur for one in self.paid_in), 0.0)

    @property
    def net_eur(self) -> float:
        """Net support received less what is paid in. For Germany it is about what the EEG account lost."""
        return self.net_support_eur - self.paid_in_eur

    @property
    def audited_eur(self) -> float | None:
        """Germany's payments in the audited accounts."""
        return totals.audited_eur(self.year)

    @property
    def germany_net_support_eur(self) -> float:
        return float(self.receipts.germany.select(NET_SUPPORT.sum()).item())

    @cached_property
    def states(self) -> pl.DataFrame:
        """Net support, payments and net flow of each of Germany's states. Offshore wind lies in none."""
        return self._net_flows("state")

    @cached_property
    def districts(self) -> pl.DataFrame:
        """The same for each of Germany's districts."""
        return self._net_flows("district")

    @property
    def region_level(self) -> Level | None:
        return "state" if self.place is None else "district" if self.place.level == "state" else None

    @property
    def regions(self) -> pl.DataFrame:
        """Germany's states, or a state's districts. A smaller place has no rows."""
        if self.place is None:
            return self.states
        if self.region_level is None:
            return pl.DataFrame(schema=REGIONS)
        return self.districts.filter(C("key").str.starts_with(self.place.key))

    def _net_flows(self, level: Level) -> pl.DataFrame:
        received = self.receipts.by_place(level).group_by("key").agg(net_support_eur=NET_SUPPORT.sum())
        table = places(level).select("key", "name", "population").sort("key")
        paid_in = [
            sum((one.eur for one in payers.paid_in(self.year, key, budget_split=self.budget_split)), 0.0)
            for key in table["key"]
        ]
        return (
            table.join(received, on="key", how="left", maintain_order="left")
            .with_columns(C("net_support_eur").fill_null(0), paid_in_eur=pl.Series(paid_in))
            .with_columns(net_eur=C("net_support_eur") - C("paid_in_eur"))
            .with_columns(net_eur_a_head=C("net_eur") / C("population"))
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "year": self.year,
            "place": self.place
            and {"key": self.place.key, "name": self.place.name, "level": self.place.level},
            "population": self.population,
            "received": [asdict(one) for one in self.received],
            "paid_in": [asdict(one) for one in self.paid_in],
            "paid_eur": self.paid_eur,
            "net_support_eur": self.net_support_eur,
            "paid_in_eur": self.paid_in_eur,
            "net_eur": self.net_eur,
            "budget_split": self.budget_split,
            "germany_audited_eur": self.audited_eur,
            "region_level": self.region_level,
            "regions": self.regions.to_dicts() if self.region_level else [],
            "notes": json_value((*(one.message for one in self.place_warnings), *self.notes)),
        }
