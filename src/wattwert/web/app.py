"""The application: its routes, and how they refuse."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import Scope

import wattwert
from wattwert.errors import InputError
from wattwert.language import Message, _
from wattwert.project import Project
from wattwert.web import api, calculator, limits
from wattwert.web.guard import Guard, refusal
from wattwert.web.hosting import Hosted, Hosting
from wattwert.web.rendering import Lang, page

MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".ico": "image/vnd.microsoft.icon",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


class TypedFiles(StaticFiles):
    """Python asks the Windows registry for a file's type. That may call a script text/plain, which browsers refuse."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["content-type"] = MEDIA_TYPES.get(
            Path(path).suffix.lower(), "application/octet-stream"
        )
        return response


def _docs_path(request: Request) -> str:
    return f"{request.app.state.hosting.base}docs"


async def bad_input(request: Request, error: InputError) -> JSONResponse:
    return refusal(request, 422, error.message, error.key)


async def refused(request: Request, error: HTTPException) -> JSONResponse:
    """The router's own refusals, of an unknown path or method, have no text of ours."""
    unknown = _(
        "There is no {method} {path}. The routes are listed at {docs}.",
        docs=_docs_path(request),
        method=request.method,
        path=request.scope["path"],
    )
    response = refusal(
        request, error.status_code, error.detail if isinstance(error.detail, Message) else unknown
    )
    response.headers.update(error.headers or {})
    return response


async def bad_parameter(request: Request, error: RequestValidationError) -> JSONResponse:
    problem = error.errors()[0]
    name, choices = str(problem["loc"][:2][-1]), problem.get("ctx", {}).get("expected")
    if choices:
        fix = _("Choose from: {choices}.", choices=choices.replace("'", "").replace(" or ", ", "))
    else:
        fixes = {"int": _("Write a whole number."), "bool": _("Write true or false.")}
        fix = fixes.get(
            problem["type"].partition("_")[0],
            _("The parameters are listed at {docs}.", docs=_docs_path(request)),
        )
    message = _(
        "The parameter {name} = {value!r} cannot be read. {fix}",
        name=name,
        value=str(problem["input"])[:50],
        fix=fix,
    )
    return refusal(request, 422, message, name)


def docs(request: Request, lang: Lang, hosting: Hosted) -> str:
    return page("api.html", lang, spec=request.app.openapi(), limits=limits, hosting=hosting)


def _with_project(generate: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    """The routes read their own bodies, to limit them, so the project's schema is added here."""
    spec, project = generate(), Project.model_json_schema(ref_template="#/components/schemas/{model}")
    spec.setdefault("components", {}).setdefault("schemas", {}).update(project.pop("$defs"), Project=project)
    return spec


def routes(hosting: Hosting) -> FastAPI:
    """The application without its guard. FastAPI's documentation pages load scripts from the internet, so /docs is ours."""
    made = FastAPI(
        title="wattwert",
        version=wattwert.__version__,
        description=str(limits.STATEMENT),
        servers=[{"url": hosting.public_url.rstrip("/")}] if hosting.public_url else None,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=not hosting.is_public,  # the router would name the address behind the proxy
        exception_handlers={
            InputError: bad_input,
            HTTPException: refused,
            RequestValidationError: bad_parameter,
        },
    )
    made.state.hosting = hosting
    made.include_router(api.router)
    made.include_router(calculator.router)
    made.get("/docs", response_class=HTMLResponse, include_in_schema=False)(docs)
    made.mount("/static", TypedFiles(directory=Path(__file__).with_name("static")))
    made.openapi = cache(partial(_with_project, made.openapi))  # type: ignore[method-assign]
    return made


app = routes(Hosting())
app.add_middleware(Guard, hosting=Hosting())
