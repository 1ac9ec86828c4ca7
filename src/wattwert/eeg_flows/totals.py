"""All of the EEG's payments in a year, without a run of the fleet. Money is nominal."""

from typing import NamedTuple

import polars as pl

from wattwert.data import Tables
from wattwert.eeg_flows import mean_rates, offshore
from wattwert.eeg_flows.statistics import MILLION, covered_years, of_kind


class AllPayments(NamedTuple):
    eur: float
    is_audited: bool


def audited_eur(year: int) -> float | None:
    """What the transmission operators' audited accounts show for all technologies."""
    return _total_eur("audited_million_eur", year)


def reported_eur(year: int) -> float | None:
    """What BDEW gives for all technologies, in some years without audited accounts."""
    return _total_eur("reported_million_eur", year)


def _total_eur(series: str, year: int) -> float | None:
    million = of_kind("all", series).get(year)
    return None if million is None else MILLION * million


def beside_the_fleet(tables: Tables, year: int, key: str = "") -> pl.DataFrame:
    """The Payments of each `technology` that a fleet lacks, in Germany or one place. Offshore wind lies in no place."""
    on_land = mean_rates.by_place(tables, year, len(key)).filter(key=key).drop("key")
    if key:
        return on_land
    at_sea = {"technology": "wind_offshore", **offshore.payments(tables, year)._asdict()}
    return pl.concat([on_land, pl.DataFrame([at_sea])])


def all_payments(tables: Tables, year: int, pv_and_wind_eur: float, key: str = "") -> AllPayments | None:
    """Germany's audited total. For another year, or the place with this key, the others are added to PV and onshore wind."""
    if not key and (audited := audited_eur(year)):
        return AllPayments(audited, True)
    if year not in covered_years():
        return None
    return AllPayments(pv_and_wind_eur + float(beside_the_fleet(tables, year, key)["paid_eur"].sum()), False)
