"""The retired turbines' states, against the states' energy balances and a capacity that was not fitted."""

import polars as pl
import pytest

from wattwert.data import BUNDLED
from wattwert.fleet.national_table import cohorts_of, stands_in
from wattwert.validation import state_wind
from wattwert.validation.comparisons import Comparisons, Runs

C = pl.col


def test_no_area_state_is_a_fifth_off_in_2008_to_2013():
    found, runs = Comparisons(), Runs(None, {}, None)
    vars(runs)["germany"] = runs.fleet(BUNDLED["germany_cohorts"].filter(technology="wind"))
    state_wind.check(found, runs)
    mean, largest, earlier = found.rows
    rows = {one.group: one for one in found.details if one.check == mean.check}
    assert len(rows) == 13 * 6 - 4 - 3  # offshore is in Lower Saxony from 2010 and in Mecklenburg from 2011
    assert rows["SH 2010"].measured == 4901.4
    assert abs(largest.error) == max(abs(one.error) for one in rows.values()) < 0.2
    assert (largest.met, largest.fitted, earlier.fitted) == (True, True, False)


def test_schleswig_holstein_has_its_capacity_of_2010():
    rows = cohorts_of(["01"]).filter(stands_in(2010), technology="wind")
    assert (rows["count"] * rows["capacity_kw"]).sum() == pytest.approx(2907e3, rel=0.05)


def test_every_retired_turbine_keeps_its_size_and_dates():
    keys = ["commissioned", "decommissioned", "capacity_kw"]
    placed = BUNDLED["germany_cohorts"].filter(C("municipality").is_null(), technology="wind")
    ours, listed = (
        rows.group_by(keys).agg(C("count").sum()).sort(keys).rows()
        for rows in (placed, BUNDLED["retired_turbines"])
    )
    assert ours == listed
