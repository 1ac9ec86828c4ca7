"""The application: its routes, and the guards around every request."""

from collections.abc import Awaitable, Callable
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
from wattwert.language import Message, _, translate
from wattwert.project import Project
from wattwert.web import api, calculator, limits
from wattwert.web.rendering import Lang, language, page

POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"
HOSTS = ("127.0.0.1", "localhost")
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


# FastAPI's own documentation pages load their scripts from the internet, so /docs is ours.
app = FastAPI(
    title="wattwert",
    version=wattwert.__version__,
    description=str(limits.STATEMENT),
    docs_url=None,
    redoc_url=None,
)
app.include_router(api.router)
app.include_router(calculator.router)
app.mount("/static", TypedFiles(directory=Path(__file__).with_name("static")))


def _refusal(request: Request, status: int, message: str, key: str | None = None) -> JSONResponse:
    return JSONResponse(
        api.Refusal(key=key, message=translate(message, language(request))).model_dump(), status
    )


@app.middleware("http")
async def same_origin_only(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
    """Another site in the same browser may not put this server to work."""
    host = request.headers.get("host", "")
    if host.partition(":")[0] not in HOSTS:
        return _refusal(request, 400, _("This server answers only as 127.0.0.1 or localhost."))
    own = f"http://{host}"
    if request.headers.get("origin", own) != own:
        return _refusal(request, 403, _("Requests from other sites are refused."))
    response = await call_next(request)
    response.headers.update({"Content-Security-Policy": POLICY, "X-Content-Type-Options": "nosniff"})
    return response


@app.exception_handler(InputError)
def bad_input(request: Request, error: InputError) -> JSONResponse:
    return _refusal(request, 422, error.message, error.key)


@app.exception_handler(HTTPException)
def refused(request: Request, error: HTTPException) -> JSONResponse:
    """The router's own refusals, of an unknown path or method, have no text of ours."""
    unknown = _(
        "There is no {method} {path}. The routes are listed at /docs.",
        method=request.method,
        path=request.url.path,
    )
    response = _refusal(
        request, error.status_code, error.detail if isinstance(error.detail, Message) else unknown
    )
    response.headers.update(error.headers or {})
    return response


@app.exception_handler(RequestValidationError)
def bad_parameter(request: Request, error: RequestValidationError) -> JSONResponse:
    problem = error.errors()[0]
    name, choices = str(problem["loc"][:2][-1]), problem.get("ctx", {}).get("expected")
    if choices:
        fix = _("Choose from: {choices}.", choices=choices.replace("'", "").replace(" or ", ", "))
    else:
        fixes = {"int": _("Write a whole number."), "bool": _("Write true or false.")}
        fix = fixes.get(problem["type"].partition("_")[0], _("The parameters are listed at /docs."))
    message = _(
        "The parameter {name} = {value!r} cannot be read. {fix}",
        name=name,
        value=str(problem["input"])[:50],
        fix=fix,
    )
    return _refusal(request, 422, message, name)


@app.get("/docs", response_class=HTMLResponse, include_in_schema=False)
def docs(lang: Lang) -> str:
    return page("api.html", lang, spec=app.openapi(), limits=limits)


def _openapi(generate: Callable[[], dict[str, Any]] = app.openapi) -> dict[str, Any]:
    """The routes read their own bodies, to limit them, so the project's schema is added here."""
    spec, project = generate(), Project.model_json_schema(ref_template="#/components/schemas/{model}")
    spec.setdefault("components", {}).setdefault("schemas", {}).update(project.pop("$defs"), Project=project)
    return spec


app.openapi = _openapi  # type: ignore[method-assign]
