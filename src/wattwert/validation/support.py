"""The support that the model pays, beside what the transmission operators paid. None of this is fitted."""

import polars as pl

from wattwert.data import BUNDLED
from wattwert.language import _
from wattwert.validation.comparisons import MILLION_EUR, Comparisons, Runs
from wattwert.validation.measured import CITY_STATES, METERED_YEAR

NATIONAL_TARGET = 0.05
STATE_TARGET = 0.08
CT_PER_KWH = "ct/kWh"


def check(found: Comparisons, runs: Runs) -> None:
    _national(found, runs)
    _wind_by_state(found, runs.register.plants, METERED_YEAR)


def _national(found: Comparisons, runs: Runs) -> None:
    paid = BUNDLED["measured_support"].filter(pl.col("state").is_null())
    for technology, year, million_eur in paid["technology", "year", "paid_million_eur"].rows():
        name = (
            _("PV support {year}", year=year) if technology == "pv" else _("Wind support {year}", year=year)
        )
        model = runs.national_millions(technology, "support_eur")
        found.add(name, model, {str(year): million_eur}, MILLION_EUR, NATIONAL_TARGET, fitted=False)


def _wind_by_state(found: Comparisons, plants: pl.DataFrame, year: int) -> None:
    """The sums test yield and law together. The support for a kWh leaves out the error of the yield."""
    paid = BUNDLED["measured_support"].filter(
        ~pl.col("state").is_in(CITY_STATES), technology="wind", year=year
    )
    if paid.is_empty():
        return
    model = (
        plants.filter(technology="wind")
        .group_by(pl.col("state").cast(pl.String))
        .agg(paid_million_eur=pl.col("support_eur").sum() / 1e6, energy_gwh=pl.col("energy_kwh").sum() / 1e6)
    )
    sums, ct_per_kwh = pl.col("paid_million_eur"), 100 * pl.col("paid_million_eur") / pl.col("energy_gwh")
    for name, figure, unit, target in (
        (_("Wind support {year} by state", year=year), sums, MILLION_EUR, STATE_TARGET),
        (_("Wind support {year} by state, for each kWh", year=year), ct_per_kwh, CT_PER_KWH, None),
    ):
        ours, theirs = (dict(table.select("state", figure).iter_rows()) for table in (model, paid))
        found.add(name, ours, theirs, unit, target, fitted=False)
