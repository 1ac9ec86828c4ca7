"""Keys that a project may hold although they cannot move its result.

Stored files may hold them, so they are not refused. A result warns of each that the user gave, and leaves the
defaults of the others out of its assumptions. A key's declaration says when it is idle. Where that depends on
the law's tables, by date, size and site, the key is tried instead, so that the law is not stated twice.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from math import isclose, isnan
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from wattwert.errors import InputError
from wattwert.language import _
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema.declaring import IdleRule
from wattwert.project.schema.keys import all_keys, declaration_of, numeric_key, split_item, written_values

Beside = Callable[[BaseCase], object]
"""Gives what a result shows beside a project's own figures: numbers and texts, in any lists and mappings."""
ROUNDING = 1e-10


def idle_keys(base: BaseCase, probes: bool = True, beside: Beside | None = None) -> dict[str, str]:
    """Each such key with the reason.

    Args:
        base: The project's run.
        probes: Whether further runs may be made. Without them, only the rules decide.
        beside: A given key that moves any of this is not idle, whatever its rules say.
    """
    idle = dict(_by_rule(base, base.project))
    if not probes:
        return idle
    ours = cache(lambda: beside and beside(base))
    for key, value, is_given in written_values(base.project):
        if not (is_given and (key in idle or declaration_of(all_keys()[split_item(key)[0]]).tried)):
            continue
        others = [other for other in _values_to_try(base, key) if other != value]
        if key not in idle and _moves_no_figure(base, key, others):
            idle[key] = _("no value of it changes this plant's figures")
        if (
            beside
            and key in idle
            and any(not _is_same(ours(), one) for one in _outcomes(beside, base, key, others))
        ):
            del idle[key]
    return idle


def _by_rule(
    base: BaseCase, section: BaseModel, prefix: str = "", of_table: Sequence[IdleRule] = ()
) -> Iterator[tuple[str, str]]:
    for name, field in type(section).model_fields.items():
        value, rules = getattr(section, name), (*of_table, *declaration_of(field).idle)
        if isinstance(value, BaseModel):
            yield from _by_rule(base, value, f"{prefix}{name}.", rules)
        elif isinstance(value, tuple) and all(isinstance(item, BaseModel) for item in value):
            for index, item in enumerate(value):
                yield from _by_rule(base, item, f"{prefix}{name}.{index}.", rules)
        elif reason := next(filter(None, (rule(section, base) for rule in rules)), None):
            yield prefix + name, reason


def _values_to_try(base: BaseCase, key: str) -> Sequence[object]:
    """The declared ones, or else each code or both bounds. Any other key is left out, which None stands for."""
    field = all_keys()[split_item(key)[0]]
    if isinstance(tried := declaration_of(field).tried, Sequence):
        return tried
    if codes := _codes(field.annotation):
        return codes
    try:
        bounds = numeric_key(base.project, key)
    except InputError:
        return [None]
    return [bounds.high, bounds.low] if tried else [None, bounds.high, bounds.low]


def _codes(kind: Any) -> Sequence[object]:
    if get_origin(kind) is Literal:
        return get_args(kind)
    return (True, False) if kind is bool else [code for part in get_args(kind) for code in _codes(part)]


def _moves_no_figure(base: BaseCase, key: str, values: Sequence[object]) -> bool:
    try:
        return all(_is_same(_figures(base), _figures(base.changed({key: value}))) for value in values)
    except InputError:  # the key decides whether the project is valid
        return False


def _outcomes(beside: Beside, base: BaseCase, key: str, values: Sequence[object]) -> Iterator[object]:
    """For each value that the project may hold."""
    for value in values:
        with suppress(InputError):
            yield beside(base.changed({key: value}))


def _figures(base: BaseCase) -> dict[str, float]:
    return {name: base.value(name) for name in base.figures}


def _is_same(ours: object, theirs: object) -> bool:
    if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
        return ours.keys() == theirs.keys() and all(_is_same(ours[name], theirs[name]) for name in ours)
    if isinstance(ours, list | tuple) and isinstance(theirs, list | tuple):
        return len(ours) == len(theirs) and all(map(_is_same, ours, theirs))
    if isinstance(ours, float) and isinstance(theirs, float):
        return isclose(ours, theirs, rel_tol=ROUNDING) or (isnan(ours) and isnan(theirs))
    return ours == theirs
