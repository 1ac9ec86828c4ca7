"""Address any key of a project by its dotted name."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from pydantic import BaseModel

from wattwert.arrays import Floats
from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.reading import position, section_model, unknown_key
from wattwert.project.schema import Project

NOT_QUANTITIES = ("format_version", "price_year", "latitude", "longitude", "risk")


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
    return NumericKey(".".join([*path, last]), getattr(node, last, None), *bounds)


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
