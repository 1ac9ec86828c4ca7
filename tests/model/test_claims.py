"""Which rate a plant gets where the user leaves something open, and how settings and methods change it."""

from datetime import date

import polars as pl
import pytest
from lazy_appraisal import appraise

from wattwert import appraise_fleet, tariff
from wattwert.data import rows

from .by_hand import in_force

ROOF = {"technology": "pv", "mounting": "building", "feed_in": "full", "capacity_kw": 10.0}
FIELD = {"technology": "pv", "mounting": "ground", "capacity_kw": 5000.0}
TURBINE = {"technology": "wind", "site_quality_percent": 100.0, "capacity_kw": 3000.0}
CHEAP_POWER = {"pv_market_value_eur_per_kwh": 0.02, "wind_market_value_eur_per_kwh": 0.02}


def fleet_of(plant, day, method="calibrated", **settings):
    given = {"commissioned": date.fromisoformat(day), "state": "NW", "annual_kwh": 100.0}
    return appraise_fleet(pl.DataFrame([given | plant]), method=method, settings=CHEAP_POWER | settings)


def by_year(column, *arguments, **settings):
    """The plant makes 100 kWh in a full year, so its euros are cents a kWh."""
    return dict(fleet_of(*arguments, **settings).years.select("year", column).iter_rows())


def award(segment, period):
    (row,) = (row for row in rows("auctions") if (row["technology"], row["period"]) == (segment, period))
    return float(row["mean_award_ct_per_kwh"]) / 100


@pytest.mark.parametrize(
    ("plant", "day", "segment", "period"),
    [
        (TURBINE, "2021-01-15", "wind_onshore", "2019-05"),
        (FIELD, "2020-06-15", "pv_ground", "2019-06"),
        (FIELD, "2024-03-15", "pv_ground", "2023-03"),
        (FIELD | {"mounting": "building"}, "2022-05-15", "pv_ground", "2021-03"),
        (FIELD | {"mounting": "building"}, "2022-06-01", "pv_roof", "2021-06"),
    ],
)
def test_an_unknown_award_is_that_of_the_round_a_lag_earlier(plant, day, segment, period):
    """Roofs had no auction of their own before June 2021."""
    keys, lags = dict(plant), {"wind_award_lag_months": 20, "pv_award_lag_months": 12}
    quote = tariff(keys.pop("technology"), day, keys.pop("capacity_kw"), settings=lags, **keys)
    assert (quote.tariff_eur_per_kwh, quote.award_eur_per_kwh) == pytest.approx([award(segment, period)] * 2)
    assert quote.auction_round == period
    assert "award_assumed" in quote.flags


def test_a_quote_shows_how_the_rate_of_a_turbine_comes_about():
    old = tariff("wind", "2012-01-01", 2000, site_quality_percent=105)
    assert (old.initial_months, old.base_eur_per_kwh, old.sdl_bonus_eur_per_kwh) == pytest.approx(
        (180, 0.0487, 0.0048)
    )
    assert tariff("wind", "2012-01-01", 2000, settings={"sdl_bonus": False}).sdl_bonus_eur_per_kwh is None
    exempt = tariff("wind", "2019-06-01", 600, site_quality_percent=80)
    assert (exempt.award_eur_per_kwh, exempt.correction_factor) == pytest.approx((0.0463, 1.16))
    assert (exempt.site_quality_percent, exempt.capacity_kw) == (80, 600)


def test_the_slices_of_a_roof_have_their_limits():
    slices = tariff("pv", "2010-03-15", 1200).slices
    assert [one.tariff_eur_per_kwh for one in slices] == pytest.approx([0.3914, 0.3723, 0.3523, 0.2937])
    assert [(one.up_to_kw, one.capacity_kw) for one in slices] == [
        (30, 30),
        (100, 70),
        (1000, 900),
        (None, 200),
    ]


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_the_tariff_factor_scales_every_kind_of_support(method):
    keep = {"wind_direct_sale_year": 2100} if method == "calibrated" else {}
    old = by_year("support_eur", TURBINE, "1995-01-01", method, tariff_factor=0.5, **keep)
    assert [old[1997], old[2002], old[2019]] == pytest.approx([8.77 / 2, 9.1 / 2, 6.19 / 2])
    roof = ROOF | {"feed_in": "partial"}
    bonus = by_year("support_eur", roof, "2010-03-15", method, tariff_factor=0.5, self_consumption_share=0.4)
    assert bonus[2015] == pytest.approx((0.6 * 39.14 + 0.4 * 22.76) / 2)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
