"""A table of one's own reaches every kind of run. Here the consumer prices double from 2010 to 2020."""

import re
from importlib.resources import files

import pytest

from wattwert import appraise, compare, risk, sensitivity, solve, tariff

PLANT = {
    "technology": "other",
    "lifetime_years": 10,
    "price_year": 2020,
    "energy": {"annual_kwh": 1000},
    "costs": {"capex_eur": 300, "price_year": 2010},
    "finance": {"discount_rate": 0},
    "revenue": {"price_eur_per_kwh": 0.1},
    "risk": {"weather_sd": 1e-12, "cases": 100},
}
RUNS = {
    "appraise": lambda data: appraise(PLANT, data=data).investment_eur,
    "compare": lambda data: 1e4 * compare([PLANT] * 2, data=data).projects[0].lcoe_real_eur_per_kwh,
    "risk": lambda data: 1000 - risk(PLANT, data=data).spreads["npv_eur"].mean,
    "sweep": lambda data: sensitivity(PLANT, {"count": [1]}, data=data).results["investment_eur"][0],
    "solve": lambda data: 1e4 * solve(PLANT, "revenue.price_eur_per_kwh", between=(0, 1), data=data).value,
}


@pytest.mark.parametrize("name", RUNS)
def test_old_prices_are_converted_by_the_users_index(name, tmp_path):
    (tmp_path / "cpi.csv").write_text("year,cpi_2020_100\n2010,50\n2020,100\n")
    assert RUNS[name](tmp_path) == pytest.approx(600)


def test_a_quote_takes_the_users_auctions(tmp_path):
    lines = (files("wattwert.data") / "tables/auctions.csv").read_text().splitlines()
    own = [re.sub(r"^(wind_onshore,round,2023-02),[^,]*", r"\1,5.55", line) for line in lines]
    (tmp_path / "auctions.csv").write_text("\n".join(own))
    quote = tariff("wind", "2024-06-01", 5000, award_number="WIN23-1/001", data=tmp_path)
    assert quote.tariff_eur_per_kwh == pytest.approx(0.0555)
