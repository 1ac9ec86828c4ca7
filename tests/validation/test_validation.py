"""The targets are the project's; the measurements are those of the bundled tables."""

import json
from pathlib import Path

import pytest
from validation_table import HEADS, lines

from wattwert.errors import InputError
from wattwert.validation import Check, validate

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/validation.md").read_text("utf-8")
NEED_THE_REGISTER = (
    "Wind hours 2025 by state",
    "Wind hours 2025 by vintage",
    "Wind support 2025 by state",
    "Wind support 2025 by state, for each kWh",
)


def assert_met_and_shown(rows):
    assert [row for row in rows if row.met is False and "support" not in row.check] == []
    for fitted, head in HEADS.items():
        table = PAGE.split(head)[1].split("\n\n")[0] + "\n"
        assert [line for line in lines(rows, fitted) if line not in table] == [], "run validation_table.py"


@pytest.fixture(scope="module")
def bundled():
    return validate()


def test_national_figures_meet_their_targets_and_the_docs_show_them(bundled):
    assert_met_and_shown([row for row in bundled.rows if row.check not in NEED_THE_REGISTER])


def test_years_share_a_line_of_the_docs_but_a_miss_stands_alone():
    errors = {2012: 0.031, 2016: -0.02, 2024: 0.07}
    rows = [
        Check(f"Support {year}", 1 + error, 1, "EUR", error, 0.05, False) for year, error in errors.items()
    ]
    assert lines(rows, fitted=False) == [
        "| Support 2012, 2016 | +3.1, -2.0 | 5 |\n",
        "| Support 2024 | +7.0 | 5, missed |\n",
    ]
    assert lines(rows, fitted=True) == []


def test_the_support_of_pv_and_onshore_wind_is_never_fitted(bundled):
    assert {row.fitted for row in bundled.rows if row.check.startswith(("PV support", "Wind support"))} == {
        False
    }


def test_without_a_register_the_cohorts_stand_in_and_it_says_so(bundled):
    assert json.loads(json.dumps(bundled.to_dict(), allow_nan=False))["turbines"] is None
    assert any("bundled cohorts" in note for note in bundled.notes)


def test_error_over_groups_is_the_mean_absolute_one(bundled):
    states = [each for each in bundled.details if each.check == bundled.rows[0].check]
    assert len(states) == bundled.rows[0].groups == 13
    assert bundled.rows[0].error == pytest.approx(sum(abs(s.model / s.measured - 1) for s in states) / 13)


def test_the_register_meets_its_targets_and_the_docs_show_them(samples):
    result = validate(samples / "other/all_turbines_2026.csv")
    assert {*NEED_THE_REGISTER, "Wind hours 2025 by turbine type"} < {row.check for row in result.rows}
    assert_met_and_shown(result.rows)


def test_the_planned_yields_and_the_single_turbines_have_targets(bundled):
    targets = {row.check: row.target for row in bundled.rows}
    assert targets["Planned PV against PVGIS: bias"] == 0.03
    assert targets["Planned wind against announcements: median error"] == 0.12
    assert targets["Single turbines, each district left out of the fit: median error"] == 0.125


def test_no_orientation_is_far_from_pvgis(bundled):
    errors = [one.error for one in bundled.details if "by orientation" in one.check]
    assert len(errors) == 37
    assert max(map(abs, errors)) < 0.07


def test_a_regional_register_is_refused(tmp_path):
    file = tmp_path / "few.csv"
    file.write_text("technology,capacity_kw,commissioned,state\nwind,2000,2010-05-01,SH\n")
    with pytest.raises(InputError, match="all of Germany"):
        validate(file)


def test_on_its_terms_our_irr_is_near_the_other_models(bundled):
    rounds = [one for one in bundled.benchmarks if one.check == "IRR by auction round"]
    assert len(rounds) == 27
    assert max(abs(one.alike - one.low) for one in rounds) < 1.5


def test_the_lcoe_of_2024_lies_in_the_published_range(bundled):
    recent = [one for one in bundled.benchmarks if "2024, Fraunhofer" in one.group]
    assert [one.low <= one.model <= one.high for one in recent] == [True, True]


def test_typical_days_have_targets_for_each_year_and_hours_understate(bundled):
    rows = {row.check: row for row in bundled.rows}
    for year in (2023, 2024, 2025):
        assert rows[f"Typical days {year}: park with battery"].target == 0.05
        assert rows[f"Typical days {year}: battery alone"].target == 0.10
    assert [-0.15 < row.error < -0.08 for name, row in rows.items() if "quarter hours" in name] == [True]


def test_pv_feed_in_and_support_meet_their_targets(bundled):
    rows = {row.check: row for row in bundled.rows}
    for year, destatis, smard in ((2024, 59_500, 63_100), (2025, 70_100, 74_300)):
        row = rows[f"PV feed-in {year}, against {destatis:,} to {smard:,} GWh"]
        assert row.fitted
        assert 0.98 * destatis <= row.model <= 1.02 * smard
    assert [rows[f"PV support {year}"].met for year in (2012, 2016, 2024)] == [True] * 3
    assert [row.fitted for row in bundled.rows if row.check == "Own use of PV by year"] == [True]
