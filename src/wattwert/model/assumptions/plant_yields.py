"""The generation of plants: the user's own yield where there is one, and else the method's."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Floats, Ints
from wattwert.energy.column_arrays import numbers
from wattwert.energy.modelled_yield import SiteQuality, five_year_share
from wattwert.energy.sites import STATES
from wattwert.energy.weather import refinement, weather_factor
from wattwert.energy.yield_settings import CalibratedYield
from wattwert.law.eeg.calendar import YEARS
from wattwert.law.eeg.entitlement import LegalFacts
from wattwert.model.assumptions.method import Flags, Method
from wattwert.model.energy import Generation
from wattwert.model.timeline import CalendarSeries

ASSUMED_HARDWARE = ("hub_height_assumed", "rotor_assumed")


@dataclass(frozen=True)
class SettledYield:
    generation: Generation
    site_quality: SiteQuality | None  # of turbines, as their yield in force implies it
    hardware: dict[str, Floats]
    model_flags: Flags  # about the model of each plant, even where its yield is given

    @property
    def flags(self) -> Flags:
        return {name: raised & ~self.generation.is_given for name, raised in self.model_flags.items()}

    @property
    def has_assumed_hardware(self) -> Bools:
        raised = [self.model_flags[name] for name in ASSUMED_HARDWARE if name in self.model_flags]
        return np.asarray(np.any(raised, axis=0))


def settle_yield(
    method: Method[Any],
    facts: LegalFacts,
    rows: pl.DataFrame,
    yield_factor: Floats,
    degradation: Floats | None,
) -> SettledYield:
    """`yield_factor` multiplies a modelled yield. Without a `degradation`, a given yield does not age."""
    model = method.yields(facts.technology, rows)
    capacity_kw, given_kwh = numbers(rows, "capacity_kw"), numbers(rows, "annual_kwh")
    is_given, modelled_kwh = ~np.isnan(given_kwh), model.hours * capacity_kw
    state = rows["state"].to_physical().fill_null(0).to_numpy()
    weather, region_of_state = _weather(method, facts.technology)
    generation = Generation(
        annual_kwh=np.where(is_given, given_kwh, modelled_kwh * yield_factor),
        ageing=np.where(is_given, 0.0, model.ageing) if degradation is None else degradation,
        is_given=is_given,
        weather=CalendarSeries(weather, np.where(is_given, -1, region_of_state[state])),
    )
    quality = model.site_quality
    if quality:
        in_force = generation.annual_kwh * five_year_share(generation.ageing)
        scale = in_force / (modelled_kwh * five_year_share(model.ageing))
        quality = SiteQuality(quality.percent_2000 * scale, quality.percent_2017 * scale)
    return SettledYield(generation, quality, model.hardware, model.flags)


@lru_cache(maxsize=16)
def _weather(method: Method[Any], technology: str) -> tuple[Floats, Ints]:
    """The weather by region in all YEARS, and each state's region.

    States with the same weather form one region. The last column is of ones and serves given yields.
    """
    weather, ones = np.ones((len(YEARS), len(STATES))), np.ones(len(YEARS))
    if method.settings.weather == "actual":
        weather = weather_factor(technology, YEARS, method.tables)
        if isinstance(method.settings, CalibratedYield):
            weather = weather * refinement(technology, YEARS, method.tables)
    first_alike = (weather[:, :, None] == weather[:, None, :]).all(axis=0).argmax(axis=1)
    return np.column_stack([weather, ones]), first_alike
