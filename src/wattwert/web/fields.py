"""The fields of a form. Each shows a project's value in everyday units, and turns typed text into changed keys.

In a link, a field's text is in no language: numbers have a decimal point and the unit of their key, and days are ISO.
"""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from wattwert.errors import InputError
from wattwert.files.dates import middle_of
from wattwert.files.typed_numbers import may_have_thousands_mark, split_unit, typed_number, ungrouped
from wattwert.language import ENGLISH, _, translate
from wattwert.project import Project, load_project
from wattwert.project.schema.keys import numeric_key
from wattwert.reports.labels import quantity
from wattwert.units import CT_PER_KWH, Unit, number

Values = Mapping[str, Any]  # by dotted key
Changes = dict[str, object]  # as for --set; None removes a key
LARGEST_NAMED_BOUND, SIGNIFICANT_DIGITS = 1e7, 6
LAST_YEAR_WITH_ONE_RATE = 2009
UNREAD = "?"  # in a link, it follows a text that was no number, so that it is none in any language


@dataclass(frozen=True)
class Need:
    """What must hold for a field to have an effect, and what to say otherwise."""

    is_met: Callable[[Values], object]
    otherwise: str


@dataclass(frozen=True)
class Field:
    """A field for text.

    Args:
        key: The key of the project file that it edits.
        label: What it asks for.
        hint: Where to find that, or what is usual.
        refusal: What to say if the text is refused, in place of the project file's message.
        needs: Without it, what is typed is left out and called idle.
    """

    key: str
    label: str
    hint: str = ""
    refusal: str = ""
    needs: Need | None = field(default=None, kw_only=True)

    def why_idle(self, values: Values) -> str:
        return self.needs.otherwise if self.needs and not self.needs.is_met(values) else ""

    def shown(self, values: Values, lang: str) -> str:
        return str(values.get(self.key, ""))

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text and self.refusal:
            raise InputError(self.refusal, self.key)
        return {self.key: text}

    @property
    def link_name(self) -> str:
        return self.key

    def value_in_link(self, values: Values) -> str:
        return self.shown(values, ENGLISH)

    def text_in_link(self, text: str, lang: str) -> str:
        return text

    def from_link(self, text: str, lang: str) -> str:
        """What to type for it. Raises ValueError for a text that no link holds."""
        return text


@dataclass(frozen=True)
class LoadFile(Field):
    """The file comes with each request. No text that a request holds is ever taken for its path."""

    is_file = is_wide = True

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        return {}


@dataclass(frozen=True)
class Day(Field):
    """A month stands for its middle. So does a year, while the rates changed only at New Year."""

    def shown(self, values: Values, lang: str) -> str:
        return translate(_("{day:%Y-%m-%d}", day=values[self.key]), lang) if self.key in values else ""

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}", text):
            return {self.key: text}
        if (day := middle_of(text)) is None or (text.isdecimal() and day.year > LAST_YEAR_WITH_ONE_RATE):
            raise InputError(_("Enter a day like 15.06.2012, or a month like 06/2012."), self.key)
        return {self.key: day}

    def text_in_link(self, text: str, lang: str) -> str:
        german = re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", text)
        return f"{german[3]}-{german[2]:0>2}-{german[1]:0>2}" if german else text

    def from_link(self, text: str, lang: str) -> str:
        with suppress(ValueError):  # a month is the same in each language
            if (day := date.fromisoformat(text)).isoformat() == text:
                return self.shown({self.key: day}, lang)
        return text


@dataclass(frozen=True)
class Selection(Field):
    """Each option has a name and the keys that it sets."""

    options: Mapping[str, tuple[str, Changes]] = field(default_factory=dict)

    def shown(self, values: Values, lang: str) -> str:
        for option, (_name, keys) in self.options.items():
            if values.get(self.key) == keys[self.key]:
                return option
        return ""

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if text not in self.options:
            raise InputError(_("Choose one of the options."), self.key)
        return self.options[text][1]

    def value_in_link(self, values: Values) -> str:
        return self.shown(values, ENGLISH) or next(iter(self.options))

    def from_link(self, text: str, lang: str) -> str:
        if text not in self.options:
            raise ValueError(text)
        return text


