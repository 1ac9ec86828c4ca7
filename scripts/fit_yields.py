"""Fit the yields of the method `calibrated`, and write its defaults to data/tables/calibration.csv.

    python scripts/fit_yields.py TURBINES.csv --metered FILE... [--plants REGISTER...] [--only pv]

TURBINES.csv is a register of all German turbines. The readings are what `wattwert fleet --metered` takes, and
`--plants` is the register of their plants. Without it, each file of readings describes its plants itself, and
its rows whose `quality` is not `ok` are left out. The readings must cover each technology that is fitted.
The script also writes calibration_left_out.csv, calibration_errors.csv and `metered_factor` in wind_index.csv
and self_consumption.csv. Nothing is fitted to the support that was paid.
Errors count by their size, not their square, so one odd group does not steer. The row of `impres` stays.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
from metered_fleet import INDEX, Fleet, Meters, Parameters, settings_of
from scipy.optimize import least_squares

from wattwert import appraise_fleet
from wattwert.data import BUNDLED, bundled_path
from wattwert.energy import calibrated_yield
from wattwert.energy.sites import locate
from wattwert.energy.yield_settings import CalibratedYield
from wattwert.fleet.fleet_run import read_with_meters
from wattwert.registers import read_plants
from wattwert.registers.plant_table import SCHEMA
from wattwert.validation import measured
from wattwert.validation.measured import METERED_YEAR, NATIONAL_YEARS
from wattwert.validation.own_meters import whole_years

# Parameter: start, lowest, highest.
WIND = {
    "wind_speed_factor": (0.89, 0.5, 1.2),
    "wind_atlas_weight": (0.65, 0.2, 1.0),
    "wind_shear_exponent": (0.17, 0.1, 0.45),
    "wind_crowding_loss": (0.06, 0.0, 0.2),
    "wind_old_turbine_loss": (0.13, 0.0, 0.4),
    "wind_new_turbine_loss": (0.11, 0.0, 0.4),
    "wind_ageing": (0.005, 0.003, 0.006),  # these two ranges are those of single turbines' meters
    "wind_old_ageing": (0.012, 0.008, 0.013),
    INDEX: (0.97, 0.85 / 0.89, 1.0),  # the table has 0.89; its estimate from feed-in is 0.85
}
PV = {
    "pv_performance_ratio": (0.817, 0.6, 0.95),
    "pv_new_roof_loss": (0.199, 0.0, 0.2),  # the statistics alone would take 0.235
    # Factors on the table's own use. At the limit of 1.5, a small roof with a battery keeps 78 % of its energy.
    "new_roofs": (1.49, 1.0, 1.5),
    "older_large_roofs": (0.8, 0.3, 1.0),
}
IS_NEW = pl.col("from_year") >= 2022
UP_TO_KW = pl.col("up_to_kw").fill_null(np.inf)
OWN_USE_ROWS = {"new_roofs": IS_NEW & (UP_TO_KW > 2), "older_large_roofs": ~IS_NEW & (UP_TO_KW > 30)}
SMALL_ERROR = 0.02  # below this, errors count by their square
ORIGIN = {"source_id": pl.lit("FIT_YIELDS"), "status": pl.lit("computed")}

Errors = list[tuple[float, np.ndarray]]  # weight, relative errors
Summary = tuple[str, float, int, str]  # name, value, count, meaning


def fit(limits: dict[str, tuple[float, float, float]], errors: Callable[[Parameters], Errors]) -> Parameters:
    def residuals(values: np.ndarray) -> np.ndarray:
        return np.concatenate(
            [
                np.sign(each) * np.sqrt(weight * (np.hypot(each, SMALL_ERROR) - SMALL_ERROR) / len(each))
                for weight, each in errors(dict(zip(limits, values, strict=True)))
            ]
        )

    start, low, high = np.array(list(limits.values())).T
    best = least_squares(residuals, start, bounds=(low, high), x_scale=high - low, ftol=1e-4)
    return dict(zip(limits, best.x.round(4).tolist(), strict=True))


def national_errors(technology: str, kwh: np.ndarray) -> np.ndarray:
    return (
        kwh.sum(axis=1) / 1e6 / list(measured.national(technology, "generation", NATIONAL_YEARS).values()) - 1
    )


class WindFit:
    """The states and vintages of one year, national generation, and single turbines."""

    def __init__(self, register: Fleet, germany: Fleet, meters: Meters) -> None:
        self.register, self.germany, self.meters = register, germany, meters
        self.by_state, self.by_vintage = measured.wind_hours_by_state(), measured.wind_hours_by_vintage()
        self.states = np.array(
            [(register.plants["state"] == state).to_numpy() for state in self.by_state], float
        )
        self.vintages = np.array([register.vintage == int(year) for year in self.by_vintage], float)
        districts = meters.fleet.plants["district"].cast(pl.String).fill_null("").to_numpy()
        self.district = np.unique(districts, return_inverse=True)[1]

    def hours(self, groups: np.ndarray, kwh: np.ndarray) -> np.ndarray:
        return groups @ kwh[0] / (groups @ self.register.kw)

    def fitted(self, without_state: tuple[int, ...] = (), without_district: int = -1) -> Parameters:
        def errors(parameters: Parameters) -> Errors:
            kwh, ratios = (
                self.register.energy_kwh(parameters),
                self.meters.ratios(self.meters.modelled_kwh(parameters)),
            )
            return [
                (
                    4,
                    np.delete(self.hours(self.states, kwh) / list(self.by_state.values()) - 1, without_state),
                ),
                (1, self.hours(self.vintages, kwh) / list(self.by_vintage.values()) - 1),
                (3, national_errors("wind", self.germany.energy_kwh(parameters))),
                (2.5, np.log(ratios[self.district != without_district])),
            ]

        return fit(WIND, errors)

    def states_left_out(self) -> dict[str, int]:
        """Each state's hours from a fit that has not seen them."""
        return {
            state: round(self.hours(self.states, self.register.energy_kwh(self.fitted((at,))))[at])
            for at, state in enumerate(self.by_state)
        }

    def districts_left_out(self) -> list[Summary]:
        """The errors of each district's turbines in a fit that has seen none of their meters."""
        meters, kwh = self.meters, np.zeros(len(self.meters.kwh))
        for district in np.unique(self.district):
            own = self.district[meters.plant] == district
            kwh[own] = meters.modelled_kwh(self.fitted(without_district=district))[own]
        errors, kw, vintage = kwh / meters.kwh - 1, meters.fleet.kw[meters.plant].sum(), meters.fleet.vintage
        turbines, districts = np.log(meters.ratios(kwh)), np.log(meters.ratios(kwh, self.district))
        old, new = (
            vintage <= calibrated_yield.FAST_AGEING_TURBINES[0],
            vintage >= calibrated_yield.FAST_AGEING_TURBINES[1],
        )
        return [
            ("turbine_model_hours", round(kwh.sum() / kw), len(kwh), "mean of all turbine-years"),
            ("turbine_metered_hours", round(meters.kwh.sum() / kw), len(kwh), "mean of all turbine-years"),
            ("turbine_bias", np.median(errors), len(kwh), "median error of a turbine-year"),
            ("turbine_mean_error", errors.mean(), len(kwh), "mean error of a turbine-year"),
            ("turbine_median_error", np.median(abs(errors)), len(kwh), "its median absolute error"),
            (
                "turbine_sd",
                turbines.std(ddof=1),
                len(turbines),
                "of log(model / meter) over a turbine's years",
            ),
            ("district_sd", districts.std(ddof=1), len(districts), "the same for the sum of a district"),
            ("turbine_ageing", meters.wind_ageing(new), int(new.sum()), "yearly loss of turbines from 2008"),
            ("old_turbine_ageing", meters.wind_ageing(old), int(old.sum()), "that of turbines up to 2002"),
        ]


