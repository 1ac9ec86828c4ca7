"""What Germany and its places receive in one year. Each table has a `technology` and its Payments."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from wattwert.data import Tables
from wattwert.eeg_flows import mean_rates
from wattwert.eeg_flows.accounts import AccountSums
from wattwert.eeg_flows.statistics import Payments
from wattwert.eeg_flows.totals import audited_eur, beside_the_fleet
from wattwert.fleet import FleetResult, appraise_fleet, regions
from wattwert.fleet.regions import Level

C = pl.col
WHOLE_SHARE = 0.95  # of the audited total. Below it, the accounts lack an operator or a part of one


def of_groups(groups: pl.DataFrame, *keys: str | pl.Expr) -> pl.DataFrame:
    """The Payments of a fleet's groups."""
    return groups.select(
        *keys,
        C("technology").cast(pl.String),
        energy_kwh="fed_in_kwh",
        paid_eur="support_eur",
        resale_eur=C("support_eur") - C("net_support_eur"),
    )


@dataclass(frozen=True)
class Receipts:
    """Germany's fleet is run only when it is needed."""

    year: int
    tables: Tables
    settings: Mapping[str, object] | None
    data: Path | str | None
    accounts: AccountSums | None

    @cached_property
    def fleet(self) -> FleetResult:
        return appraise_fleet(year=self.year, settings=self.settings, data=self.data)

    @cached_property
    def modelled(self) -> pl.DataFrame:
        return pl.concat([of_groups(self.fleet.groups()), beside_the_fleet(self.tables, self.year)])

    @cached_property
    def accounts_share(self) -> float:
        """What the accounts hold of all payments: of the audited total, or else of the model's."""
        if self.accounts is None:
            return 0.0
        whole_eur = audited_eur(self.year) or float(self.modelled["paid_eur"].sum())
        return float(self.accounts.sums["paid_eur"].sum()) / whole_eur

    @property
    def has_whole_accounts(self) -> bool:
        return self.accounts_share >= WHOLE_SHARE

    @property
    def germany(self) -> pl.DataFrame:
        """The whole that the places share."""
        return self.accounts.sums if self.accounts and self.has_whole_accounts else self.modelled

    def as_accounted(self, parts: pl.DataFrame) -> pl.DataFrame:
        """Give parts of the model's Germany the same share of whole accounts, which name no places.

        An amount of which the model has nothing is shared by the energy.
        """
        if not self.has_whole_accounts:
            return parts
        table = parts.join(self.modelled, on="technology", suffix="_model")
        table = table.join(self.germany, on="technology", how="left", suffix="_accounts").fill_null(0)
        shares = {
            name: pl.when(C(f"{name}_model") > 0).then(C(name) / C(f"{name}_model"))
            for name in Payments._fields
        }
        return table.with_columns(
            (pl.coalesce(share, shares["energy_kwh"], 0) * C(f"{name}_accounts")).alias(name)
            for name, share in shares.items()
        ).select(parts.columns)

    def by_place(self, level: Level) -> pl.DataFrame:
        """With the `key` of each place. Offshore wind lies in none."""
        places = regions.places(level)
        key = (
            C(level).cast(pl.String).replace_strict(places["code"], places["key"], default=None).alias("key")
        )
        others = mean_rates.by_place(self.tables, self.year, len(places["key"][0]))
        return self.as_accounted(pl.concat([of_groups(self.fleet.groups(level), key), others]))
