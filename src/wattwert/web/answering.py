"""What a worker of the public calculator does: it answers a request with the same routes as the local one."""

import asyncio
import gc
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn

from starlette.types import ASGIApp
from starlette.types import Message as Event

from wattwert.model.dispatch import ON_PLANNED
from wattwert.web import questions, uploads
from wattwert.web.app import routes
from wattwert.web.guard import without_values
from wattwert.web.hosting import Hosting


@dataclass(frozen=True)
class Asked:
    """All that a worker learns of a request."""

    method: str
    path: str
    query: bytes = b""
    body: bytes = b""
    languages: str = ""


@dataclass
class Answered:
    status: int = 500
    headers: list[tuple[bytes, bytes]] = field(default_factory=list)
    body: bytes = b""
    fault: str | None = None  # for the log
    is_too_dear: bool = False  # for a worker that must stay free for keystrokes


class _TooDearError(Exception):
    pass


def _give_up() -> NoReturn:
    raise _TooDearError


def prepare(hosting: Hosting, first: list[Asked], is_quick: bool) -> Callable[[Asked], Answered]:
    """The `first` requests are answered for nobody, so that no visitor waits for an import or a table."""
    gc.set_threshold(100_000)
    loop, app = asyncio.new_event_loop(), routes(hosting)

    def answer(asked: Asked) -> Answered:
        return loop.run_until_complete(_answer(app, asked))

    for asked in first:
        answer(asked)
    gc.freeze()
    uploads.TAKES_REGISTERS.set(hosting.takes_registers)
    if is_quick:
        ON_PLANNED.set(_give_up)
    return answer


def first_requests(is_quick: bool) -> list[Asked]:
    def page(route: str, query: str, **sent: object) -> Asked:
        return Asked("POST", f"/page/{route}", f"lang=de&{query}".encode(), json.dumps(sent).encode())

    if not is_quick:
        return [page("answer", "kind=home"), Asked("POST", "/page/place", b"key=05334028")]
    kinds = [kind for question in questions.QUESTIONS for kind in question.forms]
    openings = [page("answer", f"kind={kind}&view=opening") for kind in kinds]
    return [page("form", "kind=home"), *openings, Asked("GET", "/page/places", b"text=Aachen")]


async def _answer(app: ASGIApp, asked: Asked) -> Answered:
    answered = Answered()
    scope = {
        "type": "http",
        "asgi": {"spec_version": "2.4"},
        "method": asked.method,
        "path": asked.path,
        "query_string": asked.query,
        "headers": [(b"accept-language", asked.languages.encode("latin-1"))],
    }

    async def receive() -> Event:
        return {"type": "http.request", "body": asked.body}

    async def send(event: Event) -> None:
        if event["type"] == "http.response.start":
            answered.status, answered.headers = event["status"], list(event["headers"])
        else:
            answered.body += event.get("body", b"")

    try:
        await app(scope, receive, send)
    except _TooDearError:
        return Answered(is_too_dear=True)
    except Exception as error:
        return Answered(fault=without_values(error))
    return answered
