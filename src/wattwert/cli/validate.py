"""`wattwert validate`"""

from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli.options import Data, Json, Lang, Set, parse_settings
from wattwert.cli.output import show
from wattwert.language import _


def command(
    turbines: Annotated[
        Path | None,
        typer.Argument(help=_("A register of all German turbines. Without it: the bundled cohorts.")),
    ] = None,
    settings: Set = None,
    data: Data = None,
    lang: Lang = "en",
    as_json: Json = False,
) -> None:
    from wattwert.validation import validate

    show(validate(turbines, settings=parse_settings(settings), data=data), as_json=as_json, lang=lang)
