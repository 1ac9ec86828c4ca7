"""`wattwert validate`"""

from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli.given_files import Files
from wattwert.cli.options import Data, Json, Lang, Metered, MeteredYear, Set, parse_settings
from wattwert.cli.output import show
from wattwert.language import _


def command(
    turbines: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar=_("[FILE]..."),
            help=_("A register of all German turbines, or with --metered of the metered plants."),
        ),
    ] = None,
    settings: Set = None,
    data: Data = None,
    metered: Metered = None,
    metered_year: MeteredYear = None,
    lang: Lang = "en",
    as_json: Json = False,
) -> None:
    from wattwert.validation import validate

    given = Files(turbines or [], metered or [], lang=lang).sorted_out()
    plants = given.registers[0] if len(given.registers) == 1 else given.registers or None
    found = validate(
        plants, settings=parse_settings(settings), data=data, metered=given.readings(metered_year)
    )
    show(found, as_json=as_json, lang=lang)