@pytest.mark.parametrize(
    ("plant", "day", "settings"),
    [
        (TURBINE, "2008-01-01", {}),
        (TURBINE, "2023-01-01", {}),
        (ROOF | {"capacity_kw": 100.0}, "2013-01-01", {}),
        (ROOF | {"mounting": "plug_in", "capacity_kw": 0.8}, "2024-01-01", {}),
        (ROOF, "2027-01-01", {"law": "eeg2027_bill"}),
    ],
)
def test_an_own_tariff_is_paid_on_every_kwh_for_the_year_of_commissioning_and_twenty_more(
    method, plant, day, settings
):
    life = {"lifetime_years": 25} if method == "impres" else {}
    years = fleet_of(plant | {"tariff_eur_per_kwh": 0.15}, day, method, **settings, **life).years
    assert years["support_eur"][1:22].to_list() == pytest.approx([15] * 20 + [0])
    assert years["revenue_eur"][1:21].to_list() == pytest.approx([15] * 20)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_an_own_tariff_replaces_the_feed_in_act_and_the_bonus_on_own_use(method):
    own = {"tariff_eur_per_kwh": 0.15}
    assert by_year("support_eur", TURBINE | own, "1995-01-01", method)[1997] == pytest.approx(15)
    roof = ROOF | own | {"feed_in": "partial"}
    assert by_year("support_eur", roof, "2010-03-15", method, self_consumption_share=0.4)[
        2015
    ] == pytest.approx(9)


def test_a_plug_in_set_gives_its_surplus_away():
    plant = {"technology": "pv", "mounting": "plug_in", "capacity_kw": 0.8}
    years = by_year(
        "revenue_eur", plant, "2020-01-01", self_consumption_share=0.4, retail_price_eur_per_kwh=0.3
    )
    assert [years[2024], years[2045]] == pytest.approx([12, 12])


def test_a_given_share_of_own_use_leaves_full_feed_in_alone():
    assert by_year("revenue_eur", ROOF, "2010-03-15", self_consumption_share=0.4)[2015] == pytest.approx(
        39.14
    )


@pytest.mark.parametrize(
    ("kw", "from_year", "extra_ct"), [(500.0, 2018, 0), (501.0, 2019, 0), (501.0, 2018, 0.4)]
)
def test_large_older_pv_sells_directly_from_the_chosen_year(kw, from_year, extra_ct):
    years = by_year("revenue_eur", FIELD | {"capacity_kw": kw}, "2010-03-15", pv_direct_sale_year=from_year)
    assert years[2018] == pytest.approx(28.43 + extra_ct)


def test_the_study_counts_a_term_of_twenty_years_from_the_middle_of_the_year():
    plant = FIELD | {"award_eur_per_kwh": 0.08}
    years = fleet_of(plant, "2020-02-01", "impres", lifetime_years=25).years
    assert years["support_eur"][:22].to_list() == pytest.approx([4, *[8] * 19, 4, 0])
    assert years["revenue_eur"][19:22].to_list() == pytest.approx([8, 5, 2])


def test_the_study_pays_an_old_turbine_from_april_2000_and_no_bonus_after_the_term():
    """At 150 % the initial rate lasts the least 48 months."""
    years = by_year(
        "support_eur", TURBINE | {"site_quality_percent": 150.0}, "1995-01-01", "impres", lifetime_years=30
    )
    assert years[2004] == pytest.approx(9.1 / 4 + 6.19 * 3 / 4, abs=0.01)
    assert [years[2020], years[2021]] == pytest.approx([6.19, 0])


def test_the_study_pays_all_of_a_roofs_energy_and_the_phases_of_the_bill():
    assert by_year("support_eur", ROOF | {"capacity_kw": 40.0}, "2012-04-01", "impres")[
        2015
    ] == pytest.approx((10 * 19.5 + 30 * 18.5) / 40)
    years = by_year("support_eur", ROOF, "2027-01-01", "impres", law="eeg2027_bill")
    assert [years[2029], years[2030], years[2031], years[2034]] == pytest.approx([5.2, 3.35, 1.5, 0.75])


PROJECT = {
    "technology": "pv",
    "lifetime_years": 10,
    "costs": {"capex_eur": 1},
    "finance": {"discount_rate": 0},
    "energy": {"full_load_hours": 900},
}


@pytest.mark.parametrize(
    ("kw", "day", "mounting", "feed_in"),
    [
        (750, "2012-03-31", "building", "full"),
        (750, "2012-04-01", "building", "partial"),
        (751, "2012-04-01", "ground", "full"),
    ],
)
def test_mounting_and_feed_in_go_by_size_and_date(kw, day, mounting, feed_in):
    found = in_force(appraise(PROJECT | {"capacity_kw": kw, "commissioned": day}))
    assert (found["energy.mounting"], found["revenue.feed_in"]) == (mounting, feed_in)


