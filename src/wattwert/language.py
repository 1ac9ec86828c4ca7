"""Wording that is written once in English and shown in the reader's language.

`_("...")` marks a text for the gettext catalogue and gives a `Message`. That is the English text, as a
`str`, and it remembers how it was made. So a result or an error needs no language until it is shown.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Self


class Message(str):
    """An English text that can be translated later. Adding to it or slicing it gives a plain `str`."""

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, values: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, template.format_map(values))
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[type[Self], tuple[str, Mapping[str, Any]]]:
        return type(self), (self.template, self.values)


def _(template: str, /, **values: Any) -> Message:
    """Mark a text for translation, and fill in its `{fields}`. A value may be a `Message` itself.

    >>> _("{file} has {rows:,} rows.", file="a.csv", rows=1200)
    'a.csv has 1,200 rows.'
    """
    return Message(template, values)


def joined(parts: Iterable[str], separator: str = " ") -> Message:
    """The parts in a row, like `str.join`, with each still translatable. Empty parts are left out."""
    values = {f"part{index}": part for index, part in enumerate(parts) if part}
    return Message(separator.join(f"{{{name}}}" for name in values), values)
