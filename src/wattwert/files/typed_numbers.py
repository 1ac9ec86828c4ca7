"""Read one number as people type it, in a project file or on the command line."""

import re

from wattwert.language import _

# Amounts with these endings reach the thousands, where a German writer's 1.250 means 1250.
LARGE_UNITS = (
    "eur",
    "eur_per_kw",
    "eur_per_m2",
    "eur_per_t",
    "eur_per_kw_year",
    "capex_eur_per_kwh",
    "kwh_per_m2",
    "annual_kwh",
    "load_kwh",
    "subsidy_kwh",
    "hours",
    "area_m2",
    "above_kw",
)


CURRENCY = dict.fromkeys(("€", "eur", "euro"), 1.0)
# By the end of a key, the units that may follow its number, with their size. The first end that fits counts.
UNITS: dict[str, dict[str, float]] = {
    "capex_eur_per_kwh": CURRENCY | {"€/kwh": 1},
    "battery_eur_per_kwh": CURRENCY | {"€/kwh": 1},
    "eur_per_kwh": CURRENCY
    | {"€/kwh": 1, "€/mwh": 1e-3}
    | dict.fromkeys(("ct", "cent", "ct/kwh", "cent/kwh"), 0.01),
    "eur_per_kw": CURRENCY | {"€/kw": 1, "€/kwp": 1},
    "eur_per_m2": CURRENCY | {"€/m²": 1, "€/m2": 1},
    "_eur": CURRENCY,
    ".eur": CURRENCY,
    "_kwh": {"kwh": 1, "mwh": 1e3, "wh": 1e-3},
    "_kw": {"kw": 1, "kwp": 1, "mw": 1e3, "mwp": 1e3, "w": 1e-3, "wp": 1e-3},
    "area_m2": {"m²": 1, "m2": 1, "qm": 1},
    "_m": {"m": 1},
    "_deg": {"°": 1},
    "hours": {"h": 1, "kwh/kwp": 1, "kwh/kw": 1},
    "_years": {"a": 1, "jahre": 1, "years": 1},
}


def split_unit(text: str, key: str) -> tuple[str, float | None]:
    """The number without spaces and without a unit that fits the key, and that unit's size.

    >>> split_unit("9,8 kWp", "capacity_kw"), split_unit("35 ct", "price_eur_per_kwh"), split_unit("9 m", "capacity_kw")
    (('9,8', 1), ('35', 0.01), ('9m', None))
    """
    compact = "".join(text.split()).replace("−", "-")
    units = next((units for end, units in UNITS.items() if f".{key}".endswith(end)), {})
    parts = re.fullmatch(r"(€?)(-?[\d.,]*\d)(?:,-)?(.*)", compact)
    size = units.get((parts[1] + parts[3]).lower()) if parts else None
    return (parts[2], size) if parts and (size or not parts[1] + parts[3]) else (compact, None)


def ungrouped(number: str, mark: str) -> str | None:
    """With a decimal point, if `mark` sets off its thousands.

    >>> ungrouped("18.500,50", "."), ungrouped("1,500", ","), ungrouped("9.8", ".")
    ('18500.50', '1500', None)
    """
    decimal = "," if mark == "." else "."
    is_grouped = re.fullmatch(rf"-?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal}]\d+)?", number)
    return number.replace(mark, "").replace(",", ".") if is_grouped else None


def may_have_thousands_mark(text: str, key: str) -> bool:
    """Whether `text` reads as one number in English and as another in German.

    A size such as 9.840 kW is common, so for sizes only round hundreds such as 4.800 are in doubt.

    >>> may_have_thousands_mark("1.250", "capex_eur_per_kw"), may_have_thousands_mark("1.250", "dscr")
    (True, False)
    """
    if re.fullmatch(r"-?[1-9]\d{0,2}\.\d00", text) and key.endswith("_kw"):
        return True
    return bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)) and key.endswith(LARGE_UNITS)


def typed_number(text: str, key: str) -> float:
    """Understand "4 %", "0,04", "9,8 kWp" and "1.500 €", and refuse what may have a thousands mark.

    Args:
        text: What the user typed.
        key: The name of the value. Its unit tells whether 1.250 is in doubt.

    Raises:
        ValueError: With a `Message` that gives cause and fix.
    """
    compact, size = split_unit(text, key)
    # Nobody writes euros, watts or a year's kWh to three decimals, and two marks leave no doubt.
    is_whole = size is not None and (size == 1e-3 or (size == 1 and f"_{key}".endswith(LARGE_UNITS)))
    if is_whole or len(re.findall("[.,]", compact)) > 1:
        compact = ungrouped(compact, ".") or ungrouped(compact, ",") or compact
    if key.endswith("_percent"):  # 80 % is 80 here, and 0.8 elsewhere
        compact = compact.removesuffix("%")
    digits = compact.removesuffix("%")
    in_doubt = re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3}|\.\d00)", compact) or may_have_thousands_mark(
        compact, key
    )
    if in_doubt:
        whole = re.sub("[.,]", "", compact)
        raise ValueError(
            _(
                "that may be a decimal or a thousands mark; write {decimal:g} or {whole}",
                decimal=int(whole) / 1000,
                whole=whole,
            )
        )
    try:
        number = float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(_("give a number, without a unit or with one that fits the key")) from None
    return float(f"{number * size:.15g}") if size else number if digits == compact else number / 100
