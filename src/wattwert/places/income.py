"""What municipalities can receive in one year from the turbines and open fields on their land."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl

from wattwert.arrays import Floats, floats
from wattwert.energy.column_arrays import numbers
from wattwert.finance.shapes import ratio
from wattwert.fleet import FleetResult
from wattwert.fleet.cells import merged
from wattwert.fleet.columns import PRIVATE_KW
from wattwert.law.eeg.calendar import decimal_year
from wattwert.law.participation import participation
from wattwert.law.tax import FIRST_TAX_YEAR
from wattwert.model.site_tax import Firms, law_of, site_share, trade_tax_eur
from wattwert.places import multipliers
from wattwert.places.areas import Areas

C = pl.col
IS_FARM = (C("technology") == "wind") | (C("mounting") == "ground")
RUNS = IS_FARM & (C("energy_kwh") > 0)
MOST_GUESSED_SHARE = 0.25  # of the revenue
REVENUE_ERROR = 0.15  # about that of a district's wind yield
LAG_YEARS = 2  # from a profit to the last payment of its tax


@dataclass(frozen=True)
class MunicipalIncome:
    """For a district or a state, it is the sum over its municipalities.

    Attributes:
        section_6_eur: What operators may pay under section 6 EEG. It is voluntary.
        state_act_eur: What the state's participation act demands beyond that.
        binding_eur: The part of those two that the state's act demands.
        state_act_is_known: False where an act binds a plant, but its rate is not known.
        trade_tax_eur: An estimate of the site's share of the trade tax on the year's profit. None where it is not known.
        trade_tax_low_eur: Receipts lag, so this is the lowest tax of the year and the two before, at 15 % less revenue.
        trade_tax_high_eur: Their highest at 15 % more, with the whole tax of firms whose share is in doubt.
        multiplier_percent: The Hebesatz. For a district or a state, its mean by the capacity of turbines and parks.
        multiplier_source: `given`, the municipality's `own`, those of the place's `municipalities`, or the median
            of its `district` where it has none.
        multiplier_year: The year in which that multiplier held. None if it was given.
    """

    section_6_eur: float
    state_act_eur: float
    binding_eur: float
    state_act_is_known: bool
    trade_tax_eur: float | None
    trade_tax_low_eur: float | None
    trade_tax_high_eur: float | None
    multiplier_percent: float
    multiplier_source: multipliers.Source = "given"
    multiplier_year: int | None = None

    def times(self, factor: float) -> Self:
        """In the prices of another year."""
        sums = {name: eur for name, eur in vars(self).items() if name.endswith("_eur") and eur}
        return replace(self, **{name: eur * factor for name, eur in sums.items()})


def municipal_incomes(
    fleet: FleetResult, areas: Areas, given_percent: float | None, cells_in: Callable[[int], pl.DataFrame]
) -> list[MunicipalIncome]:
    """That of each area. Of the bundled table, only the turbines and parks that are listed by municipality count.

    A small plant with a meter is left out, since its payment would give its reading away.
    `cells_in` gives the cells of the same turbines and parks in another year.
    """
    is_listed = C("municipality").is_not_null() | (not fleet.estimate)
    is_private = (C("capacity_kw") <= PRIVATE_KW) & (C("energy_source") != "modelled")
    plants = fleet.plants.filter(RUNS, is_listed, C("estimated_share").is_null(), ~is_private)
    payments = np.zeros((4, len(areas)))
    for rows in plants.partition_by("technology") if fleet.year >= FIRST_TAX_YEAR else ():
        payments += [areas.sums(rows, one) for one in _payments(rows, fleet.year)]

    def firms_of(cells: pl.DataFrame) -> pl.DataFrame:
        return areas.numbered(_cells_of_firms(cells, is_listed, given_percent))

    firms = firms_of(fleet.cells)
    tax, low, high = _trade_tax_eur(firms, fleet.year, areas)
    lags = ~np.isnan(tax) & (areas.sums(firms, np.ones(len(firms))) > 0)
    for year in range(max(fleet.year - LAG_YEARS, FIRST_TAX_YEAR), fleet.year) if lags.any() else ():
        _tax, lower, higher = np.where(lags, _trade_tax_eur(firms_of(cells_in(year)), year, areas), np.nan)
        low, high = np.fmin(low, lower), np.fmax(high, higher)
    kw = numbers(firms, "capacity_kw")
    means = ratio(areas.sums(firms, kw * numbers(firms, "multiplier_percent")), areas.sums(firms, kw), 0.0)

    found = []
    for place, figures in zip(areas.places, np.array([*payments, means, tax, low, high]).T, strict=True):
        section_6, beyond, binding, unknown, mean, *taxes = figures.tolist()
        own, lowest, highest = (None if np.isnan(eur) else eur for eur in taxes)
        sums = section_6, beyond, binding, not unknown, own, lowest, highest
        if given_percent is None:
            percent, source = multipliers.of_place(place.key)
            percent = mean if mean and source == "municipalities" else percent
            found.append(MunicipalIncome(*sums, percent, source, multipliers.TABLE_YEAR))
        else:
            found.append(MunicipalIncome(*sums, given_percent))
    return found


def _cells_of_firms(cells: pl.DataFrame, is_listed: pl.Expr, given_percent: float | None) -> pl.DataFrame:
    cells = (
        merged(cells.filter(RUNS))
        .with_columns(is_listed=is_listed & ~C("is_estimated"))
        .filter(C("is_listed") | (C("technology") == "wind"))
    )
    return cells.with_columns(multiplier_percent=given_percent or multipliers.of_sites(cells))


def _payments(rows: pl.DataFrame, year: int) -> Floats:
    """For each row: section 6, the state's act beyond it, that act in all, and whether its rate is unknown."""
    technology, days = rows["technology"][0], rows["commissioned"].to_numpy()
    kw, kwh, rate = numbers(rows, "capacity_kw"), numbers(rows, "energy_kwh"), np.zeros(len(rows))
    for vintage in rows["commissioning_year"].unique():
        law, years = law_of(technology, vintage, year)
        of_vintage = (rows["commissioning_year"] == vintage).to_numpy()
        rate[of_vintage] = law.municipal_eur_per_kwh(kw[of_vintage], years)[-1]
    act = participation(technology, rows["state"].cast(pl.String).to_numpy(), days, kw)
    plants = numbers(rows, "count") * np.clip(year + 1 - decimal_year(days), 0, 1)
    is_due = year - decimal_year(days) < act.years
    beyond_eur, binding_eur = (
        act.due_eur(kwh, kw, plants, paid) * is_due for paid in (rate * kwh, np.zeros(1))
    )
    return floats([rate * kwh, beyond_eur, binding_eur, act.is_unknown])


