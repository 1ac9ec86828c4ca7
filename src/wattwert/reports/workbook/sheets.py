"""Sheets of labelled cells and rows. All sheets share their columns: a label, a unit, one figure, and the years."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from xlsxwriter.utility import xl_rowcol_to_cell

from wattwert.reports.workbook.terms import ENDLESS, Constant, FormulaPosition, Operand, Term, term

FIGURE_COLUMN, FIRST_YEAR_COLUMN, FIRST_LINE = 2, 3, 3
Kind = Literal["input", "value", "formula"]


@dataclass(frozen=True)
class Look:
    """A unit and the number format that goes with it."""

    unit: str
    pattern: str


EUR, KWH = Look("€", "#,##0;-#,##0;–"), Look("kWh", "#,##0;-#,##0;–")
PRICE, SHARE = Look("€/kWh", "0.0000;-0.0000;–"), Look("", "0.00%;-0.00%;–")
FACTOR, RATIO, WHOLE = Look("", "0.0000"), Look("", "0.00"), Look("", "0")


class Line(Term):
    """One line of a sheet. A heading is a line without figures."""

    def __init__(self, sheet: "Sheet", label: str, look: Look, kind: Kind, is_bold: bool = False) -> None:
        self.sheet, self.label, self.look, self.kind, self.is_bold = sheet, label, look, kind, is_bold
        self.number = FIRST_LINE + len(sheet.lines)
        sheet.lines.append(self)

    def text(self, place: FormulaPosition) -> str:
        raise NotImplementedError

    def value(self, column: int = 0) -> Any:
        raise NotImplementedError

    def prefix(self, place: FormulaPosition) -> str:
        return "" if place.sheet == self.sheet.name else f"'{self.sheet.name}'!"


class Cell(Line):
    """A single figure. `name` is its defined name."""

    name = note = ""
    choices: Sequence[str] = ()
    formula: Term
    _found: Any = None

    def text(self, place: FormulaPosition) -> str:
        return f"{self.prefix(place)}{xl_rowcol_to_cell(self.number, FIGURE_COLUMN, True, True)}"

    def value(self, column: int = 0) -> Any:
        if self._found is None:
            self._found = self.formula.value()
        return self._found


class Row(Line):
    """A figure in each column from `first`. Before that, and beyond its ends, it is zero."""

    formula: Term
    first = columns = 0
    is_summed = False
    _found: dict[int, Any]

    def define(self, formula: Operand, backwards: bool = False) -> "Row":
        """The formula may refer to this row's previous column, or going backwards to its next."""
        self.formula, self._found = term(formula), {}
        for column in range(self.columns)[:: -1 if backwards else 1]:
            self.value(column)
        return self

    def text(self, place: FormulaPosition) -> str:
        if not self.first <= place.column < self.columns:  # MIN would skip an empty cell
            return "0"
        return f"{self.prefix(place)}{xl_rowcol_to_cell(self.number, FIRST_YEAR_COLUMN + place.column)}"

    def value(self, column: int = 0) -> Any:
        if not self.first <= column < self.columns:
            return 0.0
        if column not in self._found:
            self._found[column] = self.formula.value(column)
        return self._found[column]

    def at(self, column: int) -> Term:
        return _Area([self], range(column, column + 1), is_single=True)

    def span(self, first: int = 0, stop: int | None = None) -> Term:
        return _Area([self], range(self.columns)[first:stop])


class _Area(Term):
    """Fixed columns of a row, or the present column of several rows."""

    def __init__(self, rows: Sequence[Row], columns: range | None, is_single: bool = False) -> None:
        self.rows, self.columns, self.is_single = rows, columns, is_single

    def text(self, place: FormulaPosition) -> str:
        columns, is_fixed = self.columns or range(place.column, place.column + 1), self.columns is not None
        first, last = (
            xl_rowcol_to_cell(self.rows[end].number, FIRST_YEAR_COLUMN + columns[end], True, is_fixed)
            for end in (0, -1)
        )
        return self.rows[0].prefix(place) + (first if self.is_single else f"{first}:{last}")

    def value(self, column: int = 0) -> Any:
        found = np.array([row.value(at) for row in self.rows for at in self.columns or [column]], float)
        return found[0] if self.is_single else found


def block(rows: Sequence[Row]) -> Term:
    """Rows that stand one below the other, such as twelve months."""
    return _Area(rows, None)


class _Listed(Term):
    def __init__(self, values: ArrayLike) -> None:
        self.values = np.nan_to_num(np.asarray(values, float).ravel(), posinf=ENDLESS)

    def text(self, place: FormulaPosition) -> str:
        return term(self.value(place.column)).text(place)

    def value(self, column: int = 0) -> Any:
        return float(self.values[column])


@dataclass
class Sheet:
    name: str  # in the reader's language
    columns: int = 0
    remark: str = ""
    lines: list[Line] = field(default_factory=list)

    def heading(self, label: str) -> None:
        Line(self, label, WHOLE, "value", is_bold=True)

    def cell(
        self, label: str, formula: Operand, look: Look, kind: Kind | None = None, bold: bool = False
    ) -> Cell:
        content = term(formula)
        cell = Cell(
            self, label, look, kind or ("value" if isinstance(content, Constant) else "formula"), bold
        )
        cell.formula = content
        return cell

    def declared(
        self, label: str, look: Look, first: int = 1, summed: bool = False, bold: bool = False
    ) -> Row:
        """A row whose formula follows later, because it depends on rows that depend on it."""
        row = Row(self, label, look, "formula", bold)
        row.first, row.columns, row.is_summed = first, self.columns, summed
        return row

    def row(
        self,
        label: str,
        formula: Operand,
        look: Look,
        first: int = 1,
        summed: bool = False,
        bold: bool = False,
    ) -> Row:
        row = self.declared(label, look, first, summed, bold)
        row.formula, row._found = term(formula), {}
        return row

    def flow(self, label: str, formula: Operand, first: int = 1, bold: bool = False) -> Row:
        """Euros of each year, with their sum."""
        return self.row(label, formula, EUR, first, summed=True, bold=bold)

    def step(self, label: str, formula: Operand, look: Look, first: int = 1) -> Term:
        """A row of working. It is left out where it would only repeat a number, a cell or another row."""
        content = term(formula)
        if isinstance(content, Constant | Line):
            return content
        return self.row(label, content, look, first, summed=look in (EUR, KWH))

    def table(self, label: str, values: ArrayLike, look: Look, first: int = 0) -> Row:
        """Values from the engine, from column `first` on."""
        listed = _Listed(np.append(np.zeros(first), values))
        row = self.row(label, listed, look, first)
        row.kind, row.columns = "value", len(listed.values)
        return row

    def values(self, label: str, values: ArrayLike, look: Look, first: int = 1) -> Term:
        """The same for each year, but a single figure where all years are alike."""
        listed = _Listed(values).values
        if np.ptp(listed) > 1e-12:
            return self.table(label, listed, look, first)
        same = round(float(listed[0]), 14)
        return term(same) if same in (0, 1, ENDLESS) else self.cell(label, same, look)
