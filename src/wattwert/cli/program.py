"""The list of commands, and the rule that bad input ends in a message and exit code 2."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Annotated

import typer

import wattwert
from wattwert.cli import (
    atlas_command,
    flows_command,
    import_grid,
    place_command,
    projects,
    registers,
    serve,
    tables_command,
    tariff,
    validate,
)
from wattwert.cli.options import Lang
from wattwert.cli.output import tell
from wattwert.cli.typer_words import TranslatedCommand, TranslatedGroup, usage_error
from wattwert.errors import InputError
from wattwert.files.signs import SPELT_OUT
from wattwert.language import ENGLISH, LANGUAGES, _, translate

ABOUT = _("What a kilowatt-hour costs, what it earns under the EEG, and who keeps the difference.")
# Under each heading, the commands with their function and their help.
COMMANDS: dict[str, dict[str, tuple[Callable[..., None], str]]] = {
    _("One project"): {
        "new": (projects.new, _("Write a commented project file to start from.")),
        "appraise": (
            projects.appraise,
            _("LCOE, NPV, IRR, payback and the yearly cash flow of one project."),
        ),
        "compare": (
            projects.compare,
            _("Rank projects by their LCOE, with cost stacks and screening curves."),
        ),
        "sensitivity": (
            projects.sensitivity,
            _("Sweep one key, two keys as a grid, or all keys as a tornado."),
        ),
        "risk": (
            projects.risk,
            _("Monte Carlo: P50 to P90, the chance of a loss, and what drives the spread."),
        ),
        "solve": (projects.solve, _("Find the value of a key at which a result reaches a target.")),
    },
    _("Many plants"): {
        "place": (
            place_command.command,
            _("What the plants of a municipality, district or state earn, and what it gets."),
        ),
        "fleet": (registers.fleet, _("Appraise every PV plant and turbine in a register.")),
        "flows": (
            flows_command.command,
            _("All of the EEG's money by technology, who pays it, and a place's net flow."),
        ),
        "scenarios": (
            registers.scenarios,
            _("Run variants of the assumptions over a fleet: who gains and who loses."),
        ),
        "import": (
            registers.import_plants,
            _("Read registers into one plant table, and report their quality."),
        ),
    },
    _("Law and data"): {
        "tariff": (tariff.command, _("Show what the EEG pays a plant, and how the rate came about.")),
        "validate": (
            validate.command,
            _("Set the calibrated method beside metered yields and the support that was paid."),
        ),
        "tables": (
            tables_command.command,
            _("List the tables that you can replace with --data, or copy them."),
        ),
        "import-grid": (
            import_grid.command,
            _("Make a site table from grids of the Deutscher Wetterdienst."),
        ),
    },
    _("In the browser"): {
        "atlas": (
            atlas_command.command,
            _("Write a web site with a page for every municipality, district and state."),
        ),
        "serve": (serve.command, _("Start the calculator on this computer.")),
    },
}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"wattwert {wattwert.__version__}")
        raise typer.Exit


def _general_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help=_("Show the version."))
    ] = False,
    lang: Lang = "en",
) -> None:
    """The options in front of a command. `asked_language` has read --lang already."""


def application(lang: str, first_word: str = "") -> typer.Typer:
    """The command line, with its help in this language, which is also each command's default.

    Where the first word names a command, the others are left out, since building them takes time.
    """
    is_named = any(first_word in commands for commands in COMMANDS.values())
    app = typer.Typer(
        cls=TranslatedGroup,
        help=translate(ABOUT, lang),
        callback=_general_options,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"obj": lang},
    )
    for heading, commands in COMMANDS.items():
        for name, (function, summary) in commands.items():
            if is_named and name != first_word:
                continue
            app.command(
                name,
                cls=TranslatedCommand,
                help=translate(summary, lang),
                rich_help_panel=translate(heading, lang),
                context_settings={"default_map": {"lang": lang}},
            )(function)
    return app


def asked_language(arguments: Sequence[str]) -> str:
    """The last --lang. Help and usage errors need it before Typer has read the arguments.

    >>> asked_language(["fleet", "--lang=de"]), asked_language(["--lang", "de", "fleet"]), asked_language([])
    ('de', 'de', 'en')
    """
    words = [word for argument in arguments for word in argument.split("=", 1)]
    asked = [value for option, value in pairwise(words) if option == "--lang" and value in LANGUAGES]
    return asked[-1] if asked else ENGLISH


def _tune_process() -> None:
    # We run our own threads, and those of BLAS would spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Pydantic would search every installed library for plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Nearly every object belongs to a library and lives to the end, so searching for garbage seldom pays.
    if _search_sooner not in gc.callbacks:
        gc.set_threshold(600_000)
        gc.callbacks.append(_search_sooner)
        atexit.register(gc.freeze)


def _search_sooner(_phase: str, _counts: object) -> None:
    """A short command ends before the first search. One that goes on must not pile garbage up."""
    gc.set_threshold(100_000)


def main() -> None:
    _tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELT_OUT)
    lang = asked_language(sys.argv[1:])
    try:
        sys.exit(application(lang, *sys.argv[1:2])(prog_name="wattwert", standalone_mode=False))
    except InputError as error:
        tell(_("Error: {message}", message=error.message), lang)
    except typer.TyperException as error:
        if problem := error.format_message():  # there is none where Typer has shown the help
            context = getattr(error, "ctx", None)
            tell(_("Error: {message}", message=usage_error(problem)), lang)
            tell(
                _("For help, run: {command} --help", command=context.command_path if context else "wattwert"),
                lang,
            )
    sys.exit(2)
