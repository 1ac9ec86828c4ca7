"""The application: its pages, and the guards around every request."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from jinja2 import ChoiceLoader, PackageLoader, pass_context
from jinja2.runtime import Context
from starlette.middleware.trustedhost import TrustedHostMiddleware

import wattwert
from wattwert.errors import InputError
from wattwert.language import ENGLISH, LANGUAGES, Language, Message, _, translate
from wattwert.project import Project
from wattwert.reports.page import environment
from wattwert.web import api, form, limits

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
app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))


@pass_context
def _in_page_language(context: Context, value: object) -> object:
    return translate(value, context["lang"]) if isinstance(value, Message) else value


pages = environment().overlay(
    loader=ChoiceLoader([PackageLoader("wattwert.web"), PackageLoader("wattwert.reports")]),
    finalize=_in_page_language,
)


def _refusal(request: Request, status: int, message: str, key: str | None = None) -> JSONResponse:
    """An error, in the language that the request names as `lang`."""
    asked = request.query_params.get("lang", ENGLISH)
    return JSONResponse(
        {"key": key, "message": translate(message, asked if asked in LANGUAGES else ENGLISH)}, status
    )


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


@app.get("/", response_class=HTMLResponse, include_in_schema=False)
def calculator(lang: Language = "en") -> str:
    return _page("calculator.html", lang, fields=form.fields(), kinds=form.KINDS, limits=limits)


@app.get("/docs", response_class=HTMLResponse, include_in_schema=False)
def docs(lang: Language = "en") -> str:
    return _page("api.html", lang, spec=app.openapi(), limits=limits)


def _page(name: str, lang: str, **content: Any) -> str:
    """In a template, `_` makes a `Message` as it does in Python, and each is translated as it is printed."""
    return pages.get_template(name).render(content, lang=lang, _=lambda text, **values: Message(text, values))


def _openapi(generate: Callable[[], dict[str, Any]] = app.openapi) -> dict[str, Any]:
    """The routes read their own bodies, to limit them, so the project's schema is added here."""
    spec, project = generate(), Project.model_json_schema(ref_template="#/components/schemas/{model}")
    spec.setdefault("components", {}).setdefault("schemas", {}).update(project.pop("$defs"), Project=project)
    return spec


app.openapi = _openapi  # type: ignore[method-assign]
