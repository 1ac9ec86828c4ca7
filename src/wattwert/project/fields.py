"""The base of every section of a project file, and number types that read what people type."""

import re
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from wattwert.errors import InputError
from wattwert.files.typed_numbers import typed_number
from wattwert.files.validation import is_numeric
from wattwert.language import _


def _day(value: object) -> object:
    if isinstance(value, str) and re.fullmatch(r"\d{1,2}\.\d{1,2}\.\d{4}", value.strip()):
        try:
            return datetime.strptime(value.strip(), "%d.%m.%Y").date()
        except ValueError:
            raise ValueError(_("there is no such day")) from None
    if not isinstance(value, str | date):
        raise ValueError(_("give a whole date, such as 2024-03-31"))
    return value


Rate = Annotated[float, Field(ge=-0.5, le=0.5)]
Share = Annotated[float, Field(ge=0, le=1)]
Efficiency = Annotated[float, Field(gt=0, le=1.2)]
Amount = Annotated[float, Field(ge=0, le=1e14)]
Positive = Annotated[float, Field(gt=0, le=1e14)]
Price = Annotated[float, Field(ge=0, le=2)]  # EUR per kWh
Percent = Annotated[float, Field(ge=10, le=250)]
Years = Annotated[int, Field(ge=1, le=100)]
Year = Annotated[int, Field(ge=1900, le=2100)]
YieldCase = Literal["P50", "P75", "P90"]
Day = Annotated[date, Field(le=date(2100, 12, 31)), BeforeValidator(_day)]


class Section(BaseModel):
    """A table of the project file. It holds what the user wrote, and nothing else."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _read_numbers(cls, value: object, info: ValidationInfo) -> object:
        key = info.field_name or ""
        if not (isinstance(value, bool | str) and is_numeric(cls.model_fields[key].annotation)):
            return value
        if isinstance(value, bool):
            raise ValueError(_("give a number, not true or false"))
        return typed_number(value, key)

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def at_most_one(self, *keys: str) -> None:
        if len(given := self.given(*keys)) > 1:
            raise contradiction(*given[:2])

    def exactly_one(self, *keys: str) -> None:
        self.at_most_one(*keys)
        if not self.given(*keys):
            raise InputError(_("Give one of {keys}.", keys=", ".join(keys)), keys[0])

    def together(self, *keys: str) -> None:
        given = self.given(*keys)
        if given and (missing := [key for key in keys if key not in given]):
            raise InputError(
                _("{key} needs {others} too.", key=given[0], others=", ".join(missing)), missing[0]
            )


def contradiction(first: str, second: str) -> InputError:
    return InputError(
        _("{first} and {second} contradict each other. Keep one of them.", first=first, second=second), second
    )


def mismatch(choice: str, key: str, is_needed: bool) -> InputError:
    """The error for a key that a choice needs and lacks, or has and cannot use."""
    if is_needed:
        return InputError(_("{choice} needs {key}.", choice=choice, key=key), key)
    return InputError(_("{choice} contradicts {key}.", choice=choice, key=key), key)
