"""Plants whose yearly energy follows from a yield model at once, so that a fit need not run the whole fleet."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from wattwert import appraise_fleet
from wattwert.data import BUNDLED
from wattwert.energy import calibrated_yield, weather
from wattwert.energy.column_arrays import vintages
from wattwert.energy.sites import locate
from wattwert.energy.turbines import describe
from wattwert.energy.yield_settings import CalibratedYield
from wattwert.model.assumptions.rows import with_gaps_filled
from wattwert.registers import read_plants
from wattwert.validation.measured import METERED_YEAR

INDEX = "metered_factor"  # on the wind index of METERED_YEAR; the only parameter that is no setting
TOLERANCE = 0.001

Parameters = dict[str, float]


def settings_of(parameters: Parameters) -> Parameters:
    return {name: value for name, value in parameters.items() if name != INDEX}


class Fleet:
    """Plants of one technology in some years.

    One real run for each year tells what a full-load hour of each plant comes to, with the weather, curtailment
    and its months in operation. A register's site qualities are dropped, as they would replace the model.
    """

    def __init__(self, source: object, years: Iterable[int], where: pl.Expr) -> None:
        plants = (
            read_plants(source)
            .plants.filter(where)
            .with_columns(site_quality_percent=pl.lit(None, pl.Float64))
        )
        self.given = plants.filter(locate(plants)["state"].is_not_null()).rename({"id": "name"})
        self.names = self.given["name"].cast(pl.String)
        self.given = self.given.drop("name").with_columns(id=pl.int_range(pl.len()).cast(pl.String))
        self.plants, self.years = with_gaps_filled(locate(self.given))[0], np.array(years)
        self.is_wind, self.vintage = self.plants["technology"][0] == "wind", vintages(self.plants)
        self.turbines = describe(self.plants, BUNDLED) if self.is_wind else None
        self.kw = (self.plants["capacity_kw"] * self.plants["count"]).to_numpy()
        self.age = np.maximum(self.years[:, None] - self.vintage - 1, 0)
        self.kwh_per_hour = self.run({"degradation": 0}) / self.hours(CalibratedYield())
        if self.is_wind:
            self.kwh_per_hour /= weather.metered_factor(self.years)[:, None]

    def run(self, settings: Parameters, data: str | None = None) -> np.ndarray:
        """The kWh of the real fleet, years x plants."""
        register, kwh = read_plants(self.given), np.zeros((len(self.years), len(self.given)))
        for at, year in enumerate(self.years.tolist()):
            plants = appraise_fleet(register, year=year, settings=settings, data=data).plants
            kwh[at, plants["id"].cast(pl.String).cast(pl.Int64).to_numpy()] = plants["energy_kwh"].fill_null(
                0
            )
        return kwh

    def hours(self, assumptions: CalibratedYield) -> np.ndarray:
        if self.turbines:
            return calibrated_yield.wind_hours(self.turbines, self.plants, assumptions, BUNDLED)
        return calibrated_yield.pv_yield(self.plants, assumptions).hours

    def energy_kwh(self, parameters: Parameters) -> np.ndarray:
        """Years x plants."""
        assumptions = CalibratedYield(**settings_of(parameters))
        ageing = (
            calibrated_yield.wind_ageing(self.vintage, assumptions) if self.is_wind else assumptions.pv_ageing
        )
        kwh = self.kwh_per_hour * self.hours(assumptions) * np.exp(self.age * np.log1p(-ageing))
        kwh[self.years == METERED_YEAR] *= parameters.get(INDEX, 1)
        return kwh

    def confirm(self, parameters: Parameters, data: str) -> None:
        """Stop if the real fleet, run with these parameters, differs in any year from what was fitted."""
        ratios = self.run(settings_of(parameters), data).sum(axis=1) / self.energy_kwh(parameters).sum(axis=1)
        if not np.allclose(ratios, 1, rtol=TOLERANCE):
            raise SystemExit(
                f"The real fleet differs from the fit by the factors {ratios}. Nothing was written."
            )


class Meters:
    """Yearly readings of single plants, from a plant table with the columns `year` and `metered_kwh`."""

    def __init__(self, table: pl.DataFrame) -> None:
        plants = table.unique("id", keep="first", maintain_order=True).drop("year", "metered_kwh")
        self.fleet = Fleet(plants, table["year"].unique().sort(), pl.lit(True))
        self.plant = table["id"].replace_strict(self.fleet.names, range(len(self.fleet.names))).to_numpy()
        self.year, self.kwh = table["year"].to_numpy(), table["metered_kwh"].to_numpy()

    def modelled_kwh(self, parameters: Parameters) -> np.ndarray:
        """One entry for each reading."""
        return self.fleet.energy_kwh(parameters)[np.searchsorted(self.fleet.years, self.year), self.plant]

    def ratios(self, modelled_kwh: np.ndarray, group: np.ndarray | None = None) -> np.ndarray:
        """Model over meter in all years together, for each plant or for each group of plants."""
        group = self.plant if group is None else group[self.plant]
        return np.bincount(group, modelled_kwh) / np.bincount(group, self.kwh)

    def wind_ageing(self, chosen: np.ndarray) -> float:
        """The yearly loss of some turbines against the wind index, each compared only with itself."""
        state = self.fleet.plants["state"].to_physical().to_numpy()[self.plant]
        index = weather.weather_factor("wind", self.year)[np.arange(len(state)), state]
        year, output = (
            (values - (np.bincount(self.plant, values) / np.bincount(self.plant))[self.plant])[
                chosen[self.plant]
            ]
            for values in (self.year.astype(float), np.log(self.kwh / index))
        )
        return float(-(year @ output) / (year @ year))
