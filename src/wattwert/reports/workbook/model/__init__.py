"""A project as a spreadsheet model. It states the engine's formulas a second time, and tests hold the two together."""

from wattwert.reports.workbook.model.book import write_model

__all__ = ["write_model"]
