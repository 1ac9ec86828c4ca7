"""`wattwert serve`"""

import socket
from typing import Annotated

import typer

from wattwert.cli.options import Lang
from wattwert.cli.output import say
from wattwert.errors import InputError, cause_of, require
from wattwert.language import ENGLISH, _

LOOPBACK = "127.0.0.1"


def command(
    port: Annotated[int, typer.Option(min=0, max=65535, help=_("0 takes a free one."))] = 8000,
    lang: Lang = "en",
) -> None:
    uvicorn = require("uvicorn", "web")
    require("fastapi", "web")
    from wattwert.web.app import app

    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise InputError(
            _(
                "Cannot use port {port}: {reason}. Choose another with --port.",
                port=port,
                reason=cause_of(error),
            )
        ) from error
    address = f"http://{LOOPBACK}:{listener.getsockname()[1]}" + ("" if lang == ENGLISH else f"/?lang={lang}")
    say(_("Open {address} in a browser. Stop with Ctrl+C.", address=address), lang)
    uvicorn.Server(uvicorn.Config(app, log_level="warning")).run(sockets=[listener])
