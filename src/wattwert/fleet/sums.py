"""Add plants up: by group, and as each state's share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from wattwert import finance
from wattwert.arrays import Floats, Ints, distinct, floats
from wattwert.data import Tables
from wattwert.energy.sites import STATES
from wattwert.finance.shapes import ratio
from wattwert.fleet.columns import AREA, PER_KWH, SERIES
from wattwert.fleet.size_classes import LABELS, LIMITS_KW, SIZE_CLASS
from wattwert.fleet.vintage import Columns, VintageSeries

SHARED = ("capacity_kw", "energy_kwh", "support_eur", "profit_eur")
STATE_FIGURES = {
    "population": "population_2021",
    "farms": "farms_2020",
    "farm_area": "farm_area_2020_ha",
    "one_dwelling_buildings": "one_dwelling_buildings_2021",
}
FIRST_SUMS = SERIES[:6]  # the order of these columns is public

PLACES = (*STATES, None)
GROUPS = len(LABELS) * len(PLACES)  # of one area


@dataclass(frozen=True)
class Sums:
    """Cells, rows of the series, or groups of either: their keys, and an array for each amount.

    A report adds up a few hundred rows many times, where a call of Polars costs more than the work. NumPy also adds
    in one order, so that every run gives the same digits.
    """

    keys: pl.DataFrame
    amounts: Columns

    @classmethod
    def of(cls, table: pl.DataFrame) -> Self:
        columns = [one for one in table.get_columns() if one.dtype == pl.Float64 or one.name == "plants"]
        amounts = {one.name: (one.fill_null(0) if one.has_nulls() else one).to_numpy() for one in columns}
        return cls(table.drop(list(amounts)), amounts)

    def __getitem__(self, name: str) -> Floats:
        return self.amounts[name]

    def __len__(self) -> int:
        return len(self.keys)

    @cached_property
    def _ranks(self) -> dict[str, Ints]:
        return {}

    def groups(self, names: Sequence[str]) -> tuple[Ints, Ints]:
        """A row of each group, and each row's group. The groups are sorted by these keys, with nulls last."""
        number = np.zeros(len(self), np.int64)
        for name in names:
            if name not in self._ranks:
                self._ranks[name] = _ranks(self.keys[name])
            number = number * (self._ranks[name].max(initial=0) + 1) + self._ranks[name]
        return distinct(number)

    def by(self, *names: str) -> "Sums":
        """Added up by technology and these keys, in whole plants."""
        rows, group = self.groups(("technology", *names))
        sums = {name: floats(np.bincount(group, values)) for name, values in self.amounts.items()}
        keys = pl.DataFrame([self.keys[name] for name in ("technology", *names)])[rows]
        return Sums(keys, sums | {"plants": sums["plants"].round().astype(np.int64)})

    def take(self, rows: Ints) -> "Sums":
        return Sums(self.keys[rows], {name: values[rows] for name, values in self.amounts.items()})

    def beside_keys(self, columns: Columns) -> pl.DataFrame:
        """NaN becomes null."""
        return self.keys.hstack(
            [pl.Series(name, values, nan_to_null=True) for name, values in columns.items()]
        )

    @property
    def flows_eur(self) -> Floats:
        """Groups x years from t = 0."""
        return np.array([values for name, values in self.amounts.items() if name.startswith("flow_")]).T


def _ranks(keys: pl.Series) -> Ints:
    """Small numbers in the order of the keys."""
    if keys.null_count() == len(keys):
        return np.zeros(len(keys), np.int64)
    ordered = keys.cast(pl.String).rank("dense") if keys.dtype == pl.Categorical else keys.to_physical()
    return np.asarray(
        np.unique(ordered.to_numpy(), return_inverse=True)[1]
    )  # a null is NaN, which comes last


def group_figures(sums: Sums, irr: Floats | None = None) -> Columns:
    """The figures of groups from their sums.

    A group's IRR is that of its plants' cash flows added up by operating year, as if all had been built on one
    day. Its cost of capital is their mean, weighted by the investment.
    """
    return {
        **{name: sums[name] for name in (*FIRST_SUMS, "npv_eur")},
        **{name: ratio(sums[name], sums["weight"]) for name in PER_KWH},
        **{name: sums[name] for name in SERIES[len(FIRST_SUMS) :]},
        "irr": pooled_irr(sums.flows_eur) if irr is None else irr,
        "cost_of_capital": ratio(sums["interest_eur"], sums["investment_eur"]),
        **({"real_npv_eur": sums["real_npv_eur"]} if "real_npv_eur" in sums.amounts else {}),
    }


