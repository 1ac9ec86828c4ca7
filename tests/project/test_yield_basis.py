"""A planned yield, the same plant as the fleet meters, and the months."""

from datetime import date

import polars as pl
import pytest

from wattwert import InputError, appraise, appraise_fleet
from wattwert.data import BUNDLED
from wattwert.reports import document

ROOF = {
    "technology": "pv",
    "capacity_kw": 200,
    "lifetime_years": 20,
    "energy": {"postcode": "34117", "azimuth_deg": 180, "tilt_deg": 35},
    "costs": {"capex_eur_per_kw": 1000},
    "finance": {"discount_rate": 0.04},
    "revenue": {"price_eur_per_kwh": 0.08},
}
TURBINE = ROOF | {
    "technology": "wind",
    "capacity_kw": 5500,
    "energy": {"postcode": "25813", "hub_height_m": 146, "rotor_diameter_m": 150},
}


def shown(result):
    return {one.key: (one.value, one.origin) for one in result.assumptions}


@pytest.mark.parametrize(
    ("day", "basis", "weather"),
    [(None, "planned", "mean"), ("2026-01-01", "planned", "mean"), ("2025-12-31", "fleet", "actual")],
)
def test_the_date_chooses_the_basis_and_the_basis_the_weather(day, basis, weather):
    result = appraise(ROOF, {"commissioned": day})
    assert shown(result)["energy.basis"] == (basis, "default")
    assert shown(result)["energy.weather"] == (weather, "default")
    assert (result.fleet_energy_kwh is None) == (basis == "fleet")


@pytest.mark.parametrize(("azimuth", "tilt", "pvgis"), [(180, 35, 995.7), (180, 90, 703.6), (0, 90, 194.2)])
def test_a_planned_roof_in_kassel_agrees_with_pvgis(azimuth, tilt, pvgis):
    result = appraise(ROOF, {"energy.azimuth_deg": azimuth, "energy.tilt_deg": tilt})
    assert result.energy_kwh / 200 == pytest.approx(pvgis, rel=0.06)


@pytest.mark.parametrize("plant", [ROOF, TURBINE])
def test_a_planned_appraisal_shows_what_the_fleet_basis_gives(plant):
    plant = plant | {"commissioned": "2026-06-01"}
    planned, fleet = appraise(plant), appraise(plant, {"energy.basis": "fleet"})
    found = planned.to_dict()
    assert (found["fleet_energy_kwh"], found["fleet_npv_eur"]) == (fleet.energy_kwh, fleet.npv_eur)
    assert fleet.energy_kwh < planned.energy_kwh
    assert "Yield" in [chapter.title for chapter in document(planned, "en").chapters if chapter.in_terminal]


def test_a_planned_yield_is_curtailed_only_by_a_given_share():
    plain = appraise(TURBINE)
    assert plain.energy_kwh == pytest.approx(5500 * shown(plain)["energy.modelled_hours"][0])
    assert appraise(TURBINE, {"energy.wind_curtailment": 0.1}).energy_kwh == pytest.approx(
        0.9 * plain.energy_kwh
    )


def test_a_given_setting_holds_on_the_planned_basis():
    low, high = (appraise(ROOF, {"energy.pv_performance_ratio": ratio}).energy_kwh for ratio in (0.6, 0.9))
    assert high / low == pytest.approx(1.5)


@pytest.mark.parametrize("other", [{"energy.method": "impres"}, {"energy.full_load_hours": 900}])
def test_a_basis_is_refused_where_it_could_have_no_effect(other):
    with pytest.raises(InputError, match=r"energy\.basis"):
        appraise(ROOF, other | {"energy.basis": "planned"})


def test_a_fleet_can_ask_for_the_planned_basis():
    row = pl.DataFrame(
        [TURBINE["energy"] | {"technology": "wind", "capacity_kw": 5500, "commissioned": date(2026, 1, 1)}]
    )
    fleet, planned = (
        appraise_fleet(row, year=2026, settings=one).plants for one in ({}, {"basis": "planned"})
    )
    project = appraise(TURBINE, {"commissioned": "2026-01-01"})
    assert planned["energy_kwh"][0] == pytest.approx(project.energy_kwh)
    assert fleet["energy_kwh"][0] == pytest.approx(project.fleet_energy_kwh)


def test_the_months_add_up_and_an_upright_face_makes_more_of_its_energy_in_winter():
    flat, upright, turbine = (
        appraise(ROOF, {"energy.tilt_deg": 0}),
        appraise(ROOF, {"energy.tilt_deg": 90}),
        appraise(TURBINE),
    )
    for result in (flat, upright, turbine):
        assert len(result.monthly_kwh) == 12
        assert sum(result.monthly_kwh) == pytest.approx(result.energy_kwh)
    assert upright.monthly_kwh[11] > flat.monthly_kwh[11]
    assert turbine.monthly_kwh[0] > turbine.monthly_kwh[6]


def test_a_wind_index_without_the_metered_factor_holds_as_it_stands(tmp_path):
    BUNDLED["wind_index"].drop("metered_factor").write_csv(tmp_path / "wind_index.csv")
    keys = {"commissioned": "2025-01-01"}
    mean = appraise(TURBINE, keys | {"energy.weather": "mean"}).energy_kwh
    assert appraise(TURBINE, keys, data=tmp_path).energy_kwh == pytest.approx(0.89 * mean)
    assert appraise(TURBINE, keys).energy_kwh < 0.89 * mean
