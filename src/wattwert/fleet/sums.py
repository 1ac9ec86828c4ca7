"""Add plants up: by group, and as each state's share."""

from collections.abc import Sequence

import polars as pl

from wattwert.data import Tables
from wattwert.fleet.vintage import SERIES, YEARLY

GROUP_COLUMNS = ("state", "district", "size_class", "commissioning_year", "mounting")
PER_KWH = ("tariff_eur_per_kwh", "lcoe_eur_per_kwh", "margin_eur_per_kwh")
SHARED = ("capacity_kw", "energy_kwh", "support_eur", "profit_eur")
STATE_FIGURES = {
    "population": "population_2021",
    "farms": "farms_2020",
    "farm_area": "farm_area_2020_ha",
    "one_dwelling_buildings": "one_dwelling_buildings_2021",
}
IDLE_WEIGHT_KWH_PER_KW = 1e-12


def cells(plants: pl.DataFrame, by: Sequence[str] = GROUP_COLUMNS) -> pl.DataFrame:
    """Sums over the finest groups, from which any coarser grouping follows quickly.

    Figures per kWh are weighted by the year's energy. In a group without any, capacity decides.
    """
    kw, running = pl.col("capacity_kw") * pl.col("count"), pl.col("in_operation")
    weight = (pl.col("energy_kwh") + IDLE_WEIGHT_KWH_PER_KW * kw) * pl.col("lcoe_eur_per_kwh").is_not_null()
    terms = plants.lazy().select(
        "technology",
        *by,
        (pl.col("count").cast(pl.Int64) * running).alias("plants"),
        kw * running,
        *YEARLY,
        "npv_eur",
        pl.col(PER_KWH) * weight,
        weight=weight,
    )
    return terms.group_by("technology", *by).sum().collect()


def groups(cells: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    keys = ["technology", *by]
    return (
        cells.group_by(keys)
        .agg(
            pl.col(*SERIES, "npv_eur").sum(), (pl.col(PER_KWH).sum() / pl.col("weight").sum()).fill_nan(None)
        )
        .sort(keys, nulls_last=True)
    )


def over_years(series: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    keys = ["technology", *by]
    return series.group_by(keys).agg(pl.col(SERIES).sum()).sort(keys)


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
