"""CSV, Excel and Parquet tables as people save them: any encoding and separator, with titles and gaps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path

import polars as pl

from wattwert.errors import InputError
from wattwert.files import headings
from wattwert.files.lines import DECIMAL_MARKS, FIRST_LINES, SEPARATORS, csv_lines, damaged
from wattwert.files.row_limit import NO_LIMIT, RowLimit
from wattwert.files.text import head_of, unreadable
from wattwert.files.workbooks import is_workbook, sheets_as_text
from wattwert.language import _

BATCH_ROWS = 50_000
MOST_WORDS = 30
Wanted = Callable[[str], bool]
Rows = Iterable[tuple[int, Sequence[str]]]


@dataclass(frozen=True)
class TextColumns:
    """The wanted columns. `rows` is each row's line in the file, and `damaged` what could not be split."""

    cells: pl.DataFrame
    rows: pl.Series
    header: list[str]
    usual_decimal: str | None = None
    damaged: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was decided or left out

    def refuse_damage(self, name: Path | str) -> None:
        for line, cause in self.damaged:
            raise InputError(_("{path}, line {line}: {cause}.", path=name, line=line, cause=cause))


def read_whole(path: Path) -> TextColumns:
    """A table that must be free of damage."""
    sheet = read_sheets(path)[0]
    sheet.refuse_damage(path)
    return sheet


def read_sheets(path: Path, wanted: Wanted = bool, limit: RowLimit = NO_LIMIT) -> list[TextColumns]:
    """One sheet, or those of a workbook. The header is the early line with the most wanted headings."""
    head = head_of(path)
    try:
        if is_parquet(head):
            return [_parquet(path, wanted, limit)]
        if is_workbook(head):
            return _workbook(path, wanted, limit)
        with csv_lines(path, lambda first: separator_of(first, wanted)) as (lines, separator):
            return [_sheet(path, limit.counted(lines), wanted, DECIMAL_MARKS.get(separator))]
    except OSError as error:
        raise unreadable(path, error) from error
    except pl.exceptions.PolarsError as error:
        raise damaged(path, error) from error


def is_parquet(head: bytes) -> bool:
    return head.startswith(b"PAR1")


def separator_of(first_lines: Sequence[str], wanted: Wanted) -> str:
    """The one that splits an early line into the most wanted headings."""
    return max(
        SEPARATORS,
        key=lambda mark: max((_score(line.split(mark), wanted) for line in first_lines), default=0),
    )


def header_index(first_rows: Sequence[Sequence[str]], wanted: Wanted) -> int:
    return max(range(len(first_rows)), key=lambda index: _score(first_rows[index], wanted))


def sheet_of(table: pl.DataFrame, wanted: Wanted = bool) -> TextColumns:
    rows = pl.int_range(1, len(table) + 1, dtype=pl.UInt32, eager=True)
    return TextColumns(table[[name for name in table.columns if wanted(name)]], rows, table.columns, ".")


def _parquet(path: Path, wanted: Wanted, limit: RowLimit) -> TextColumns:
    """Columns of a few repeated words are read as categories, and all one by one, to save memory."""
    scan = pl.scan_parquet(path, glob=False)
    limit.count(scan.select(pl.len()).collect().item())
    header = scan.collect_schema().names()
    scan = scan.select([name for name in header if wanted(name)] or header[:1])
    first = scan.select(pl.selectors.string()).head(BATCH_ROWS).collect()
    words = [column.name for column in first if column.n_unique() <= MOST_WORDS]
    scan = scan.cast(dict.fromkeys(words, pl.Categorical))
    columns = [
        scan.select(pl.nth(at)).collect().to_series().rechunk() for at in range(len(scan.collect_schema()))
    ]
    return replace(sheet_of(pl.DataFrame(columns), wanted), header=header)


def _workbook(path: Path, wanted: Wanted, limit: RowLimit) -> list[TextColumns]:
    """A number cell needs no decimal mark, so nothing vouches for the mark in a cell of text."""
    tables, notes = sheets_as_text(path, limit)
    sheets = [_sheet(path, enumerate(table.iter_rows(), 1), wanted, None) for table in tables]
    first, *others = sheets or [_sheet(path, [], wanted, None)]
    return [replace(first, notes=[*notes, *first.notes]), *others]


def _score(cells: Sequence[str], wanted: Wanted) -> int:
    """How many different wanted headings a line has."""
    names = {cell.strip(' "\r\n') for cell in cells}
    return sum(1 for name in names if name and not name[0].isdigit() and wanted(name))


def _sheet(path: Path, rows: Rows, wanted: Wanted, usual_decimal: str | None) -> TextColumns:
    rows = iter(rows)
    first = list(islice(rows, FIRST_LINES))
    if not first:
        raise InputError(_("{path} is empty. It needs a header and rows.", path=path))
    at = header_index([cells for _line, cells in first], wanted)
    written, body = first[at][1], first[at + 1 :]
    header = [cell.strip() for cell in written]
    if body and headings.is_unit_line(body[0][1]):
        merged = headings.with_units(header, body.pop(0)[1])
        header = [
            both if wanted(both) or headings.stated_unit(both, headings.METERED) else name
            for name, both in zip(header, merged, strict=True)
        ]
    names = {index: name for index, name in enumerate(header) if name and wanted(name)}
    if len(set(names.values())) < len(names):
        raise InputError(
            _(
                "{path} has the column {column!r} twice. Remove one.",
                path=path,
                column=max(names.values(), key=header.count),
            )
        )

    broken: list[tuple[int, str]] = []
    whole = _whole_rows(chain(body, rows), written, broken)
    lines, parts = (
        [pl.Series(dtype=pl.UInt32)],
        [pl.DataFrame(schema=dict.fromkeys(names.values(), pl.String))],
    )
    while batch := list(islice(whole, BATCH_ROWS)):
        lines.append(pl.Series([line for line, _row in batch], dtype=pl.UInt32))
        cells = pl.DataFrame({name: [row[index] for _line, row in batch] for index, name in names.items()})
        parts.append(cells.select(pl.all().str.normalize("NFKC")))
    return TextColumns(
        pl.concat(parts),
        pl.concat(lines, rechunk=True),
        header,
        usual_decimal,
        broken,
    )


def _is_comment(cells: Sequence[str], width: int) -> bool:
    """An id such as #1 starts a row, not a comment."""
    if not (cells and cells[0].startswith("#")):
        return False
    return not any(cells[1:]) or (len(cells) < width and cells[0][1:2] in ("", " ", "#"))


def _whole_rows(rows: Rows, header: Sequence[str], broken: list[tuple[int, str]]) -> Rows:
    """Leave out blank lines, comments and repeated headers. A short row lacks only empty cells."""
    width = len(header)
    for line, cells in rows:
        if _is_comment(cells, width) or cells == header or not any(cell.strip(" \t\x1a") for cell in cells):
            continue
        if len(cells) > width and any(map(str.strip, cells[width:])):
            cause = _(
                "{cells} cells under {width} headings: put text with separators in quotes",
                cells=len(cells),
                width=width,
            )
            broken.append((line, cause))
        else:
            yield line, cells if len(cells) >= width else [*cells, *[""] * (width - len(cells))]
