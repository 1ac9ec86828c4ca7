"""The JSON API, which programs may rely on."""

import tempfile
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import HTMLResponse, PlainTextResponse
from pydantic import BaseModel

import wattwert
from wattwert.files.text import decode
from wattwert.language import Language
from wattwert.project import Project
from wattwert.project.project_file import as_mapping, as_toml, parse
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.model import Reportable
from wattwert.reports.page import html
from wattwert.web import limits, uploads


class Refusal(BaseModel):
    """Every error has this shape. `key` names the project's key or the parameter at fault, if there is one."""

    key: str | None
    message: str


REFUSED: dict[str, Any] = {
    "description": "Refused",
    "content": {"application/json": {"schema": Refusal.model_json_schema()}},
}
router = APIRouter(prefix="/api", responses={"4XX": REFUSED})
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _takes(media_type: str, schema: dict[str, str]) -> dict[str, Any]:
    return {"requestBody": {"required": True, "content": {media_type: {"schema": schema}}}}


TAKES_PROJECT = _takes("application/json", {"$ref": "#/components/schemas/Project"})
TAKES_FILE = _takes("application/octet-stream", {"type": "string", "format": "binary"})


async def _project(request: Request) -> Project:
    return limits.project_without_files(await limits.json_body(request))


async def _project_file(request: Request) -> bytes:
    return await limits.body(request, limits.PROJECT_BYTES)


async def _register(request: Request) -> bytes:
    return await limits.body(request, limits.UPLOAD_BYTES)


Sent = Annotated[Project, Depends(_project)]
Upload = Annotated[bytes, Depends(_register)]


def as_workbook(result: Reportable, lang: str) -> Response:
    with tempfile.TemporaryDirectory() as folder:
        (path,) = wattwert.save(result, Path(folder, "result.xlsx"), lang=lang)
        return Response(path.read_bytes(), media_type=XLSX)


@router.get("/templates/{name}")
def template(name: str) -> dict[str, Any]:
    """The keys of a template of wattwert new, such as home or wind-bid."""
    return as_mapping(limits.project_without_files(parse(template_text(name))))


@router.post("/appraise", openapi_extra=TAKES_PROJECT)
def appraise(project: Sent) -> dict[str, Any]:
    """The same JSON as wattwert appraise --json."""
    return wattwert.appraise(project).to_dict()


@router.post("/report", openapi_extra=TAKES_PROJECT, response_class=HTMLResponse)
def report(project: Sent, lang: Language = "en", fragment: bool = False) -> str:
    """The HTML report; as a fragment, only its body."""
    return html(document(wattwert.appraise(project), lang), "body.html" if fragment else "report.html")


@router.post("/workbook", openapi_extra=TAKES_PROJECT)
def workbook(project: Sent, lang: Language = "en") -> Response:
    """The Excel workbook with live formulas."""
    return as_workbook(wattwert.appraise(project), lang)


@router.post("/save", openapi_extra=TAKES_PROJECT, response_class=PlainTextResponse)
def save(project: Sent) -> str:
    """The project as a TOML file."""
    return as_toml(as_mapping(project))


@router.post("/open", openapi_extra=TAKES_FILE)
def open_file(content: Annotated[bytes, Depends(_project_file)]) -> dict[str, Any]:
    """A TOML project file as JSON."""
    return as_mapping(limits.project_without_files(parse(decode(content))))


@router.post("/fleet", openapi_extra=TAKES_FILE, response_class=HTMLResponse)
def fleet(
    content: Upload,
    name: str = "register",
    year: int | None = None,
    lang: Language = "en",
) -> str:
    """The fleet report of an uploaded register. The name only labels it."""
    register = uploads.register(content, [name], [len(content)])
    return html(document(uploads.fleet(register, year), lang))
