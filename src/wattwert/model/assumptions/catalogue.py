"""Choose a method by name and apply the user's settings."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from wattwert.data import BUNDLED, Tables
from wattwert.errors import InputError, suggestion
from wattwert.files.typed_numbers import typed_number
from wattwert.files.validation import is_numeric, problem
from wattwert.language import _
from wattwert.model.assumptions.calibrated import Calibrated
from wattwert.model.assumptions.impres import Impres
from wattwert.model.assumptions.method import Method
from wattwert.model.settings import SETTINGS, Settings

METHODS: dict[str, type[Method[Any]]] = {Calibrated.name: Calibrated, Impres.name: Impres}


def choose(name: str, settings: Mapping[str, object] | None = None, tables: Tables = BUNDLED) -> Method[Any]:
    """The method of that name. A number among the settings may be text, such as "4 %"."""
    if name not in METHODS:
        raise InputError(
            _("There is no method {name!r}. {fix}", name=name, fix=suggestion(name, METHODS)), "method"
        )
    model = SETTINGS[name]
    given = {key: _read(name, model, key, value) for key, value in (settings or {}).items()}
    try:
        return METHODS[name](model.model_validate(given), tables)
    except ValidationError as error:
        first = error.errors()[0]
        key = str(first["loc"][0])
        raise _refused(key, first["input"], problem(first, key)) from None


def _read(method: str, model: type[Settings], key: str, value: object) -> object:
    if key not in model.model_fields:
        fix = suggestion(key, model.model_fields)
        raise InputError(
            _("The method {method} has no setting {key!r}. {fix}", method=method, key=key, fix=fix), key
        )
    if not (isinstance(value, str) and is_numeric(model.model_fields[key].annotation)):
        return value
    try:
        return typed_number(value, key)
    except ValueError as error:
        raise _refused(key, value, error.args[0]) from None


def _refused(key: str, value: object, cause: str) -> InputError:
    return InputError(_("Setting {key} = {value}: {cause}.", key=key, value=value, cause=cause), key)
