"""What stands around every request: who may ask, under which path, and the headers of the answer."""

import logging
import traceback
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import JSONResponse, RedirectResponse
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from wattwert.language import _, translate
from wattwert.web import api
from wattwert.web.hosting import Hosting
from wattwert.web.rendering import language

POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors {}"
HOSTS = ("127.0.0.1", "localhost")
FAILED = _("The calculator has failed on this request. That is our fault, not yours.")
log = logging.getLogger("uvicorn.error")


def refusal(
    request: Request,
    status: int,
    message: str,
    key: str | None = None,
    headers: Mapping[str, str] | None = None,
) -> JSONResponse:
    said = api.Refusal(key=key, message=translate(message, language(request)))
    return JSONResponse(said.model_dump(), status, headers)


def without_values(error: BaseException) -> str:
    """An error's kind and the lines that led to it. Its text is left out, since it may quote an input."""
    lines = traceback.extract_tb(error.__traceback__)[-8:]
    where = (f"{'/'.join(Path(one.filename).parts[-2:])}:{one.lineno}" for one in reversed(lines))
    return f"{type(error).__name__} at {' < '.join(where)}"


class Guard:
    """Another site in the same browser may not put this server to work.

    In public the Host header is never read, so it does not matter what the proxy sends there.
    """

    def __init__(self, app: ASGIApp, hosting: Hosting) -> None:
        self.app, self.hosting = app, hosting

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        has_begun = False

        async def with_headers(event: Event) -> None:
            nonlocal has_begun
            if event["type"] == "http.response.start":
                has_begun = True
                MutableHeaders(scope=event).update(self._headers(scope["path"]))
            await send(event)

        request = Request(scope)
        response = self._refused(request) or (self._routed(scope) if self.hosting.is_public else None)
        try:
            await (response or self.app)(scope, receive, with_headers)
        except Exception as error:
            if not self.hosting.is_public:
                raise
            log.error(without_values(error))
            if not has_begun:
                await refusal(request, 500, FAILED)(scope, receive, with_headers)

    def _refused(self, request: Request) -> Response | None:
        host = request.headers.get("host", "")
        if not self.hosting.is_public and host.partition(":")[0] not in HOSTS:
            return refusal(request, 400, _("This server answers only as 127.0.0.1 or localhost."))
        own = self.hosting.origin or f"http://{host}"
        if request.headers.get("origin", own) != own:
            return refusal(request, 403, _("Requests from other sites are refused."))
        return None

    def _routed(self, scope: Scope) -> Response | None:
        """Take the sub-path off, unless the proxy has. Only the start page's address ends in a slash."""
        base, asked = self.hosting.base, scope["path"]
        route = scope["path"] = "/" + asked.removeprefix(base).lstrip("/")
        scope.pop("raw_path", None)
        if asked == base.rstrip("/"):
            right = base
        elif route != "/" and route.endswith("/"):
            right = base + quote(route.strip("/"))
        else:
            return None
        query = scope["query_string"].decode("latin-1")
        return RedirectResponse(f"{right}?{query}" if query else right)

    def _headers(self, route: str) -> dict[str, str]:
        headers = {
            "Content-Security-Policy": POLICY.format(" ".join(self.hosting.embedders) or "'none'"),
            "X-Content-Type-Options": "nosniff",
        }
        if self.hosting.is_public:
            headers["Cache-Control"] = "no-cache" if route.startswith("/static/") else "no-store"
            headers["Referrer-Policy"] = "same-origin"
        return headers