def own_use_table(parameters: Parameters) -> pl.DataFrame:
    factors = (pl.when(rows).then(parameters[name]) for name, rows in OWN_USE_ROWS.items())
    return BUNDLED["self_consumption"].with_columns(metered_factor=pl.coalesce(*factors, 1.0))


def pv_settings(parameters: Parameters) -> Parameters:
    return {name: value for name, value in parameters.items() if name not in OWN_USE_ROWS}


def fit_pv() -> Parameters:
    """To national generation, feed-in and own use, and to the hours of parks. Each trial runs the real fleet."""
    cohorts = BUNDLED["germany_cohorts"].filter(technology="pv")
    register, parks = read_plants(cohorts), Fleet(cohorts, measured.GROUND_PV_YEARS, measured.LARGE_GROUND_PV)
    ran = np.array(
        [parks.plants.select(measured.ran_all_of(year)).to_series() for year in measured.GROUND_PV_YEARS]
    )
    parks_kwh = ran @ parks.kw * [measured.ground_pv_hours(year) for year in measured.GROUND_PV_YEARS]
    generation = measured.national("pv", "generation", NATIONAL_YEARS)

    def errors(parameters: Parameters) -> Errors:
        with TemporaryDirectory() as folder:
            own_use_table(parameters).write_csv(Path(folder) / "self_consumption.csv")
            years = appraise_fleet(register, settings=pv_settings(parameters), data=folder).years
        made, fed_in = (
            {str(year): kwh / 1e6 for year, kwh in years["year", name].rows()}
            for name in ("energy_kwh", "fed_in_kwh")
        )
        own_use = measured.pv_own_use_gwh().items()
        return [
            (3, np.array([made[year] / gwh - 1 for year, gwh in generation.items()])),
            (
                1,
                np.array(
                    [fed_in[str(year)] / np.mean(gwh) - 1 for year, gwh in measured.pv_feed_in_gwh().items()]
                ),
            ),
            (1, np.array([(made[year] - fed_in[year] - gwh) / generation[year] for year, gwh in own_use])),
            (1, (parks.energy_kwh(pv_settings(parameters)) * ran).sum(axis=1) / parks_kwh - 1),
        ]

    return fit(PV, errors)


