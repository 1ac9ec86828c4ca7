"""The fields of a form. Each shows a project's value in everyday units, and turns typed text into changed keys."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from wattwert.errors import InputError
from wattwert.files.typed_numbers import may_have_thousands_mark, split_unit, typed_number, ungrouped
from wattwert.language import _, translate
from wattwert.project import Project
from wattwert.project.keys import numeric_key
from wattwert.reports.labels import quantity
from wattwert.units import Unit, number

Values = Mapping[str, Any]  # by dotted key
Changes = dict[str, object]  # as for --set; None removes a key
LARGEST_NAMED_BOUND, SIGNIFICANT_DIGITS = 1e7, 6


@dataclass(frozen=True)
class Field:
    """A field for text.

    Args:
        key: The key of the project file that it edits.
        label: What it asks for.
        hint: Where to find that, or what is usual.
        refusal: What to say if the text is refused, in place of the project file's message.
    """

    key: str
    label: str
    hint: str = ""
    refusal: str = ""

    def shown(self, values: Values, lang: str) -> str:
        return str(values.get(self.key, ""))

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text and self.refusal:
            raise InputError(self.refusal, self.key)
        return {self.key: text}


@dataclass(frozen=True)
class Day(Field):
    """A year stands for its middle, and a month for its first day."""

    def shown(self, values: Values, lang: str) -> str:
        return translate(_("{day:%Y-%m-%d}", day=values[self.key]), lang)

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if re.fullmatch(r"\d{4}", text):
            return {self.key: f"{text}-07-01"}
        if month := re.fullmatch(r"(\d\d?)[./](\d{4})", text):
            return {self.key: f"1.{month[1]}.{month[2]}"}
        if not re.fullmatch(r"\d{4}-\d\d-\d\d|\d\d?\.\d\d?\.\d{4}", text):
            raise InputError(_("Enter a day like 15.06.2006, a month like 06/2006, or a year."), self.key)
        return {self.key: text}


@dataclass(frozen=True)
class Choice(Field):
    """Each option has a name and the keys that it sets."""

    options: Mapping[str, tuple[str, Changes]] = field(default_factory=dict)

    def shown(self, values: Values, lang: str) -> str:
        for option, (_name, keys) in self.options.items():
            if all(values.get(key) == value for key, value in keys.items()):
                return option
        return ""

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if text not in self.options:
            raise InputError(_("Choose one of the options."), self.key)
        return self.options[text][1]


@dataclass(frozen=True)
class Number(Field):
    """A field for a number, which may be typed with a unit.

    Args:
        own_unit: In place of the unit that reports use for the key.
        if_empty: The changes that an empty field stands for. Without them it must be filled in.
        replaces: Keys that cannot stand beside this one.
        scales: Keys that follow it in proportion, such as the range that `risk` draws it from.
    """

    own_unit: Unit | None = None
    if_empty: Changes | None = None
    replaces: tuple[str, ...] = ()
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
        needed = len(f"{shown:.{decimals}f}".partition(".")[2].rstrip("0"))
        return translate(number(shown, needed), lang)

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        if not text and self.if_empty is not None:
            return self.if_empty
        value = self.typed(text, lang)
        self._check(value, project)
        before = values.get(self.key)
        scaled = {key: values[key] * value / before for key in self.scales if before and key in values}
        return {self.key: value, **dict.fromkeys(self.replaces), **scaled}

    def typed(self, text: str, lang: str) -> float:
        """The value as it is stored. The page's language says which mark sets off the thousands."""
        digits, size = split_unit(text.removesuffix(translate(self.unit.symbol, lang)), self.key)
        whole = ungrouped(digits, "." if lang == "de" else ",")
        if whole is None and may_have_thousands_mark(digits.replace(",", "."), self.key):
            try:
                return typed_number(text, self.key)
            except ValueError as doubt:
                raise InputError(_("{text}: {cause}.", text=text, cause=doubt.args[0]), self.key) from None
        if whole is None and not re.fullmatch(r"-?(\d{1,15}[.,]?\d*|[.,]\d+)", digits):
            raise InputError(_("Enter a number."), self.key)
        return float(f"{float(whole or digits.replace(',', '.')) * (size or self.unit.size):.12g}")

    def _check(self, value: float, project: Project) -> None:
        bounds = numeric_key(project, self.key)
        if bounds.low <= value <= bounds.high:
            if bounds.whole and value != round(value):
                raise InputError(_("Enter a whole number."), self.key)
            return
        low, high = bounds.low / self.unit.size, bounds.high / self.unit.size
        if high < LARGEST_NAMED_BOUND or value > bounds.high:
            raise InputError(
                _("Enter a number between {low} and {high}.", low=number(low), high=number(high)), self.key
            )
        raise InputError(_("Enter a positive number."), self.key)


@dataclass(frozen=True)
class CollectorPrice(Number):
    """The price on a private owner's offer, for the whole system and with VAT. The key is per m² and without."""

    @staticmethod
    def _factor(values: Values) -> float:
        return float(values["solar_heat.area_m2"] * (1 + values["solar_heat.vat"]))

    def value(self, values: Values) -> float | None:
        return float(values[self.key] * self._factor(values))

    def changes(self, text: str, values: Values, project: Project, lang: str) -> Changes:
        per_m2 = self.typed(text, lang) / self._factor(values)
        if not (math.isfinite(per_m2) and per_m2 > 0):
            raise InputError(_("Enter a positive number."), self.key)
        return {self.key: per_m2}
