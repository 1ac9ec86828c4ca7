"""`wattwert serve`"""

import signal
import socket
import sys
from typing import Annotated

import typer

from wattwert.cli.options import Imprint, Lang, Privacy
from wattwert.cli.output import say
from wattwert.errors import InputError, cause_of, require
from wattwert.language import ENGLISH, _

LOOPBACK = "127.0.0.1"
WORKERS, MEMORY_MB = 4, 1000
MOST_CONNECTIONS = 900


def command(
    port: Annotated[int, typer.Option(min=0, max=65535, help=_("0 takes a free one."))] = 8000,
    public_url: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help=_("Serve the public at this address, behind a reverse proxy. The options below need it."),
        ),
    ] = None,
    host: Annotated[str, typer.Option(help=_("The address that the proxy connects to."))] = LOOPBACK,
    imprint: Imprint = None,
    privacy: Privacy = None,
    embed_in: Annotated[
        list[str] | None,
        typer.Option(metavar="URL", help=_("A site that may show the calculator in a frame. Repeatable.")),
    ] = None,
    allow_registers: Annotated[
        bool, typer.Option("--allow-registers", help=_("Let visitors upload register files."))
    ] = False,
    workers: Annotated[
        int, typer.Option(min=2, max=64, help=_("Processes that compute. Two for each core are enough."))
    ] = WORKERS,
    memory_mb: Annotated[
        int, typer.Option(min=700, help=_("A worker that takes more memory is stopped."))
    ] = MEMORY_MB,
    lang: Lang = "en",
) -> None:
    uvicorn = require("uvicorn", "web")
    require("fastapi", "web")
    if public_url is None:
        given = {
            "--host": host != LOOPBACK,
            "--imprint": imprint is not None,
            "--privacy": privacy is not None,
            "--embed-in": bool(embed_in),
            "--allow-registers": allow_registers,
            "--workers": workers != WORKERS,
            "--memory-mb": memory_mb != MEMORY_MB,
        }
        for option in filter(given.get, given):
            raise InputError(
                _("{option} is for a public calculator. Add --public-url, or leave it out.", option=option)
            )
        from wattwert.web.app import app

        listener, address = _listening(host, port)
        address += "" if lang == ENGLISH else f"/?lang={lang}"
        say(_("Open {address} in a browser. Stop with Ctrl+C.", address=address), lang)
        uvicorn.Server(uvicorn.Config(app, log_level="warning")).run(sockets=[listener])
        return

    require("psutil", "web")
    from wattwert.web.hosting import Hosting
    from wattwert.web.public import lanes, public_app

    hosting = Hosting.checked(public_url, imprint, privacy, embed_in or (), allow_registers)
    listener, address = _listening(host, port)
    signal.signal(signal.SIGTERM, lambda *_signal: sys.exit(0))  # so that the workers are cleared away
    with lanes(hosting, workers, memory_mb) as (quick, slow):
        config = uvicorn.Config(
            public_app(hosting, quick, slow),
            log_level="warning",
            access_log=False,
            server_header=False,
            ws="none",
            limit_concurrency=MOST_CONNECTIONS,
            timeout_graceful_shutdown=3,
        )
        say(_("Listening at {address} for {url}", address=address, url=hosting.public_url), lang)
        uvicorn.Server(config).run(sockets=[listener])


def _listening(host: str, port: int) -> tuple[socket.socket, str]:
    """The socket and its address."""
    family, name = (socket.AF_INET6, f"[{host}]") if ":" in host else (socket.AF_INET, host)
    try:
        socket.create_server((host or "?", 0), family=family).close()
    except (OSError, TypeError, ValueError) as error:
        raise InputError(
            _("--host {host!r} is no address of this computer. Give one such as 127.0.0.1.", host=host)
        ) from error
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(
            _(
                "Cannot use port {port}: {reason}. Choose another with --port.",
                port=port,
                reason=cause_of(error),
            )
        ) from error
    return listener, f"http://{name}:{listener.getsockname()[1]}"
