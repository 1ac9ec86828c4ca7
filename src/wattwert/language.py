"""Wording that is written once in English and shown in the reader's language.

`_("...")` marks a text for the gettext catalogue and gives a `Message`. That is the English text, as a
`str`, and it remembers how it was made. So a result or an error needs no language until `translate` shows it.
"""

import string
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, Self, get_args

Language = Literal["en", "de"]
LANGUAGES: tuple[Language, ...] = get_args(Language)
ENGLISH: Language = "en"
FIELDS = string.Formatter()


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
    shown = ""
    for plain, name, spec, conversion in _pieces(text.template, lang):
        shown += plain
        if name is not None:
            value = text.values[name]
            if isinstance(value, Message):
                value = translate(value, lang)
            if conversion:
                value = FIELDS.convert_field(value, conversion)
            shown += _field(value, spec, lang) if spec else format(value)
    return shown


@cache
def catalogue(lang: str) -> Mapping[str, str]:
    """Each English template with its translation. The .po is read itself, so no compiled copy can go stale."""
    from babel.messages.pofile import read_po

    with (Path(__file__).parent / "locale" / lang / "LC_MESSAGES" / "wattwert.po").open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


@lru_cache(maxsize=4096)
def _pieces(template: str, lang: str) -> tuple[tuple[str, str | None, str | None, str | None], ...]:
    """The translation, cut into its plain texts and its fields."""
    return tuple(FIELDS.parse(catalogue(lang).get(template, template)))


def _field(value: Any, spec: str, lang: str) -> str:
    if isinstance(value, date):
        from babel.dates import format_date

        return format_date(value, "medium", lang)
    english = format(value, spec)
    if isinstance(value, str) or {",", "f", "%"}.isdisjoint(spec):
        return english
    return local_number(english, lang)


def local_number(english: str, lang: str) -> str:
    """A number with the marks of a language. Python has rounded it, so every language shows the same digits.

    >>> local_number("1,234.5%", "de")
    '1.234,5\\xa0%'
    """
    return english if lang == ENGLISH else english.translate(_marks(lang))


@cache
def _marks(lang: str) -> dict[int, str]:
    from babel import Locale
    from babel.numbers import get_decimal_symbol, get_group_symbol

    percent = Locale(lang).percent_formats[None].suffix[0]
    return str.maketrans({",": get_group_symbol(lang), ".": get_decimal_symbol(lang), "%": percent})
