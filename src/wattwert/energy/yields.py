"""What a yield model hands to the appraisal."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wattwert.arrays import Bools, Floats, Ints, floats

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class SiteQuality:
    """A turbine's yield in percent of what it would make on the reference site of an act."""

    percent_2000: Floats  # the EEG 2000 to 2014
    percent_2017: Floats  # the auctions


@dataclass(frozen=True)
class Yield:
    """One entry per plant."""

    hours: Floats  # kWh per kW in a full year of mean weather, when new and before curtailment
    ageing: Floats | float  # loss per year of age, compounding
    flags: dict[str, Bools]
    hardware: dict[str, Floats]  # the angles, tower or rotor that were used, by their column's name
    site_quality: SiteQuality | None = None


def five_year_share(ageing: ArrayLike) -> Floats:
    """The mean yield of the first five years over that of the first. The law's site quality rests on it."""
    return floats(np.mean([(1 - floats(ageing)) ** age for age in range(5)], axis=0))


def numbers(plants: "pl.DataFrame", column: str) -> Floats:
    """A column as floats, with NaN where it is empty."""
    values = plants[column]
    if values.null_count() == len(values):
        return np.full(len(values), np.nan)
    return np.asarray(values.to_numpy(), np.float64)


def vintages(plants: "pl.DataFrame") -> Ints:
    return np.asarray(plants["commissioned"].dt.year().to_numpy(), np.int64)


def by_vintage(table: "pl.DataFrame", column: str, vintage: Ints) -> Floats:
    """A column of a table by year: linear between its rows and flat beyond them."""
    years, known, values = np.arange(1900, 2200), table["year"].to_numpy(), numbers(table, column)
    rows = np.argsort(known)
    rows = rows[~np.isnan(values[rows])]
    return floats(np.interp(years, known[rows], values[rows]).take(vintage - years[0], mode="clip"))
