"""Results as JSON holds them, and as Python shows them."""

import importlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from datetime import date
from typing import Any

import numpy as np
from pydantic import BaseModel


def json_value(value: Any) -> Any:
    """Anything as JSON holds it: lists and dicts of numbers and text, with None for what is undefined."""
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    if is_dataclass(value):
        return json_value(vars(value))
    if isinstance(value, Mapping):
        return {json_value(key): json_value(item) for key, item in value.items()}
    if isinstance(value, str):
        return str.__str__(value)  # a message becomes its English text
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, np.ndarray | np.generic):
        return json_value(value.tolist())
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_rows(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


class Shown:
    """A result that prints as one line, and that a notebook shows with its figures, a chart and a table.

    Reports lie above all results, so they are only loaded when Python or the notebook asks.
    """

    def __repr__(self) -> str:
        return str(importlib.import_module("wattwert.reports.notebook").line(self))

    def _repr_html_(self) -> str:
        return str(importlib.import_module("wattwert.reports.notebook").cell(self))


class Result(Shown):
    def to_dict(self) -> dict[str, Any]:
        return dict(json_value(self))