def _trade_tax_eur(cells: pl.DataFrame, year: int, areas: Areas) -> Floats:
    """Each area's share, its low and its high end. The plants of a cell count as one firm with its seat elsewhere.

    A firm is in doubt if the law splits its tax by wages alone, or if its site is a guess. It counts only at the
    high end, and there in full. The tax is NaN if all are in doubt, or if much revenue has a guessed site.
    """
    sums = np.zeros((5, len(areas)))
    for rows in cells.partition_by("technology") if year >= FIRST_TAX_YEAR else ():
        firms = _firms(rows, year)
        share = site_share(firms) * numbers(rows, "is_listed")
        at_most = np.where(share > 0, share, 1)
        terms = (
            share,
            share * trade_tax_eur(firms),
            share * trade_tax_eur(firms, 1 - REVENUE_ERROR),
            at_most * trade_tax_eur(firms, 1 + REVENUE_ERROR),
            at_most * trade_tax_eur(firms, 1 + REVENUE_ERROR, debt_share=0),
        )
        sums += [areas.sums(rows, one) for one in terms]
    shares, tax, low, high, without_debt = sums
    revenue_eur = numbers(cells, "revenue_eur")
    guessed_eur = areas.sums(cells, revenue_eur * (1 - numbers(cells, "is_listed")))
    is_known = (shares > 0) & (guessed_eur <= MOST_GUESSED_SHARE * areas.sums(cells, revenue_eur))
    has_no_firm = areas.sums(cells, np.ones(len(cells))) == 0
    return np.where(is_known | has_no_firm, [tax, low, np.where(high, high, without_debt)], np.nan)


def _firms(cells: pl.DataFrame, year: int) -> Firms:
    return Firms(
        technology=cells["technology"][0],
        year=year,
        vintage=cells["commissioning_year"].to_numpy(),
        revenue_eur=numbers(cells, "revenue_eur"),
        operation_eur=numbers(cells, "operation_eur"),
        lease_eur=numbers(cells, "lease_eur"),
        investment_eur=numbers(cells, "investment_eur"),
        cost_of_capital=ratio(numbers(cells, "interest_eur"), numbers(cells, "investment_eur"), 0.0),
        multiplier=numbers(cells, "multiplier_percent") / 100,
    )
