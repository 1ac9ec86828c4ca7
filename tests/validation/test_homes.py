"""The targets are the project's; scripts/homes_check.py holds the published figures."""

import pytest
from homes_check import PAGE, band_table, case_table, cases

pytest.importorskip("pvlib")


@pytest.mark.parametrize(("kind", "count", "points"), [("Real weather", 5, 2), ("HTW 2022", 1, 5)])
def test_self_sufficiency_meets_its_target(kind, count, points):
    errors = [ours - theirs for name, ours, theirs in cases() if name.startswith(kind)]
    assert errors == pytest.approx([0] * count, abs=points)


@pytest.mark.parametrize("table", [case_table, band_table])
def test_the_manual_shows_todays_figures(table):
    assert table() in PAGE.read_text("utf-8"), "run scripts/homes_check.py"
