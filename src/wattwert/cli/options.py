"""Options that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import typer

from wattwert.errors import InputError
from wattwert.files.typed_numbers import typed_number
from wattwert.language import Language, _, joined

Json = Annotated[bool, typer.Option("--json", help=_("Print only JSON."))]
Full = Annotated[bool, typer.Option("--full", help=_("Print all tables, not only the first."))]
Lang = Annotated[Language, typer.Option(help=_("Language of messages, report and workbook."))]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar=_("KEY=VALUE"), help=_("Change an assumption."))
]
Data = Annotated[Path | None, typer.Option(metavar=_("DIR"), help=_("A folder of your own tables."))]
Out = Annotated[
    Path | None, typer.Option(metavar=_("FILE"), help=_("Write .html, .xlsx, .csv, .json, .svg or .png."))
]
Csv = Annotated[Literal["plain", "de"], typer.Option(help=_("de: CSV for German Excel."))]
Imprint = Annotated[str | None, typer.Option(metavar="URL", help=_("Your imprint."))]
Privacy = Annotated[str | None, typer.Option(metavar="URL", help=_("Your privacy page."))]
ProjectFile = Annotated[Path, typer.Argument(metavar=_("PROJECT.toml"))]
Result = Annotated[str | None, typer.Option(help=_("The figure to look at, by its JSON key."))]

Registers = Annotated[
    list[Path] | None,
    typer.Argument(metavar=_("[FILE]..."), help=_("Without any: the bundled estimate of Germany.")),
]
Columns = Annotated[
    list[str] | None, typer.Option("--column", metavar=_("NAME=HEADING"), help=_("Name your own column."))
]
Constants = Annotated[
    list[str] | None,
    typer.Option("--constant", metavar=_("NAME=VALUE"), help=_("A value for each row that has none.")),
]
Crs = Annotated[
    str | None, typer.Option(metavar=_("CODE"), help=_("Of eastings and northings, such as EPSG:25832."))
]
Metered = Annotated[
    list[Path] | None,
    typer.Option(
        metavar=_("FILE"), help=_("The grid operators' accounts, or a table of id, year and metered_kwh.")
    ),
]
MeteredYear = Annotated[
    int | None, typer.Option(metavar=_("YEAR"), help=_("Of metered files whose name has none."))
]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, typer.Option(help=_("Where the dates leave it open."))]
Decimal = Annotated[Literal[".", ","] | None, typer.Option(help=_("Where the numbers leave it open."))]
Workers = Annotated[
    int | None, typer.Option(min=1, max=256, help=_("Threads; by default one for each core."))
]
Year = Annotated[int | None, typer.Option(help=_("By default the last with weather data."))]
Prices = Annotated[int | None, typer.Option(metavar=_("YEAR"), help=_("Give money in prices of this year."))]
OutOrFolder = Annotated[
    Path | None,
    typer.Option(metavar=_("DIR"), help=_("A folder for all results, or one .xlsx or .html file.")),
]
By = Annotated[
    list[str] | None,
    typer.Option(
        metavar=_("COLUMN"),
        help=_("state, district, municipality, size_class, commissioning_year, mounting or year"),
    ),
]


class ReaderOptions(NamedTuple):
    """The options of every command that reads registers."""

    columns: Columns = None
    date_order: DateOrder = None
    decimal: Decimal = None
    constants: Constants = None
    crs: Crs = None
    workers: Workers = None


DEFAULT_READER = ReaderOptions()


def with_reader_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `ReaderOptions` in place of the command's parameter `reader`."""

    @wraps(command)
    def gathered(**given: Any) -> None:
        reader = ReaderOptions(*(given.pop(name) for name in ReaderOptions._fields))
        command(**given, reader=reader)

    own = signature(command)
    parameters, at = list(own.parameters.values()), list(own.parameters).index("reader")
    parameters[at : at + 1] = signature(ReaderOptions).parameters.values()
    gathered.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    return gathered


def parse_settings(pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or ():
        if "=" not in pair:
            raise InputError(_("{pair!r} lacks a value. Write it as KEY=VALUE.", pair=pair))
    return {
        key.strip(): value.strip().strip('"') for key, value in (pair.split("=", 1) for pair in pairs or ())
    }


def parse_number(text: str, key: str, option: str) -> float:
    """Read a number as a project file would.

    Args:
        text: What the user typed.
        key: What the number is for. Its unit tells whether 1.250 is in doubt, and whether 75 % is 75.
        option: Where it was typed, for the error.
    """
    try:
        return typed_number(text, key)
    except ValueError as error:
        raise InputError(joined([f"{option}: {text!r}: ", error.args[0], "."], ""), key) from None


def optional_number(text: str | None, key: str, option: str) -> float | None:
    """`parse_number` for an option that may be left out."""
    return None if text is None else parse_number(text, key, option)
