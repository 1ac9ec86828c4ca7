"""The calculator's pages, and the routes that only their scripts call. Programs use the JSON API."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse

import wattwert
from wattwert.data import BUNDLED
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.fleet import regions
from wattwert.language import Language, Message, _, translate
from wattwert.places import finding
from wattwert.project import Project
from wattwert.project.advice.unusual_values import looks_like_a_firm, unusual_values
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import as_mapping, as_toml
from wattwert.reports import document
from wattwert.reports.charts.germany import CREDIT, outlines
from wattwert.reports.model import Document, Reportable
from wattwert.reports.page import html
from wattwert.reports.views.appraisal import opening
from wattwert.web import api, limits, questions, uploads
from wattwert.web.forms import Form, form_for
from wattwert.web.rendering import Lang, page

router = APIRouter(include_in_schema=False)
View = Literal["opening", "report", "risk"]


@router.get("/", response_class=HTMLResponse)
def start(lang: Lang, kind: str = "") -> str:
    if kind == "place":
        names = dict(regions.places("district").select("key", "name").iter_rows())
        return page(
            "place.html",
            lang,
            kind=kind,
            question=questions.PLACE,
            outlines=outlines(),
            names=names,
            credit=CREDIT,
            limits=limits,
        )
    if kind not in questions.QUESTION_OF:
        return page("start.html", lang, kind="", questions=questions)
    return page("project.html", lang, kind=kind, question=questions.QUESTION_OF[kind], limits=limits)


async def _sent(request: Request, file_name: str | None = None, file_bytes: int = 0) -> dict[str, Any]:
    """The `project`, unless it is the kind's own, and the texts that were `typed` since, by key, the latest last.

    The bytes of a load `file` come before that JSON.
    """
    if not 0 <= file_bytes <= limits.LOAD_BYTES:
        raise HTTPException(413, limits.LOAD_TOO_LARGE)
    content = await limits.body(request, file_bytes + limits.PROJECT_BYTES)
    sent = limits.as_json(content[file_bytes:])
    typed = sent.get("typed", {}) if isinstance(sent, dict) else None
    if not (isinstance(typed, dict) and all(isinstance(text, str) for text in typed.values())):
        raise InputError(_("The page sent something unexpected. Load it again."))
    file = None if file_name is None else (content[:file_bytes], file_name)
    return {"project": sent.get("project"), "typed": typed, "file": file}


Sent = Annotated[dict[str, Any], Depends(_sent)]


def _form_and_project(kind: str, sent: dict[str, Any], lang: str) -> tuple[Form, Project]:
    """An opened project keeps the question's form if it fits."""
    if kind not in questions.QUESTION_OF:
        raise InputError(_("The page sent something unexpected. Load it again."))
    form, opened = questions.QUESTION_OF[kind].forms[kind], sent["project"]
    project = form.project(lang) if opened is None else limits.project_without_files(opened)
    return form if form.asked and (opened is None or form.fits(project, lang)) else form_for(project), project


@router.post("/page/form", response_class=HTMLResponse)
def fields(sent: Sent, lang: Lang, kind: str = "") -> str:
    form, project = _form_and_project(kind, sent, lang)
    return page("form.html", lang, form=form, shown=form.shown(project, lang))


@contextmanager
def _as_typed(kind: str, sent: dict[str, Any], lang: str) -> Iterator[tuple[Form, Project, Project]]:
    """The form, and its project before and after the typing. An error is worded for its field."""
    form, start = _form_and_project(kind, sent, lang)
    file, project = sent.get("file"), start
    if file and not form.takes_file:
        raise InputError(_("The page sent something unexpected. Load it again."))
    try:
        with uploads.with_load_file(start, *file) if file else nullcontext(start) as start:
            project = form.applied(start, sent["typed"], lang)
            yield form, start, project
    except InputError as error:
        # A slip says more than the error that it leads to.
        slips = [InputError(one.message, one.key) for one in unusual_values(project)]
        raise form.worded(next(iter(slips), error), lang) from None


