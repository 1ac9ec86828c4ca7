"""From a modelled yield to each year's energy. The yield itself is taken as the result states it."""

import pytest
from lazy_appraisal import appraise

from wattwert import sensitivity
from wattwert.data import rows
from wattwert.energy.seasons import season

from .by_hand import in_force, looked_up

ROOF = {
    "technology": "pv",
    "capacity_kw": 20,
    "lifetime_years": 6,
    "commissioned": "2015-01-01",
    "energy": {"state": "NI"},
    "costs": {"capex_eur": 1},
    "finance": {"discount_rate": 0},
}
TURBINE = ROOF | {
    "technology": "wind",
    "capacity_kw": 3000,
    "energy": {"state": "NI", "hub_height_m": 120, "rotor_diameter_m": 110},
}


def sun(year):
    return looked_up("irradiation_years", "factor", year) * looked_up(
        "irradiation_years", "relative_ni", year
    )


@pytest.mark.parametrize("weather", ["actual", "mean"])
@pytest.mark.parametrize(
    ("plant", "record"), [(ROOF, sun), (TURBINE, lambda year: looked_up("wind_index", "index_ni", year))]
)
def test_each_year_has_its_weather_and_curtailment_and_ageing_starts_in_the_third(plant, record, weather):
    name = plant["technology"]
    result = appraise(plant, {"energy.weather": weather, f"energy.{name}_ageing": 0.02})
    new_kwh = in_force(result)["energy.modelled_hours"] * plant["capacity_kw"]
    expected = [
        new_kwh
        * 0.98 ** max(year - 2016, 0)
        * (record(year) if weather == "actual" else 1)
        * (1 - looked_up("curtailment", f"{name}_share", year) * (name == "wind"))
        for year in range(2015, 2021)
    ]
    assert result.cash_flow["energy_kwh"][1:] == pytest.approx(expected)
    assert in_force(result)["energy.degradation"] == pytest.approx(0.02)


def test_a_year_from_july_takes_the_weather_of_two_calendar_years():
    result = appraise(
        ROOF, {"commissioned": "2017-07-01", "energy.pv_curtailment": 0, "energy.degradation": 0}
    )
    late, new_kwh = sum(season("pv")[6:]), 20 * in_force(result)["energy.modelled_hours"]
    first, second = sun(2017), sun(2018)
    assert result.energy_kwh == pytest.approx(new_kwh * (late * first + (1 - late) * second), rel=1e-3)


def test_the_site_quality_follows_the_mean_yield_of_the_first_five_years():
    def quality(hours, degradation):
        changes = {"energy.full_load_hours": hours, "energy.degradation": degradation}
        return appraise(TURBINE, changes).site_quality_percent

    kept = sum(0.97**age for age in range(5)) / 5
    assert quality(2400, 0.03) / quality(2000, 0) == pytest.approx(1.2 * kept)
    modelled = appraise(TURBINE, {"energy.wind_ageing": 0.03, "energy.yield_factor": 0.9})
    hours = in_force(modelled)["energy.modelled_hours"]
    assert modelled.site_quality_percent / quality(2000, 0) == pytest.approx(hours / 2000 * kept)


def test_a_cap_takes_the_same_share_of_a_given_yield_as_of_a_modelled_one():
    def kept(changes):
        changes |= {"revenue.price_eur_per_kwh": 0.1}
        return (
            appraise(ROOF, changes | {"energy.feed_in_cap": 0.5}).energy_kwh
            / appraise(ROOF, changes).energy_kwh
        )

    assert kept({"energy.full_load_hours": 900}) == pytest.approx(kept({}))
    assert 0.7 < kept({}) < 1


@pytest.mark.parametrize(
    ("mounting", "day", "cap"),
    [("building", "2027-01-01", 0.5), ("building", "2024-12-31", None), ("plug_in", "2027-01-01", None)],
)
def test_the_bill_caps_the_feed_in_of_new_roofs_at_half(mounting, day, cap):
    keys = {"commissioned": day, "energy.mounting": mounting, "revenue.feed_in": "full"}
    under_bill = appraise(ROOF, keys | {"revenue.law": "eeg2027_bill"})
    by_hand = appraise(ROOF, keys | {"energy.feed_in_cap": cap or 1})
    assert under_bill.energy_kwh == pytest.approx(by_hand.energy_kwh)


@pytest.mark.parametrize("method", ["calibrated", "impres"])
def test_the_yield_factor_and_an_own_ageing_change_a_modelled_yield(method):
    plain = {"energy.method": method, "energy.degradation": 0}
    changed = plain | {"energy.degradation": 0.1, "energy.yield_factor": 0.8}
    before, after = (appraise(ROOF, keys).cash_flow["energy_kwh"] for keys in (plain, changed))
    assert after[1] / before[1] == pytest.approx(0.8)
    assert 0.9**4 - 1e-9 <= after[5] / before[5] / 0.8 <= 0.9**3 + 1e-9


@pytest.mark.parametrize("day", ["2012-01-01", "2022-01-01"])
def test_both_definitions_of_site_quality_are_proportional_to_the_yield(day):
    old = TURBINE | {"commissioned": day}
    low, high = (appraise(old, {"energy.full_load_hours": hours}) for hours in (2400, 3000))
    assert high.site_quality_percent / low.site_quality_percent == pytest.approx(1.25)


def test_the_bill_keeps_a_lower_cap_of_ones_own():
    keys = {"commissioned": "2027-01-01", "revenue.feed_in": "full", "energy.feed_in_cap": 0.4}
    under_bill = appraise(ROOF, keys | {"revenue.law": "eeg2027_bill"})
    assert under_bill.energy_kwh == pytest.approx(appraise(ROOF, keys).energy_kwh)


def test_own_tables_of_weather_and_curtailment_take_the_place_of_the_bundled_ones(tmp_path):
    (tmp_path / "curtailment.csv").write_text("year,wind_share,pv_share\n2015,0,0.045\n")
    (tmp_path / "irradiation_years.csv").write_text("year,ghi_kwh_m2,factor\n2015,1200,1.2\n")
    result = appraise(ROOF, {"capacity_kw": 100, "revenue.feed_in": "full"}, data=tmp_path)
    assert result.energy_kwh == pytest.approx(100 * in_force(result)["energy.modelled_hours"] * 0.9 * 1.2)


def test_a_plant_without_a_date_starts_with_the_last_recorded_year():
    priced = {"revenue.price_eur_per_kwh": 0.1, "energy.degradation": 0.1}
    last = max(row["period"][:4] for row in rows("market_values"))
    undated, dated = (appraise(ROOF, priced | {"commissioned": day}) for day in (None, f"{last}-01-01"))
    assert undated.cash_flow["energy_kwh"] == pytest.approx(dated.cash_flow["energy_kwh"], rel=1e-9)


def test_the_cap_of_the_bill_does_not_apply_under_the_law_in_force():
    keys = {"commissioned": "2027-01-15", "revenue.feed_in": "full"}
    higher, half = (appraise(ROOF, keys | {"energy.feed_in_cap": cap}).energy_kwh for cap in (0.55, 0.5))
    assert higher > half


def test_a_sweep_of_the_ageing_moves_the_site_quality():
    found = sensitivity(TURBINE, {"energy.degradation": [0, 0.03]}).results["site_quality_percent"]
    assert found[1] / found[0] == pytest.approx(sum(0.97**age for age in range(5)) / 5)


@pytest.mark.parametrize(("number", "text"), [(1067, "01067"), (48143, "48143")])
def test_a_postcode_may_be_a_number(number, text):
    assert appraise(ROOF | {"energy": {"postcode": number}}).project.energy.postcode == text
