"""A project's [revenue.outlook] becomes its table `price_outlook`, so the model knows one kind of path."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from wattwert.arrays import Floats, floats
from wattwert.data import Tables
from wattwert.finance.shapes import ratio
from wattwert.law.eeg.calendar import YEARS
from wattwert.market.price_paths import TECHNOLOGIES, negative_shares, price_rows
from wattwert.model.money import consumer_prices
from wattwert.model.payment.market import last_recorded_year, real_path
from wattwert.project.schema.project import Project
from wattwert.units import CT


def with_own_outlook(tables: Tables, project: Project) -> Tables:
    """Each path is linear between its years and held beyond them. The others stay those of the middle case."""
    given = {name: path for name, path in project.revenue.outlook or () if path}
    if not given:
        return tables
    middle, present = price_rows(tables, "base").filter(case="middle"), last_recorded_year(tables)
    years = sorted({*middle["year"], *(year for path in given.values() for year in path)})
    at, prices = np.array(years) - YEARS[0], consumer_prices(tables, project.finance.inflation)
    real = {name: real_path(tables, name, "middle", prices, present)[at] for name in ("base", *TECHNOLOGIES)}
    columns = {
        "year": years,
        "price_year": None if middle["price_year"].has_nulls() else present,
        "base_ct_per_kwh": real["base"] / CT,
        **{f"{each}_capture_rate": ratio(real[each], real["base"], 0.0) for each in TECHNOLOGIES},
    }
    if tables.as_given("price_outlook") is not None:  # which these rows replace
        columns |= {
            f"{each}_negative_share": negative_shares(tables, each, "middle")[at] for each in TECHNOLOGIES
        }
    if base := given.pop("base_eur_per_kwh", None):
        columns["price_year"] = np.clip(years, min(base), max(base))
        columns["base_ct_per_kwh"] = _in_years(base, years) / CT
    columns |= {name: _in_years(path, years) for name, path in given.items()}
    return tables.with_rows("price_outlook", pl.DataFrame(columns))


def _in_years(path: Mapping[int, float], years: list[int]) -> Floats:
    known = sorted(path)
    return floats(np.interp(years, known, [path[year] for year in known]))
