"""The assumptions of a result in words, each with its value and its source."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING, Any

from wattwert.flags import Notice
from wattwert.language import Message, _, joined
from wattwert.model.assumptions.record import GIVEN, Assumption
from wattwert.reports.labels import code_label, declared, label, quantity, words
from wattwert.reports.model import Chapter, TextTable
from wattwert.reports.tabulate import amount

if TYPE_CHECKING:
    from wattwert.project import Project

Row = tuple[str, str, str]
SECTIONS = ("energy", "revenue", "costs", "finance")  # where a project has a fleet's settings
WORDED_CODES = ("value_recalled", "draws_off_centre", "draws_clipped")
ITEM = re.compile(r"(?P<list>[a-z_.]+)\.(?P<index>\d+)\.(?P<last>\w+)")
PARAMETERS = ("mean", "sd", "low", "mode", "high")


def assumptions(
    in_force: Iterable[Assumption],
    title: str = _("Assumptions"),
    project: "Project | None" = None,
    *,
    has_json: bool = True,
) -> Chapter:
    """What the user gave comes first. The items of a `project` go by their names."""
    in_force = list(in_force)
    moot = _moot({one.key: one.value for one in in_force})
    shown = [one for one in in_force if not _changes_nothing(one, moot)]
    plain = sorted(
        (one for one in shown if not one.key.startswith(("risk.input", "risk.corr"))),
        key=lambda one: one.origin != "given",
    )
    item_names = _item_names(project) if project else {}
    rows = [_row(one, item_names) for one in plain]
    table = TextTable((_("Assumption"), _("Value"), _("Source")), [*rows, *_draws(shown)], 3)
    left_out = _("Options that are off, and factors of one, are not listed.")
    note = joined([left_out, _("The JSON has all of them, with their keys and tables.") if has_json else ""])
    return Chapter(title, [table, note], in_terminal=False, in_notes=True)


def _item_names(project: "Project") -> dict[str, str]:
    """By the item's key, such as `loan.0`."""
    from wattwert.project.schema.keys import written_values  # a fleet's report does not load the schema

    return {
        key.removesuffix(".name"): str(value)
        for key, value, is_given in written_values(project)
        if key.endswith(".name") and is_given
    }


def _moot(values: Mapping[str, Any]) -> tuple[str, ...]:
    """How the keys begin whose defaults would claim something that is not true of this plant."""
    price, is_project = values.get("revenue.price_eur_per_kwh"), "technology" in values
    holds = {
        "battery.": not values.get("battery.capacity_kwh"),
        "hourly.feed_in_paid": price == 0,
        "revenue.claims_support": is_project and "revenue.law" not in values,
        "revenue.pv_award_lag_months": is_project and "revenue.award_eur_per_kwh" not in values,
    }
    return tuple(start for start, is_moot in holds.items() if is_moot)


def _row(one: Assumption, item_names: Mapping[str, str]) -> Row:
    name = words.FILLED_IN.get(one.key) if one.origin == "modelled" else None
    return name or _name(one.key, item_names), _ends(one) or _value(one.key, one.value), _source(one.source)


def _ends(one: Assumption) -> str:
    """The first and the last value of a series, which its source holds in the key's stored unit."""
    if not (isinstance(one.source, Message) and "first" in one.source.values):
        return ""
    unit = replace(quantity(_project_key(one.key)).unit, exact=False)
    first, last = (unit.amount(one.source.values[end]) for end in ("first", "last"))
    return _("{first} in the first year, {last} in the last", first=first, last=last)


def _changes_nothing(one: Assumption, moot: tuple[str, ...]) -> bool:
    is_neutral = one.value == (1 if one.key.endswith(("_factor", "first_year", "count")) else 0)
    return one.origin == "default" and (
        is_neutral or one.key.endswith("last_year") or one.key.startswith(moot)
    )


def _project_key(key: str) -> str:
    """The key under which a fleet's setting has its label."""
    tried = [key] if "." in key else [*(f"{section}.{key}" for section in SECTIONS), key]
    return next((one for one in tried if isinstance(label(one), Message)), key)


def _name(key: str, item_names: Mapping[str, str]) -> str:
    if (item := ITEM.fullmatch(key)) and (own := item_names.get(f"{item['list']}.{item['index']}")):
        return joined([own, label(f"{item['list']}.{item['last']}")], ": ")
    key = _project_key(key.removesuffix(".path"))
    return words.NUMBERS[key].label if key in words.NUMBERS else label(key)


def _value(key: str, value: Any) -> str:
    key, last = _project_key(key), key.rpartition(".")[2]
    found = declared(key)
    if value is None:
        return _("varies")
    if isinstance(value, str):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return _("{day:%Y-%m-%d}", day=date.fromisoformat(value))
        return (found.words or {}).get(value, value) if found else code_label(last, value)
    if key in words.NUMBERS:
        return replace(words.NUMBERS[key].unit, exact=True).amount(value)
    if isinstance(value, Mapping) and found and found.unit:  # a path by year
        return joined(
            [joined([str(year), amount(key, one)], ": ") for year, one in sorted(value.items())], "; "
        )
    is_plain = found is not None and found.unit is None
    if isinstance(value, bool) or (isinstance(value, int | float) and not is_plain):
        return amount(key, value)
    return str(value)


def _source(source: str) -> str:
    """Those who made a table stand in place of its name, and a method is named in words."""
    if not isinstance(source, Message):
        return source
    if table := words.TABLES.get(source.values.get("table", "")):
        return table
    return source.rewritten(
        lambda field, value: (
            _("“{name}”", name=code_label("energy.method", value)) if field == "method" else value
        )
    )


def _draws(in_force: Sequence[Assumption]) -> Iterator[Row]:
    """One row for each uncertain key of `risk`, and for each correlation."""
    values, sources = {one.key: one.value for one in in_force}, {one.key: one.source for one in in_force}
    for stem in (key.removesuffix("distribution") for key in values if key.endswith(".distribution")):
        key = values[f"{stem}key"]
        parts = [
            joined([label(f"risk.input.{one}"), amount(key, values[stem + one])])
            for one in PARAMETERS
            if stem + one in values
        ]
        shape = code_label("risk.input.distribution", values[f"{stem}distribution"])
        yield (
            _("Drawn: {name}", name=label(key)),
            joined([shape, *parts], ", "),
            _source(sources[f"{stem}key"]),
        )
    for stem in (key.removesuffix("keys") for key in values if key.endswith(".keys")):
        names = joined(map(label, values[f"{stem}keys"]), ", ")
        yield (
            _("Correlation: {names}", names=names),
            amount("correlation", values[f"{stem}value"]),
            GIVEN,
        )


def in_words(notice: Notice) -> str:
    """Its message with the key's name in place of the key, unless the reader must find the key in a file."""
    if notice.code not in WORDED_CODES or not isinstance(notice.message, Message):
        return notice.message
    return notice.message.rewritten(
        lambda field, value: _("“{name}”", name=_name(value, {})) if field == "key" else value
    )
