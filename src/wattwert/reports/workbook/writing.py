"""Write sheets of terms with XlsxWriter."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from wattwert.reports.workbook.functions import total
from wattwert.reports.workbook.sheets import (
    FIGURE_COLUMN,
    FIRST_LINE,
    FIRST_YEAR_COLUMN,
    Cell,
    Line,
    Row,
    Sheet,
)
from wattwert.reports.workbook.terms import FormulaPosition, Term, as_number
from wattwert.reports.workbook.value_sheets import HEAD, cell_text

REMARK_LINE_LENGTH = 140
KINDS: dict[str, dict[str, Any]] = {
    "input": {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#DDE3E9"},
    "value": {"italic": True, "font_color": "#5B6875", "bg_color": "#F0F2F4"},
    "formula": {},
}


class Writer:
    def __init__(self, book: Any, lang: str) -> None:
        self.book, self.lang = book, lang
        self.style = cache(self._style)

    def _style(self, pattern: str, kind: str, is_bold: bool) -> Any:
        return self.book.add_format({"num_format": pattern, "bold": is_bold, "align": "right", **KINDS[kind]})

    def write(self, sheet: Sheet, title: str, header: Sequence[tuple[str, Sequence[object]]]) -> None:
        """`header` has the label and the cells of the one or two lines that stay in view above the years."""
        page, book = self.book.add_worksheet(sheet.name), self.book
        page.hide_gridlines(2)
        page.set_column(0, 0, 58)
        page.set_column(1, 1, 11)
        page.set_column(FIGURE_COLUMN, FIGURE_COLUMN, 16)
        page.set_column(FIRST_YEAR_COLUMN, FIRST_YEAR_COLUMN + sheet.columns, 13 if sheet.columns else 64)
        page.write_string(0, 0, cell_text(title, self.lang), book.add_format({"bold": True, "font_size": 14}))
        head, years = book.add_format(HEAD), book.add_format(HEAD | {"align": "right"})
        for at, (label, cells) in enumerate(header, FIRST_LINE - len(header)):
            page.write_row(at, 0, [cell_text(label, self.lang), "", ""], head)
            page.write_row(at, FIRST_YEAR_COLUMN, cells, years)
        if header:
            page.freeze_panes(FIRST_LINE, 1)
        else:
            remark = cell_text(sheet.remark, self.lang)
            page.set_row(1, 16 * max(math.ceil(len(remark) / REMARK_LINE_LENGTH), 2))
            grey = book.add_format({"font_color": "#5B6875", "text_wrap": True, "valign": "top"})
            page.merge_range(1, 0, 1, FIRST_YEAR_COLUMN, remark, grey)
        for line in sheet.lines:
            self._line(page, line)

    def _line(self, page: Any, line: Line) -> None:
        label = cell_text(line.label, self.lang)
        if not isinstance(line, Cell | Row):
            band = self.book.add_format({"bold": True, "bg_color": "#DCE8F0"})
            page.write_row(
                line.number, 0, [label, *[""] * (FIGURE_COLUMN + max(line.sheet.columns, 1))], band
            )
            return
        page.write_string(
            line.number, 0, label, self.book.add_format({"bold": True}) if line.is_bold else None
        )
        page.write_string(line.number, 1, cell_text(line.look.unit, self.lang))
        if isinstance(line, Cell):
            self._cell(page, line)
            return
        for column in range(line.first, line.columns):
            self._figure(page, line, FIRST_YEAR_COLUMN + column, line.formula, line.value(column))
        if line.is_summed:
            self._figure(page, line, FIGURE_COLUMN, total(line.span()), total(line.span()).value())

    def _cell(self, page: Any, cell: Cell) -> None:
        self._figure(page, cell, FIGURE_COLUMN, cell.formula, cell.value())
        if cell.name:
            self.book.define_name(cell.name, f"={cell.text(FormulaPosition('', 0))}")
        if note := cell.note or cell.name:
            grey = self.book.add_format({"font_color": "#5B6875", "indent": 1})
            page.write_string(cell.number, FIRST_YEAR_COLUMN, cell_text(note, self.lang), grey)
        if cell.choices:
            at = (cell.number, FIGURE_COLUMN)
            page.data_validation(*at, *at, {"validate": "list", "source": list(cell.choices)})

    def _figure(self, page: Any, line: Line, at: int, formula: Term, value: Any) -> None:
        style = self.style(line.look.pattern, line.kind, line.is_bold)
        if not isinstance(value, str):
            value = float(np.asarray(value, float)) if math.isfinite(value) else ""
        if line.kind == "formula":
            text = as_number(formula).text(FormulaPosition(line.sheet.name, max(at - FIRST_YEAR_COLUMN, 0)))
            page.write_formula(line.number, at, text, style, value)
        else:
            page.write(line.number, at, value, style)
