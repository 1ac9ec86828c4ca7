"""An input takes effect or is refused, and a result says what it rests on."""

from datetime import date

import polars as pl
import pytest
from reported_projects import NEW_ROOF, PLAIN, ROOF_2010, TURBINE, annuity_value, codes
from sample_projects import SAMPLES

from wattwert import InputError, appraise, appraise_fleet, compare
from wattwert.model.settings import SETTINGS
from wattwert.project.project_file import as_toml, parse
from wattwert.project.schema.keys import all_keys
from wattwert.project.schema.method_keys import OTHERWISE_NAMED
from wattwert.project.templates import template_text


@pytest.mark.parametrize(("key", "text"), [("capex_eur_per_kw", "1.250"), ("fixed_opex_eur", "2.345")])
def test_a_thousands_mark_is_refused_in_a_setting_as_in_a_file(cli, tmp_path, key, text):
    path, marked = tmp_path / "roof.toml", tmp_path / "marked.toml"
    path.write_text(as_toml(NEW_ROOF))
    marked.write_text(as_toml(NEW_ROOF | {"costs": NEW_ROOF["costs"] | {key: 7777}}).replace("7777", text))
    for run in (cli("appraise", path, "--set", f"costs.{key}={text}"), cli("appraise", marked)):
        assert run.code == 2
        assert "thousands mark" in " ".join(run.err.split())


@pytest.mark.parametrize("index_2024", [150, 110])
def test_an_own_price_index_converts_the_costs(tmp_path, index_2024):
    (tmp_path / "cpi.csv").write_text(f"year,cpi_2020_100\n2020,100\n2024,{index_2024}\n")
    result = appraise(PLAIN, {"price_year": 2024, "costs.price_year": 2020}, data=tmp_path)
    assert result.investment_eur == pytest.approx(10 * index_2024)


@pytest.mark.parametrize("cap", [0.4, 0.6])
def test_a_cap_takes_the_same_share_of_a_given_yield_as_of_a_modelled_one(cap):
    modelled = NEW_ROOF | {"energy": {"postcode": "48143", "mounting": "building"}}
    keys = {"energy.feed_in_cap": cap, "revenue.self_consumption_share": 0}
    kept = appraise(modelled, keys).energy_kwh / appraise(modelled).energy_kwh
    assert kept < 1
    assert appraise(NEW_ROOF, keys).energy_kwh == pytest.approx(10_000 * kept)


@pytest.mark.parametrize(("commissioned", "vat"), [("2022-01-01", 0.19), ("2024-01-01", 0)])
def test_a_battery_bears_the_vat_of_its_plant(commissioned, vat):
    project = NEW_ROOF | {"revenue": {}, "hourly": {"load_kwh": 4000}}
    project |= {"commissioned": commissioned, "battery": {"capacity_kwh": 5, "capex_eur": 3000}}
    result = appraise(project, {"costs.add_vat": True})
    assert result.investment_eur == pytest.approx((15_000 + 3000) * (1 + vat))
    assert result.hourly["battery"]["capex_eur"] == pytest.approx(3000 * (1 + vat))


@pytest.mark.parametrize("amount", [{"eur_per_kwh": 0.01}, {"eur": 1e6}])
def test_trade_tax_adds_back_a_lease_however_it_is_agreed(amount):
    """GewStG s.8 no.1: a quarter of what half the rent exceeds 200,000 EUR by, taxed at 3.5 % x 400 %."""
    project = PLAIN | {"commissioned": "2024-01-01", "energy": {"annual_kwh": 1e8}}
    project["tax"] = {"owner": "corporation", "trade_tax_multiplier": 4, "depreciation_years": 20}
    lease, other = (
        appraise(project, {"costs.running": [{"name": "Land", "lease": is_lease} | amount]}).cash_flow[
            "tax_eur"
        ][1]
        for is_lease in (True, False)
    )
    assert lease - other == pytest.approx((1e6 / 2 - 200_000) / 4 * 0.035 * 4)


@pytest.mark.parametrize("method", SETTINGS)
def test_a_fleets_degradation_ages_a_given_yield(method):
    plant = {"technology": "pv", "capacity_kw": 10.0, "commissioned": date(2010, 1, 1), "postcode": "48143"}
    table = pl.DataFrame([plant | {"annual_kwh": 9000.0}])
    years = appraise_fleet(table, method=method, settings={"degradation": 0.02}).years
    earlier, later = years.filter(pl.col("year").is_in([2015, 2016]))["energy_kwh"]
    assert later / earlier == pytest.approx(0.98)


