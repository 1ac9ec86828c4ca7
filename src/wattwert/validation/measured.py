"""The measurements, and the plants that each of them covers. The fit and the checks both use these."""

import polars as pl

from wattwert.data import BUNDLED

METERED_YEAR = 2025
SMALLEST_METERED_KW = 100
CITY_STATES = ("BE", "HB", "HH")
GROUND_PV_YEARS = (2022, 2023)
HOURS = f"full_load_hours_{METERED_YEAR}"

ByGroup = dict[str, float]  # by state, vintage, type or year


def ran_all_of(year: int) -> pl.Expr:
    closed = pl.col("decommissioned").dt.year()
    return (pl.col("commissioned").dt.year() < year) & (closed.is_null() | (closed > year))


METERED_TURBINE = (
    (pl.col("technology") == "wind")
    & (pl.col("capacity_kw") >= SMALLEST_METERED_KW)
    & ran_all_of(METERED_YEAR)
)
LARGE_GROUND_PV = (
    (pl.col("technology") == "pv") & (pl.col("mounting") == "ground") & (pl.col("capacity_kw") > 1000)
)


def wind_hours_by_state() -> ByGroup:
    """Energy fed in over capacity, in the 13 area states."""
    table = BUNDLED["measured_wind_by_state"].filter(~pl.col("state").is_in(CITY_STATES))
    return dict(table["state", HOURS].iter_rows())


def wind_hours_by_vintage() -> ByGroup:
    table = BUNDLED["measured_wind_by_vintage"]
    return {str(year): hours for year, hours in table["commissioning_year", HOURS].iter_rows()}


def ground_pv_hours(year: int) -> float:
    table = BUNDLED["measured_pv_by_size"].filter(mounting="ground", size_class_kw=">1000")
    return float(table[f"full_load_hours_{year}"].item())


def national(technology: str, metric: str, years: range) -> ByGroup:
    """`generation` in GWh or `eeg_payments` in million EUR."""
    table = BUNDLED["national_totals"].filter(
        pl.col("year").is_in(years),
        region="DE",
        technology="wind_onshore" if technology == "wind" else technology,
        metric=metric,
    )
    return {str(year): value for year, value in table.sort("year")["year", "value"].iter_rows()}
