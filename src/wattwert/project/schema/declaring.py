"""How a key of the project file is declared: its type, its words, when it is idle, and the section that holds it.

    later_rate: Rate | None = declare(None, _("Interest after it"), "The interest after the fixed years", units.RATE)

Checks, `--set`, reports, the reference pages and the warning `no_effect` all read that one line.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator

from wattwert.errors import InputError
from wattwert.files.typed_numbers import typed_number
from wattwert.files.validation import is_numeric
from wattwert.language import _
from wattwert.units import Unit

if TYPE_CHECKING:
    from wattwert.project.evaluation import BaseCase
    from wattwert.project.schema.project import Project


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

REQUIRED: Any = ...

Condition = Callable[["Project"], object]
IdleRule = Callable[[Any, "BaseCase"], str | None]
"""From the section that holds a key and the project's run, the reason why the key is idle, if it is."""
LIFE_ENDS_BEFORE = _("the plant's life ends before")
NO_EEG_PAYMENT = _("the plant gets no EEG payment")


@dataclass(frozen=True, eq=False)
class Declaration:
    """What is known of a key beside its type, default and meaning. `declare` describes the parts."""

    label: str = ""
    unit: Unit | None = None
    words: Mapping[str, str] | None = None
    idle: Sequence[IdleRule] = ()
    tried: bool | Sequence[object] = False

    def field(self, default: object, meaning: str | None) -> Any:
        """The Pydantic field that carries it. A section's class as the default stands for its empty table."""
        if isinstance(default, type) and issubclass(default, Section):
            field: Any = Field(default_factory=lambda: default.model_construct(), description=meaning)
        else:
            field = Field(default, description=meaning)
        field.metadata.append(self)
        return field


def declare(
    default: object,
    label: str,
    meaning: str,
    unit: Unit | None = None,
    *,
    words: Mapping[str, str] | None = None,
    idle: Sequence[IdleRule] = (),
    tried: bool | Sequence[object] = False,
) -> Any:
    """A key of a section.

    Args:
        default: Its value if the file has none, or `REQUIRED`.
        label: What reports call it.
        meaning: Its line in the reference pages.
        unit: How a number is shown.
        words: How each of its codes is shown.
        idle: The rules for when it cannot move the result. The first that holds gives the reason.
        tried: Where no simple rule says that, runs find it out. They take these values, or with True each
            code, both truth values or both bounds.
    """
    return Declaration(label, unit, words, idle, tried).field(default, meaning)


def table(
    default: object, label: str = "", meaning: str | None = None, *, idle: Sequence[IdleRule] = ()
) -> Any:
    """A section or a list of them. Its label goes before those of its keys, and its rules hold for all of them."""
    return Declaration(label, idle=idle).field(default, meaning)


def when(reason: str, holds: Condition) -> IdleRule:
    """A key is idle for this reason where the project meets a condition."""
    return lambda _section, base: reason if holds(base.project) else None


def when_own(reason: str, holds: Callable[[Any, "Project"], object]) -> IdleRule:
    """The same, for a condition on the key's own section, such as one loan, and the project."""
    return lambda section, base: reason if holds(section, base.project) else None


def needs(other: str, is_there: Condition) -> IdleRule:
    """A key is idle unless the project has something else."""
    return when(only_with(other), lambda project: not is_there(project))


def needs_own(other: str, is_there: Callable[[Any], object]) -> IdleRule:
    """The same, for something in the key's own section."""
    return when_own(only_with(other), lambda section, _project: not is_there(section))


def only_with(other: str) -> str:
    return _("it matters only with {key}", key=other)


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
            raise InputError(needs_too(given[0], *missing), missing[0])


def needs_too(key: str, *others: str) -> str:
    return _("{key} needs {others} too.", key=key, others=", ".join(others))


def contradiction(first: str, second: str) -> InputError:
    return InputError(
        _("{first} and {second} contradict each other. Keep one of them.", first=first, second=second), second
    )


def mismatch(choice: str, key: str, is_needed: bool) -> InputError:
    """The error for a key that a choice needs and lacks, or has and cannot use."""
    if is_needed:
        return InputError(_("{choice} needs {key}.", choice=choice, key=key), key)
    return InputError(_("{choice} contradicts {key}.", choice=choice, key=key), key)
