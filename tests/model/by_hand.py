"""The textbook formulas as plain loops, and a plant to try them on. Nothing here calls the model."""

from itertools import accumulate

import numpy as np

from wattwert.data import rows

RATE, INFLATION = 0.06, 0.02
REAL_RATE = (1 + RATE) / (1 + INFLATION) - 1
LIFE, COUNT, KW = 12, 3, 50
YEARS = range(LIFE + 1)
ENERGY_KWH = [0, *(COUNT * KW * 2000 * 0.99 ** (year - 1) for year in YEARS[1:])]
INVESTMENT_EUR = COUNT * KW * 1000
FARM = {
    "technology": "other",
    "capacity_kw": KW,
    "count": COUNT,
    "lifetime_years": LIFE,
    "energy": {"full_load_hours": 2000, "degradation": 0.01},
    "costs": {"capex_eur_per_kw": 1000},
    "finance": {"discount_rate": RATE, "basis": "nominal", "inflation": INFLATION},
    "revenue": {"price_eur_per_kwh": 0.1},
}


def present(flows, rate=RATE):
    return sum(flow / (1 + rate) ** year for year, flow in enumerate(flows))


def inflated(real):
    return [amount * (1 + INFLATION) ** year for year, amount in enumerate(real)]


def levelised(real_eur):
    """Per kWh of FARM, in prices of year 0."""
    return present(real_eur, REAL_RATE) / present(ENERGY_KWH, REAL_RATE)


def annuity(rate, years):
    return rate / (1 - (1 + rate) ** -years)


def minus(first, second):
    return [a - b for a, b in zip(first, second, strict=True)]


def irr(flows):
    low, high = -0.5, 5.0
    for _step in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if present(flows, middle) > 0 else (low, middle)
    return low


def payback(flows):
    sums = list(accumulate(flows))
    last_short = max(year for year, total in enumerate(sums) if total < 0)
    return last_short - sums[last_short] / flows[last_short + 1]


def looked_up(table, column, year, **where):
    """A bundled series in one year: linear between its rows, and held beyond them."""
    chosen = (row for row in rows(table) if where.items() <= row.items() and row[column])
    points = sorted((int(row["year"]), float(row[column])) for row in chosen)
    return float(np.interp(year, *zip(*points, strict=True)))


def price_rise(from_year, to_year):
    return looked_up("cpi", "cpi_2020_100", to_year) / looked_up("cpi", "cpi_2020_100", from_year)


def in_force(result):
    return {assumption.key: assumption.value for assumption in result.assumptions}
