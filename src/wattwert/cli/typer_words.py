"""Typer's help and usage errors in the user's language.

Typer asks gettext for a few of its texts, once and in the language of the system. So its headings are set
here, and its errors are recognised by their English wording. An error that is not listed stays English.
"""

import re
import string
from typing import Any

from typer.core import TyperCommand, TyperGroup

from wattwert.language import Message, _, translate

HEADINGS = {
    "ARGUMENTS_PANEL_TITLE": _("Arguments"),
    "OPTIONS_PANEL_TITLE": _("Options"),
    "DEFAULT_STRING": _("[default: {value}]", value="{}"),
    "REQUIRED_LONG_STRING": _("[required]"),
}
HELP_OPTION = _("Show this message and exit.")
USAGE = _("Usage:")
# The first that matches is taken. A `reason` is looked up here in its turn.
ERRORS = (
    _("Missing command."),
    _("No such command {name}. Did you mean {choices}?", name="", choices=""),
    _("No such command {name}.", name=""),
    _("No such option: {name} (Possible options: {choices})", name="", choices=""),
    _("No such option: {name}", name=""),
    _("Missing argument {name}.", name=""),
    _("Missing option {name}.", name=""),
    _("Option {name} requires an argument.", name=""),
    _("Option {name} does not take a value.", name=""),
    _("Got unexpected extra argument(s) ({words})", words=""),
    _("Invalid value for {name}: {reason}", name="", reason=""),
    _("{value} is not one of {choices}.", value="", choices=""),
    _("Input should be a valid integer, unable to parse string as an integer"),
    _("Input should be greater than or equal to {bound}", bound=""),
    _("Input should be less than or equal to {bound}", bound=""),
)


def usage_error(english: str) -> str:
    """One of Typer's errors as a `Message`, if it is known."""
    for known in ERRORS:
        pieces = string.Formatter().parse(known.template)
        pattern = "".join(
            re.escape(text) + (f"(?P<{name}>.+?)" if name else "") for text, name, *_rest in pieces
        )
        if found := re.fullmatch(pattern, english):
            values = found.groupdict()
            if "reason" in values:
                values["reason"] = usage_error(values["reason"].removeprefix("Value error, "))
            return Message(known.template, values)
    return english


class TranslatedCommand(TyperCommand):
    """A command that shows its help in the language that its context holds as `obj`."""

    def get_usage(self, ctx: Any) -> str:
        return _usage(super().get_usage, ctx)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _translate_help(ctx)
        super().format_help(ctx, formatter)


class TranslatedGroup(TyperGroup):
    """The same for the list of commands."""

    def get_usage(self, ctx: Any) -> str:
        return _usage(super().get_usage, ctx)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _translate_help(ctx)
        super().format_help(ctx, formatter)


def _usage(english_usage: Any, ctx: Any) -> str:
    for parameter in ctx.command.params:
        parameter.metavar = parameter.metavar and translate(parameter.metavar, ctx.obj)
    return str(english_usage(ctx)).replace(USAGE, translate(USAGE, ctx.obj), 1)


def _translate_help(ctx: Any) -> None:
    from typer import rich_utils

    for name, heading in HEADINGS.items():
        setattr(rich_utils, name, translate(heading, ctx.obj))
    ctx.command.get_help_option(ctx).help = HELP_OPTION
    # Typer has made each help a plain string, which is still its entry in the catalogue.
    for parameter in ctx.command.get_params(ctx):
        parameter.help = parameter.help and translate(Message(parameter.help, {}), ctx.obj)
