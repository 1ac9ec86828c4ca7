"""A result in a Python session: one line as its repr, and a small part of its report in a notebook."""

import locale
import os
import textwrap

from wattwert.language import ENGLISH, LANGUAGES
from wattwert.reports.model import Reportable, TextTable
from wattwert.reports.views import document

LONGEST_LINE, MOST_ROWS = 200, 12


def language() -> str:
    """The one that WATTWERT_LANG names, or else the computer's. Windows calls German `German_Germany`."""
    named = (os.environ.get(name) for name in ("WATTWERT_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = (next(filter(None, named), None) or locale.setlocale(locale.LC_CTYPE)).lower()
    code = "de" if name.startswith("german") else name[:2]
    return code if code in LANGUAGES else ENGLISH


def line(result: Reportable) -> str:
    report = document(result)
    opening = [report.verdict.headline, *report.verdict.warnings] if report.verdict else []
    text = " ".join([*opening, report.answer])
    return f"<{type(result).__name__} {textwrap.shorten(f'{report.title}: {text}', LONGEST_LINE, placeholder=' …')}>"


def cell(result: Reportable) -> str:
    from wattwert.reports.page import environment

    report = document(result, language())
    tables = [
        block
        for chapter in report.chapters
        for block in chapter.blocks
        if isinstance(block, TextTable) and block.rows
    ]
    return (
        environment()
        .get_template("notebook.html")
        .render(document=report, table=next(iter(tables), None), most_rows=MOST_ROWS)
    )
