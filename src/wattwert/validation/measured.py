"""The measurements, and the plants that each of them covers. The fit and the checks both use these."""

from datetime import date

import polars as pl

from wattwert.data import BUNDLED

METERED_YEAR = 2025
NATIONAL_YEARS = range(2012, METERED_YEAR + 1)
SMALLEST_METERED_KW = 100
CITY_STATES = ("BE", "HB", "HH")
GROUND_PV_YEARS = (2022, 2023)
HOURS = f"full_load_hours_{METERED_YEAR}"
FULL_LOAD_HOURS = pl.col("energy_kwh").sum() / (pl.col("capacity_kw") * pl.col("count")).sum()
BEST_TILT_DEG = 38  # stands in where the tilt that PVGIS chose was not recorded

ByGroup = dict[str, float]  # by state, vintage, type or year


def ran_all_of(year: int | pl.Expr) -> pl.Expr:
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


def pvgis(name: str) -> pl.DataFrame:
    """Free-standing plants of the set `places` or `orientations`, with the `hours` that PVGIS gives them."""
    table = (
        BUNDLED["reference_pvgis"].filter(set=name).with_columns(pl.col("tilt_deg").fill_null(BEST_TILT_DEG))
    )
    return table.select(
        "postcode",
        "tilt_deg",
        "azimuth_deg",
        id=pl.format("{} {}, {}°/{}°", "postcode", "place", "tilt_deg", "azimuth_deg"),
        technology=pl.lit("pv"),
        mounting=pl.lit("ground"),
        capacity_kw=500.0,
        commissioned=date(METERED_YEAR, 1, 1),
        hours="kwh_per_kwp",
    )


def published(technology: str, kind: str = "announced") -> pl.DataFrame:
    """Named farms or parks, with the `hours` that were `announced`, or `metered` in a `year`."""
    table = BUNDLED["published_yields"].filter(technology=technology, kind=kind)
    hours = pl.col("kwh") / (pl.col("capacity_kw") * pl.col("count"))
    return table.with_columns(hours=hours).rename({"name": "id"}).drop("kind", "kwh", "source", "status")


def national(technology: str, metric: str, years: range) -> ByGroup:
    """`generation` in GWh or `eeg_payments` in million EUR."""
    table = BUNDLED["national_totals"].filter(
        pl.col("year").is_in(years),
        region="DE",
        technology="wind_onshore" if technology == "wind" else technology,
        metric=metric,
    )
    return {str(year): value for year, value in table.sort("year")["year", "value"].iter_rows()}


def pv_feed_in_gwh() -> dict[int, tuple[float, float]]:
    """The lower and the higher of the two official series."""
    gwh = pl.col("gwh")
    years = BUNDLED["measured_pv_feed_in"].group_by("year").agg(low=gwh.min(), high=gwh.max()).sort("year")
    return {year: (low, high) for year, low, high in years.rows()}


def pv_own_use_gwh() -> ByGroup:
    """Fraunhofer ISE's estimate."""
    return {str(year): 1000 * twh for year, twh in BUNDLED["measured_own_use"]["year", "twh"].rows()}
