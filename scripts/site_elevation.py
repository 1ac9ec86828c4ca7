"""Write `elevation_m` in data/tables/sites.csv: pvlib's altitude map (cells of 5 arc minutes) at each postcode's centre.

python scripts/site_elevation.py
"""

import polars as pl
from pvlib.location import lookup_altitude

from wattwert.data import bundled_path

if __name__ == "__main__":
    sites = pl.read_csv(bundled_path("sites"), infer_schema=False)
    metres = [
        lookup_altitude(float(north), float(east)) for north, east in sites["latitude", "longitude"].rows()
    ]
    sites.with_columns(elevation_m=pl.Series([max(round(one), 0) for one in metres])).write_csv(
        bundled_path("sites")
    )
