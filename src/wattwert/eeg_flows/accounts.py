"""Germany's payments by technology, added up from the transmission operators' accounts."""

from dataclasses import dataclass

import polars as pl

from wattwert.data import Tables
from wattwert.eeg_flows.statistics import annual_eur_per_kwh
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.meters import Readings
from wattwert.meters.readings import SMALL_KWH

C = pl.col
PRIVATE_NOTE = _(
    "A sum would have given away the reading of a single small plant, so that technology's small plants are left out."
)

UNKNOWN_NOTE = _("Of a row with an unknown category, only the kWh are left out. Its euros count here.")


@dataclass(frozen=True)
class AccountSums:
    sums: pl.DataFrame  # `technology` and its Payments
    notes: tuple[str, ...]


def holds_accounts(readings: Readings, year: int) -> bool:
    """Whether any reading of that year is the operators', and not of the user's own table."""
    return year in readings.rest["year"] or year in readings.table.filter(C("is_wind").is_not_null())["year"]


def summed_accounts(tables: Tables, readings: Readings, year: int) -> AccountSums:
    """Every euro counts, whatever its category. The accounts do not say what the power on a fixed tariff fetched, so

    resale = (kWh fed in - kWh sold by the plant's operator) x the year's market value.
    """
    if not holds_accounts(readings, year):
        message = _(
            "These files hold no accounts of the grid operators for {year}. Your own readings need a place and the "
            "register of its plants.",
            year=year,
        )
        raise InputError(message, "metered")
    table = readings.table.filter(C("is_wind").is_not_null())
    table = table.with_columns(technology=pl.when("is_wind").then(pl.lit("wind")).otherwise(pl.lit("pv")))
    rows = pl.concat([table.select(readings.rest.columns), readings.rest]).filter(year=year)
    plants = rows.group_by("technology", plant=pl.coalesce("key", "number")).agg(pl.selectors.float().sum())
    is_small = C("feed_in_kwh") + C("own_kwh") <= SMALL_KWH
    amounts = C("feed_in_kwh"), C("paid_eur"), C("feed_in_kwh") - C("sold_kwh")
    has_lone_reading = pl.any_horizontal(
        (is_small & (one != 0)).sum().over("technology") == 1 for one in amounts
    )
    shown = plants.filter(~(is_small & has_lone_reading))
    values = {one: annual_eur_per_kwh(tables, one, year) for one in shown["technology"].unique()}
    value = C("technology").replace_strict(values, return_dtype=pl.Float64) if values else pl.lit(0.0)
    sums = shown.group_by("technology").agg(
        energy_kwh=C("feed_in_kwh").sum(), paid_eur=C("paid_eur").sum(), sold_kwh=C("sold_kwh").sum()
    )
    sums = sums.with_columns(resale_eur=(C("energy_kwh") - C("sold_kwh")) * value).drop("sold_kwh")
    notes = {UNKNOWN_NOTE: bool(readings.notes), PRIVATE_NOTE: len(shown) < len(plants)}
    return AccountSums(sums, tuple(note for note, applies in notes.items() if applies))
