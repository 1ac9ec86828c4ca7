"""How a year's energy differs from the mean, and how much of it is made by a given day."""

from functools import cache

import numpy as np

from wattwert.arrays import Floats, Ints, floats
from wattwert.data import BUNDLED, Tables
from wattwert.energy.seasons import season
from wattwert.energy.sites import STATES


def weather_factor(technology: str, years: Ints, tables: Tables = BUNDLED) -> Floats:
    """Energy relative to a mean year, years x STATES. Germany stands in for a state, 1 for a year."""
    known, factors = _recorded(technology, tables)
    at = np.searchsorted(known, years)
    return np.asarray(factors[np.where(known.take(at, mode="clip") == years, at, -1)])


@cache
def _recorded(technology: str, tables: Tables) -> tuple[Ints, Floats]:
    if technology == "pv":
        table = tables["irradiation_years"].sort("year")
        columns = [table["factor"]] * len(STATES)
    else:
        table = tables["wind_index"].sort("year")
        columns = [table[f"index_{state.lower()}"].fill_null(table["index_de"]) for state in STATES]
    return table["year"].to_numpy(), np.vstack([np.column_stack(columns), np.ones(len(STATES))])


def metered_factor(years: Ints, tables: Tables = BUNDLED) -> Floats:
    """What the method `calibrated` multiplies a year's wind index by, where that index is only an estimate."""
    known = dict(tables["wind_index"]["year", "metered_factor"].drop_nulls().iter_rows())
    return floats([known.get(year, 1.0) for year in years.tolist()])


def refinement(technology: str, years: Ints, tables: Tables = BUNDLED) -> Floats:
    """What the method `calibrated` multiplies `weather_factor` by. For PV it is each state's sun against Germany's."""
    if technology == "wind":
        return metered_factor(years, tables)[:, None]
    table = tables["irradiation_years"].select("year", *(f"relative_{state.lower()}" for state in STATES))
    known = {year: relative for year, *relative in table.iter_rows()}
    return np.array([known.get(year, np.ones(len(STATES))) for year in years.tolist()])


def energy_clock(technology: str, moments: Floats) -> Floats:
    """Decimal years of twelve equal months, counted in energy: x.25 is when a quarter of the kWh are made."""
    made_by_month = np.concatenate([[0], np.cumsum(season(technology))])
    part, year = np.modf(moments)  # an endless moment stays endless
    return floats(year + np.interp(12 * part, np.arange(13), made_by_month))