@router.post("/page/answer")
def answer(
    sent: Sent, lang: Lang, kind: str = "", view: View = "report", shown_in: Language | None = None
) -> dict[str, Any]:
    with _as_typed(kind, sent, lang) as (form, start, project):
        report, warnings = _report(project, view, lang, form)
        idle = _idle_keys(warnings) | form.idle(project, sent["typed"])
        if view == "report" and (key := _typed_in_vain(form, start, sent["typed"], lang)):
            idle.setdefault(key, _("With your other figures, this value does not change the answer."))
    return {
        "html": report and html(report, "body.html"),
        "project": as_mapping(uploads.by_name(project)),
        "shown": form.shown(project, shown_in or lang),
        "doubts": {one.key: translate(one.message, lang) for one in unusual_values(project)},
        "idle": {key: translate(text, lang) for key, text in idle.items()},
        "is_firm": kind != "firm" and looks_like_a_firm(project),
    }


@router.post("/page/download")
def download(sent: Sent, lang: Lang, what: Literal["report", "workbook", "save"], kind: str = "") -> Response:
    with _as_typed(kind, sent, lang) as (_form, _start, project):
        if what == "save":
            return PlainTextResponse(as_toml(as_mapping(uploads.by_name(project))))
        result = uploads.appraised(project)
        return (
            api.as_workbook(result, lang)
            if what == "workbook"
            else HTMLResponse(html(document(result, lang)))
        )


def _report(
    project: Project, view: View, lang: str, form: Form | None = None
) -> tuple[Document | None, Iterable[Notice]]:
    if view == "opening":
        return None if _is_slow(project) else replace(_opening(project), chapters=()).translated(lang), ()
    if view == "risk":
        return document(wattwert.risk(project, cases=min(project.risk.cases, limits.RISK_CASES)), lang), ()
    result = uploads.appraised(project)
    worded = (
        replace(one, message=form.by_labels(one.message, lang)) if form else one for one in result.warnings
    )
    return document(replace(result, warnings=tuple(worded)), lang), result.warnings


def _is_slow(project: Project) -> bool:
    """Reading a file, or optimising a year, is left until typing pauses."""
    return project.follows_prices or bool(project.hourly and project.hourly.load_file)


def _opening(project: Project, is_brief: bool = True) -> Document:
    return opening(appraisal_of(BaseCase.of(project, BUNDLED), is_brief=is_brief, probes=False))


def _idle_keys(warnings: Iterable[Notice]) -> dict[str, str]:
    """The keys that no value would give an effect, each with the reason."""
    found = [one.message for one in warnings if one.code == "no_effect"]
    return {
        one.values["key"]: _("No effect here: {reason}.", reason=one.values["reason"])
        for one in found
        if isinstance(one, Message)
    }


def _typed_in_vain(form: Form, start: Project, typed: Mapping[str, str], lang: str) -> str | None:
    """The field that was typed last, if the answer is the same without it, as for a limit that does not bind."""
    if not typed:
        return None
    *earlier, last = typed
    with suppress(InputError):  # the other fields may need this one
        ours, other = (
            form.applied(start, {key: typed[key] for key in keys}, lang) for keys in (typed, earlier)
        )
        if as_mapping(ours) != as_mapping(other) and all(
            _opening(ours, is_brief) == _opening(other, is_brief) for is_brief in (True, False)
        ):
            return last
    return None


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
    """The report of a place, or without one of all the plants that were sent."""
    register = uploads.register(content, names, sizes) if sizes else None
    result: Reportable
    if key or register is None:
        percent = questions.MULTIPLIER.typed(multiplier, lang) if multiplier.strip() else None
        found = wattwert.place(key, register or (), multiplier_percent=percent)
        # The key comes from a click, so it cannot have been meant as a postcode.
        warnings = tuple(one for one in found.place_warnings if one.code != "key_is_postcode")
        result = replace(found, place_warnings=warnings)
    else:
        result = uploads.fleet(register)
    return api.as_workbook(result, lang) if is_workbook else HTMLResponse(html(document(result, lang)))
