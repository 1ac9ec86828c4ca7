"""One view for each kind of result."""

import importlib
from functools import singledispatch

from wattwert.errors import InputError
from wattwert.language import LANGUAGES, _
from wattwert.reports.model import Document, Reportable

# Each module registers its views. They load in turn, so that a project's report does not wait for Polars.
MODULES = ("appraisal", "studies", "comparison", "fleet", "scenarios", "inputs")


@singledispatch
def view(result: Reportable) -> Document:
    """The report of a result, before it is translated."""
    raise TypeError(f"{type(result).__name__} is not a result that has a report.")


def document(result: Reportable, lang: str = "en") -> Document:
    """The report of a result.

    Args:
        result: What a function of `wattwert` returned.
        lang: `en` or `de`.
    """
    check_language(lang)
    for module in MODULES:
        if type(result) not in view.registry:
            importlib.import_module(f"{__name__}.{module}")
    return view(result).translated(lang)


def check_language(lang: str) -> None:
    if lang not in LANGUAGES:
        raise InputError(_("lang = {lang!r} is not known. Choose en or de.", lang=lang), "lang")
