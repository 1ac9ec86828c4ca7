"""The scenario file: a base, named variants, and a grid whose every combination is a variant."""

import math
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from wattwert.data import Tables
from wattwert.errors import InputError, suggestion
from wattwert.files.text import read_text
from wattwert.files.validation import problem
from wattwert.language import _
from wattwert.model.assumptions.catalogue import choose
from wattwert.model.assumptions.method import Method

BASE = "base"
MOST_VARIANTS = 10_000


class Plan(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = ""
    year: int | None = None
    method: str = "calibrated"
    by: list[str] | str = []
    base: dict[str, Any] = {}
    variant: list[dict[str, Any]] = []
    grid: dict[str, list[Any]] = {}


@dataclass(frozen=True)
class Variant:
    name: str
    changes: Mapping[str, Any]  # against the base
    method: Method[Any]


def read_plan(source: Path | str | Mapping[str, Any]) -> Plan:
    try:
        return Plan.model_validate(
            source if isinstance(source, Mapping) else tomllib.loads(read_text(Path(source)))
        )
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            _(
                "{file}: {cause}. Check the quotes, and write numbers with a decimal point.",
                file=str(source),
                cause=str(error),
            )
        ) from None
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        if first["type"] == "extra_forbidden":
            message = _("{key} is not a known key. {fix}", key=key, fix=suggestion(key, Plan.model_fields))
        else:
            message = _("{place}: {cause}.", place=key, cause=problem(first, key))
        raise InputError(message, key).at(_("Scenarios") if isinstance(source, Mapping) else source) from None


def variants(plan: Plan, folder: Path) -> list[Variant]:
    """The base first. All are checked before any is run. `data` folders are relative to `folder`."""
    if len(plan.variant) + math.prod(map(len, plan.grid.values())) > MOST_VARIANTS:
        raise InputError(
            _("The grid has more than {most:,} variants. List fewer values.", most=MOST_VARIANTS), "grid"
        )
    if empty := [key for key, values in plan.grid.items() if not values]:
        raise InputError(
            _("grid.{key} lists no value. Give at least one, or remove it.", key=empty[0]), "grid"
        )
    grid = [dict(zip(plan.grid, values, strict=True)) for values in product(*plan.grid.values()) if values]
    if not plan.variant and not grid:
        raise InputError(
            _("There is nothing to compare. Add a [[variant]] or a [grid] of settings."), "variant"
        )
    found = [_variant(plan, entry, folder) for entry in ({"name": BASE}, *plan.variant, *grid)]
    name, uses = Counter(variant.name for variant in found).most_common(1)[0]
    if uses > 1:
        raise InputError(
            _("The name {name!r} is taken twice. Give each variant a name of its own.", name=name), "name"
        )
    return found


def _variant(plan: Plan, entry: Mapping[str, Any], folder: Path) -> Variant:
    changes = {key: value for key, value in entry.items() if key != "name"}
    name = str(entry.get("name") or ", ".join(f"{key}={value}" for key, value in changes.items()))
    settings = plan.base | changes
    data = settings.pop("data", None)
    try:
        tables = Tables((folder / str(data)).resolve() if data else None)
        return Variant(name, changes, choose(plan.method, settings, tables))
    except InputError as error:
        raise error.at(_("Variant {name!r}", name=name)) from None
