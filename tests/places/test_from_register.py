"""A plant of a register, written as a project file, has the fleet's result."""

import polars as pl
import pytest

import wattwert

ROOF = {"technology": "pv", "capacity_kw": 9.8, "postcode": "34117", "mounting": "building"}
TURBINE = {"technology": "wind", "capacity_kw": 3000.0, "municipality": "05334028", "hub_height_m": 135.0}
PLANTS = {
    "roof with a typical battery": ROOF | {"commissioned": "2023-05-10"},
    'old "roof" \\ 2006': ROOF | {"commissioned": "2006-06-01", "feed_in": "partial"},
    "part of a plant": ROOF
    | {"commissioned": "2011-03-01", "eeg_commissioned": "2010-06-01", "eeg_capacity_kw": 120.0},
    "own figures": ROOF
    | {"commissioned": "2015-03-01", "annual_kwh": 9000.0, "tariff_eur_per_kwh": 0.13, "count": 3},
    "park of 2012": ROOF | {"capacity_kw": 8000.0, "mounting": "ground", "commissioned": "2012-06-01"},
    "closed turbine": TURBINE | {"commissioned": "2004-03-01", "decommissioned": "2021-08-15"},
    "auctioned turbine": TURBINE | {"commissioned": "2021-11-01", "award_number": "WIN20-1/001"},
    "no claim": TURBINE | {"commissioned": "2026-03-01", "claims_support": False},
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    plants = pl.DataFrame([one | {"id": name} for name, one in PLANTS.items()])
    result, folder = wattwert.appraise_fleet(plants), tmp_path_factory.mktemp("run")
    result.write_plants(folder / "plants.parquet")
    return result.plants, folder / "plants.parquet"


@pytest.mark.parametrize("name", PLANTS)
def test_the_project_has_the_fleets_result(run, cli, tmp_path, name):
    plants, path = run
    assert cli("new", "--from", path, "--id", name, "--out", tmp_path / "plant.toml").err == ""
    ours, theirs = (
        wattwert.appraise(tmp_path / "plant.toml"),
        plants.row(by_predicate=pl.col("id") == name, named=True),
    )
    assert (ours.npv_eur, ours.irr, ours.lcoe_nominal_eur_per_kwh) == pytest.approx(
        (theirs["npv_eur"], theirs["irr"], theirs["lcoe_eur_per_kwh"]), rel=1e-6
    )
    assert sum(cost.eur_per_kwh for cost in ours.cost_stack) == pytest.approx(ours.lcoe_real_eur_per_kwh)


def test_other_settings_and_unknown_ids_are_named(cli, tmp_path):
    plants = pl.DataFrame([PLANTS["park of 2012"] | {"id": "a"}])
    wattwert.appraise_fleet(plants, settings={"capex_factor": 2}).write_plants(tmp_path / "plants.parquet")
    command = ("new", "--from", tmp_path / "plants.parquet", "--out", tmp_path / "a.toml", "--id")
    assert "has 0 plants" in cli(*command, "b").err
    assert "takes over no settings" in cli(*command, "a").err
