"""The application: its routes, and the guards around every request."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.middleware.trustedhost import TrustedHostMiddleware

import wattwert
from wattwert.errors import InputError
from wattwert.language import _, translate
from wattwert.project import Project
from wattwert.web import api, calculator, limits
from wattwert.web.rendering import Lang, language, page

POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"

# FastAPI's own documentation pages load their scripts from the internet, so /docs is ours.
app = FastAPI(
    title="wattwert",
    version=wattwert.__version__,
    description=str(limits.STATEMENT),
    docs_url=None,
    redoc_url=None,
)
app.add_middleware(TrustedHostMiddleware, allowed_hosts=["127.0.0.1", "localhost"])
app.include_router(api.router)
app.include_router(calculator.router)
app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))


def _refusal(request: Request, status: int, message: str, key: str | None = None) -> JSONResponse:
    return JSONResponse({"key": key, "message": translate(message, language(request))}, status)


@app.middleware("http")
async def same_origin_only(request: Request, call_next: Callable[[Request], Awaitable[Response]]) -> Response:
    """Another site in the same browser may not put this server to work."""
    own = f"http://{request.headers.get('host')}"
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
    return _refusal(request, error.status_code, error.detail)


@app.get("/docs", response_class=HTMLResponse, include_in_schema=False)
def docs(lang: Lang) -> str:
    return page("api.html", lang, spec=app.openapi(), limits=limits)


def _openapi(generate: Callable[[], dict[str, Any]] = app.openapi) -> dict[str, Any]:
    """The routes read their own bodies, to limit them, so the project's schema is added here."""
    spec, project = generate(), Project.model_json_schema(ref_template="#/components/schemas/{model}")
    spec.setdefault("components", {}).setdefault("schemas", {}).update(project.pop("$defs"), Project=project)
    return spec


app.openapi = _openapi  # type: ignore[method-assign]
