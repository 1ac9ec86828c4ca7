"""The visible sheets of a workbook as tables of text."""

import re
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from wattwert.errors import InputError
from wattwert.files.archives import UNPACKING_ERRORS
from wattwert.files.lines import FIRST_LINES
from wattwert.files.row_limit import NO_LIMIT, RowLimit
from wattwert.files.values import THREE_DECIMALS, with_fourth_decimal
from wattwert.language import _

MOST_CELLS = 100_000_000  # between A1 and the furthest filled row and column; each takes memory
MOST_CELLS_OF_XLS = 5_000_000
FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?r="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)>')
END_OF_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is|p)>")  # in .xlsx and .ods
TEXT_WITH_THREE_DECIMALS = re.compile(rb"<(?:\w+:)?t(?: [^<>]*)?>(%s)<" % THREE_DECIMALS.encode())
XLSB_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)  # the record BrtWsDim


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK", b"\xd0\xcf\x11\xe0"))


def sheets_as_text(path: Path, limit: RowLimit = NO_LIMIT) -> tuple[list[pl.DataFrame], list[str]]:
    """The sheets that hold anything, and a note on each hidden one."""
    import fastexcel

    tables, notes = [], list[str]()
    try:
        texts, most_cells = (
            (_scanned(path, limit), MOST_CELLS) if zipfile.is_zipfile(path) else (set(), MOST_CELLS_OF_XLS)
        )
        book = fastexcel.read_excel(path.read_bytes())
        for name in book.sheet_names:
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            _check_extent(path, name, sheet.height, sheet.width, most_cells)
            if sheet.visible == "visible":
                tables.append(sheet.to_polars())
                limit.count(_rows_below_header(tables[-1]))
            elif sheet.height:
                notes.append(
                    _("{file}: the hidden sheet {sheet!r} was not read.", file=path.name, sheet=name)
                )
    except (fastexcel.FastExcelError, *UNPACKING_ERRORS) as error:
        raise InputError(
            _("{path} is not a workbook that can be read. Save it again as .xlsx or CSV.", path=path)
        ) from error
    settled = with_fourth_decimal(pl.all().fill_null("")).replace({f"{text}0": text for text in texts})
    return [table.select(settled) for table in tables if len(table)], notes


def _rows_below_header(table: pl.DataFrame) -> int:
    return len(table.filter(pl.any_horizontal(False, pl.all().is_not_null()))[1:])


def _scanned(path: Path, limit: RowLimit) -> set[str]:
    """Check each sheet's rows and extent before it is loaded. Gives the cells of text that look like 2.345."""
    texts: set[bytes] = set()
    filled_rows = 0
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            letters, rows = {b"A"}, 1
            for piece in _pieces(archive, name) if name.endswith(".xml") else ():
                filled_rows += sum(1 for row in piece.split(b"row>") if END_OF_VALUE.search(row))
                limit.expect(filled_rows - FIRST_LINES - filled_rows // 1000)  # less titles and overlaps
                cells = FILLED_CELL.findall(piece)
                letters |= {column for column, _row in cells}
                rows = max([rows, *(int(row) for _column, row in cells)])
                texts.update(TEXT_WITH_THREE_DECIMALS.findall(piece))
            last = max(letters, key=lambda column: (len(column), column))
            columns = sum((letter - 64) * 26**place for place, letter in enumerate(last[::-1]))
            if re.search(r"worksheets/[^/]+\.bin$", name):
                with archive.open(name) as member:
                    extent = XLSB_EXTENT.search(member.read(4096))
                rows, columns = (
                    (end + 1 for end in struct.unpack("<4I", extent[1])[1::2]) if extent else (1, 1)
                )
                limit.expect(rows - FIRST_LINES)
            _check_extent(path, Path(name).stem, rows, columns, MOST_CELLS)
    return {text.decode() for text in texts}


def _pieces(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """They overlap a little, so that no cell is cut in two."""
    rest = b""
    with archive.open(name) as member:
        while piece := member.read(2**24):
            yield rest + piece
            rest = piece[-200:]


def _check_extent(path: Path, sheet: str, rows: int, columns: int, most_cells: int) -> None:
    """One stray value in a far corner would make the reader run out of memory and end the process."""
    from xlsxwriter.utility import xl_col_to_name

    if rows * columns > most_cells:
        raise InputError(
            _(
                "{path}: {sheet} has values as far as column {column} and row {rows}. "
                "Delete stray cells outside the table, or save it as CSV.",
                path=path,
                sheet=sheet,
                column=xl_col_to_name(columns - 1),
                rows=rows,
            )
        )
