"""CSV that a spreadsheet opens correctly, and in which text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

import polars as pl

FORMULA = re.compile(r"^(\s*[=+\-@]|[\t\r])")
Cell = str | Decimal


def write_csv(table: pl.DataFrame, path: Path, german: bool = False) -> None:
    """Text that a spreadsheet would run gets an apostrophe. German Excel wants a BOM, ; and decimal commas."""
    text = pl.selectors.by_dtype(pl.String, pl.Enum, pl.Categorical).cast(pl.String)
    table.with_columns(text.str.replace(FORMULA.pattern, "'$1")).write_csv(
        path,
        include_bom=german,
        separator=";" if german else ",",
        decimal_comma=german,
        float_scientific=False,
    )


def csv_text(rows: Iterable[Iterable[Cell]], german: bool = False) -> str:
    """The same for a few rows whose columns mix text and numbers."""

    def written(cell: Cell) -> str:
        if isinstance(cell, Decimal):
            return f"{cell:f}".replace(".", "," if german else ".")
        return f"'{cell}" if FORMULA.match(cell) else cell

    file = io.StringIO()
    csv.writer(file, delimiter=";" if german else ",").writerows(map(written, row) for row in rows)
    return "\ufeff" * german + file.getvalue()
