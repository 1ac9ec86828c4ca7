"""A document as one HTML file that needs nothing else."""

import re
from functools import cache
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

import wattwert
from wattwert.language import translate
from wattwert.reports.model import HANGS_ON, Chart, Document, Paragraph, TextTable


@cache
def environment() -> Environment:
    pages = Environment(
        loader=PackageLoader("wattwert.reports"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.globals.update(version=wattwert.__version__, Chart=Chart, TextTable=TextTable, Paragraph=Paragraph)
    pages.filters["runs"] = lambda blocks: [(kind, list(run)) for kind, run in groupby(blocks, type)]
    return pages


def html(document: Document, template: str = "report.html") -> str:
    """The markup of a document.

    Args:
        document: The report, in its language.
        template: `report.html` for a whole page, or `body.html` for the inner part that the calculator shows.
    """
    page = (
        environment()
        .get_template(template)
        .render(document=document, hangs_on=translate(HANGS_ON, document.lang))
    )
    before, start, after = page.partition("<defs>")
    return before + start + re.sub("<defs>.*?</defs>", "", after)  # all maps use the outlines of the first
