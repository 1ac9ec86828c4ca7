"""Compute the table typical_days_check: what a battery earns on typical days, and on the real prices.

    python scripts/typical_days_check.py MARKET_HOURLY.parquet QUARTER_HOURS.parquet

The first file is that of typical_days.py. The second has time_utc and price_eur_mwh, in whole days of quarter hours.
Only sums go into the table.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl
from typical_days import YEARS, days_of, figures_of, read_hours

from wattwert.arrays import Floats
from wattwert.data import bundled_path
from wattwert.energy.hourly.optimiser import Optimiser, Store, TradingSite

ALONE = Store(kwh=2000, kw=1000, efficiency=0.95**2, from_grid=True, cycles_a_day=2)
AT_PARK = Store(kwh=20_000, kw=10_000, efficiency=0.87, wear_eur_per_kwh=0.01)
PARK_KWH, EXPORT_KW = 15_750_000, 12_000
COLUMNS = ["case", "period", "model_eur", "real_eur"]
Row = tuple[str, str, int, int]


def revenues(price: Floats, pv_share: Floats, **timing: Floats | float) -> dict[str, float]:
    """Before wear: of the park with its battery, of what the battery adds there, and of a battery alone."""
    market = TradingSite(price, **timing)
    park = replace(market, generation_kwh=pv_share * PARK_KWH, export_kw=EXPORT_KW)
    without, together, alone = (
        Optimiser().run(site).revenue_eur
        for site in (park, replace(park, battery=AT_PARK), replace(market, battery=ALONE))
    )
    return {"park": together, "added": together - without, "alone": alone}


def left_out(hours: pl.DataFrame, year: int) -> Iterator[Row]:
    """Days from the other years, set to this year's base price and market values, against its own hours."""
    days = days_of(hours, [other for other in YEARS if other != year]).shaped(*figures_of(hours, year))
    price, pv = hours.filter(year=year)["price_eur_per_mwh", "pv"].to_numpy().T
    model = revenues(days.price_eur_per_kwh, days.pv, weights=days.weight_days)
    real = revenues(price / 1000, pv / pv.sum())
    return ((case, str(year), round(model[case]), round(real[case])) for case in model)


def by_quarter_hour(path: Path | str) -> Row:
    """A battery alone on each hour's mean price, against the prices of its quarter hours."""
    quarters = pl.read_parquet(path).sort("time_utc")
    price = quarters["price_eur_mwh"].to_numpy() / 1000
    hourly, real = (
        round(Optimiser().run(TradingSite(series, battery=ALONE, step_hours=step)).revenue_eur)
        for series, step in ((price.reshape(-1, 4).mean(axis=1), 1.0), (price, 0.25))
    )
    months = quarters["time_utc"].dt.convert_time_zone("Europe/Berlin").dt.strftime("%Y-%m")
    return "quarter_hours", f"{months[0]}/{months[-1]}", hourly, real


def main(hours_path: str, quarter_hours_path: str) -> None:
    hours = read_hours(hours_path)
    rows = [row for year in YEARS for row in left_out(hours, year)]
    table = pl.DataFrame(
        [*sorted(rows, key=lambda row: row[0], reverse=True), by_quarter_hour(quarter_hours_path)],
        COLUMNS,
        orient="row",
    )
    source = pl.when(case="quarter_hours").then(pl.lit("ENERGY_CHARTS")).otherwise(pl.lit("SMARD"))
    table.with_columns(source_id=source, status=pl.lit("computed")).write_csv(
        bundled_path("typical_days_check")
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
