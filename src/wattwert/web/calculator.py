"""The calculator's pages, and the routes that only their scripts call. Programs use the JSON API."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Response
from fastapi.responses import HTMLResponse, PlainTextResponse

import wattwert
from wattwert.data import BUNDLED
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.language import Language, Message, _, translate
from wattwert.project import Project
from wattwert.project.advice.unusual_values import looks_like_a_firm, unusual_values
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import as_mapping, as_toml
from wattwert.reports import document
from wattwert.reports.model import Document
from wattwert.reports.page import html
from wattwert.reports.views.appraisal import opening
from wattwert.web import limits, links, place_routes, questions, uploads
from wattwert.web.forms import Form, form_for
from wattwert.web.hosting import Hosted
from wattwert.web.page_bodies import UNEXPECTED, Sent, texts
from wattwert.web.rendering import Lang, page

router = APIRouter(include_in_schema=False)
router.include_router(place_routes.router)
View = Literal["opening", "report", "risk"]
CLEAR_CHANGE = 0.01  # of the NPV; a report shows it


@router.get("/", response_class=HTMLResponse)
def start(lang: Lang, hosting: Hosted, kind: str = "") -> str:
    if kind == "place":
        return place_routes.place_page(lang, hosting)
    if kind not in questions.QUESTION_OF:
        return page("start.html", lang, hosting=hosting, kind="", questions=questions)
    question = questions.QUESTION_OF[kind]
    return page("project.html", lang, hosting=hosting, kind=kind, question=question, limits=limits)


@cache
def _usual_project(kind: str, lang: str) -> Project:
    return questions.QUESTION_OF[kind].forms[kind].project(lang)


def _form_and_project(kind: str, sent: dict[str, Any], lang: str) -> tuple[Form, Project]:
    """An opened project keeps the question's form if it fits."""
    if kind not in questions.QUESTION_OF:
        raise InputError(UNEXPECTED)
    form, opened = questions.QUESTION_OF[kind].forms[kind], sent["project"]
    project = _usual_project(kind, lang) if opened is None else limits.project_without_files(opened)
    return form if form.asked and (opened is None or form.fits(project, lang)) else form_for(project), project


@router.post("/page/form", response_class=HTMLResponse)
def fields(sent: Sent, lang: Lang, kind: str = "") -> str:
    form, project = _form_and_project(kind, sent, lang)
    return page("form.html", lang, form=form, shown=form.shown(project, lang))


@router.post("/page/link")
def link(sent: Sent, lang: Lang, kind: str = "") -> str:
    """The fragment that restores what was sent, even if the answer to it is a refusal."""
    if kind == "place":
        return place_routes.link(sent, lang)
    form, project = _form_and_project(kind, sent, lang)
    opened = None if sent["project"] is None else as_mapping(project)
    return links.of_form(form, project, sent["typed"], lang, opened, bool(sent.get("with_file"))).fragment


@router.post("/page/restore")
def restore(sent: Annotated[dict[str, str], Depends(texts)], lang: Lang, kind: str = "") -> dict[str, Any]:
    """What a page needs to show the inputs of a link."""
    found = links.Link.read(sent.get("link", ""))
    if kind == "place":
        typed, note = found.typed(questions.PLACE_FIELDS, lang), ""
    else:
        typed, note = links.for_form(found, *_form_and_project(kind, {"project": found.project}, lang), lang)
    return {
        "project": found.project,
        "typed": typed,
        "with_file": found.with_file,
        "note": translate(note, lang),
    }


@contextmanager
def _as_typed(kind: str, sent: dict[str, Any], lang: str) -> Iterator[tuple[Form, Project, Project]]:
    """The form, and its project before and after the typing. An error is worded for its field."""
    form, start = _form_and_project(kind, sent, lang)
    file, project = sent.get("file"), start
    if file and not form.takes_file:
        raise InputError(UNEXPECTED)
    try:
        with uploads.with_load_file(start, *file) if file else nullcontext(start) as start:
            project = form.applied(start, sent["typed"], lang)
            yield form, start, project
    except InputError as error:
        # A slip says more than the error that it leads to.
        slips = [InputError(one.message, one.key) for one in unusual_values(project)]
        raise form.worded(next(iter(slips), error), lang) from None


@router.post("/page/answer")
def answer_route(
    sent: Sent, lang: Lang, kind: str = "", view: View = "report", shown_in: Language | None = None
) -> dict[str, Any]:
    if sent["project"] is None and not (sent["typed"] or sent["with_file"]):
        return _usual_answer(lang, kind, view, shown_in)
    return answer(sent, lang, kind, view, shown_in)


@cache
def _usual_answer(lang: str, kind: str, view: View, shown_in: Language | None) -> dict[str, Any]:
    """Every visit begins with it, and it holds nobody's inputs."""
    return answer({"project": None, "typed": {}}, lang, kind, view, shown_in)


def answer(
    sent: dict[str, Any], lang: str, kind: str = "", view: View = "report", shown_in: Language | None = None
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
        "link": link(sent, lang, kind),
    }


@router.post("/page/download")
def download(sent: Sent, lang: Lang, what: Literal["report", "workbook", "save"], kind: str = "") -> Response:
    with _as_typed(kind, sent, lang) as (_form, _start, project):
        if what == "save":
            return PlainTextResponse(as_toml(as_mapping(uploads.by_name(project))))
        return place_routes.as_file(uploads.appraised(project), lang, is_workbook=what == "workbook")


def _report(
    project: Project, view: View, lang: str, form: Form | None = None
) -> tuple[Document | None, Iterable[Notice]]:
    if view == "opening":
        if _is_slow(project):
            return None, ()
        return replace(_opening(BaseCase.of(project, BUNDLED)), chapters=()).translated(lang), ()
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


def _opening(base: BaseCase, is_brief: bool = True) -> Document:
    return opening(appraisal_of(base, is_brief=is_brief, probes=False))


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
        if as_mapping(ours) != as_mapping(other) and _open_alike(ours, other):
            return last
    return None


def _open_alike(*projects: Project) -> bool:
    """Most changes show in the NPV, which costs a fraction of an opening."""
    bases = [BaseCase.of(one, BUNDLED) for one in projects]
    ours, other = (base.value("npv_eur") if "npv_eur" in base.figures else 0 for base in bases)
    if abs(ours - other) > CLEAR_CHANGE * abs(ours):
        return False
    return all(_opening(bases[0], is_brief) == _opening(bases[1], is_brief) for is_brief in (True, False))
