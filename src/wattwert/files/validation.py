"""Say in our own words what Pydantic found wrong with a value."""

from typing import Any, get_args

from pydantic_core import ErrorDetails

from wattwert.language import _, joined

PROBLEMS = {
    "float_type": _("it must be a number"),
    "float_parsing": _("it must be a number"),
    "finite_number": _("it must be a finite number"),
    "int_type": _("it must be a whole number"),
    "int_parsing": _("it must be a whole number"),
    "int_from_float": _("it must be a whole number"),
    "bool_type": _("it must be true or false"),
    "bool_parsing": _("it must be true or false"),
    "string_type": _("it must be text in quotes"),
    "string_too_short": _("it must not be empty"),
    "date_type": _("it must be a date, such as 2024-03-31"),
    "date_parsing": _("it must be a date, such as 2024-03-31"),
    "date_from_datetime_parsing": _("it must be a date, such as 2024-03-31"),
    "date_from_datetime_inexact": _("it must be a date, such as 2024-03-31"),
    "model_type": _("it must be a table of keys"),
    "dict_type": _("it must be a table of keys"),
    "tuple_type": _("it must be a list; a table in a list is written in double brackets"),
    "list_type": _("it must be a list; a table in a list is written in double brackets"),
}
LARGEST_FRACTION = 12  # a key whose limit is higher is no rate, share or price


def is_numeric(annotation: Any) -> bool:
    """Whether a field's type is a number, possibly optional or with bounds."""
    kinds = {annotation}
    for _depth in range(2):  # through `| None` and Annotated
        kinds |= {inner for kind in kinds for inner in get_args(kind)[:1]}
    return not kinds.isdisjoint({int, float})


def problem(error: ErrorDetails, key: str) -> str:
    """The cause and, where it is likely, the fix. It reads on from "key = value: " and has no full stop."""
    kind, context = error["type"], error.get("ctx", {})
    match kind:
        case "value_error":
            cause: str = context["error"].args[0]
            return cause
        case "greater_than":
            return _("it must be greater than {limit}", limit=_short(context["gt"]))
        case "greater_than_equal":
            return _("it must be at least {limit}", limit=_short(context["ge"]))
        case "less_than":
            cause = _("it must be less than {limit}", limit=_short(context["lt"]))
            return joined([cause, _as_fraction(error["input"], context["lt"], key)], ". ")
        case "less_than_equal":
            cause = _("it must be at most {limit}", limit=_short(context["le"]))
            return joined([cause, _as_fraction(error["input"], context["le"], key)], ". ")
        case "literal_error":
            return _("it must be one of {choices}", choices=context["expected"].replace(" or ", ", "))
        case "string_too_long" | "too_long":
            return _("it is too long; the limit is {limit}", limit=context["max_length"])
    return PROBLEMS.get(kind, _("it is not valid here"))


def _short(limit: Any) -> str:
    return f"{limit:.15g}" if isinstance(limit, float) else str(limit)


def _as_fraction(value: Any, limit: Any, key: str) -> str:
    """The likely meaning of a value that is a hundred times too large."""
    if key.endswith("full_load_hours"):
        return _("If these are the kWh of a year, give them as annual_kwh")
    if not (isinstance(value, int | float) and limit <= LARGEST_FRACTION and value <= 100 * limit):
        return ""
    unit = "ct" if key.endswith("eur_per_kwh") else "%"
    return _("For {value:g} {unit}, write {fraction:g}", value=value, unit=unit, fraction=value / 100)
