"""Offshore wind, farm by farm at the rates of the law (EEG 2017 s.47).

The older acts paid 0.4 ct less and a management premium beside it, so the rates of 2017 stand for them too.
"""

from typing import NamedTuple

import numpy as np

from wattwert.arrays import Floats, floats
from wattwert.data import BUNDLED, Tables
from wattwert.eeg_flows.statistics import GWH, Payments, market_eur_per_kwh, of_kind
from wattwert.model.payment.market import month_shares
from wattwert.units import CT

BASE_CT, INITIAL_CT, COMPRESSED_CT = 3.9, 15.4, 19.4
INITIAL_YEARS, COMPRESSED_YEARS, TERM_YEARS = 12, 8, 20
COMPRESSED_VINTAGES = range(2012, 2020)
CUTS_CT = {2018: (0.5, 1.0), 2019: (0.5, 1.0), 2020: (1.0, 0.0)}  # of the initial and the compressed rate
FIRST_PREMIUM_YEAR = 2012
FIRST_EXPOSED_VINTAGE, TRIGGER_HOURS = 2016, 6  # no premium in long stretches of negative prices (s.51)
KM_A_NAUTICAL_MILE = 1.852
# The table has the distance to the nearest coast or island, which is shorter than the statute's. This factor is
# fitted to the offshore payments of 2024 and 2025. It has next to no effect before 2023.
DISTANCE_FACTOR = 1.5


class Stage(NamedTuple):
    years: float
    ct_per_kwh: float


def stages(vintage: int, nautical_miles: float, depth_m: float) -> tuple[Stage, ...]:
    """The rates of a farm without an award, one after the other. It takes the compressed model where it may.

    The initial rate runs longer by 0.5 months for each full mile beyond 12, and 1.7 for each full metre beyond 20.
    """
    initial_cut, compressed_cut = CUTS_CT.get(vintage, (0.0, 0.0))
    months = 0.5 * max(int(nautical_miles) - 12, 0) + 1.7 * max(int(depth_m) - 20, 0)
    extension = Stage(months / 12, INITIAL_CT - initial_cut)
    first = Stage(INITIAL_YEARS, extension.ct_per_kwh)
    if vintage in COMPRESSED_VINTAGES:
        first = Stage(COMPRESSED_YEARS, COMPRESSED_CT - compressed_cut)
    return first, extension, Stage(TERM_YEARS - first.years - extension.years, BASE_CT)


def payments(tables: Tables, year: int) -> Payments:
    """Germany's offshore feed-in is shared among the farms and months by capacity, capacity factor and season.

    premium = kWh x max(rate - the month's market value, 0), but for the hours that s.51 leaves unpaid.
    """
    farms = BUNDLED["offshore_farms"]
    factors = farms["capacity_factor"].fill_null(strategy="mean")
    season = month_shares(tables, "wind", np.array([year]))[0]
    market = market_eur_per_kwh(tables, "wind_offshore", year)
    resale = market * (year < FIRST_PREMIUM_YEAR)
    unpaid = (
        tables["negative_prices"].filter(year=year, trigger_hours=TRIGGER_HOURS)["wind_energy_share"].sum()
    )
    sums = np.zeros(3)
    for farm, factor in zip(farms.iter_rows(named=True), factors, strict=True):
        start, award = farm["started"], farm["award_ct_per_kwh"]
        paid_share = 1 - float(unpaid) * (start >= FIRST_EXPOSED_VINTAGE)
        for stage in (
            stages(int(start), DISTANCE_FACTOR * farm["km_to_coast"] / KM_A_NAUTICAL_MILE, farm["depth_m"])
            if award is None
            else (Stage(TERM_YEARS, award),)
        ):
            weights = farm["mw"] * factor * season * _parts_of_months(year, start, start + stage.years)
            premium = np.maximum(CT * stage.ct_per_kwh - market, 0) * paid_share
            sums += weights.sum(), weights @ (premium + resale), weights @ resale
            start += stage.years
    energy_kwh = GWH * of_kind("wind_offshore", "generation_gwh")[year]
    return Payments(*(sums * energy_kwh / sums[0]).tolist())


def _parts_of_months(year: int, start: float, stop: float) -> Floats:
    """How much of each month lies in a span of years."""
    return floats(np.diff(np.clip(np.arange(13), 12 * (start - year), 12 * (stop - year))))
