"""A project's numbers as arrays, with one entry for each case of a study."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np

from wattwert.arrays import Floats, for_all
from wattwert.data import Tables
from wattwert.law.eeg.calendar import decimal_year
from wattwert.model.money import grown, price_factor
from wattwert.project.schema import Project
from wattwert.project.schema.keys import written_values

POWER_PRICES = r"revenue\.retail_price_eur_per_kwh|hourly\.[\w.]+_eur_per_kwh?"  # what bought power costs
# The keys that rise with the years, and the key of each one's own rise. All but an agreed price follow inflation too.
RISES = {
    r"costs\.(?:\w+_opex|marketing)_\w+": "costs.opex_escalation",
    r"(costs\.\w+\.\d+)\.(?:eur\w*|share|minimum_eur)": r"\1.escalation",
    r"(fuel|heat)\.price_eur\w+": r"\1.escalation",
    r"(fuel|heat)\.co2_price\w+": r"\1.co2_escalation",
    r"(?:costs\.(?:capex|dismantling)|battery\.\w+)_eur\w*": "",
    POWER_PRICES: "revenue.retail_escalation",
    r"revenue\.price_eur_per_kwh": "revenue.price_growth",
}


@dataclass(frozen=True)
class Cases:
    """`project` decides all that is not a number. A number that no case varies has a single entry."""

    project: Project
    tables: Tables
    numbers: Mapping[str, Floats]  # by dotted key

    @classmethod
    def of(cls, project: Project, tables: Tables, varied: Mapping[str, Floats] | None = None) -> Self:
        numbers = {
            key: for_all(value)
            for key, value, _is_given in written_values(project)
            if isinstance(value, int | float) and not isinstance(value, bool)
        }
        return cls(project, tables, _brought_forward(project, tables, numbers | dict(varied or {})))

    def __getitem__(self, key: str) -> Floats:
        return self.numbers[key]

    def __contains__(self, key: str) -> bool:
        return key in self.numbers

    def get(self, key: str) -> Floats | None:
        return self.numbers.get(key)

    def or_else(self, key: str, default: float) -> Floats:
        return self.numbers.get(key, for_all(default))


def years_between(first: date, second: date) -> float:
    """Counted in equal months."""
    return float(np.diff(decimal_year(np.array([first, second], "datetime64[D]"))).item())


def _brought_forward(project: Project, tables: Tables, numbers: dict[str, Floats]) -> dict[str, Floats]:
    """The prices of a file that was written for the plant's first year, as they have become by `valued_on`."""
    written, today = project.figures_day, project.valued_on
    if written is None or today is None or written == today:
        return numbers
    years, forward = years_between(written, today), dict(numbers)
    level = grown(numbers["finance.inflation"], years)
    of_costs = level
    if project.finance.past_inflation == "recorded":
        of_costs = for_all(price_factor(tables, written.year, today.year, project.finance.inflation))
    levels = {"revenue.price_growth": for_all(1), "revenue.retail_escalation": level}
    for key, values in numbers.items():
        for pattern, rise in RISES.items():
            if match := re.fullmatch(pattern, key):
                prices = 1.0 if key.endswith("share") else levels.get(rise, of_costs)
                forward[key] = values * prices * grown(numbers.get(match.expand(rise), 0.0), years)
    if "hourly.feed_in_cap_years" in numbers:
        forward["hourly.feed_in_cap_years"] = np.round(numbers["hourly.feed_in_cap_years"] - years)
    return forward
