"""The EEG levy on power used on site, from August 2014 to June 2022 (EEG 2021 ss.61 to 61e).

levy = own kWh x liable share x the year's levy x the share of it that own use bears
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wattwert.arrays import Dates, Floats, Ints, PerPlant, floats, for_all
from wattwert.data import Tables
from wattwert.law.eeg.calendar import first_of_months
from wattwert.law.eeg.dated_rows import rule
from wattwert.units import CT


@dataclass(frozen=True)
class Liability(PerPlant):
    """The share of its own use on which a plant pays, and until when. Both are zero for an exempt plant."""

    share: Floats
    end: Floats

    @classmethod
    def none(cls) -> Self:
        return cls(for_all(0), for_all(0))


def liability(tables: Tables, technology: str, kw: Floats, begun: Dates, own_kwh: Floats) -> Liability:
    """Given the day on which own use began, and its yearly kWh.

    Own use from before August 2014 is exempt (s.61e). So are the first 10 MWh a year of a plant up to 10 kW
    (s.61a no. 4), and from 2021 every plant up to 30 kW (s.61b(2)).
    """
    end = rule(tables, "own_use_levy_until_year", technology, begun, kw)
    free_kwh = rule(tables, "own_use_levy_free_kwh", technology, begun, kw)
    share = np.where(free_kwh > 0, 1 - free_kwh / np.maximum(own_kwh, np.maximum(free_kwh, 1)), 1.0) * (
        end > 0
    )
    return Liability(share, end * (share > 0))


def levy_eur_per_kwh(tables: Tables, technology: str, years: Ints) -> Floats:
    """What a liable kWh pays in each year, in those of its months in which the levy is due."""
    months = first_of_months(years)
    levy_ct, share = (
        rule(tables, name, technology, months) for name in ("eeg_levy_ct", "own_use_levy_share")
    )
    return floats(CT * (levy_ct * share).max(axis=1))
