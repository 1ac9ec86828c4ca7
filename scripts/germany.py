"""Build the bundled tables of Germany: its places, its plants, and each municipality's share of the estimated ones.

    python scripts/germany.py FOLDER

FOLDER holds the register's sums by place and the boundaries. The script writes
`municipalities`, `districts`, `postcodes`, `germany_cohorts`, `municipal_shares` and `outlines.json`, and corrects the
districts of `sites`. FOLDER has pv_by_municipality, pv_by_district, pv_cohorts_by_district,
ground_pv_by_municipality_year, wind_by_municipality_year, municipalities, districts and postcode_municipality as CSV, and
districts and states as GeoJSON. The bundled `retired_turbines` gives the retired turbines and a first guess of their states.
"""

import argparse
import json
import math
from pathlib import Path

import numpy as np
import polars as pl
from scipy.optimize import linprog

from wattwert import appraise_fleet
from wattwert.data import BUNDLED, bundled_path
from wattwert.energy.sites import state_of_key
from wattwert.fleet.national_table import PERIODS, RETIRED, SLOT_OF_ROW
from wattwert.registers import read_plants
from wattwert.reports.charts.germany import on_the_map
from wattwert.validation.state_wind import IS_FITTED, SERIES, gwh_by_state_and_year

C = pl.col
KW = C("count") * C("capacity_kw")
KEYS = ("ags", "district", "postcode", "site_postcode", "main_postcode")
COHORT_COLUMNS = (
    *("technology", "district", "municipality", "latitude", "longitude", "commissioned"),
    *("decommissioned", "count", "capacity_kw", "mounting", "hub_height_m", "rotor_diameter_m"),
)
LAST_GROUND_YEAR, OLD_TURBINE_YEAR = 2025, 2011  # the list of parks ends in April of its last year
# The day by which half of each year's parks, in kW, were commissioned (Marktstammdatenregister). Many came just before a cut.
PARK_DAYS = (
    "2004-06-30 2005-11-30 2006-12-14 2007-12-13 2008-11-10 2009-12-03 2010-08-01 2011-12-13 2012-06-30 2013-06-26 2014-05-30 "
    "2015-07-31 2016-11-25 2017-06-28 2018-07-23 2019-08-31 2020-10-07 2021-07-19 2022-06-01 2023-07-26 2024-07-29 2025-02-21"
)
UNITS_COUNTED = pl.date(2024, 7, 15)
YIELD_ERROR, MW_YEARS_PER_ERROR, TRIAL_SITES = 0.08, 1e5, 13
ROUNDS, FAR_DEG = 100, 0.5


class Sources:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __getitem__(self, name: str) -> pl.DataFrame:
        path = self.folder / f"{name}.csv"
        texts = {key: pl.String for key in pl.read_csv(path, n_rows=0).columns if key in KEYS}
        table = pl.read_csv(path, schema_overrides=texts, infer_schema_length=None, try_parse_dates=True)
        return table.rename({"ags": "municipality"}, strict=False)


def write(name: str, table: pl.DataFrame) -> None:
    table.write_csv(bundled_path(name))


def write_places(sources: Sources) -> None:
    """Names lose titles such as ", Stadt". A postcode's municipalities come with the most populous first."""
    name = C("name").str.replace(r",.*", "")
    stocks = sources["pv_by_municipality"].select(
        "municipality", pv_kw_2023="gross_kw_2023", pv_kw_2024="net_kw_2024"
    )
    places = sources["municipalities"].join(stocks, on="municipality", maintain_order="left")
    write(
        "municipalities",
        places.select(
            "municipality",
            name,
            "population",
            C("latitude", "longitude").round(3),
            "site_postcode",
            "pv_kw_2023",
            "pv_kw_2024",
        ),
    )
    districts = sources["districts"]
    write(
        "districts",
        districts.select("district", name, "urban", "population", income_eur="disposable_income_2021").join(
            BUNDLED["districts"].select("district", "wind_region"),
            on="district",
            how="left",
            maintain_order="left",
        ),
    )
    listed = pl.concat(
        [
            sources["postcode_municipality"],
            places.select(postcode="main_postcode", municipality="municipality"),
        ]
    )
    postcodes = listed.drop_nulls().unique().join(places, on="municipality")
    postcodes = postcodes.sort("postcode", "population", "municipality", descending=[False, True, False])
    write("postcodes", postcodes.select("postcode", "municipality"))
    correct_sites(postcodes, districts)