@dataclass(frozen=True)
class Number(Field):
    """A field for a number, which may be typed with a unit.

    Args:
        own_unit: In place of the unit that reports use for the key.
        if_empty: The changes that an empty field stands for. Without them it must be filled in.
        also: Other changes that go with a typed value.
        scales: Keys that follow it in proportion, such as the range that `risk` draws it from.
    """

    own_unit: Unit | None = None
    if_empty: Changes | None = None
    also: Changes = field(default_factory=dict)
    scales: tuple[str, ...] = ()

    @property
    def unit(self) -> Unit:
        return self.own_unit or quantity(self.key).unit

    def value(self, values: Values) -> float | None:
        return values.get(self.key)

    def shown(self, values: Values, lang: str) -> str:
        if (value := self.value(values)) is None:
            return ""
        shown = value / self.unit.size
        decimals = max(SIGNIFICANT_DIGITS - len(f"{abs(shown):.0f}"), 0)
        return self._typable(f"{shown:.{decimals}f}", lang)

    def _typable(self, digits: str, lang: str) -> str:
        """With the decimals that it needs, and one more where three would look like thousands."""
        needed = len(digits.partition(".")[2].rstrip("0"))
        text = translate(number(float(digits), needed), lang)
        try:
            self.typed(text, lang)
        except InputError:
            return translate(number(float(digits), needed + 1), lang)
        return text

    def value_in_link(self, values: Values) -> str:
        return "" if (value := self.value(values)) is None else _digits(value)

    def text_in_link(self, text: str, lang: str) -> str:
        try:
            return text and _digits(self.typed(text, lang))
        except InputError:
            return text.removesuffix(UNREAD) + UNREAD

    def from_link(self, text: str, lang: str) -> str:
        if not text or text.endswith(UNREAD):
            return text
        if not re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]+)?", text):
            raise ValueError(text)
        return self._typable(_digits(float(text) / self.unit.size), lang)

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text and self.if_empty is not None:
            return self.if_empty
        value = self.typed(text, lang)
        self._check(value, project)
        before = values.get(self.key)
        scaled = {
            key: _times(values[key], value / before) for key in self.scales if before and values.get(key)
        }
        return {self.key: value, **self.also, **scaled}

    def typed(self, text: str, lang: str) -> float:
        """The value as it is stored. The page's language says which mark sets off the thousands."""
        digits, size = split_unit(text.removesuffix(translate(self.unit.symbol, lang)), self.key)
        whole = ungrouped(digits, "." if lang == "de" else ",")
        if whole is None and may_have_thousands_mark(digits.replace(",", "."), self.key):
            try:
                return typed_number(text, self.key)
            except ValueError:
                raise InputError(
                    _(
                        "That mark may be a decimal or a thousands mark. Leave it out, or write fewer decimals."
                    ),
                    self.key,
                ) from None
        if whole is None and not re.fullmatch(r"-?(\d{1,15}[.,]?\d*|[.,]\d+)", digits):
            raise InputError(
                _("Enter a number in {unit}.", unit=self.unit.symbol)
                if self.unit.symbol
                else _("Enter a number."),
                self.key,
            )
        return float(f"{float(whole or digits.replace(',', '.')) * (size or self.unit.size):.12g}")

    def _check(self, value: float, project: Project, factor: float = 1.0) -> None:
        bounds = numeric_key(project, self.key)
        if bounds.low <= value <= bounds.high:
            if bounds.whole and value != round(value):
                raise InputError(_("Enter a whole number."), self.key)
            return
        low, high = bounds.low * factor / self.unit.size, bounds.high * factor / self.unit.size
        if high < LARGEST_NAMED_BOUND or value > bounds.high:
            raise InputError(
                _("Enter a number between {low} and {high}.", low=number(low), high=number(high)), self.key
            )
        raise InputError(_("Enter a positive number."), self.key)


@dataclass(frozen=True)
class Converted(Number):
    """A number that people know in another form than the key's. It is the key's value times `factor`."""

    factor: Callable[[Values], float] = field(kw_only=True)
    known_as: str = field(kw_only=True)

    @property
    def link_name(self) -> str:
        return self.known_as

    def value(self, values: Values) -> float | None:
        return values[self.key] * self.factor(values) if self.key in values else None

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        value = self.typed(text, lang) / self.factor(values)
        self._check(value, project, self.factor(values))
        return {self.key: value}


@dataclass(frozen=True)
class Switch(Number):
    """The number that brings an optional table in, with its `usual` keys. Empty or zero takes the table out."""

    usual: Changes = field(kw_only=True)

    @property
    def filled_in(self) -> Need:
        return Need(
            lambda values: self.key in values and _table(self.key) not in values,  # there only if taken out
            _("No effect until you fill in “{label}”.", label=self.label),
        )

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text or self.typed(text, lang) == 0:
            return {_table(self.key): None}
        start = {} if self.key in values else self.usual
        return start | super().changes(text, values, load_project(project, start), lang)


@dataclass(frozen=True)
class Detail(Number):
    """Another number of such a table. Without the table it is idle, and empty it keeps its value."""

    of: Switch = field(kw_only=True)

    def why_idle(self, values: Values) -> str:
        need = self.of.filled_in
        return "" if need.is_met(values) else need.otherwise

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text:
            return {}
        with_table = project if getattr(project, _table(self.key)) else load_project(project, self.of.usual)
        return super().changes(text, values, with_table, lang)


@dataclass(frozen=True)
class TimeBands(Field):
    """Hours with a price each, like `0-7 0.95; 16:30-21 15.65`. They hold all year."""

    is_wide = True

    def shown(self, values: Values, lang: str) -> str:
        bands: list[str] = []
        while hours := values.get(f"{self.key}.{len(bands)}.hours"):
            price = Number(f"{self.key}.{len(bands)}.price_eur_per_kwh", "", own_unit=CT_PER_KWH)
            times = (f"{int(hour)}:{round(hour % 1 * 60):02}".removesuffix(":00") for hour in hours)
            bands.append(f"{'-'.join(times)} {price.shown(values, lang)}")
        return "; ".join(bands)

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        return {self.key: [self._band(one) for one in text.split(";") if one.strip()] or None}

    def text_in_link(self, text: str, lang: str) -> str:
        return text.replace(",", ".")

    def _band(self, text: str) -> dict[str, object]:
        time = r"(\d\d?)(?::(00|15|30|45))?"
        band = rf"{time} *[-–] *{time}(?: *(?:h|Uhr))?:? +(\d\d?(?:[.,]\d+)?)(?: *ct(?:/kWh)?)?"
        if not (found := re.fullmatch(band, text.strip())):
            raise InputError(
                _("Write each band as hours and a price, like 0-7 0.95; 16:30-21 15.65"), self.key
            )
        hours = [int(found[at]) + int(found[at + 1] or 0) / 60 for at in (1, 3)]
        return {"hours": hours, "price_eur_per_kwh": round(float(found[5].replace(",", ".")) / 100, 12)}


def _digits(value: float) -> str:
    return format(Decimal(f"{value:.12g}"), "f")


def _table(key: str) -> str:
    return key.partition(".")[0]


def _times(value: float | Mapping[int, float], factor: float) -> object:
    return (
        {year: one * factor for year, one in value.items()} if isinstance(value, Mapping) else value * factor
    )
