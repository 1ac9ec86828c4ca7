"""A document as one HTML file that needs nothing else."""

from functools import cache
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

import wattwert
from wattwert.reports.model import Chart, Document, TextTable


@cache
def environment() -> Environment:
    pages = Environment(
        loader=PackageLoader("wattwert.reports"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.globals.update(version=wattwert.__version__, Chart=Chart, TextTable=TextTable)
    pages.filters["runs"] = lambda blocks: [(kind, list(run)) for kind, run in groupby(blocks, type)]
    return pages


def html(document: Document, template: str = "report.html") -> str:
    """The markup of a document.

    Args:
        document: The report, in its language.
        template: `report.html` for a whole page, or `body.html` for the inner part that the calculator shows.
    """
    return environment().get_template(template).render(document=document)
