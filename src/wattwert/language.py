"""Wording that is written once in English and shown in the reader's language.

`_("...")` marks a text for the gettext catalogue and gives a `Message`. That is the English text, as a
`str`, and it remembers how it was made. So a result or an error needs no language until `translate` shows it.
"""

import decimal
import re
import string
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self, get_args

Language = Literal["en", "de"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
ENGLISH: Language = "en"


class Message(str):
    """An English text that can be translated later. Adding to it or slicing it gives a plain `str`."""

    template: str
    values: Mapping[str, Any]

    def __new__(cls, template: str, values: Mapping[str, Any]) -> Self:
        message = super().__new__(cls, template.format_map(values))
        message.template, message.values = template, values
        return message

    def rewritten(self, change: Callable[[str, Any], Any]) -> "Message":
        """With `change(field, value)` in place of each plain value, also in the messages inside it."""
        values = {
            field: value.rewritten(change) if isinstance(value, Message) else change(field, value)
            for field, value in self.values.items()
        }
        return Message(self.template, values)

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


def translate(text: str, lang: str) -> str:
    """Show a text in a language.

    A number follows the language if its format has `,`, `f` or `%`, and a date if it has any format, such as
    `{day:%Y-%m-%d}`. A bare `{value}` or `{value:g}` quotes what belongs in a file, and stays as it is.

    Args:
        text: A `Message`. A plain `str` is the user's own text and is never translated.
        lang: One of `LANGUAGES`.

    >>> translate(Message("{energy:,.1f} kWh, {rate:g}", {"energy": 1234.5, "rate": 0.04}), "de")
    '1.234,5 kWh, 0.04'
    """
    if lang == ENGLISH or not isinstance(text, Message):
        return str(text)
    values = {name: translate(v, lang) if isinstance(v, Message) else v for name, v in text.values.items()}
    return _Formatter(lang).vformat(catalogue(lang).get(text.template, text.template), (), values)


@cache
def catalogue(lang: str) -> Mapping[str, str]:
    """Each English template with its translation. The .po is read itself, so no compiled copy can go stale."""
    from babel.messages.pofile import read_po

    with (Path(__file__).parent / "locale" / lang / "LC_MESSAGES" / "wattwert.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


class _Formatter(string.Formatter):
    """`str.format` with the numbers and dates of a language."""

    NUMBER = re.compile(r"(?P<digits>\d[\d,]*(?:\.(?P<decimals>\d+))?)(?P<percent>%?)")

    def __init__(self, lang: str) -> None:
        from babel import Locale

        self.locale = Locale(lang)

    def format_field(self, value: Any, format_spec: str) -> str:
        from babel.dates import format_date

        if isinstance(value, date):
            return format_date(value, "medium", self.locale) if format_spec else str(value)
        english = format(value, format_spec)
        if isinstance(value, str) or set(format_spec).isdisjoint(",f%"):
            return english
        return self.NUMBER.sub(self._number, english, count=1)

    def _number(self, english: re.Match[str]) -> str:
        """Python has rounded the number, so that every language shows the same digits."""
        from babel.numbers import format_decimal

        pattern = "#,##0" if "," in english["digits"] else "0"
        if english["decimals"]:
            pattern += "." + "0" * len(english["decimals"])
        with decimal.localcontext(prec=len(english[0]) + 2):
            value = decimal.Decimal(english["digits"].replace(",", ""))
            if english["percent"]:
                value, pattern = (
                    value / 100,
                    self.locale.percent_formats[None].pattern.replace("#,##0", pattern),
                )
            return format_decimal(value, pattern, self.locale)