def pooled_irr(flows_eur: Floats) -> Floats:
    """Of groups x years. Without an investment it is NaN."""
    return np.where(flows_eur[..., 0] < 0, finance.irr(flows_eur).rate, np.nan)


def state_shares(tables: Tables, by_state: pl.DataFrame) -> pl.DataFrame:
    """Each state's share of a technology beside its share of Germany's people, farms and houses.

    A total that is not positive has no shares: the greatest loss would read as the greatest profit.
    """
    states = tables["states"].select(
        pl.col("state").cast(by_state.schema["state"]),
        "name",
        *(
            (pl.col(column) / pl.col(column).sum()).alias(f"{name}_share")
            for name, column in STATE_FIGURES.items()
        ),
    )
    every_state = by_state.select(pl.col("technology").unique()).join(states.select("state"), how="cross")
    totals = by_state.group_by("technology").agg(pl.col(SHARED).sum().name.prefix("total_"))
    return (
        every_state.join(by_state, on=["technology", "state"], how="left")
        .join(totals, on="technology")
        .select(
            "technology",
            "state",
            *(
                pl.when(pl.col(f"total_{column}") > 0)
                .then(pl.col(column).fill_null(0) / pl.col(f"total_{column}"))
                .alias(f"{column.split('_')[0]}_share")
                for column in SHARED
            ),
        )
        .join(states, on="state")
        .sort("technology", "state")
    )


def correlations(shares: pl.DataFrame) -> pl.DataFrame:
    """Pearson's r over the 16 states. Large states lead in everything, so it is high by size alone."""
    return pl.concat(
        shares.group_by("technology").agg(
            pl.lit(quantity).alias("quantity"),
            *(
                pl.corr(f"{quantity}_share", f"{name}_share").fill_nan(None).alias(name)
                for name in STATE_FIGURES
            ),
        )
        for quantity in (column.split("_")[0] for column in SHARED)
    ).sort("technology", maintain_order=True)


# Sums over the years, by size class, state and area.


def group_of(size_class: Ints, rows: pl.DataFrame) -> Ints:
    """Each plant's group in the series. Without areas it has a narrow type that sorts quickly."""
    state = rows["state"].to_physical().fill_null(len(STATES)).to_numpy()
    group = np.asarray(size_class * len(PLACES) + state, np.int16)
    return np.asarray(group + GROUPS * rows[AREA].cast(pl.Int64).to_numpy() if AREA in rows else group)


def merged(vintages: Sequence[VintageSeries], names: Sequence[str]) -> VintageSeries:
    """Several series added up to one."""
    vintages = [one for one in vintages if one.groups.size]
    first_year = min((one.first_year for one in vintages), default=0)
    years = max((one.first_year - first_year + len(one.sums["plants"]) for one in vintages), default=0)
    groups = np.unique(np.concatenate([np.zeros(0, int), *(one.groups for one in vintages)]))
    sums = np.zeros((len(groups), len(names), years))
    for one in vintages:
        first, values = one.first_year - first_year, np.array([one.sums[name] for name in names])
        at = np.searchsorted(groups, one.groups)
        sums[at, :, first : first + values.shape[1]] += values.transpose(2, 0, 1)
    return VintageSeries(first_year, groups, dict(zip(names, sums.transpose(1, 2, 0), strict=True)))


def table(series: VintageSeries, schema: pl.Schema) -> pl.DataFrame:
    """As rows of technology, state, size class and year, and of the area if the schema has one."""
    year, at = np.nonzero(np.any([values != 0 for values in series.sums.values()], axis=0))
    area, group = np.divmod(series.groups[at], GROUPS)
    size, state = np.divmod(group, len(PLACES))
    return pl.DataFrame(
        {
            "technology": pl.Series(["pv", "wind"], dtype=schema["technology"]).gather(
                (size > len(LIMITS_KW["pv"])).astype(int)
            ),
            "state": pl.Series(PLACES, dtype=schema["state"]).gather(state),
            "size_class": pl.Series(LABELS, dtype=SIZE_CLASS).gather(size),
            "year": series.first_year + year,
            **{name: values[year, at] for name, values in series.sums.items()},
            **({AREA: area} if AREA in schema else {}),
        }
    ).with_columns(pl.col("plants").round().cast(pl.Int64))
