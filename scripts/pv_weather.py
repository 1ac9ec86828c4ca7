"""Write each state's weather for PV into data/tables/irradiation_years.csv.

    python scripts/pv_weather.py MONTHLY.csv

MONTHLY.csv has the satellite's irradiation (CM SAF, tabled by IWU) as `kwh_m2` by `station`, `latitude`, `longitude`, `year`
and `month`. Each month counts against its mean of 1991 to 2020, weighted by its share of PV's energy. A postcode
weights the stations by 1 / distance², and a state is the mean of its postcodes. For Germany as a whole, the satellite
and DWD's `factor` differ by up to 3 %, and their geometric mean is taken.
"""

import sys

import numpy as np
import polars as pl

from wattwert.data import BUNDLED, bundled_path
from wattwert.energy.seasons import season
from wattwert.energy.sites import STATES

LAST_YEAR_OF_MEAN = 2020
NEAREST_DEG, EAST_WEST_SCALE = 0.1, np.cos(np.radians(51))


def main(monthly_file: str) -> None:
    table = BUNDLED["irradiation_years"].sort("year")
    months = pl.read_csv(monthly_file).filter(pl.col("year").is_in(table["year"].implode()))
    months = months.sort("station", "year", "month")
    stations, sites = months.unique("station", maintain_order=True), BUNDLED["sites"]
    kwh_m2 = months["kwh_m2"].to_numpy().reshape(len(stations), len(table), 12)
    mean = kwh_m2[:, table["year"].to_numpy() <= LAST_YEAR_OF_MEAN].mean(axis=1, keepdims=True)
    by_station = kwh_m2 / mean @ season("pv")

    north, east = (
        sites[name].to_numpy()[:, None] - stations[name].to_numpy() for name in ("latitude", "longitude")
    )
    weights = 1 / (north**2 + (east * EAST_WEST_SCALE) ** 2 + NEAREST_DEG**2)
    by_site = weights / weights.sum(axis=1, keepdims=True) @ by_station
    national = np.sqrt(by_site.mean(axis=0) * table["factor"].to_numpy())
    relative = {
        f"relative_{state.lower()}": by_site[(sites["state"] == state).to_numpy()].mean(axis=0) / national
        for state in STATES
    }
    columns = [pl.Series(name, values.round(3)) for name, values in relative.items()]
    table.with_columns(columns).write_csv(bundled_path("irradiation_years"))


if __name__ == "__main__":
    main(*sys.argv[1:])