def correct_sites(postcodes: pl.DataFrame, districts: pl.DataFrame) -> None:
    """A postcode moves only if none of its municipalities lies in its district, or if a city would own no postcode."""
    sites = pl.read_csv(bundled_path("sites"), infer_schema=False)
    is_right = sites.select("postcode", "district").join(postcodes, on=["postcode", "district"])["postcode"]
    is_without = C("district").is_in(districts["district"].implode()) & ~C("district").is_in(
        sites["district"].implode()
    )
    moves = postcodes.unique("postcode", keep="first").filter(
        ~C("postcode").is_in(is_right.implode()) | is_without
    )
    rows = {row["postcode"]: row for row in sites.to_dicts()}
    of_district = {row["district"]: row for row in rows.values()}
    for place in moves.filter(C("postcode").is_in([*rows])).to_dicts():
        row, like = rows[place["postcode"]], of_district.get(place["district"])
        if abs(float(row["latitude"]) - place["latitude"]) > FAR_DEG:  # it stood at the centre of Germany
            row = rows[place["site_postcode"]]
        by_district = {name: (like or row)[name] for name in ("irradiation_kwh_m2", "south_region")}
        rows[place["postcode"]] = (
            row | by_district | {name: place[name] for name in ("postcode", "state", "district")}
        )
    write("sites", pl.DataFrame([*rows.values()]))


def parks(sources: Sources) -> pl.DataFrame:
    year = C("commissioning_year")
    return sources["ground_pv_by_municipality_year"].select(
        "municipality",
        technology=pl.lit("pv"),
        commissioned=year.replace_strict({int(day[:4]): day for day in PARK_DAYS.split()}).str.to_date(),
        count="units",
        capacity_kw=(C("gross_kw") / C("units")).round(2),
        mounting=pl.lit("ground"),
    )


def estimated_pv(sources: Sources, real: pl.DataFrame) -> pl.DataFrame:
    """The districts' cohorts without the real parks. In the last year, those are a part of the estimated ones."""
    year, is_park = C("commissioned").dt.year(), C("mounting") == "ground"
    cohorts = sources["pv_cohorts_by_district"].filter(~is_park | (year == LAST_GROUND_YEAR))
    newest = (
        real.filter(year == LAST_GROUND_YEAR)
        .group_by(district=C("municipality").str.head(5))
        .agg(real_kw=KW.sum())
    )
    of_last_year = year == LAST_GROUND_YEAR
    park_kw, roof_kw = (KW.filter(of_last_year & kind).sum().over("district") for kind in (is_park, ~is_park))
    real_kw = C("real_kw").fill_null(0)
    left = (
        pl.when(is_park)
        .then(1 - real_kw / park_kw)
        .when(of_last_year)
        .then(1 - (real_kw - park_kw).clip(0) / roof_kw)
        .otherwise(1)
    )
    cohorts = scaled(cohorts.join(newest, on="district", how="left", maintain_order="left"), left)
    return to_the_stocks(cohorts.drop("state", "postcode", "real_kw"), real, sources["pv_by_district"])


def scaled(cohorts: pl.DataFrame, factor: pl.Expr) -> pl.DataFrame:
    """Change the number of plants, and their size only as far as whole numbers demand."""
    count = (C("count") * C("factor")).round().clip(1).cast(pl.Int64)
    kept = cohorts.with_columns(factor=factor).filter(C("factor") > 0.01)
    return kept.with_columns(count=count, capacity_kw=(KW * C("factor") / count).round(2)).drop("factor")


def to_the_stocks(cohorts: pl.DataFrame, real: pl.DataFrame, stocks: pl.DataFrame) -> pl.DataFrame:
    """Scale each period's cohorts of a district that is off the register's stock."""
    year, ends = C("commissioned").dt.year(), PERIODS[1:]
    parks = real.group_by(district=C("municipality").str.head(5)).agg(
        KW.filter(year <= end).sum().alias(str(end)) for end in ends
    )
    table = stocks.join(parks, on="district", how="left").fill_null(0)
    left = table.select(C(f"gross_kw_{end}") - C(str(end)) for end in ends).to_numpy()
    added = np.diff(np.minimum.accumulate(left[:, ::-1], axis=1)[:, ::-1], prepend=0)
    wanted = pl.concat(
        table.select("district", end=end, wanted_kw=kw) for end, kw in zip(ends, added.T, strict=True)
    )
    cohorts = cohorts.with_columns(end=pl.coalesce(pl.when(year <= end).then(end) for end in ends))
    factor = C("wanted_kw") / KW.sum().over("district", "end")
    joined = cohorts.join(wanted, on=["district", "end"], maintain_order="left")
    return scaled(joined, pl.when((factor - 1).abs() > 0.005).then(factor).otherwise(1)).drop(
        "end", "wanted_kw"
    )


