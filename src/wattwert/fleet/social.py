"""The 2014 study's social question: does the support go to where people are better off?

All figures are a head, since large places lead in everything. They say where plants stand, not where their owners live.
"""

from dataclasses import dataclass
from typing import Self

import polars as pl

from wattwert.data import BUNDLED, Tables
from wattwert.fleet import regions

C = pl.col
KINDS = ("roofs", "parks", "wind")
FIFTHS = 5
FIRST_EASTERN_KEY = "11"  # Berlin and the five eastern states
OF_STATES = {"farms": "farms_2020", "houses": "one_dwelling_buildings_2021"}


def _support_eur_a_head(cells: pl.DataFrame, level: regions.Level) -> pl.DataFrame:
    """For every place of a level: in `all`, and of each of KINDS."""
    is_wind, is_park = C("technology") == "wind", C("mounting").eq("ground").fill_null(False)
    kinds = {"all": pl.lit(True), "roofs": ~is_wind & ~is_park, "parks": is_park, "wind": is_wind}
    sums = cells.group_by(code=C(level).cast(pl.String)).agg(
        (C("support_eur") * holds).sum().alias(kind) for kind, holds in kinds.items()
    )
    table = regions.places(level).join(sums, on="code", how="left", maintain_order="left")
    return table.with_columns(C(*kinds).fill_null(0) / C("population"))


def _rank_correlations(table: pl.DataFrame, other: pl.Expr) -> dict[str, float | None]:
    """Spearman's, since a few windy places would decide Pearson's."""
    found = table.select(
        pl.corr(C(kind), other, method="spearman").fill_nan(None) for kind in ("all", *KINDS)
    )
    return found.row(0, named=True)


@dataclass(frozen=True)
class SocialQuestion:
    districts: pl.DataFrame  # the support a head, and the disposable `income_eur` a head
    states: pl.DataFrame  # the support, `farms` and `houses` a head

    @classmethod
    def of(cls, cells: pl.DataFrame, tables: Tables) -> Self:
        incomes = BUNDLED["districts"].select("urban", "income_eur", key="district")
        counted = tables["states"].select(code="state", **OF_STATES)
        return cls(
            _support_eur_a_head(cells, "district").join(incomes, on="key", maintain_order="left"),
            _support_eur_a_head(cells, "state")
            .join(counted, on="code")
            .with_columns(C(*OF_STATES) / C("population")),
        )

    def by_fifth(self) -> pl.DataFrame:
        """Districts in order of income, in five groups of about equally many people."""
        people = C("population")
        fifth = ((people.cum_sum() - people / 2) / people.sum() * FIFTHS).floor().cast(pl.Int64) + 1
        means = (C("income_eur", "all", *KINDS) * people).sum() / people.sum()
        return self.districts.sort("income_eur", "key").group_by(fifth=fifth).agg(means).sort("fifth")

    def with_income(self) -> dict[str, dict[str, float | None]]:
        """Over all districts, and within like ones: cities have little room, and the east is poorer and emptier."""
        is_rural, is_eastern = ~C("urban"), C("key") >= FIRST_EASTERN_KEY
        among = {
            "all": pl.lit(True),
            "cities": ~is_rural,
            "rural_west": is_rural & ~is_eastern,
            "rural_east": is_rural & is_eastern,
        }
        return {
            name: _rank_correlations(self.districts.filter(holds), C("income_eur"))
            for name, holds in among.items()
        }

    def over_states(self) -> dict[str, dict[str, float | None]]:
        return {name: _rank_correlations(self.states, C(name)) for name in OF_STATES}
