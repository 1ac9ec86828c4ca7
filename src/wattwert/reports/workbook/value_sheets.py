"""Sheets that hold only values."""

from typing import Any

import polars as pl

import wattwert
from wattwert import units
from wattwert.flags import flag_text
from wattwert.language import _, joined, translate
from wattwert.reports.data_tables import data_tables
from wattwert.reports.labels import code_label, label, quantity
from wattwert.reports.model import Chart, Reportable, TextTable
from wattwert.reports.views import document

HEAD = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#17628F", "font_color": "#FFFFFF"}
# Cells hold the numbers of the JSON, so what a report shows in hundredths has another unit and format here.
UNSCALED = {units.RATE.symbol: ("", "0.00%"), units.CT_PER_KWH.symbol: ("€/kWh", "0.0000")}


def cell_text(text: str, lang: str) -> str:
    """The text in a language, without the soft hyphens that Excel would print."""
    return translate(text, lang).replace("\xad", "")


def number_format(key: str) -> tuple[str, str]:
    """The unit and Excel format of a key's cells."""
    unit = quantity(key).unit
    if unit.size != 1:
        return UNSCALED[unit.symbol]
    whole = "#,##0" if unit.grouped else "0"
    return unit.symbol, f"{whole}.{'0' * max(unit.decimals, 2)}" if unit.decimals or unit.exact else whole


def write_tables(book: Any, result: Reportable, lang: str) -> None:
    for name, table in data_tables(result).items():
        sheet = book.add_worksheet(cell_text(label(name), lang))
        sheet.freeze_panes(1, 0)
        sheet.set_row(0, 48)
        for at, column in enumerate(table):
            unit, pattern = number_format(column.name) if column.dtype.is_numeric() else ("", "@")
            pattern = "yyyy-mm-dd" if column.dtype == pl.Date else pattern
            sheet.set_column(at, at, 18, book.add_format({"num_format": pattern}))
            sheet.write_string(
                0, at, cell_text(joined([label(column.name), unit], "\n"), lang), book.add_format(HEAD)
            )
            for row, value in enumerate(column, 1):
                if column.name == "flags":
                    words = joined(map(flag_text, filter(None, value.split(";"))), "; ")
                    sheet.write_string(row, at, cell_text(words, lang))
                elif isinstance(value, str):
                    sheet.write_string(row, at, cell_text(code_label(column.name, value), lang))
                else:
                    sheet.write(row, at, value)


def write_notes(book: Any, result: Reportable, lang: str) -> None:
    """The report's answer, flags, assumptions and sources."""
    report, sheet = document(result, lang), book.add_worksheet(cell_text(_("Notes"), lang))
    verdict = report.verdict
    opening = joined([verdict.headline, report.answer, verdict.sureness]) if verdict else report.answer
    rows: list[tuple[list[str], bool]] = [([report.title], True), ([opening], False)]
    rows += [([warning], True) for warning in (verdict.warnings if verdict else ())]
    rows.append(([_("This sheet holds the report as it was when the workbook was written.")], False))
    for chapter in (one for one in report.chapters if one.in_notes):
        rows.append(([chapter.title], True))
        for block in chapter.blocks:
            if isinstance(block, TextTable):
                rows += [(list(row), False) for row in block.rows]
            elif not isinstance(block, Chart):
                rows.append(([block if isinstance(block, str) else block.text], False))
    rows.append(([f"wattwert {wattwert.__version__}"], False))
    styles = {
        bold: book.add_format({"bold": bold, "text_wrap": True, "valign": "top"}) for bold in (False, True)
    }
    sheet.set_column(0, 0, 90)
    sheet.set_column(1, 6, 28)
    for at, (cells, bold) in enumerate(rows):
        for column, text in enumerate(cells):
            sheet.write_string(at, column, cell_text(text, lang), styles[bold])
