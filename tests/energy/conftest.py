from datetime import date

import polars as pl
import pytest

from wattwert.data import BUNDLED
from wattwert.energy.sites import locate
from wattwert.registers.plant_table import SCHEMA


@pytest.fixture(scope="session")
def located():
    """Plant rows, given as dictionaries, with their sites. Keywords hold for every row."""

    def build(*rows, tables=BUNDLED, **shared):
        usual = dict.fromkeys(SCHEMA) | {"capacity_kw": 2000.0, "commissioned": date(2010, 3, 15)} | shared
        return locate(pl.DataFrame([usual | row for row in rows or [{}]], schema=SCHEMA), tables)

    return build