@pytest.mark.parametrize(
    ("state", "day", "quality", "factor"),
    [("NW", "2024-06-01", 80, 1.16), ("SH", "2025-06-01", 50, 1.42), ("BW", "2025-06-01", 50, 1.55)],
)
def test_a_projects_bid_is_corrected_for_its_site(state, day, quality, factor):
    turbine = {"technology": "wind", "capacity_kw": 4000, "commissioned": day}
    revenue = {"award_eur_per_kwh": 0.06, "site_quality_percent": quality}
    result = appraise(PROJECT | turbine | {"revenue": revenue}, {"energy.state": state})
    assert (result.site_quality_percent, result.correction_factor) == pytest.approx((quality, factor))
    assert result.tariff_eur_per_kwh == pytest.approx(0.06 * factor)


def test_units_of_one_pv_plant_share_its_slices_and_turbines_count_alone():
    whole = {"eeg_capacity_kw": 120.0}
    assert by_year("support_eur", ROOF | whole, "2010-03-15")[2015] == pytest.approx(37.3742, abs=1e-4)
    small = TURBINE | {"capacity_kw": 600.0, "eeg_capacity_kw": 6000.0}
    assert by_year("revenue_eur", small, "2019-06-01", negative_prices=False)[2035] == pytest.approx(4.63)


@pytest.mark.parametrize(("state", "factor"), [("SH", 1.16), ("HH", 1.29), ("HE", 1.42)])
def test_under_the_bill_the_coast_counts_a_higher_least_site_quality(state, factor):
    """For auctions from 2029 it is 80 % on the coast, 70 % in the middle north and 60 % in other regions."""
    plant = TURBINE | {"state": state, "site_quality_percent": 60.0, "award_eur_per_kwh": 0.05}
    years = by_year("revenue_eur", plant, "2032-01-01", law="eeg2027_bill", negative_prices=False)
    assert years[2035] == pytest.approx(5 * factor)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_an_own_tariff_leaves_the_other_plants_alone(method):
    given = {"commissioned": date(2008, 1, 1), "state": "NW", "annual_kwh": 100.0, "capacity_kw": 400.0}
    turbine = TURBINE | given | {"site_quality_percent": 150.0}
    table = pl.DataFrame([turbine | {"tariff_eur_per_kwh": own} for own in (0.15, None)])
    for year, by_law in ((2010, 8.03), (2020, 5.07)):
        plants = appraise_fleet(table, method=method, year=year).plants
        assert plants["support_eur"].to_list() == pytest.approx([15, by_law])


def test_an_award_number_holds_from_the_day_of_its_round():
    quote = tariff("pv", "2019-03-01", 5000, mounting="ground", award_number="SOL19-2/001")
    assert quote.tariff_eur_per_kwh == pytest.approx(award("pv_ground", "2019-03"))


@pytest.mark.parametrize(("day", "ct"), [("2027-01-01", 12.22), ("2027-01-15", 5.2)])
def test_the_bill_applies_from_its_own_day(day, ct):
    years = by_year(
        "support_eur", ROOF, day, law="eeg2027_bill", bill_from="2027-01-15", negative_prices=False
    )
    assert years[2028] == pytest.approx(ct)


def test_a_newer_small_roof_keeps_its_fixed_tariff_whatever_older_plants_choose():
    years = by_year(
        "revenue_eur", ROOF, "2024-01-01", direct_sale_above_kw=0, pv_market_value_eur_per_kwh=0.5
    )
    assert years[2035] == pytest.approx(13)


def test_an_old_roof_begins_its_own_use_in_the_first_year_after_its_term():
    roof = ROOF | {"feed_in": "partial"}
    dear, free = (by_year("revenue_eur", roof, "2001-01-01", retail_price_eur_per_kwh=eur) for eur in (1, 0))
    assert [dear[year] > free[year] for year in (2021, 2022)] == [False, True]


def test_the_study_counts_the_initial_rate_from_mid_year_from_the_eegs_first_day():
    years = by_year("support_eur", TURBINE | {"site_quality_percent": 150.0}, "2000-04-01", "impres")
    assert years[2005] == pytest.approx((9.1 + 6.19) / 2, abs=0.01)


def test_a_turbine_on_the_last_day_of_the_tables_stands_at_the_reference_site_and_has_an_award():
    last = max(row["valid_to"] for name in ("pv_tariffs", "wind_tariffs") for row in rows(name))
    quote = tariff("wind", last, 5000)
    assert quote.tariff_eur_per_kwh == pytest.approx(award("wind_onshore", quote.auction_round))


def test_a_german_date_has_the_day_first():
    result = appraise(PROJECT | {"capacity_kw": 10, "commissioned": "01.07.2010"})
    assert result.tariff_eur_per_kwh == pytest.approx(0.3914 * 0.87, abs=1e-4)
