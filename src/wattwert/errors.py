"""The one error that users see, and helpers that word it."""

import difflib
import errno
import importlib
from collections.abc import Iterable
from types import ModuleType
from typing import Any

from wattwert.language import Message, _, joined


class InputError(ValueError):
    """Bad input.

    Args:
        message: Names place, cause and fix. `str(error)` is the English text.
        key: The key or setting at fault, if there is one.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.message, self.key = message, key

    def at(self, place: object, key: str | None = None) -> "InputError":
        """The same error with a file or a key in front of its message."""
        where = place if isinstance(place, str) else str(place)
        return InputError(joined([where, self.message], ": "), key or self.key)

    def renamed(self, path: object, name: str) -> "InputError":
        """The same error with a temporary file's path replaced by the name that the user knows."""

        def swapped(_field: str, value: Any) -> Any:
            return str(value).replace(str(path), name) if str(path) in str(value) else value

        text = self.message
        return InputError(
            text.rewritten(swapped) if isinstance(text, Message) else swapped("", text), self.key
        )


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them all.

    >>> suggestion("stat", ["state", "district"])
    'Did you mean state?'
    """
    known = list(choices)
    if near := difflib.get_close_matches(word, known, n=1):
        return _("Did you mean {choice}?", choice=near[0])
    return _("Choose from: {choices}.", choices=", ".join(known))


def require(module: str, extra: str) -> ModuleType:
    """Import an optional library, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            _(
                "This needs the extra '{extra}' ({module} is not installed). "
                'In your wattwert checkout, run: pip install ".[{extra}]"',
                extra=extra,
                module=module,
            )
        ) from error


def cause_of(error: OSError) -> str:
    """The usual causes in words that can be translated."""
    known = {
        errno.ENOENT: _("there is no such file or folder"),
        errno.EACCES: _("permission is denied, perhaps because another program has it open"),
        errno.EISDIR: _("it is a folder"),
        errno.EADDRINUSE: _("another program uses it"),
    }
    return known.get(error.errno or 0) or error.strerror or str(error)
