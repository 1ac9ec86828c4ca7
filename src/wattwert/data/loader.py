"""Read a table by name, from the user's folder if it is there and from the package if not."""

import csv
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import polars as pl

    from wattwert.data.own import OwnTable

TEXT_COLUMNS = ("postcode", "site_postcode", "municipality", "district", "state_id", "period")
# The first rows of these show every type, which saves reading them twice.
LONG = (
    *("sites", "municipalities", "postcodes", "trade_tax_multipliers", "germany_cohorts", "municipal_shares"),
    *("pv_tariffs", "market_values", "power_curves", "pv_orientation", "typical_days"),
)
DATE_COLUMNS = ("valid_from", "valid_to", "commissioned", "decommissioned")


def bundled_path(name: str) -> Path:
    """Where the package keeps the table `name`."""
    return Path(__file__).parent / "tables" / f"{name}.csv"


@cache
def rows(name: str) -> tuple[dict[str, str], ...]:
    """A small bundled table as rows of text, for callers that must start without Polars."""
    with bundled_path(name).open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


@cache
def _bundled(name: str) -> "pl.DataFrame":
    import polars as pl

    path = bundled_path(name)
    with path.open(encoding="utf-8") as file:
        header = file.readline().strip().split(",")
    kinds = dict.fromkeys(TEXT_COLUMNS, pl.String()) | dict.fromkeys(DATE_COLUMNS, pl.Date())
    known: dict[str, pl.DataType] = {column: kinds[column] for column in header if column in kinds}
    if name == "germany_cohorts":
        known |= dict.fromkeys(("latitude", "longitude", "hub_height_m", "rotor_diameter_m"), pl.Float64())
    return pl.read_csv(
        path, glob=False, schema_overrides=known, infer_schema_length=100 if name in LONG else None
    )


@dataclass(frozen=True)
class Tables:
    """The tables of one run. The user's are read and checked at once.

    Two are equal when their files have the same content, so what is derived from them can be cached.
    """

    folder: Path | None = field(default=None, compare=False)
    _own: "tuple[OwnTable, ...]" = field(default=(), init=False, repr=False)

    def __post_init__(self) -> None:
        if self.folder is not None:
            from wattwert.data.own import read_folder

            object.__setattr__(self, "_own", read_folder(Path(self.folder), _bundled))

    def with_rows(self, name: str, given: "pl.DataFrame") -> "Tables":
        """The same tables, with these rows in place of one."""
        from wattwert.data.own import stated_table

        tables, others = copy(self), (own for own in self._own if own.name != name)
        object.__setattr__(tables, "_own", (*others, stated_table(name, given, _bundled(name))))
        return tables

    def _find(self, name: str) -> "OwnTable | None":
        return next((own for own in self._own if own.name == name), None)

    def __getitem__(self, name: str) -> "pl.DataFrame":
        return own.table if (own := self._find(name)) else _bundled(name)

    def column(self, name: str, column: str) -> list[float]:
        """The numbers of one column. For a bundled table this does not load Polars."""
        if own := self._find(name):
            return [float(value) for value in own.table[column]]
        return [float(row[column]) for row in rows(name)]

    def as_given(self, name: str) -> "pl.DataFrame | None":
        """The user's rows and columns alone, before any merging."""
        return own.given if (own := self._find(name)) else None

    def origin(self, name: str) -> str:
        """The file to name in a message."""
        return str(own.path) if (own := self._find(name)) else f"The bundled {name}.csv"

    def hashes(self) -> dict[str, str]:
        """The SHA-256 of each of the user's files."""
        return {own.path.name: own.sha256 for own in self._own}


BUNDLED = Tables()


def tables_in(folder: Path | str | None) -> Tables:
    return Tables(Path(folder) if folder else None)
