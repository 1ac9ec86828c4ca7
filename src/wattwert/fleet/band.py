"""The band of a group's profit, NPV and IRR.

Each shared assumption is moved alone to its low and its high value in the table `uncertainty`. The error is the
same for every plant, so the changes add up within a group and do not average out. The assumptions are taken to
err independently of one another, so their changes add in quadrature, downwards and upwards apart:

    low = figure - sqrt(sum of (the worse change of each assumption)^2)

Only two errors of the yield average out: the local one between districts, and the single one between plants.
"""

from functools import cache

import numpy as np

from wattwert.arrays import Floats
from wattwert.data import Tables
from wattwert.finance.shapes import ratio
from wattwert.fleet.columns import SERIES
from wattwert.fleet.sums import Sums, group_figures, pooled_irr
from wattwert.fleet.vintage import Columns
from wattwert.model.uncertainty import YIELD_ERRORS, reach, spread

SAME_FOR_BOTH_TECHNOLOGIES = ("cost_of_capital", "prices")
AVERAGING_OUT = ("local_yield", "single_yield")
FROM_THE_TABLE = (*YIELD_ERRORS, "investment", "running_costs", "own_use", "cost_of_capital")
BANDED = ("profit", "npv", "real_npv")
Changes = dict[str, Floats]  # for each assumption: its low and its high value x groups


def with_concentration(sums: Sums, cells: Sums) -> Sums:
    """Add how much of the yield's local and single errors stays: 1 / sqrt(n) in n equal districts or plants."""
    keys, stake = [name for name in sums.keys.columns if name != "year"], cells["npv_stake_yield"]
    rows, group = cells.groups(keys)
    in_place, place = cells.groups([*dict.fromkeys([*keys, "state", "district"])])
    squares = (
        np.bincount(group[in_place], np.bincount(place, stake) ** 2),
        np.bincount(group, cells["yield_squares"]),
    )
    left = ratio(np.sqrt(squares), np.abs(np.bincount(group, stake)), 0.0)
    if "year" in sums.keys:
        group_of = {key: at for at, key in enumerate(cells.keys[keys][rows].rows())}
        left = left[:, [group_of[key] for key in sums.keys[keys].rows()]]
    return Sums(sums.keys, sums.amounts | dict(zip(AVERAGING_OUT, left, strict=True)))


def changes(tables: Tables, sums: Sums, figure: str) -> Changes:
    """What each assumption does to one of BANDED in each row of `sums`."""

    def stake(name: str) -> Floats:
        return sums[f"{figure}_stake_{name}"]

    found = {"prices": np.array([stake("low_prices"), stake("high_prices")])}
    is_wind = np.array([one == "wind" for one in sums.keys["technology"].to_list()], int)
    for name in FROM_THE_TABLE + ("life",) * (figure != "profit"):
        at_stake = stake("yield") * sums[name] if name in AVERAGING_OUT else stake(name)
        found[name] = _ends(tables, name)[:, is_wind] * at_stake
    return found


@cache
def _ends(tables: Tables, assumption: str) -> Floats:
    """Low and high x PV and wind."""
    return np.array([spread(tables, assumption, technology) for technology in ("pv", "wind")]).T


def banded_figures(tables: Tables, sums: Sums) -> Columns:
    """The figures of each row of `sums`, and the ends of their bands. A series over the years has only that of the profit."""
    moves = {figure: changes(tables, sums, figure) for figure in BANDED if f"{figure}_eur" in sums.amounts}
    ends: Columns = {}
    for figure, each in moves.items():
        ends[f"{figure}_low_eur"], ends[f"{figure}_high_eur"] = sums[f"{figure}_eur"] + reach(each.values())
    if "npv" not in moves:
        return {name: sums[name] for name in SERIES} | ends
    irr, ends["irr_low"], ends["irr_high"] = _irr_with_band(sums, moves["npv"])
    return group_figures(sums, irr) | ends


def _irr_with_band(sums: Sums, npv_changes: Changes) -> Floats:
    """Its ends are the IRRs with all years after t = 0 scaled against the investment, by what the assumptions do to the two.

    The IRR does not depend on the cost of capital, so that assumption is left out.
    """
    investment_eur, cheaper_eur = sums["investment_eur"], npv_changes["investment"]
    later_eur = np.abs(sums["npv_eur"] + investment_eur)
    others = [one for name, one in npv_changes.items() if name not in ("investment", "cost_of_capital")]
    scales = reach(
        [ratio(cheaper_eur, investment_eur - cheaper_eur, 0.0), *ratio(np.array(others), later_eur, 0.0)]
    )
    flows_eur = np.array([sums.flows_eur] * 3)
    flows_eur[1:, :, 1:] *= np.maximum(1 + scales, 0)[:, :, None]
    return pooled_irr(flows_eur.reshape(-1, flows_eur.shape[-1])).reshape(3, -1)


def total_reach(tables: Tables, by_technology: Sums, figure: str) -> Floats:
    """`reach` for PV and wind together. Rate and prices err alike for both; yields and costs err apart."""
    each = [np.zeros((2, 1))]
    for name, change in changes(tables, by_technology, figure).items():
        each += (
            [change.sum(axis=1, keepdims=True)]
            if name in SAME_FOR_BOTH_TECHNOLOGIES
            else [*change.T[:, :, None]]
        )
    return reach(each)[:, 0]
