"""What the law needs from rows of the plant table, with the gaps filled."""

from datetime import date
from functools import cache
from statistics import mode
from typing import Any, cast

import numpy as np
import polars as pl

from wattwert.arrays import Bools, Ints
from wattwert.data import rows
from wattwert.energy.column_arrays import numbers
from wattwert.energy.sites import state_of_key
from wattwert.law.eeg.entitlement import FIRST_LAW_DAY, MOUNTINGS, WIND_REGIONS, LegalFacts
from wattwert.model.assumptions.method import Flags

LARGEST_ASSUMED_ROOF_KW = 750
FIRST_DAY_OF_PARTIAL_FEED_IN = date(2012, 4, 1)  # from then on the tariff was below the retail price

LAW_DAY = pl.coalesce("eeg_commissioned", "commissioned")
LAW_KW = pl.max_horizontal("eeg_capacity_kw", "capacity_kw")


def with_gaps_filled(plants: pl.DataFrame) -> tuple[pl.DataFrame, Flags]:
    """Give PV plants a mounting and a feed-in type where the table has none."""
    is_pv = pl.col("technology") == "pv"
    is_small = LAW_KW.le(LARGEST_ASSUMED_ROOF_KW)
    uses_own_power = (
        pl.col("mounting").is_in(["building", "plug_in"])
        & LAW_DAY.ge(FIRST_DAY_OF_PARTIAL_FEED_IN)
        & pl.col("tariff_eur_per_kwh").is_null()
    )
    flags = {}
    for column, condition, words in (
        ("mounting", is_small, ("building", "ground")),
        ("feed_in", uses_own_power, ("partial", "full")),
    ):
        if not plants[column].has_nulls():
            flags[f"{column}_assumed"] = np.zeros(len(plants), bool)
            continue
        then, otherwise = (pl.lit(word, plants.schema[column]) for word in words)
        flags[f"{column}_assumed"] = plants.select(is_pv & pl.col(column).is_null()).to_series().to_numpy()
        filled = pl.col(column).fill_null(pl.when(condition).then(then).otherwise(otherwise))
        plants = plants.with_columns(pl.when(is_pv).then(filled).alias(column))
    return plants, flags


def legal_facts(technology: str, plants: pl.DataFrame) -> LegalFacts:
    """The site quality and the auction are settled later."""

    def column(expression: pl.Expr) -> Any:
        return plants.select(expression).to_series().to_numpy()

    def holds(condition: pl.Expr) -> Bools:
        return np.asarray(column(condition.fill_null(False)))

    unknown = np.full(len(plants), np.nan)
    return LegalFacts(
        technology=technology,
        commissioned=np.maximum(column(LAW_DAY), FIRST_LAW_DAY),
        kw=column(LAW_KW if technology == "pv" else pl.col("capacity_kw")),
        mounting=_mounting_codes(plants["mounting"]),
        full_feed_in=~holds(pl.col("feed_in") == "partial"),
        south_region=holds(pl.col("south_region")),
        wind_region=_wind_regions(plants) if technology == "wind" else np.zeros(len(plants), np.int64),
        site_quality_percent_2000=unknown,
        site_quality_percent_2017=unknown,
        award_eur_per_kwh=numbers(plants, "award_eur_per_kwh"),
        auctioned_on=np.full(len(plants), "NaT", "datetime64[D]"),
    )


@cache
def _region_by_place() -> dict[str, int]:
    """Of each district, and for each state that of most of its districts."""
    districts = {row["district"]: WIND_REGIONS.index(row["wind_region"]) for row in rows("districts")}
    of_state: dict[str, list[int]] = {}
    for district, region in districts.items():
        of_state.setdefault(state_of_key(district), []).append(region)
    return districts | {state: mode(regions) for state, regions in of_state.items()}


def _wind_regions(plants: pl.DataFrame) -> Ints:
    known = (
        pl.col(place).cast(pl.String).replace_strict(_region_by_place(), default=None)
        for place in ("district", "state")
    )
    return np.asarray(plants.select(pl.coalesce(*known, WIND_REGIONS.index("other"))).to_series().to_numpy())


def _mounting_codes(mounting: pl.Series) -> Ints:
    """Each plant's index into MOUNTINGS, from an Enum of some of them."""
    codes = np.array([MOUNTINGS.index(name) for name in cast(pl.Enum, mounting.dtype).categories])
    return np.asarray(codes.take(mounting.to_physical().fill_null(0).to_numpy()))