def dealt_out(retired: pl.DataFrame, operating: pl.DataFrame) -> pl.DataFrame:
    """Each state's retired turbines, dealt out to its districts by their number of old turbines that still run.

    In a district, they stand where most of those do.
    """
    old = operating.filter(C("commissioned").dt.year() < OLD_TURBINE_YEAR).with_columns(
        district=C("municipality").str.head(5), state=C("municipality").map_elements(state_of_key, pl.String)
    )
    hosts = old.sort("count", "municipality", "commissioned").group_by("state", "district")
    hosts = hosts.agg(C("count").sum(), C("latitude", "longitude").last()).sort("district")
    dealt = []
    for (state,), rows in retired.partition_by("state", as_dict=True).items():
        own, turbines = hosts.filter(state=state), rows[np.repeat(np.arange(len(rows)), rows["count"])]
        places = np.arange(len(turbines)) * (math.sqrt(5) - 1) / 2 % 1  # an even spread without chance
        host = np.searchsorted(own["count"].cum_sum() / own["count"].sum(), places, side="right")
        dealt.append(turbines.drop("count").hstack(own[host].select("district", "latitude", "longitude")))
    turbines = pl.concat(dealt).with_columns(technology=pl.lit("wind"))
    return turbines.group_by(turbines.columns, maintain_order=True).len("count")


def mean_gwh(offers: pl.DataFrame, operating: pl.DataFrame, years: pl.Series) -> dict[int, np.ndarray]:
    """What one turbine of each row would make in each year, in the mean of its state's districts."""
    plants = dealt_out(offers.with_row_index("offer").with_columns(count=TRIAL_SITES), operating)
    found = {}
    for year in years:
        kwh = appraise_fleet(plants.drop("offer"), year=year).plants["energy_kwh"]
        found[year] = np.bincount(plants["offer"], kwh.fill_null(0)) / TRIAL_SITES / 1e6
    return found


def by_the_states_series(retired: pl.DataFrame, operating: pl.DataFrame) -> pl.DataFrame:
    """Move retired turbines between the states until each state's generation is near its energy balance.

    This is a fit, as a linear programme. Every turbine keeps its size and dates, so national capacity stays. An error
    within `YIELD_ERROR` may be the yield model's, and moves nothing. Beyond it, errors weigh far more than the
    megawatt-years that are moved.
    """
    series = BUNDLED["measured_wind_generation"].filter(IS_FITTED)
    states = series.select(C("state").unique().sort())
    offers = retired.rename({"state": "listed_in"}).join(states, how="cross", maintain_order="left_right")
    gwh = mean_gwh(offers.drop("listed_in"), operating, series["year"].unique())
    running = gwh_by_state_and_year(appraise_fleet(operating))
    shares = np.array(
        [
            gwh[year] * (offers["state"] == state).to_numpy() / real
            for state, year, real in series[SERIES].rows()
        ]
    )
    missing = np.array(
        [1 - running.get((state, year), 0) / real for state, year, real in series[SERIES].rows()]
    )

    life_years = (C("decommissioned") - C("commissioned")).dt.total_days() / 365
    moved = offers.select((C("state") != C("listed_in")) * C("capacity_kw") / 1e3 * life_years).to_series()
    excess, each_row = np.eye(len(series)), np.kron(np.eye(len(retired)), np.ones(len(states)))
    best = linprog(
        np.concatenate([moved, np.full(len(series), MW_YEARS_PER_ERROR)]),
        A_ub=np.block([[shares, -excess], [-shares, -excess]]),
        b_ub=np.concatenate([missing, -missing]) + YIELD_ERROR,
        A_eq=np.hstack([each_row, np.zeros((len(retired), len(series)))]),
        b_eq=retired["count"],
    )
    counts = np.diff(best.x[: len(offers)].cumsum().round(), prepend=0).astype(int)  # keeps each row's sum
    return offers.with_columns(count=counts).filter(C("count") > 0).drop("listed_in")


def both(*tables: pl.DataFrame) -> pl.DataFrame:
    return pl.concat(tables, how="diagonal_relaxed")


def stocks(sources: Sources, real_parks: pl.DataFrame, turbines: pl.DataFrame) -> pl.DataFrame:
    """What each municipality has beside its parks: kW at the end of each period but the last, and units."""
    year, ends = C("commissioned").dt.year(), PERIODS[:-1]
    of_parks = real_parks.group_by("municipality").agg(
        *(KW.filter(year <= end).sum().alias(f"parks_{end}") for end in ends),
        parks=C("count").filter(year < 2024).sum(),
    )
    table = (
        sources["pv_by_municipality"]
        .join(of_parks, on="municipality", how="left")
        .join(turbines.group_by("municipality").agg(turbines=C("count").sum()), on="municipality", how="left")
        .fill_null(0)
    )
    registered = dict(zip(ends, ("net_kw_2018", "gross_kw_2021", "gross_kw_2023"), strict=True))
    return table.select(
        "municipality",
        "turbines",
        *((C(name) - C(f"parks_{end}")).clip(0).alias(str(end)) for end, name in registered.items()),
        units=(C("units_2024") - C("parks")).clip(0),
        district=C("municipality").str.head(5),
    ).sort("municipality")


