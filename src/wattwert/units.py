"""The units in which people read numbers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from wattwert.language import Message, _, joined, local_number, translate

HOURS_A_YEAR, HOURS_OF_LEAP_YEAR = 8760, 8784
CT = 0.01  # EUR
NOTHING = "–"
SINGULARS = {"years": _("year"), "months": _("month")}
MOST_DECIMALS, CLIMB_FROM = 12, 1e6


def number(value: float | None, decimals: int = 0, grouped: bool = True) -> str:
    """A number with a true minus sign, or a dash where it is undefined.

    >>> number(-1234.56, 1), number(None)
    ('−1,234.6', '–')
    """
    if value is None or not math.isfinite(value):
        return NOTHING
    sign, comma = "−" if round(value, decimals) < 0 else "", "," if grouped else ""
    return Message(f"{sign}{{value:{comma}.{decimals}f}}", {"value": abs(value)})


@dataclass(frozen=True)
class Unit:
    """How a value is shown.

    Args:
        symbol: What follows the number.
        decimals: How many it has.
        size: The stored value that is shown as 1. Rates are stored as fractions, so a percent has 0.01.
        multiples: The symbols for a thousand, a million and a billion of it.
        grouped: Whether thousands are marked, which they are not in a year.
        exact: Whether decimals are added where rounding would hide the value.
    """

    symbol: str = ""
    decimals: int = 0
    size: float = 1
    multiples: tuple[str, ...] = ()
    grouped: bool = True
    exact: bool = False

    def fitted(self, values: Iterable[float | None], climb_from: float = CLIMB_FROM) -> "Unit":
        """The form in which these values read best. From `climb_from` on, that is a multiple."""
        shown = [abs(value) / self.size for value in values if value is not None and math.isfinite(value)]
        largest = max(shown, default=0)
        for power, symbol in reversed(list(enumerate(self.multiples, 1))):
            if largest >= max(1000**power, climb_from):
                digits = len(f"{largest / 1000**power:.0f}")
                return Unit(symbol, min(max(4 - digits, 0), 2), self.size * 1000**power)
        decimals = self.decimals
        while self.exact and decimals < MOST_DECIMALS:
            if all(abs(round(value, decimals) - value) <= largest / 500 for value in shown):
                break
            decimals += 1
        return self if decimals == self.decimals else replace(self, decimals=decimals)

    def number(self, value: float | None) -> str:
        """The value in this unit, without the symbol."""
        return number(None if value is None else value / self.size, self.decimals, self.grouped)

    def amount(self, value: float | None) -> str:
        """The value with its symbol, as in 8.25 ct/kWh."""
        if value is None or not math.isfinite(value):
            return NOTHING
        unit = self.fitted([value])
        digits = unit.number(value)
        return joined(
            [digits, SINGULARS.get(unit.symbol, unit.symbol) if digits == "1" else unit.symbol], "\xa0"
        )

    def written(self, value: float, lang: str) -> str:
        """`amount` in a language, without the cost of a `Message`. A report's charts have a thousand of them."""
        is_multiple = self.multiples and abs(value) / self.size >= CLIMB_FROM
        if not math.isfinite(value) or self.symbol in SINGULARS:
            return translate(self.amount(value), lang)
        unit = self.fitted([value]) if is_multiple or self.exact else self
        value /= unit.size
        digits = local_number(f"{abs(value):{',' * unit.grouped}.{unit.decimals}f}", lang)
        symbol = unit.symbol and f"\xa0{translate(unit.symbol, lang)}"
        return ("−" if round(value, unit.decimals) < 0 else "") + digits + symbol


@dataclass(frozen=True)
class Quantity:
    """What a key is called, and the unit of its values."""

    label: str
    unit: Unit


COUNT = Unit()
RATIO = Unit(decimals=2)
YEAR = Unit(grouped=False)
YEARS = Unit(_("years"), 1)
WHOLE_YEARS = Unit(_("years"))
MONTHS = Unit(_("months"))
HOURS = Unit("h")
RATE = Unit("%", 2, size=0.01)
SHARE = Unit("%", 1, size=0.01)
PERCENT = Unit("%", 1)  # for a value that is stored in percent

EUR = Unit("€", multiples=(_("k€"), _("m €"), _("bn €")))
WHOLE_EUR = Unit("€")
CT_PER_KWH = Unit("ct/kWh", 2, size=0.01)
EUR_A_HEAD = Unit(_("€ a head"))
KW_A_HEAD = Unit(_("kW a head"), 2)
KWH_A_HEAD = Unit(_("kWh a head"))
EUR_PER_KWH = Unit("€/kWh")
EUR_PER_KW = Unit("€/kW")
EUR_PER_KW_YEAR = Unit(_("€/kW a year"), 2)
EUR_PER_M2 = Unit("€/m²", 2)
EUR_PER_T = Unit("€/t")
EUR_PER_UNIT = Unit(_("€/unit"), 2)

KW = Unit("kW", multiples=("MW", "GW"), exact=True)
KWH = Unit("kWh", multiples=("MWh", "GWh", "TWh"))
KWH_PER_M2 = Unit("kWh/m²")
KWH_PER_UNIT = Unit(_("kWh/unit"), 1)
KG_PER_KWH = Unit("kg/kWh", 3)
TONNES = Unit("t", 1)
METRES = Unit("m")
KM = Unit("km")
KWH_PER_100_KM = Unit("kWh/100 km", 1)
TIME_OF_DAY = Unit("h", 2)
SQUARE_METRES = Unit("m²")
SQUARE_METRES_PER_KW = Unit("m²/kW", 1)
DEGREES = Unit("°")
FUEL_UNITS = {"litre": Unit("l"), "m3": Unit("m³"), "kg": Unit("kg")}
