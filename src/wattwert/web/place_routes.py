"""The question about a place: its page, the search, and the report."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import HTMLResponse, JSONResponse

import wattwert
from wattwert.fleet import regions
from wattwert.language import translate
from wattwert.places import finding
from wattwert.reports import document
from wattwert.reports.charts.germany import CREDIT, outlines
from wattwert.reports.model import Reportable
from wattwert.reports.page import html
from wattwert.web import api, limits, links, uploads
from wattwert.web.hosting import Hosting
from wattwert.web.page_bodies import SentWithRegisters, texts
from wattwert.web.questions import MULTIPLIER, PLACE, PLACE_FIELDS
from wattwert.web.rendering import Lang, page

router = APIRouter()


@cache
def place_page(lang: str, hosting: Hosting) -> str:
    names = dict(regions.places("district").select("key", "name").iter_rows())
    content = {"question": PLACE, "outlines": outlines(), "names": names, "credit": CREDIT, "limits": limits}
    return page("place.html", lang, hosting=hosting, kind="place", **content)


def link(sent: Mapping[str, Any], lang: str) -> str:
    found = {"place": ""} | links.texts_in_link(PLACE_FIELDS, sent["typed"], lang)
    return links.Link(found, with_file=sent["with_file"]).fragment


@router.post("/page/places")
def search(sent: Annotated[dict[str, str], Depends(texts)], lang: Lang) -> list[dict[str, Any]]:
    return places(lang, sent.get("text", ""), sent.get("within", ""))


@router.post("/page/place-report")
def report(
    sent: SentWithRegisters, lang: Lang, what: Literal["report", "workbook"] | None = None
) -> Response:
    """For the page, or with `what` as a file to save."""
    key, multiplier = (sent["typed"].get(one.key, "") for one in PLACE_FIELDS)
    result = _result(key, multiplier, sent["content"], sent["names"], sent["sizes"], lang)
    if what:
        return as_file(result, lang, is_workbook=what == "workbook")
    return JSONResponse({"html": html(document(result, lang), "body.html"), "link": link(sent, lang)})


@router.get("/page/places")
def places(lang: Lang, text: str = "", within: str = "") -> list[dict[str, Any]]:
    """The places that a text may mean, or the municipalities of a district."""
    sure = finding.municipalities_of(within) if within else finding.candidates(text)[: finding.MOST_LISTED]
    return [
        {
            "key": one.key,
            "name": one.name if within else translate(one.described, lang),
            "is_sure": bool(sure),
        }
        for one in sure or finding.suggestions(text)
    ]


@router.post("/page/place")
def place(
    content: api.Upload,
    lang: Lang,
    names: Annotated[list[str], Query(default_factory=list)],
    sizes: Annotated[list[int], Query(default_factory=list)],
    key: str = "",
    multiplier: str = "",
    is_workbook: bool = False,
) -> Response:
    """For programs, which may put their inputs into the query."""
    return as_file(_result(key, multiplier, content, names, sizes, lang), lang, is_workbook=is_workbook)


def as_file(result: Reportable, lang: str, *, is_workbook: bool) -> Response:
    return api.as_workbook(result, lang) if is_workbook else HTMLResponse(html(document(result, lang)))


def _result(
    key: str, multiplier: str, content: bytes, names: Sequence[str], sizes: Sequence[int], lang: str
) -> Reportable:
    """The result of a place, or without one of all the plants that were sent."""
    register = uploads.register(content, names, sizes) if sizes else None
    if not key and register is not None:
        return uploads.fleet(register)
    percent = MULTIPLIER.typed(multiplier, lang) if multiplier.strip() else None
    found = wattwert.place(key, register or (), multiplier_percent=percent)
    # The key comes from a click, so it cannot have been meant as a postcode.
    warnings = tuple(one for one in found.place_warnings if one.code != "key_is_postcode")
    return replace(found, place_warnings=warnings)