def fit_planned_pv() -> Parameters:
    """The performance ratio with which half of the places lie above PVGIS."""
    places = measured.pvgis("places")
    plants = locate(read_plants(places.drop("hours")).plants)
    loss_free = calibrated_yield.pv_yield(
        plants, CalibratedYield(basis="planned", pv_performance_ratio=1)
    ).hours
    return {"pv_performance_ratio": round(float(np.median(places["hours"].to_numpy() / loss_free)), 4)}


def pv_errors(roofs: pl.DataFrame, parameters: Parameters) -> list[Summary]:
    """Against roofs and parks that are not in the fit, and against the means of postcode zones."""
    parks = measured.published("pv", "metered").drop_nulls("commissioned")
    parks = parks.with_columns(metered_kwh=pl.col("hours") * pl.col("capacity_kw")).drop("hours")
    plants = np.log(
        np.concatenate([each.ratios(each.modelled_kwh(parameters)) for each in map(Meters, (roofs, parks))])
    )
    zone = pl.col("postcode").str.head(1).cast(pl.Int64).alias("postcode_prefix")
    sun = BUNDLED["sites"].group_by(zone).agg(pl.col("irradiation_kwh_m2").mean())
    zones = BUNDLED["measured_pv_by_postcode_zone"].join(sun, on="postcode_prefix")
    scatter = (zones["irradiation_kwh_m2"] / zones["kwh_per_kwp"]).log().std()
    return [
        ("pv_plant_bias", plants.mean(), len(plants), "mean of log(model / meter) over a plant's years"),
        (
            "pv_plant_sd",
            np.sqrt(np.mean(plants**2)),
            len(plants),
            "its root mean square: the bias counts too",
        ),
        ("pv_zone_sd", scatter, len(zones), "of log(irradiation / metered yield) between postcode zones"),
    ]


