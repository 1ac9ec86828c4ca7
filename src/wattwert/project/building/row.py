"""A project as rows of the plant table, one for each case. What a fleet would flag about a site is an error here."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl

from wattwert.data import Tables
from wattwert.energy.sites import STATES, locate
from wattwert.errors import InputError, suggestion
from wattwert.language import _
from wattwert.project.schema.plant_keys import Energy
from wattwert.registers.plant_table import SCHEMA

ANY_STATE = "HE"  # where the yield is given, the site only has to exist


def located_rows(
    energy: Energy, columns: Mapping[str, Any], size: int, tables: Tables
) -> tuple[pl.DataFrame, list[str]]:
    """`size` rows with these columns at the project's site, and the flags of that site."""
    site, flags = _located(energy, tables)
    rows = site[np.zeros(size, np.int64)] if size > 1 else site
    return rows.with_columns(_column(name, value, size) for name, value in columns.items()), list(flags)


@lru_cache(maxsize=32)
def _located(energy: Energy, tables: Tables) -> tuple[pl.DataFrame, list[str]]:
    """One row with nothing but the site. It is kept, since a report builds its project many times."""
    state = _state_code(energy.state, tables) if energy.state is not None else None
    site = {
        "postcode": energy.postcode,
        "latitude": energy.latitude,
        "longitude": energy.longitude,
        "state": state if energy.has_site else ANY_STATE,
    }
    rows = locate(pl.DataFrame([_column(name, site.get(name), 1) for name in SCHEMA]), tables)
    flags = rows["site_flag"].drop_nulls().unique().to_list() if energy.has_site else []
    if "unknown_postcode" in flags or (rows["state"].has_nulls() and energy.postcode is not None):
        message = _(
            "energy.postcode = {postcode!r} is not in the site table. Check its five digits, "
            "or give a neighbouring postcode, coordinates or a state.",
            postcode=energy.postcode,
        )
        raise InputError(message, "energy.postcode")
    if rows["state"].has_nulls():
        message = _("energy.latitude and longitude lie outside Germany. Check whether they are swapped.")
        raise InputError(message, "energy.latitude")
    return rows, flags


def coordinates(energy: Energy, tables: Tables) -> tuple[float, float]:
    """Latitude and longitude of the postcode, the point or the state."""
    rows, _flags = _located(energy, tables)
    return rows["site_latitude"][0], rows["site_longitude"][0]


def _state_code(state: str, tables: Tables) -> str:
    codes = dict(tables["states"].select("name", "state").iter_rows()) | {code: code for code in STATES}
    for name, code in codes.items():
        if name.casefold() == state.strip().casefold():
            return str(code)
    message = _(
        "energy.state = {state!r} is not a German state. {fix}", state=state, fix=suggestion(state, codes)
    )
    raise InputError(message, "energy.state")


def _column(name: str, value: Any, size: int) -> pl.Series:
    if isinstance(value, np.ndarray):
        return pl.Series(name, np.broadcast_to(value, size)).cast(SCHEMA[name])
    return pl.Series(name, [value]).cast(SCHEMA[name]).new_from_index(0, size)
