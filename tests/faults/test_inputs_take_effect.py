"""An input is read as it was meant, and then takes effect or is refused."""

import polars as pl
import pytest

import wattwert
from wattwert import InputError
from wattwert.data import BUNDLED

ROOF = {"technology": "pv", "capacity_kw": 10, "commissioned": "2015-01-01", "state": "BY"}


@pytest.mark.parametrize("setting", ["costs.capex_eur_per_kw=1.250", "energy.annual_kwh=9.500"])
def test_a_possible_thousands_mark_is_refused_in_set(cli, project, setting):
    done = cli("appraise", project("roof"), "--set", setting)
    assert done.code == 2
    assert "thousands mark" in done.err


def test_an_own_price_index_moves_a_project(project, tmp_path):
    BUNDLED["cpi"].with_columns(cpi_2020_100=100 * 1.1 ** (pl.col("year") - 2020)).write_csv(
        tmp_path / "cpi.csv"
    )
    result = wattwert.appraise(project("roof"), {"costs.price_year": 2022}, data=tmp_path)
    assert result.investment_eur == pytest.approx(15_000 * 1.1**2)


def test_a_cap_cuts_a_given_yield(project):
    changes = {"energy.feed_in_cap": 0.5, "revenue.self_consumption_share": 0}
    assert 8000 < wattwert.appraise(project("roof_2010"), changes).energy_kwh < 9700


def test_vat_is_added_to_the_battery(project):
    result = wattwert.appraise(project("battery_risk"), {"commissioned": "2021-05-01", "costs.add_vat": True})
    assert result.investment_eur == pytest.approx((5 * 1400 + 5 * 500) * 1.19)


def test_a_lease_by_the_kwh_is_added_back_for_trade_tax(project):
    def tax_eur(lease):
        changes = {"costs.running": [{"name": "Land", "eur_per_kwh": 0.01, "lease": lease}]}
        return wattwert.appraise(project("wind_no_hardware"), changes).tax_eur

    assert tax_eur(True) > tax_eur(False)


def test_a_fleet_ages_a_given_yield():
    plants = pl.DataFrame([ROOF | {"annual_kwh": 10_000}])
    result = wattwert.appraise_fleet(plants, year=2020, settings={"degradation": 0.02})
    assert result.plants["energy_kwh"].item() == pytest.approx(10_000 * 0.98**5)


def test_the_tariff_factor_reaches_the_years_before_the_eeg():
    plants = pl.DataFrame([ROOF | {"commissioned": "1995-01-01"}])
    plain, doubled = (
        wattwert.appraise_fleet(plants, year=1998, settings={"tariff_factor": factor}) for factor in (1, 2)
    )
    assert doubled.plants["support_eur"].item() == pytest.approx(2 * plain.plants["support_eur"].item())


def test_a_cost_that_ends_before_it_begins_is_refused(project):
    with pytest.raises(InputError, match="first_year"):
        wattwert.appraise(
            project("roof"), {"costs.running": [{"name": "Rent", "eur": 50, "first_year": 8, "last_year": 3}]}
        )


@pytest.mark.parametrize(("name", "key"), [("wind", "wind_curtailment"), ("roof", "pv_curtailment")])
def test_a_project_takes_the_settings_of_a_fleet(project, name, key):
    full_feed_in = (
        {"revenue.self_consumption_share": None, "revenue.feed_in": "full"} if name == "roof" else {}
    )
    none, tenth = (
        wattwert.appraise(project(name), full_feed_in | {f"energy.{key}": share}) for share in (0, 0.1)
    )
    assert tenth.energy_kwh == pytest.approx(0.9 * none.energy_kwh)


def test_the_own_retail_price_is_not_called_recalled(project):
    assert "retail_price_recalled" not in wattwert.appraise(project("home")).flags


def test_a_recalled_value_is_flagged_until_the_user_changes_it(project):
    recalled = {"recalled": {"revenue.retail_price_eur_per_kwh": 0.335}}
    assert "retail_price_recalled" in wattwert.appraise(project("roof"), recalled).flags
    own = recalled | {"revenue.retail_price_eur_per_kwh": 0.3}
    assert "retail_price_recalled" not in wattwert.appraise(project("roof"), own).flags


def test_heat_is_ranked_apart_from_power_in_any_price_year(examples, project):
    heat = wattwert.load_project(examples / "solar_heat_private.toml", {"price_year": 2008})
    ranked = wattwert.compare([heat, project("roof"), project("wind")]).projects
    assert [(one.product, one.rank) for one in ranked] == [("power", 1), ("power", 2), ("heat", 1)]
    index = dict(BUNDLED["cpi"].select("year", "cpi_2020_100").rows())
    in_2024 = wattwert.appraise(heat).lcoe_real_eur_per_kwh * index[2024] / index[2008]
    assert ranked[-1].lcoe_real_eur_per_kwh == pytest.approx(in_2024)
