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
    """Understand "4 %" and "0,04", and refuse what may have a thousands mark.

    Args:
        text: What the user typed.
        key: The name of the value. Its unit tells whether 1.250 is in doubt.

    Raises:
        ValueError: With a `Message` that gives cause and fix.
    """
    compact = "".join(text.split()).replace("−", "-")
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
        raise ValueError(
            _("give a plain number with a decimal point, without unit or thousands mark")
        ) from None
    return number if digits == compact else number / 100
