"""CSV, Excel and Parquet tables as people save them: any encoding and separator, with titles and gaps."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import polars as pl

from wattwert.errors import InputError
from wattwert.files.text import OR_WINDOWS, wide_encoding
from wattwert.files.workbooks import sheets_as_text
from wattwert.language import _

SEPARATORS = ";,\t|"
DECIMAL_MARKS = {";": ",", ",": "."}
HEADER_WITHIN_LINES = 30
BATCH_ROWS = 50_000
MOST_WORDS = 30
Wanted = Callable[[str], bool]
Rows = Iterable[tuple[int, Sequence[str]]]


@dataclass(frozen=True)
class Sheet:
    """The wanted columns. `rows` is each row's line in the file, and `damaged` what could not be split."""

    cells: pl.DataFrame
    rows: pl.Series
    header: list[str]
    usual_decimal: str | None = None
    damaged: list[tuple[int, str]] = field(default_factory=list)


def read_table(path: Path) -> pl.DataFrame:
    """A whole table that must be free of damage."""
    sheet = read_sheets(path)[0]
    if sheet.damaged:
        line, cause = sheet.damaged[0]
        raise InputError(_("{path}, line {line}: {cause}.", path=path, line=line, cause=cause))
    return sheet.cells


def read_sheets(path: Path, wanted: Wanted = bool) -> list[Sheet]:
    """One sheet, or those of a workbook. The header is the early line with the most wanted headings."""
    try:
        with path.open("rb") as file:
            head = file.read(400)
        if head.startswith(b"PAR1"):
            return [_parquet(path, wanted)]
        if head.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
            return _workbook(path, wanted)
        wide = wide_encoding(head)
        return [_csv(path, wanted, wide or "utf-8-sig", "replace" if wide else OR_WINDOWS)]
    except OSError as error:
        raise InputError(
            _("Cannot read {path}: {cause}. Check the path.", path=path, cause=error.strerror or error)
        ) from error
    except (csv.Error, pl.exceptions.PolarsError) as error:
        raise InputError(
            _(
                "{path} is damaged or not a table: {cause}. Save or download it again.",
                path=path,
                cause=str(error),
            )
        ) from error


def sheet_of(table: pl.DataFrame, wanted: Wanted = bool) -> Sheet:
    rows = pl.int_range(1, len(table) + 1, dtype=pl.UInt32, eager=True)
    return Sheet(table[[name for name in table.columns if wanted(name)]], rows, table.columns, ".")


def _parquet(path: Path, wanted: Wanted) -> Sheet:
    """Columns of a few repeated words are read as categories, and all one by one, to save memory."""
    scan = pl.scan_parquet(path, glob=False)
    header = scan.collect_schema().names()
    scan = scan.select([name for name in header if wanted(name)] or header[:1])
    first = scan.select(pl.selectors.string()).head(BATCH_ROWS).collect()
    words = [column.name for column in first if column.n_unique() <= MOST_WORDS]
    scan = scan.cast(dict.fromkeys(words, pl.Categorical))
    columns = [
        scan.select(pl.nth(at)).collect().to_series().rechunk() for at in range(len(scan.collect_schema()))
    ]
    sheet = sheet_of(pl.DataFrame(columns), wanted)
    return Sheet(sheet.cells, sheet.rows, header, ".")


def _workbook(path: Path, wanted: Wanted) -> list[Sheet]:
    sheets = [_sheet(path, enumerate(table.iter_rows(), 1), wanted, ".") for table in sheets_as_text(path)]
    return sheets or [_sheet(path, [], wanted, None)]


def _csv(path: Path, wanted: Wanted, encoding: str, errors: str) -> Sheet:
    with path.open(encoding=encoding, errors=errors, newline="") as file:
        first = list(islice(file, HEADER_WITHIN_LINES))
        separator = max(
            SEPARATORS, key=lambda s: max((_score(line.split(s), wanted) for line in first), default=0)
        )
        reader = csv.reader(chain(first, file), delimiter=separator, skipinitialspace=True)

        def rows() -> Iterator[tuple[int, list[str]]]:
            line = 1
            for cells in reader:
                if reader.line_num > line and _swallows_rows(cells, separator):
                    raise InputError(
                        _(
                            "{path}, line {line}: a quote is never closed. Close or remove it.",
                            path=path,
                            line=line,
                        )
                    )
                yield line, cells
                line = reader.line_num + 1

        return _sheet(path, rows(), wanted, DECIMAL_MARKS.get(separator))


def _swallows_rows(cells: Sequence[str], separator: str) -> bool:
    """Whether one cell holds a line break and a whole row's separators."""
    return any("\n" in cell and cell.count(separator) >= len(cells) for cell in cells)


def _score(cells: Sequence[str], wanted: Wanted) -> int:
    """How many different wanted headings a line has."""
    names = {cell.strip(' "\r\n') for cell in cells}
    return sum(1 for name in names if name and not name[0].isdigit() and wanted(name))


def _sheet(path: Path, rows: Rows, wanted: Wanted, usual_decimal: str | None) -> Sheet:
    rows = iter(rows)
    first = list(islice(rows, HEADER_WITHIN_LINES))
    if not first:
        raise InputError(_("{path} is empty. It needs a header and rows.", path=path))
    at = max(range(len(first)), key=lambda index: _score(first[index][1], wanted))
    header = [cell.strip() for cell in first[at][1]]
    names = {index: name for index, name in enumerate(header) if name and wanted(name)}
    if len(set(names.values())) < len(names):
        raise InputError(
            _(
                "{path} has the column {column!r} twice. Remove one.",
                path=path,
                column=max(names.values(), key=header.count),
            )
        )

    damaged: list[tuple[int, str]] = []
    whole = _whole_rows(chain(first[at + 1 :], rows), first[at][1], damaged)
    lines, parts = [], [pl.DataFrame(schema=dict.fromkeys(names.values(), pl.String))]
    while batch := list(islice(whole, BATCH_ROWS)):
        lines += [line for line, _row in batch]
        parts.append(
            pl.DataFrame({name: [row[index] for _line, row in batch] for index, name in names.items()})
        )
    return Sheet(
        pl.concat(parts).select(pl.all().str.normalize("NFKC")),
        pl.Series(lines, dtype=pl.UInt32),
        header,
        usual_decimal,
        damaged,
    )


def _whole_rows(rows: Rows, header: Sequence[str], damaged: list[tuple[int, str]]) -> Rows:
    """Leave out blank lines, comments and repeated headers. A short row lacks only empty cells."""
    width = len(header)
    for line, cells in rows:
        is_comment = cells and cells[0].startswith("#") and not any(cells[width // 2 :])
        if is_comment or cells == header or not any(cell.strip(" \t\x1a") for cell in cells):
            continue
        if len(cells) > width and any(map(str.strip, cells[width:])):
            cause = _(
                "{cells} cells under {width} headings: put text with separators in quotes",
                cells=len(cells),
                width=width,
            )
            damaged.append((line, cause))
        else:
            yield line, cells if len(cells) >= width else [*cells, *[""] * (width - len(cells))]
