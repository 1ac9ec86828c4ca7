"""The public calculator's front: it lets requests in or turns them away, and leaves all computing to workers.

Keystrokes have workers of their own, so that they never wait for a report. The others run at a lower priority.
"""

import asyncio
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Future
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from fastapi import FastAPI, HTTPException, Request, Response
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.web import answering, limits
from wattwert.web.answering import Answered, Asked
from wattwert.web.app import routes
from wattwert.web.guard import FAILED, Guard, log, refusal
from wattwert.web.hosting import Hosting
from wattwert.web.workers import Bounds, Rank, StoppedError, WorkerPool

COMPUTING = ("/api/", "/page/")
QUICK = ("/page/form", "/page/link", "/page/places", "/page/restore", "/api/open", "/api/save")
WITH_REGISTERS = ("/api/fleet", "/page/place", "/page/place-report")
QUICK_SECONDS, QUICK_WAIT_SECONDS, QUICK_WAITING = 10, 3, 8  # the last for each worker
SLOW_SECONDS, SLOW_WAIT_SECONDS, SLOW_WAITING = 60, 20, 6
BODY_SECONDS, FILE_SECONDS, LINGER_SECONDS = 10, 120, 2
FILE_BYTES_AT_ONCE = 120_000_000
BUSY = _("The calculator is busy. Try again in a moment.")
STOPPED = {
    "time": _("This took too long and was stopped. Ask for less, or run wattwert on your own computer."),
    "memory": _(
        "This took too much memory and was stopped. Ask for less, or run wattwert on your own computer."
    ),
    "crash": FAILED,
}


@dataclass(frozen=True)
class Lane:
    pool: WorkerPool
    wait_seconds: float
    retry_seconds: int

    def busy(self, status: int) -> HTTPException:
        return HTTPException(status, BUSY, {"Retry-After": str(self.retry_seconds)})


