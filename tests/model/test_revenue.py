"""What a kWh earns in a year of delivery. Expected values are worked out here from the published figures."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from lazy_appraisal import appraise

from wattwert import InputError, appraise_fleet
from wattwert.data import BUNDLED, rows
from wattwert.energy.seasons import season
from wattwert.model.payment.market import outlook
from wattwert.model.settings import Settings

ROOF = {"technology": "pv", "mounting": "building", "feed_in": "full"}
FIELD = {"technology": "pv", "mounting": "ground"}
TURBINE = {"technology": "wind", "site_quality_percent": 100.0}

FLAT_FUTURE = {"pv_market_value_eur_per_kwh": 0.0457, "wind_market_value_eur_per_kwh": 0.0687}


def by_year(kind, day, kw, settings=None, **more):
    """Support and revenue in ct per kWh generated, by calendar year."""
    plant = kind | {"commissioned": date.fromisoformat(day), "capacity_kw": float(kw), "state": "NW"} | more
    settings = FLAT_FUTURE | (settings or {})
    years = appraise_fleet(pl.DataFrame([plant | {"annual_kwh": 1000.0 * kw}]), settings=settings).years
    return {
        row["year"]: (
            100 * row["support_eur"] / row["energy_kwh"],
            100 * row["revenue_eur"] / row["energy_kwh"],
        )
        for row in years.filter(pl.col("energy_kwh") > 0).to_dicts()
    }


def monthly_ct(series, year):
    months = [
        r for r in rows("market_values") if r["series"] == series and r["period"].startswith(f"{year}-")
    ]
    return np.array([float(r["ct_per_kwh"]) for r in months])


def premium_ct(value_ct, series, year):
    technology = "pv" if series == "solar" else "wind"
    gwh = [float(r[f"{technology}_gwh"]) for r in rows("monthly_generation") if r["period"][:4] == str(year)]
    shares = np.array(gwh) / sum(gwh) if gwh else season(technology)
    return sum(
        share * max(0, value_ct - mv) for share, mv in zip(shares, monthly_ct(series, year), strict=True)
    )


def unpaid(year, trigger, technology):
    (row,) = (
        r for r in rows("negative_prices") if (r["year"], r["trigger_hours"]) == (str(year), str(trigger))
    )
    return float(row[f"{technology}_energy_share"])


def test_a_fixed_tariff_ignores_the_market():
    assert by_year(ROOF, "2010-03-15", 10)[2022] == pytest.approx((39.14, 39.14))


def test_a_direct_seller_keeps_the_high_prices_of_2022():
    years = by_year(TURBINE, "2015-01-01", 2500)
    floor = season("wind") @ np.maximum(monthly_ct("wind_onshore", 2022), 8.9)
    assert years[2022] == pytest.approx((0, floor))
    assert years[2021][0] == pytest.approx(premium_ct(8.9, "wind_onshore", 2021))
    assert years[2019][1] == pytest.approx(8.9)


def test_an_older_turbine_adds_the_management_premium():
    years = by_year(TURBINE, "2008-01-01", 2000)
    assert years[2011] == pytest.approx((8.03, 8.03))
    assert years[2012] == pytest.approx((premium_ct(8.03 + 1.2, "wind_onshore", 2012), 8.03 + 1.2))
    assert years[2018][1] == pytest.approx(8.03 + 0.4)


def test_the_base_rate_follows_the_initial_rate():
    years = by_year(TURBINE, "2002-01-01", 1500, site_quality_percent=150.0)
    assert [years[2006][0], years[2007][0]] == pytest.approx([9.0, 6.1])


def test_an_old_turbine_from_the_feed_in_act_to_the_market():
    years = by_year(TURBINE, "1995-01-01", 500, site_quality_percent=60.0)
    first_quarter = season("wind")[:3].sum()
    assert years[1996][0] == pytest.approx(8.80)
    assert years[2000][0] == pytest.approx(8.25 * first_quarter + 9.10 * (1 - first_quarter))
    assert years[2020][0] == pytest.approx(9.10)
    assert years[2021][0] == pytest.approx(season("wind") @ ([1.0] * 6 + [0.5] * 3 + [0.25] * 3) - 0.4)
    assert years[2022] == pytest.approx((0, 16.272))


def test_expired_small_pv_gets_the_capped_market_value_less_costs():
    years = by_year(ROOF, "2000-06-01", 5)
    assert years[2020] == pytest.approx((50.62, 50.62))
    assert years[2021] == pytest.approx((0, 7.55 - 0.4))
    assert years[2025] == pytest.approx((0, 4.508 - 0.715))
    assert by_year(ROOF, "2000-06-01", 101)[2025] == pytest.approx((0, 4.508))


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2022-12-31", lambda: premium_ct(6.3575, "solar", 2024) * 0.8), ("2023-01-01", None)],
)
def test_monthly_then_annual_market_value(day, expected):
    settings = {"negative_prices": False, "self_consumption_share": 0}
    support, _ = by_year(ROOF, day, 400, settings, feed_in="partial")[2024]
    assert support == pytest.approx(expected() if expected else 6.3575 - 4.624)


def test_the_90_percent_rule_starts_in_2014():
    years = by_year(ROOF, "2012-04-01", 40)
    assert years[2013] == pytest.approx((18.75, 18.75))
    assert years[2014] == pytest.approx((0.9 * 18.75, 0.9 * 18.75 + 0.1 * 3.333))


def test_use_on_site_counts_towards_the_unpaid_tenth():
    settings = {"self_consumption_share": 0.25, "retail_price_eur_per_kwh": 0.2}
    years = by_year(ROOF, "2012-04-01", 40, settings, feed_in="partial")
    assert years[2015] == pytest.approx((0.75 * 18.75, 0.75 * 18.75 + 0.25 * 20))


@pytest.mark.parametrize(
    ("day", "kw", "support_ct"),
    [
        ("2008-12-31", 10, 0.6 * 46.75),
        ("2009-01-01", 10, 0.6 * 43.01 + 0.4 * 25.01),
        ("2010-06-30", 10, 0.6 * 39.14 + 0.4 * 22.76),
        ("2010-07-01", 10, 0.6 * 34.05 + 0.3 * 17.67 + 0.1 * 22.05),
        ("2012-03-31", 60, 0.6 * (24.43 + 23.23) / 2 + 0.3 * (8.05 + 6.85) / 2 + 0.1 * (12.43 + 11.23) / 2),
        ("2012-04-01", 10, 0.6 * 19.5),
    ],
)
def test_self_consumption_bonus(day, kw, support_ct):
    years = by_year(ROOF, day, kw, {"self_consumption_share": 0.4}, feed_in="partial")
    assert years[2013][0] == pytest.approx(support_ct)


@pytest.mark.parametrize(
    ("kind", "day", "kw", "year", "trigger"),
    [
        (TURBINE, "2015-12-31", 3000, 2024, None),
        (TURBINE, "2016-01-01", 3000, 2024, 6),
        (TURBINE, "2016-01-01", 2999, 2024, None),
        (FIELD, "2020-12-31", 500, 2024, 6),
        (FIELD, "2020-12-31", 499, 2024, None),
        (FIELD, "2021-01-01", 500, 2024, 4),
        (FIELD, "2022-12-31", 400, 2024, None),
        (FIELD, "2023-01-01", 400, 2024, 3),
        (FIELD, "2023-01-01", 400, 2026, 2),
        (FIELD, "2023-01-01", 400, 2027, 1),
        (FIELD, "2025-02-24", 399, 2026, None),
        (FIELD, "2025-02-25", 399, 2026, 1),
        (ROOF, "2025-02-25", 10, 2030, None),
        (ROOF, "2025-02-25", 10, 2031, 1),
        (ROOF, "2025-02-25", 1.9, 2031, None),
        (FIELD | {"award_number": "SOL20-7/001"}, "2022-03-01", 5000, 2024, 6),
    ],
)
def test_negative_prices_by_cohort(kind, day, kw, year, trigger):
    spared, hit = (by_year(kind, day, kw, {"negative_prices": on})[year][0] for on in (False, True))
    share = unpaid(min(year, 2025), trigger, kind["technology"]) if trigger else 0
    assert spared > 0
    assert hit == pytest.approx(spared * (1 - share))


def test_an_award_gets_its_unpaid_hours_back():
    # Four-hour stretches: 389 h in 2024 and 518 h in each of the next 19 years, 427 days in all.
    years = by_year(TURBINE, "2024-01-01", 5000, award_number="WIN22-1/001", site_quality_percent=60.0)
    months_of_2045 = 12 * (427 - 365) / 365
    share = np.interp(months_of_2045, range(13), [0, *np.cumsum(season("wind"))])
    assert years[2044][0] == pytest.approx(years[2043][0])
    assert years[2045][0] == pytest.approx(share * years[2043][0])
    assert years[2046][0] == 0


def test_new_pv_uses_up_half_its_unpaid_quarter_hours():
    # 20 x 573 h x 4 / 2 = 22,920 quarter hours; a year takes 3,800, so six years and 120 are left.
    years = by_year(FIELD, "2025-06-01", 200)
    # January takes 87, and the term runs to the end of the month that takes the rest.
    january_and_february = season("pv")[:2].sum()
    assert years[2051][0] == pytest.approx(years[2040][0])
    assert years[2052][0] == pytest.approx(years[2040][0] * january_and_february)


def test_under_the_bill_large_plants_pay_back():
    settings = {"law": "eeg2027_bill", "pv_market_value_eur_per_kwh": 0.08, "negative_prices": False}
    # Each hour whose price is not negative pays back 8 - 6.2 ct, but keeps 0.5 ct of its price.
    market = outlook(BUNDLED, Settings.model_validate(FLAT_FUTURE | {"pv_market_value_eur_per_kwh": 0.08}))
    prices, shares = market.energy_by_price("pv", np.array([2028]))
    due = np.average(np.clip(100 * prices - 0.5, 0, 8 - 6.2), weights=shares * (prices >= 0))
    assert 1.5 < due < 8 - 6.2
    assert by_year(FIELD, "2027-01-01", 100, settings)[2028] == pytest.approx((-due, 8 - due))
    assert by_year(FIELD, "2027-01-01", 99, settings)[2028] == pytest.approx((0, 8))
    small = by_year(ROOF, "2027-01-01", 10, settings)
    assert [small[2029], small[2030], small[2034]] == [
        pytest.approx(x) for x in [(5.2, 5.2), (1.5, 9.5), (0, 8)]
    ]


def test_the_bill_is_never_the_default():
    assert by_year(ROOF, "2027-01-15", 10)[2028][0] == pytest.approx(12.22)


PROJECT = {
    "technology": "pv",
    "capacity_kw": 5000,
    "lifetime_years": 22,
    "commissioned": date(2015, 10, 20),
    "costs": {"capex_eur": 1},
    "finance": {"discount_rate": 0},
}


def test_operating_years_of_an_award_are_paid_in_full_to_the_twentieth():
    given = {"energy": {"annual_kwh": 5e6, "mounting": "ground"}, "revenue": {"award_eur_per_kwh": 0.3}}
    years = appraise(PROJECT | given, {"revenue.pv_market_value_eur_per_kwh": 0.04}).cash_flow
    assert years["energy_kwh"][1:] == pytest.approx([5e6] * 22)
    assert [years["revenue_eur"][year] / 5e6 for year in (1, 20, 21)] == pytest.approx([0.3, 0.3, 0.04])


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"energy": {"postcode": "00001"}}, "energy.postcode"),
        ({"energy": {"latitude": 8.0, "longitude": 50.0}}, "energy.latitude"),
        ({"energy": {"state": "Bavaria-ish"}}, "energy.state"),
        ({"commissioned": date(2040, 1, 1)}, "commissioned"),
        ({"commissioned": date(1985, 1, 1)}, "commissioned"),
    ],
)
def test_one_plant_is_refused_by_key(change, key):
    with pytest.raises(InputError) as refusal:
        appraise(PROJECT | {"capacity_kw": 10, "energy": {"postcode": "48143"}} | change)
    assert refusal.value.key == key
