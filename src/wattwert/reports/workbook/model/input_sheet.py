"""The sheet of inputs. A key gets its cell when a formula first asks for it, so none is offered that does nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import cast

from wattwert.arrays import Floats
from wattwert.language import _, joined
from wattwert.project.cases import Cases
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema.hourly_keys import DISPATCH_KEYS
from wattwert.project.schema.keys import numeric_key, written_values
from wattwert.reports.labels import label
from wattwert.reports.workbook.functions import sum_of
from wattwert.reports.workbook.sheets import EUR, FIRST_LINE, Cell, Look, Sheet
from wattwert.reports.workbook.terms import Operand, Term
from wattwert.reports.workbook.value_sheets import number_format

# The law, the yield model or the number of columns depends on these.
SHAPE_THE_MODEL = ("capacity_kw", "count", "lifetime_years", "life_years", "capacity_kwh", "battery_kwh")
# The values of a dispatch depend on the keys that begin so.
MOVE_THE_DISPATCH = ("energy.", "revenue.", "ppa.", "bank.sizing_case", *DISPATCH_KEYS)
SECTIONS = {
    "": _("Plant"),
    "energy": _("Yield"),
    "revenue": _("Revenue"),
    "ppa": _("Contract"),
    "heat": _("Heat"),
    "costs": _("Costs"),
    "fuel": _("Fuel"),
    "battery": _("Battery"),
    "connection": _("Grid connection"),
    "choices": _("Retrofit"),
    "finance": _("Discounting"),
    "loan": _("Loans"),
    "bank": _("Terms of the bank"),
    "tax": _("Tax"),
}


class Inputs(Mapping[str, Term]):
    """The numbers of a project file, as cells."""

    def __init__(self, base: BaseCase, sheet: Sheet) -> None:
        self.sheet, self.plain = sheet, Cases.of(base.project, base.tables)
        self.cells: dict[str, Cell] = {}
        self.has_tariff = base.ledger.plants.supply is not None  # its savings are nominal values
        self.written = {key: value for key, value, _is_given in written_values(base.project)}

    @property
    def cases(self) -> Cases:
        """With cells in place of numbers, the code that builds a project's costs builds their formulas."""
        return replace(self.plain, numbers=cast(Mapping[str, Floats], self))

    def __getitem__(self, key: str) -> Term:
        is_fixed = key.rpartition(".")[2] in SHAPE_THE_MODEL
        return self.cell(key, self.plain[key], is_fixed)

    def __iter__(self) -> Iterator[str]:
        return iter(self.plain.numbers)

    def __len__(self) -> int:
        return len(self.plain.numbers)

    def __contains__(self, key: object) -> bool:
        return key in self.plain.numbers

    def cell(self, key: str, value: Operand, is_fixed: bool = False, choices: Sequence[str] = ()) -> Cell:
        """The key's cell. One that `is_fixed` is shown but not offered, because formulas cannot follow it."""
        if key not in self.cells:
            is_fixed = is_fixed or (self.plain.project.is_dispatched and key.startswith(MOVE_THE_DISPATCH))
            is_fixed = is_fixed or (self.has_tariff and key == "finance.inflation")
            unit, pattern = ("", "@") if choices else number_format(key)
            look = Look(unit, "General" if "," not in pattern and "%" not in pattern else pattern)
            cell = self.sheet.cell(self._label(key), value, look, "value" if is_fixed else "input")
            if is_fixed:
                cell.note = _("Change it in the project file")
            else:
                cell.name, cell.choices = key, choices
            self.cells[key] = cell
        return self.cells[key]

    def agreed_sum(self, stem: str, loan: str) -> Cell:
        """A sized loan shrinks with bad news. An analyst who wants to stress it enters its sum here."""
        cell = self.sheet.cell(_("{loan}: sum agreed", loan=loan), 0, EUR, "input")
        cell.note = _("At 0 the loan is sized anew. To stress a loan, enter its sum first")
        self.cells[f"{stem}agreed"] = cell
        return cell

    def are_allowed(self) -> Term:
        """Whether each input holds a value that a project file could hold."""
        faults = []
        for key, cell in self.cells.items():
            if cell.choices:
                faults.append(1 - sum_of(cell.equals(choice) for choice in cell.choices))
            elif cell.name:
                bounds = numeric_key(self.plain.project, key)
                faults += [cell < bounds.low, cell > bounds.high]
        return sum_of(faults).equals(0)

    def _label(self, key: str) -> str:
        """An item of a list goes by its name."""
        *path, last = key.split(".")
        name = self.written.get(".".join([*path, "name"])) if path else None
        return joined([name, label(".".join([*path[:-1], last]))], ": ") if name else label(key)

    def sort(self) -> None:
        """Put the cells in the order of the project file, under a heading for each of its tables."""
        order, lines = list(self.written), self.sheet.lines
        lines.clear()
        for section, heading in SECTIONS.items():
            keys = [key for key in self.cells if key.rpartition(".")[0].partition(".")[0] == section]
            if keys:
                self.sheet.heading(heading)
            for key in sorted(keys, key=lambda key: order.index(key) if key in order else len(order)):
                self.cells[key].number = FIRST_LINE + len(lines)
                lines.append(self.cells[key])
