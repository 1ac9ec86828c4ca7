"""Places of one level whose plants are appraised together, and kept apart by their number."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from wattwert.arrays import Floats, floats
from wattwert.energy.sites import state_of_key
from wattwert.fleet.columns import AREA
from wattwert.fleet.regions import Level
from wattwert.places.finding import Place


def code_of(place: Place) -> str:
    """What a plant has in the column of the place's level."""
    return state_of_key(place.key) if place.level == "state" else place.key


@dataclass(frozen=True)
class Areas:
    places: Sequence[Place]

    def __len__(self) -> int:
        return len(self.places)

    @property
    def level(self) -> Level:
        return self.places[0].level

    @property
    def keys(self) -> list[str]:
        return [place.key for place in self.places]

    def numbered(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Add the `area` of located plants or of cells. It is null for those that lie elsewhere."""
        numbers = {code_of(place): area for area, place in enumerate(self.places)}
        codes = pl.col(self.level).cast(pl.String)
        return rows.with_columns(
            codes.replace_strict(numbers, default=None, return_dtype=pl.UInt32).alias(AREA)
        )

    def sums(self, rows: pl.DataFrame, values: Floats) -> Floats:
        """A value of each row, added up for each area."""
        return floats(np.bincount(rows[AREA].to_numpy(), values, len(self)))

    def split(self, rows: pl.DataFrame) -> list[pl.DataFrame]:
        """The rows of each area, in their order."""
        rows = rows if rows[AREA].is_sorted() else rows.sort(AREA, maintain_order=True)
        ends = np.searchsorted(rows[AREA].to_numpy(), np.arange(len(self) + 1)).tolist()
        rows = rows.drop(AREA)
        return [rows.slice(first, stop - first) for first, stop in pairwise(ends)]
