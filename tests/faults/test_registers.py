"""Faults on the way from a register to its report."""

import zipfile

import polars as pl
import pytest

import wattwert
from wattwert.reports import document

HEAD = "id,technology,capacity_kw,commissioned,postcode"
POSTCODES = ("48143", "80331", "50667", "20095", "10115", "70173", "01067", "28195", "34117")


@pytest.mark.parametrize("packing", [zipfile.ZIP_LZMA, zipfile.ZIP_BZIP2])
def test_a_damaged_member_is_named(tmp_path, packing):
    path = tmp_path / "plants.zip"
    with zipfile.ZipFile(path, "w", packing) as archive:
        archive.writestr(
            "plants.csv", "\n".join([HEAD, *(f"{at},pv,{at},2012-05-01,48143" for at in range(1, 300))])
        )
    content = path.read_bytes()
    path.write_bytes(content[:100] + bytes(50) + content[150:])
    with pytest.raises(wattwert.InputError, match=r"plants\.zip"):
        wattwert.read_plants(path)


def test_an_error_in_a_packed_table_names_the_member(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("plants.csv", f"{HEAD},capacity_kw\n1,pv,5,2012-05-01,48143,6")
    with pytest.raises(wattwert.InputError, match=r"^a\.zip\W+plants\.csv"):
        wattwert.read_plants(tmp_path / "a.zip")


def test_a_paused_plant_yields_nothing_as_a_cohort_too(tmp_path):
    (tmp_path / "a.csv").write_text(f"{HEAD},paused_since\n1,pv,10,2012-05-01,48143,2020-01-01")
    register = wattwert.read_plants(tmp_path / "a.csv")
    assert "paused" in register.plants["flags"][0]
    assert wattwert.appraise_fleet(register.cohorts(), year=2023).total["energy_kwh"] == 0


def test_lone_metered_roofs_get_a_report_without_maps(tmp_path):
    rows = [f"{code},pv,10,2012-05-01,{code},2024,9000" for code in POSTCODES]
    (tmp_path / "a.csv").write_text("\n".join([f"{HEAD},year,metered_kwh", *rows]))
    report = document(wattwert.appraise_fleet(tmp_path / "a.csv", metered=tmp_path / "a.csv", year=2024))
    assert not [chart.name for chart in report.charts if chart.name.endswith("-map")]


def test_a_fleets_folder_does_not_overwrite_its_input(cli, examples, tmp_path):
    wattwert.read_plants(examples / "plants.csv").save(tmp_path / "plants.parquet")
    assert "would be lost" in " ".join(
        cli("fleet", tmp_path / "plants.parquet", "--out", tmp_path).err.split()
    )
    assert "npv_eur" not in pl.read_parquet(tmp_path / "plants.parquet").columns


def test_scenarios_refuse_what_they_cannot_group_by(examples):
    with pytest.raises(wattwert.InputError, match="municipality"):
        wattwert.scenarios({"grid": {"capex_factor": [0.9]}}, examples / "plants.csv", by=["municipality"])