def readings(metered: list[Path], plants: list[Path]) -> pl.DataFrame:
    """A row for each plant and whole year, with the plant's columns, `year` and `metered_kwh`."""
    if plants:
        register, _estimate, matched = read_with_meters(plants, metered, None)
        table = whole_years(register.plants, matched).with_columns(id=pl.col("row").cast(pl.String))
    else:
        table = pl.concat(map(_with_its_plants, metered), how="diagonal_relaxed")
    return table.select(name for name in table.columns if name in (*SCHEMA, "year", "metered_kwh"))


def _with_its_plants(path: Path) -> pl.DataFrame:
    table = pl.read_csv(path, infer_schema_length=None, schema_overrides={"postcode": pl.String})
    return table.filter(quality="ok") if "quality" in table.columns else table


def write(name: str, rows: list[tuple], columns: list[str], keys: int = 1) -> None:
    """Replace the table's rows that agree with these in the first `keys` columns."""
    table = pl.DataFrame(rows, columns, orient="row", infer_schema_length=None).with_columns(**ORIGIN)
    stored = pl.read_csv(bundled_path(name), infer_schema_length=None)
    stored.update(table, on=columns[:keys], how="full").write_csv(bundled_path(name))
    print(*rows, sep="\n")


def write_fit(methods: dict[str, Parameters], summaries: list[Summary]) -> None:
    rows = [(method, *item) for method, parameters in methods.items() for item in parameters.items()]
    write("calibration", rows, ["method", "parameter", "value"], keys=2)
    rounded = [(name, round(float(value), 4), *rest) for name, value, *rest in summaries]
    write("calibration_errors", rounded, ["name", "value", "count", "note"])


def write_wind(turbine_file: Path, meters: pl.DataFrame) -> None:
    turbines = Fleet([bundled_path("germany_cohorts")], NATIONAL_YEARS, pl.col("technology") == "wind")
    register = Fleet([turbine_file], [METERED_YEAR], measured.METERED_TURBINE)
    wind_fit = WindFit(register, turbines, Meters(meters))
    wind = wind_fit.fitted()

    index = BUNDLED["wind_index"].update(pl.DataFrame({"year": METERED_YEAR, INDEX: wind[INDEX]}), on="year")
    with TemporaryDirectory() as folder:
        index.write_csv(Path(folder) / "wind_index.csv")
        for fleet in (register, turbines, wind_fit.meters.fleet):
            fleet.confirm(wind, folder)

    left_out = wind_fit.states_left_out()
    write_fit({"calibrated": settings_of(wind)}, wind_fit.districts_left_out())
    write("calibration_left_out", list(left_out.items()), ["state", measured.HOURS])
    index.write_csv(bundled_path("wind_index"))
    print(INDEX, wind[INDEX])


def write_pv(meters: pl.DataFrame) -> None:
    pv = fit_pv()
    write_fit(
        {"planned": fit_planned_pv(), "calibrated": pv_settings(pv)}, pv_errors(meters, pv_settings(pv))
    )
    own_use_table(pv).write_csv(bundled_path("self_consumption"))
    print(pv)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("turbines", type=Path)
    parser.add_argument("--metered", type=Path, nargs="+", required=True)
    parser.add_argument("--plants", type=Path, nargs="+", default=[])
    parser.add_argument("--only", choices=("pv", "wind"))
    options = parser.parse_args()
    metered = readings(options.metered, options.plants)
    if options.only != "pv":
        write_wind(options.turbines, metered.filter(technology="wind"))
    if options.only != "wind":
        write_pv(metered.filter(technology="pv"))
