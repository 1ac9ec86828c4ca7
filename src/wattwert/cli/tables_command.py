"""`wattwert tables`"""

from pathlib import Path
from typing import Annotated

import typer

from wattwert.cli.options import Lang
from wattwert.cli.output import say
from wattwert.language import _, joined

NAME_WIDTH = 24


def command(
    names: Annotated[
        list[str] | None, typer.Argument(metavar=_("[NAME]..."), help=_("Without any: all."))
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar=_("DIR"), help=_("Copy the tables here for editing."))
    ] = None,
    lang: Lang = "en",
) -> None:
    from wattwert.data import BUNDLED
    from wattwert.data.schema import REPLACEABLE, copy_bundled, table_name

    chosen = list(dict.fromkeys(table_name(name.removesuffix(".csv")) for name in names or REPLACEABLE))
    if out:
        for path in copy_bundled(chosen, out):
            say(_("Wrote {path}", path=path), lang)
        say(_("Edit what you need, delete the rest, and run with --data {folder}", folder=out), lang)
        return
    for name in chosen:
        say(joined([name.ljust(NAME_WIDTH), REPLACEABLE[name].content]), lang)
        if names:
            shape = _(
                "{rows:,} rows of: {columns}",
                rows=len(BUNDLED[name]),
                columns=", ".join(BUNDLED[name].columns),
            )
            say(joined([" " * NAME_WIDTH, shape]), lang)
