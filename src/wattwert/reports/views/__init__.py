"""One view for each kind of result."""

import importlib
import sys
from functools import singledispatch

from wattwert.errors import InputError
from wattwert.language import LANGUAGES, _
from wattwert.reports.model import Document, Reportable

# The module of views for the results of each package. A result comes from a package that is loaded, so the
# others are left alone: a project's report does not wait for Polars, nor a fleet's for the project schema.
VIEWS = (
    ("wattwert.project", "appraisal"),
    ("wattwert.project", "studies"),
    ("wattwert.project", "comparison"),
    ("wattwert.fleet", "fleet"),
    ("wattwert.places", "place"),
    ("wattwert.eeg_flows", "flows"),
    ("wattwert.fleet.scenarios", "scenarios"),
    ("wattwert", "data_and_tariff"),
)


@singledispatch
def view(result: Reportable) -> Document:
    """The report of a result, before it is translated."""
    raise TypeError(f"{type(result).__name__} is not a result that has a report.")


@singledispatch
def short_view(result: Reportable) -> Document:
    """As much of the report as fits a screen or two. Most reports do as they are."""
    return view(result)


def document(result: Reportable, lang: str = "en", *, full: bool = True) -> Document:
    """The report of a result.

    Args:
        result: What a function of `wattwert` returned.
        lang: `en` or `de`.
        full: False gives only the opening and the first tables of a fleet or a place.
    """
    check_language(lang)
    for package, module in VIEWS:
        if package in sys.modules and type(result) not in view.registry:
            importlib.import_module(f"{__name__}.{module}")
    return (view if full else short_view)(result).translated(lang)


def check_language(lang: str) -> None:
    if lang not in LANGUAGES:
        raise InputError(_("lang = {lang!r} is not known. Choose en or de.", lang=lang), "lang")