def shares_in_district(places: pl.DataFrame, cohorts: pl.DataFrame) -> pl.DataFrame:
    """Iterative proportional fitting: each period's kW as the register has them, and as near its units as that allows.

    For the years after the last stock, a municipality's share is the mean of its shares in the units and in that stock.
    """
    slots = [f"{size}_{end}" for size in ("small", "large") for end in PERIODS]
    sums = cohorts.group_by(slot=SLOT_OF_ROW)
    sums = sums.agg(kw=KW.sum(), units=C("count").filter(C("commissioned") <= UNITS_COUNTED).sum())
    sums = pl.DataFrame({"slot": slots}).join(sums, on="slot", how="left", maintain_order="left").fill_null(0)
    kw, units = (sums[name].to_numpy().reshape(2, -1) for name in ("kw", "units"))

    stock = np.minimum.accumulate(places.select(map(str, PERIODS[:-1])).to_numpy()[:, ::-1], axis=1)[:, ::-1]
    counted = _shares(places["units"].to_numpy() + 0.0)
    added = np.column_stack([np.diff(stock, prepend=0), counted + _shares(stock[:, -1] + 0.0)])
    wanted_kw = _shares(added + 1e-9 * counted[:, None]) * kw.sum(axis=0)
    shares = np.repeat(_shares(wanted_kw)[:, None], 2, axis=1)  # places x size x period
    for _round in range(ROUNDS):
        found = (shares * units).sum(axis=(1, 2))
        shares[:, 0] *= np.clip(_ratio(counted * units.sum(), found), 0.95, 1.05)[:, None]
        for _inner in range(3):
            shares = _shares(shares * _ratio(wanted_kw, (shares * kw).sum(axis=1))[:, None])
    columns = dict(zip(slots, shares.reshape(len(places), -1).T, strict=True))
    return places.select("municipality", **columns, **{RETIRED: _shares(places["turbines"].to_numpy() + 0.0)})


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.ones(np.shape(above)), where=below > 0)


def _shares(values: np.ndarray) -> np.ndarray:
    """Along the first axis. Where all is zero, the shares are equal."""
    values = np.where(values.sum(axis=0) > 0, values, 1.0)
    return values / values.sum(axis=0)


def without_implausible(cohorts: pl.DataFrame) -> pl.DataFrame:
    """The product reads this table unchecked, so the checks of a register run here."""
    checked = read_plants(cohorts).plants
    assert len(checked) == len(cohorts)
    return cohorts.with_columns(checked["hub_height_m"], checked["rotor_diameter_m"])


def write_plants(sources: Sources) -> None:
    real_parks = parks(sources)
    turbines = sources["wind_by_municipality_year"].with_columns(technology=pl.lit("wind"))
    estimated = estimated_pv(sources, real_parks)
    retired = dealt_out(by_the_states_series(BUNDLED["retired_turbines"], turbines), turbines)
    cohorts = both(estimated, real_parks, turbines, retired)
    write("germany_cohorts", without_implausible(cohorts.select(COHORT_COLUMNS)))
    by_district = stocks(sources, real_parks, turbines).partition_by("district")
    shares = pl.concat(
        shares_in_district(one, estimated.filter(district=one["district"][0])) for one in by_district
    )
    write("municipal_shares", shares.with_columns((pl.selectors.float() * 1e6).round().cast(pl.Int64)))


def outline(geometry: dict) -> str:
    """An SVG path in whole steps."""
    polygons = geometry["coordinates"] if geometry["type"] == "MultiPolygon" else [geometry["coordinates"]]
    paths = []
    for ring in (np.array(ring) for polygon in polygons for ring in polygon):
        points = on_the_map(ring).round().astype(int)
        steps = [f"{x} {y}" for x, y in np.diff(points[:-1], axis=0).tolist() if x or y]
        if len(steps) > 1:
            paths.append(f"M{points[0, 0]} {points[0, 1]}l{' '.join(steps)}z".replace(" -", "-"))
    return "".join(paths)


def write_outlines(folder: Path) -> None:
    outlines = {}
    for level in ("district", "state"):
        features = json.loads((folder / f"{level}s.geojson").read_text(encoding="utf-8"))["features"]
        outlines[level] = {one["properties"][level]: outline(one["geometry"]) for one in features}
    bundled_path("outlines").with_suffix(".json").write_text(json.dumps(outlines, indent=0) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    write_places(Sources(folder))
    write_plants(Sources(folder))
    write_outlines(folder)
