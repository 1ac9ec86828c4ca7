"""The factor that is fitted to national feed-in changes only an own use that rests on the fleet's yield."""

from datetime import date

import polars as pl
import pytest

from wattwert import appraise_fleet
from wattwert.data import BUNDLED

ROOF = {
    "technology": "pv",
    "capacity_kw": 50.0,
    "commissioned": date(2022, 1, 1),
    "state": "NW",
    "mounting": "building",
    "feed_in": "partial",
}
TABLE = BUNDLED["self_consumption"]
SHARE, FACTOR = TABLE.filter(from_year=2022, up_to_kw=100)["share", "metered_factor"].row(0)


def own_share(plant=ROOF, **options):
    total = appraise_fleet(pl.DataFrame([plant]), year=2023, **options).total
    return 1 - total["fed_in_kwh"] / total["energy_kwh"]


def test_a_modelled_roof_takes_the_factor():
    assert FACTOR > 1
    assert own_share() == pytest.approx(SHARE * FACTOR)


def test_a_planned_yield_a_given_yield_and_a_given_share_do_not():
    assert own_share(settings={"basis": "planned"}) == pytest.approx(SHARE)
    assert own_share(ROOF | {"annual_kwh": 45_000.0}) == pytest.approx(SHARE)
    assert own_share(settings={"self_consumption_share": 0.4}) == pytest.approx(0.4)


def test_a_table_without_the_factor_holds_as_it_stands(tmp_path):
    TABLE.drop("metered_factor").write_csv(tmp_path / "self_consumption.csv")
    assert own_share(data=tmp_path) == pytest.approx(SHARE)
