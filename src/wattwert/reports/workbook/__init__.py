"""Excel workbooks: a model with formulas for a project, tables of values for all else."""

from pathlib import Path

import xlsxwriter

from wattwert.project import Appraisal
from wattwert.reports.model import Reportable
from wattwert.reports.views import running
from wattwert.reports.workbook import value_sheets
from wattwert.reports.workbook.model import write_model

A4 = 9


def write_workbook(result: Reportable, path: Path, lang: str = "en") -> None:
    """Write a result as a workbook. Text is never taken for a formula, a number or a link.

    Args:
        result: What a function of `wattwert` returned.
        path: The file to write.
        lang: The language of its headings and notes.
    """
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        if isinstance(result, Appraisal) and result.rivals:
            advised = result.rivals[0]
            write_model(book, advised.successor or advised.case, lang, choice=running.in_workbook(result))
        elif isinstance(result, Appraisal):
            write_model(book, result.base, lang)
        else:
            value_sheets.write_tables(book, result, lang)
        value_sheets.write_notes(book, result, lang)
        for sheet in book.worksheets():
            sheet.set_paper(A4)
            sheet.fit_to_pages(1, 0)
            if (sheet.dim_colmax or 0) > 4:
                sheet.set_landscape()
