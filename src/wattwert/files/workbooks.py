"""The sheets of a workbook as tables of text."""

import re
import zipfile
import zlib
from pathlib import Path

import polars as pl

from wattwert.errors import InputError
from wattwert.language import _

MOST_CELLS = 100_000_000  # between A1 and the furthest filled row and column; each takes memory
FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?r="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')


def sheets_as_text(path: Path) -> list[pl.DataFrame]:
    import fastexcel

    try:
        if zipfile.is_zipfile(path):
            _check_extent(path)
        book = fastexcel.read_excel(path.read_bytes())
        tables = [
            book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            for name in book.sheet_names
        ]
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            _("{path} is not a workbook that can be read. Save it again as .xlsx or CSV.", path=path)
        ) from error
    # A number cell such as 9.875 has no thousands mark. A fourth decimal says so to whoever parses it.
    settled = pl.all().fill_null("").str.replace(r"^(-?\d{1,3}\.\d\d[1-9])$", "${1}0")
    return [table.select(settled) for table in tables if len(table)]


def _check_extent(path: Path) -> None:
    """One stray value in a far corner would make the reader run out of memory and end the process."""
    with zipfile.ZipFile(path) as archive:
        for name in filter(lambda name: name.endswith(".xml"), archive.namelist()):
            letters, rows, rest = {b"A"}, 1, b""
            with archive.open(name) as member:
                while piece := member.read(2**24):
                    cells, rest = FILLED_CELL.findall(rest + piece), piece[-200:]
                    letters |= {column for column, _row in cells}
                    rows = max([rows, *(int(row) for _column, row in cells)])
            last = max(letters, key=lambda column: (len(column), column))
            columns = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
            if rows * columns > MOST_CELLS:
                raise InputError(
                    _(
                        "{path}: {sheet} has values as far as column {column} and row {rows}. "
                        "Delete stray cells outside the table, or save it as CSV.",
                        path=path,
                        sheet=Path(name).stem,
                        column=last.decode(),
                        rows=rows,
                    )
                )