@pytest.mark.parametrize("method", SETTINGS)
def test_the_tariff_factor_holds_under_the_feed_in_act(method):
    old_roof = ROOF_2010 | {"commissioned": "1995-01-01", "revenue": {}}
    whole, half = (
        appraise(old_roof, {"energy.method": method, "revenue.tariff_factor": factor}).cash_flow[
            "revenue_eur"
        ][2]
        for factor in (1, 0.5)
    )
    assert half == pytest.approx(whole / 2)
    assert half > 0


@pytest.mark.parametrize("years", [{"first_year": 9, "last_year": 5}, {"first_year": 2, "last_year": 1}])
def test_a_cost_that_ends_before_it_begins_is_refused(years):
    with pytest.raises(InputError, match="after last_year"):
        appraise(PLAIN, {"costs.running": [{"name": "Rent", "eur": 10} | years]})


def test_a_project_has_a_key_for_each_setting_of_a_fleet():
    settings = {name for model in SETTINGS.values() for name in model.model_fields}
    assert settings - {key.rpartition(".")[2] for key in all_keys()} == set(OTHERWISE_NAMED)
    assert set(OTHERWISE_NAMED.values()) <= set(all_keys())


@pytest.mark.parametrize(
    ("project", "key"), [(TURBINE, "wind_curtailment"), (SAMPLES["field of 2024"][0], "pv_curtailment")]
)
def test_a_project_sets_its_own_curtailment(project, key):
    whole, curtailed = (appraise(project, {f"energy.{key}": share}).energy_kwh for share in (0, 0.1))
    assert curtailed == pytest.approx(0.9 * whole)


@pytest.mark.parametrize(
    ("changes", "is_flagged"),
    [({}, True), ({"revenue.retail_price_eur_per_kwh": 0.31}, False), ({"recalled": None}, False)],
)
def test_a_recalled_power_price_is_flagged_and_the_users_own_is_not(changes, is_flagged):
    price = {"revenue.retail_price_eur_per_kwh": 0.335}
    result = appraise(parse(template_text("roof-pv")) | {"recalled": price}, price | changes)
    assert ("retail_price_recalled" in codes(result)) == is_flagged


def test_the_users_own_power_price_is_not_flagged_in_an_hourly_project():
    project = NEW_ROOF | {"revenue": {"retail_price_eur_per_kwh": 0.335}, "hourly": {"load_kwh": 4500}}
    assert "retail_price_recalled" not in codes(appraise(project))


@pytest.mark.parametrize("sample", ["heat", "private collector"])
def test_heat_is_ranked_apart_from_power(sample):
    found = compare(
        [SAMPLES[sample][0] | {"name": "Warm"}, PLAIN | {"name": "Cheap"}, NEW_ROOF | {"name": "Dear"}]
    )
    ranks = [(one.name, one.product, one.rank) for one in found.projects]
    assert ranks == [("Cheap", "power", 1), ("Dear", "power", 2), ("Warm", "heat", 1)]
    assert "heat_beside_power" in codes(found)


@pytest.mark.parametrize("sample", ["private collector", "commercial collector"])
def test_solar_heat_moves_to_the_common_price_year(tmp_path, sample):
    (tmp_path / "cpi.csv").write_text("year,cpi_2020_100\n2020,100\n2024,125\n")
    projects = [SAMPLES[sample][0] | {"price_year": year} for year in (2020, 2024)]
    newer, older = compare(projects, data=tmp_path).projects
    assert older.lcoe_real_eur_per_kwh == pytest.approx(1.25 * newer.lcoe_real_eur_per_kwh)


@pytest.mark.parametrize("change", [0.03, -0.01])
def test_the_recipe_for_vdi_2067_leaves_the_first_year_unescalated(change):
    """The guideline's price-dynamic factor is b = (1 - (r / q)^T) / (q - r)."""
    running = [{"name": "Servicing", "eur": 100 / (1 + change), "escalation": change}]
    factor = (1 - ((1 + change) / 1.04) ** 20) / (0.04 - change)
    result = appraise(PLAIN, {"costs.running": running})
    assert result.annual_cost_eur == pytest.approx((1000 + 100 * factor) / annuity_value(0.04, 20))