@contextmanager
def lanes(hosting: Hosting, workers: int, memory_mb: int) -> Iterator[tuple[Lane, Lane]]:
    """Warm workers for keystrokes, and for all else."""

    def pool(is_quick: bool, count: int, seconds: float, waiting: int) -> WorkerPool:
        prepare = partial(answering.prepare, hosting, answering.first_requests(is_quick), is_quick)
        bounds = Bounds(count, seconds, memory_mb, waiting * count, niceness=0 if is_quick else 5)
        return WorkerPool(prepare, bounds)

    quick = pool(True, workers - workers // 2, QUICK_SECONDS, QUICK_WAITING)
    slow = pool(False, workers // 2, SLOW_SECONDS, SLOW_WAITING)
    try:
        try:
            quick.wait_until_ready()
            slow.wait_until_ready()
        except (StoppedError, OSError):
            raise InputError(
                _("The workers did not start. Check the free memory, --memory-mb and the temporary folder.")
            ) from None
        yield Lane(quick, QUICK_WAIT_SECONDS, 1), Lane(slow, SLOW_WAIT_SECONDS, 5)
    finally:
        quick.close()
        slow.close()


def public_app(hosting: Hosting, quick: Lane, slow: Lane) -> FastAPI:
    app = routes(hosting)
    app.add_middleware(Front, hosting=hosting, quick=quick, slow=slow)
    app.add_middleware(Guard, hosting=hosting)
    return app


class Front:
    """Pages and static files pass through to `app`, so they are served however busy the workers are."""

    def __init__(self, app: ASGIApp, hosting: Hosting, quick: Lane, slow: Lane) -> None:
        self.app, self.hosting, self.quick, self.slow = app, hosting, quick, slow
        self.file_bytes = 0  # of all requests that are arriving, waiting or in work

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith(COMPUTING):
            return await self.app(scope, receive, send)
        request = Request(scope, receive)
        try:
            response = await self._respond(request)
        except ClientDisconnect:
            return None
        except asyncio.CancelledError:  # the server is shutting down
            response = refusal(request, 503, BUSY, headers=self.slow.busy(503).headers)
        except HTTPException as error:
            response = refusal(request, error.status_code, error.detail, headers=error.headers)
            # The rest of a body is read and dropped, so that its sender gets to see the refusal. It must have an end.
            if error.status_code == 408 or _most_to_come(request) > 2 * limits.UPLOAD_BYTES:
                return await _hang_up(response, receive, send)
        return await response(scope, receive, send)

    async def _respond(self, request: Request) -> Response:
        path, query = request.scope["path"], request.query_params
        is_keystroke = path == "/page/answer" and query.get("view") == "opening"
        is_quick = is_keystroke or path in QUICK or path.startswith("/api/templates/")
        lane, allowed = self.quick if is_quick else self.slow, self._allowed(request)
        has_registers = path in WITH_REGISTERS and _most_to_come(request) > limits.PROJECT_BYTES
        rank: Rank = "long" if has_registers or query.get("view") == "risk" else "usual"
        if not lane.pool.has_room(rank):
            raise lane.busy(429)
        async with self._body(request, *allowed) as body:
            languages = request.headers.get("accept-language", "")
            asked = Asked(request.method, path, request.scope["query_string"], body, languages)
            answered = await _through(lane, asked, request, rank)
            if answered.is_too_dear:
                answered = await _through(self.slow, asked, request, "urgent")
        if answered.fault:
            log.error(answered.fault)
            raise HTTPException(500, FAILED)
        response = Response(answered.body, answered.status)
        response.raw_headers = answered.headers
        return response

    def _allowed(self, request: Request) -> tuple[int, HTTPException]:
        """The most bytes for this route, and the refusal of more. The route itself may be stricter."""
        path, query = request.scope["path"], request.query_params
        if path in WITH_REGISTERS and not self.hosting.takes_registers:
            if path == "/api/fleet" or "sizes" in query or query.get("file_bytes", "0") != "0":
                raise limits.no_registers()
            most, error = limits.PROJECT_BYTES, limits.no_registers()
        elif path in WITH_REGISTERS:
            most, error = limits.UPLOAD_BYTES + limits.PROJECT_BYTES, limits.too_large()
        elif "file_bytes" in query:
            most, error = limits.LOAD_BYTES + limits.PROJECT_BYTES, HTTPException(413, limits.LOAD_TOO_LARGE)
        else:
            most, error = limits.PROJECT_BYTES, limits.too_long(limits.PROJECT_BYTES)
        if int(request.headers.get("content-length", 0)) > most:
            raise error
        return most, error

    @asynccontextmanager
    async def _body(self, request: Request, most: int, too_long: HTTPException) -> AsyncIterator[bytes]:
        """It holds no place in a queue while it arrives. Files count against one bound for all requests."""
        received, counted = bytearray(), 0
        try:
            try:
                async with asyncio.timeout(FILE_SECONDS if most > limits.PROJECT_BYTES else BODY_SECONDS):
                    async for chunk in request.stream():
                        received += chunk
                        if len(received) > most:
                            raise too_long
                        if len(received) > limits.PROJECT_BYTES:
                            self.file_bytes += len(received) - counted
                            counted = len(received)
                            if self.file_bytes > FILE_BYTES_AT_ONCE:
                                raise self.slow.busy(429)
            except TimeoutError:
                raise HTTPException(408, _("The request did not arrive in time. Try again.")) from None
            body = bytes(received)
            received.clear()
            yield body
        finally:
            received.clear()  # a refusal's traceback outlives it
            self.file_bytes -= counted


async def _hang_up(response: Response, receive: Receive, send: Send) -> None:
    """A connection that is closed while data still comes is reset, and the answer is lost. So it lingers."""
    response.headers["Connection"] = "close"
    await send(
        {"type": "http.response.start", "status": response.status_code, "headers": response.raw_headers}
    )
    await send({"type": "http.response.body", "body": response.body, "more_body": True})
    with suppress(TimeoutError):
        async with asyncio.timeout(LINGER_SECONDS):
            while (await receive()).get("more_body"):
                pass
    await send({"type": "http.response.body"})


def _most_to_come(request: Request) -> float:
    is_chunked = "transfer-encoding" in request.headers
    return float("inf") if is_chunked else int(request.headers.get("content-length", 0))


async def _through(lane: Lane, asked: Asked, request: Request, rank: Rank) -> Answered:
    """The job leaves the queue when it has waited too long or its visitor has gone. Once begun, it runs to its end."""
    job: Future[Answered] | None = lane.pool.submit(asked, rank)
    if job is None:
        raise lane.busy(429)
    done, gone = asyncio.wrap_future(job), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait((done, gone), timeout=lane.wait_seconds, return_when=asyncio.FIRST_COMPLETED)
        if job.cancel():
            raise lane.busy(503)
        return await done
    except StoppedError as error:
        log.warning("A worker was stopped and is being replaced: %s", error.cause)
        raise HTTPException(500 if error.cause == "crash" else 503, STOPPED[error.cause]) from None
    finally:
        gone.cancel()
        done.cancel()
