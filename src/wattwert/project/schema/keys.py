"""Address any key of a project by its dotted name: its declaration, its bounds and its value."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, get_args, get_origin

import numpy as np
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from wattwert.arrays import Floats
from wattwert.errors import InputError, suggestion
from wattwert.language import _, joined
from wattwert.project.schema.declaring import Declaration
from wattwert.project.schema.project import Project

NOT_QUANTITIES = ("format_version", "price_year", "latitude", "longitude", "risk")


def section_model(annotation: Any) -> type[BaseModel] | None:
    """The section inside a field's type, if there is one."""
    candidates = (annotation, *get_args(annotation))
    return next((c for c in candidates if isinstance(c, type) and issubclass(c, BaseModel)), None)


@cache
def all_keys(model: type[BaseModel] = Project, prefix: str = "") -> dict[str, FieldInfo]:
    """Each table and key with its field. The keys of a list stand without an item, as `loan.rate`."""
    keys: dict[str, FieldInfo] = {}
    for name, field in model.model_fields.items():
        inner = section_model(field.annotation)
        keys |= {prefix + name: field, **(all_keys(inner, f"{prefix}{name}.") if inner else {})}
    return keys


def declaration_of(field: FieldInfo) -> Declaration:
    return next((one for one in field.metadata if isinstance(one, Declaration)), Declaration())


def declared(key: str) -> Declaration | None:
    """A key's declaration, with its item or its table in the label, as in "Loan 1: Interest rate".

    A key of a list without an item, such as `loan.rate`, has its own label alone.
    """
    plain, item = split_item(key)
    if plain not in all_keys() or not (own := declaration_of(all_keys()[plain])).label:
        return None
    holder = all_keys().get(plain.rpartition(".")[0])
    title = declaration_of(holder).label if holder else ""
    if holder and get_origin(holder.annotation) is tuple:
        title = joined([title, str(int(item) + 1)]) if item.isdecimal() else item
    return replace(own, label=joined([title, own.label], ": ")) if title else own


def split_item(key: str) -> tuple[str, str]:
    """A key as it is declared, and the name or number of its item if it stands in a list.

    >>> split_item("loan.0.rate"), split_item("hourly.load_file.path")
    (('loan.rate', '0'), ('hourly.load_file.path', ''))
    """
    if key in all_keys() or key.count(".") < 2:
        return key, ""
    section, item, last = key.rsplit(".", 2)
    return f"{section}.{last}", item


def unknown_key(key: str) -> InputError:
    return InputError(_("{key} is not a known key. {fix}", key=key, fix=suggestion(key, all_keys())), key)


def position(names: list[object], part: str, key: str) -> int:
    """An item of a list is addressed by its name or by its number from 0."""
    if part in names:
        return names.index(part)
    if part.isdecimal() and int(part) < len(names):
        return int(part)
    choices = [str(name or index) for index, name in enumerate(names)]
    raise InputError(
        _("{key}: there is no item {item!r}. {fix}", key=key, item=part, fix=suggestion(part, choices)), key
    )


@dataclass(frozen=True)
class NumericKey:
    name: str  # with an item of a list given by its number
    value: float | None
    low: float
    high: float
    whole: bool

    def clip(self, values: Floats) -> Floats:
        return np.clip(np.round(values) if self.whole else values, self.low, self.high)


def numeric_key(project: Project, key: str) -> NumericKey:
    """A numeric key's present value and its bounds."""
    *path, last = key.split(".")
    node: Any = project
    model: type[BaseModel] | None = Project
    for depth, part in enumerate(path):
        if isinstance(node, tuple):
            at = position([getattr(item, "name", None) for item in node], part, key)
            node, path[depth] = node[at], str(at)
        elif model and part in model.model_fields:
            node, model = getattr(node, part, None), section_model(model.model_fields[part].annotation)
        else:
            model = None
    if model is None or last not in model.model_fields:
        raise unknown_key(key)
    bounds = _numeric_fields(model).get(last)
    if bounds is None or {*path, last} & set(NOT_QUANTITIES):
        raise InputError(
            _("{key} is not a quantity that can be varied in one run. Change it with --set.", key=key), key
        )
    value = getattr(node, last, None)
    return NumericKey(".".join([*path, last]), None if isinstance(value, str) else value, *bounds)


@cache
def _numeric_fields(model: type[BaseModel]) -> dict[str, tuple[float, float, bool]]:
    found = {}
    for name, schema in model.model_json_schema()["properties"].items():
        for kind in schema.get("anyOf", [schema]):
            if kind.get("type") in ("number", "integer"):
                low = kind.get("minimum", kind.get("exclusiveMinimum", -1e14) + 1e-9)
                high = kind.get("maximum", kind.get("exclusiveMaximum", 1e14) - 1e-9)
                found[name] = (low, high, kind["type"] == "integer")
    return found


def given_keys(node: BaseModel, prefix: str = "") -> Iterator[str]:
    """The numeric keys that the file sets to something other than zero."""
    for name, value in node:
        if name not in node.model_fields_set or name in NOT_QUANTITIES:
            continue
        if isinstance(value, BaseModel):
            yield from given_keys(value, f"{prefix}{name}.")
        elif isinstance(value, tuple):
            names = [getattr(item, "name", "") for item in value]
            for index, (item, label) in enumerate(zip(value, names, strict=True)):
                usable = (
                    label and "." not in label and names.count(label) == 1 and "name" in item.model_fields_set
                )
                yield from given_keys(item, f"{prefix}{name}.{label if usable else index}.")
        elif isinstance(value, int | float) and not isinstance(value, bool) and value:
            yield prefix + name


def written_values(node: BaseModel, prefix: str = "") -> Iterator[tuple[str, Any, bool]]:
    """Each key that has a value, with the value and whether the user gave it. Items of a list go by number."""
    for name, value in node:
        if isinstance(value, BaseModel):
            yield from written_values(value, f"{prefix}{name}.")
        elif isinstance(value, tuple) and all(isinstance(item, BaseModel) for item in value):
            for index, item in enumerate(value):
                yield from written_values(item, f"{prefix}{name}.{index}.")
        elif value is not None:
            yield prefix + name, value, name in node.model_fields_set
