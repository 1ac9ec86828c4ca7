"""The band of a group's profit, NPV and IRR.

Each shared assumption is moved alone to its low and its high value in the table `uncertainty`. The error is the
same for every plant, so the changes add up within a group and do not average out. The assumptions are taken to
err independently of one another, so their changes add in quadrature, downwards and upwards apart:

    low = figure - sqrt(sum of (the worse change of each assumption)^2)

Only two errors of the yield average out: the local one between districts, and the single one between plants.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl

from wattwert.arrays import Floats
from wattwert.data import Tables
from wattwert.finance.shapes import ratio
from wattwert.fleet.cells import FLOWS
from wattwert.fleet.sums import pooled_irr
from wattwert.model.uncertainty import YIELD_ERRORS, reach, spread

SAME_FOR_BOTH_TECHNOLOGIES = ("cost_of_capital", "prices")
AVERAGING_OUT = ("local_yield", "single_yield")
FROM_THE_TABLE = (*YIELD_ERRORS, "investment", "running_costs", "own_use", "cost_of_capital")
BANDED = ("profit", "npv", "real_npv")
Changes = dict[str, Floats]  # for each assumption: its low and its high value x groups


def with_concentration(sums: pl.DataFrame, cells: pl.DataFrame, by: Sequence[str]) -> pl.DataFrame:
    """Add how much of the yield's local and single errors stays: 1 / sqrt(n) in n equal districts or plants."""
    keys, stake = ["technology", *(column for column in by if column != "year")], pl.col("npv_stake_yield")
    places = cells.group_by(*dict.fromkeys([*keys, "state", "district"])).agg(
        stake.sum(), squares=pl.col("yield_squares").sum()
    )
    left = places.group_by(keys).agg(
        (squares.sum().sqrt() / stake.sum().abs()).fill_nan(0).alias(name)
        for name, squares in zip(AVERAGING_OUT, (stake**2, pl.col("squares")), strict=True)
    )
    return sums.join(left, on=keys, how="left", nulls_equal=True, maintain_order="left")


def changes(tables: Tables, sums: pl.DataFrame, figure: str) -> Changes:
    """What each assumption does to one of BANDED in each row of `sums`."""

    def stake(name: str) -> Floats:
        return np.asarray(sums[f"{figure}_stake_{name}"].to_numpy())

    found = {"prices": np.array([stake("low_prices"), stake("high_prices")])}
    is_wind = (sums["technology"] == "wind").cast(pl.Int64).to_numpy()
    for name in FROM_THE_TABLE + ("life",) * (figure != "profit"):
        at_stake = stake("yield") * sums[name].to_numpy() if name in AVERAGING_OUT else stake(name)
        ends = np.array([spread(tables, name, technology) for technology in ("pv", "wind")])
        found[name] = ends[is_wind].T * at_stake
    return found


def bands(tables: Tables, sums: pl.DataFrame) -> pl.DataFrame:
    """The ends of the bands for each row of `sums`. A series over the years has only that of the profit."""
    figures = [figure for figure in BANDED if f"{figure}_eur" in sums]
    found: dict[str, pl.Series] = {}
    for figure in figures:
        low, high = sums[f"{figure}_eur"].to_numpy() + reach(changes(tables, sums, figure).values())
        found |= {f"{figure}_low_eur": pl.Series(low), f"{figure}_high_eur": pl.Series(high)}
    return pl.DataFrame(found | (_irr_band(tables, sums) if "npv" in figures else {}))


def _irr_band(tables: Tables, sums: pl.DataFrame) -> dict[str, pl.Series]:
    """The IRR with all years after t = 0 scaled against the investment, by what the assumptions do to the two.

    The IRR does not depend on the cost of capital, so that assumption is left out.
    """
    investment_eur, flows_eur = sums["investment_eur"].to_numpy(), sums.select(FLOWS).to_numpy()
    later_eur, npv_changes = np.abs(sums["npv_eur"].to_numpy() + investment_eur), changes(tables, sums, "npv")
    del npv_changes["cost_of_capital"]
    cheaper_eur = npv_changes.pop("investment")
    scales = [
        ratio(cheaper_eur, investment_eur - cheaper_eur, 0.0),
        *(ratio(one, later_eur, 0.0) for one in npv_changes.values()),
    ]
    return {
        name: pooled_irr(
            np.column_stack([flows_eur[:, 0], flows_eur[:, 1:] * np.maximum(1 + scale, 0)[:, None]])
        )
        for name, scale in zip(("irr_low", "irr_high"), reach(scales), strict=True)
    }


def total_reach(tables: Tables, by_technology: pl.DataFrame, figure: str) -> Floats:
    """`reach` for PV and wind together. Rate and prices err alike for both; yields and costs err apart."""
    each = [np.zeros((2, 1))]
    for name, change in changes(tables, by_technology, figure).items():
        each += (
            [change.sum(axis=1, keepdims=True)]
            if name in SAME_FOR_BOTH_TECHNOLOGIES
            else [*change.T[:, :, None]]
        )
    return reach(each)[:, 0]
