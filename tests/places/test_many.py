"""Many places at once: each equals an appraisal of its own plants, and no page gives a small plant away."""

import pickle
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from wattwert import appraise_fleet, place
from wattwert.fleet import national_table
from wattwert.places import finding, slicing
from wattwert.places.many import Places, headline
from wattwert.reports.model import Chart
from wattwert.reports.views import document

C = pl.col
SAARBRUECKEN, HEUSWEILER, MERZIG, PERL, MAINZ = "10041100", "10041513", "10042113", "10042115", "07315000"
COLUMNS = ["id", "technology", "mounting", "capacity_kw", "commissioned", "municipality"]


def plants_of(*rows):
    return pl.DataFrame(rows, schema=COLUMNS, orient="row")


def readings(**kwh):
    return pl.DataFrame({"id": list(kwh), "year": 2024, "metered_kwh": [*map(float, kwh.values())]})


def results_of(places, *keys):
    part = pickle.loads(pickle.dumps(places.part([finding.find(key) for key in keys])))
    return {result.place.key: result for result in part.results()}


def page(result, drawn=False):
    found = document(result)
    blocks = [block for chapter in found.chapters for block in chapter.blocks]
    return repr(replace(found, chapters=())), [
        (one.draw("", "en") if drawn else one.title) if isinstance(one, Chart) else one for one in blocks
    ]


def assert_same_sums(one, other):
    assert one.total == pytest.approx(other.total, rel=1e-9)
    for by in ("commissioning_year", "year"):
        assert_frame_equal(one.groups(by), other.groups(by), rel_tol=1e-7, abs_tol=1e-6)


def test_the_parts_hold_every_place_once():
    places = Places.of()
    keys = [one.key for part in places.parts() for one in part.places]
    assert sorted(keys) == [one.key for one in places.places]
    assert [sum(len(key) == digits for key in set(keys)) for digits in (2, 5, 8)] == [16, 400, 10_950]


def test_a_slice_of_the_estimate_is_the_place(tmp_path, monkeypatch):
    monkeypatch.setenv("WATTWERT_CACHE", str(tmp_path))
    keys = [one.key for one in finding.municipalities_of("10042")]
    key = str(np.random.default_rng(2).choice(keys))
    sliced = results_of(Places.of(), *keys)[key]
    own = national_table.register([key])
    assert_same_sums(sliced, appraise_fleet(replace(own, plants=own.plants.drop("area"))))

    cold = place(key, cache=True)
    monkeypatch.setattr(slicing, "results", None)
    warm = place(key, cache=True)
    assert page(sliced) == page(cold) == page(warm)
    assert warm.to_dict() == cold.to_dict()
    assert warm.run_record() == sliced.run_record()


@pytest.mark.parametrize("has_meters", [False, True])
def test_a_slice_of_a_register_is_an_appraisal_of_its_own_plants(has_meters):
    rng, towns = np.random.default_rng(5), [SAARBRUECKEN, HEUSWEILER, MERZIG, MAINZ]
    kinds = [("pv", "building", 8.0), ("pv", "building", 90.0), ("pv", "ground", 3e3), ("wind", None, 3e3)]
    plants = plants_of(
        *(
            (f"p{at}", *kinds[rng.integers(4)], f"{rng.choice([2012, 2021])}-05-01", str(rng.choice(towns)))
            for at in range(60)
        )
    )
    meters = readings(
        **{name: kw * rng.uniform(800, 1100) for name, kw in plants["id", "capacity_kw"][::2].rows()}
    )
    options = {"year": 2024, "prices": 2020, "metered": meters if has_meters else None}
    sliced = results_of(Places.of(plants, **options), *towns, "10041", "10042", "07315")
    for key in (MERZIG, "10041"):
        own = plants.filter(C("municipality").str.starts_with(key))
        assert_same_sums(sliced[key], appraise_fleet(own, by=["municipality"], **options))
        assert sliced[key].rows == {
            "read": 60,
            "appraised": len(own),
            "skipped": {"in another place": 60 - len(own)},
        }
    assert page(sliced[MERZIG]) == page(place(MERZIG, plants, **options))


def test_every_row_is_accounted_for():
    plants = plants_of(
        ("a", "pv", "building", 50.0, "2015-03-01", MERZIG),
        ("no town", "pv", "building", 50.0, "2015-03-01", None),
        ("no place", "pv", "building", 50.0, "2015-03-01", None),
        ("no law", "pv", "building", 50.0, "2045-03-01", MERZIG),
        ("no size", "pv", "building", None, "2015-03-01", MERZIG),
    ).with_columns(
        state=pl.Series([None, "SL", None, None, None]), postcode=pl.Series([None, None, "99999", None, None])
    )
    places = Places.of(plants)
    account = places.account
    assert (account["placed"]["state"], account["placed"]["nowhere"]) == (1, 1)
    assert sum(account["placed"].values()) + sum(account["skipped"].values()) == account["read"] == 5
    found = results_of(places, MERZIG, PERL, "10")
    for result in found.values():
        assert result.rows["appraised"] + sum(result.rows["skipped"].values()) == 5
    assert [headline(one)["capacity_kw"] for one in found.values()] == [50, 0, 100]
    assert places.germany().total["capacity_kw"] == 150
    assert "The register files hold no PV plant or turbine in Perl" in document(found[PERL]).answer


def test_no_page_and_no_difference_of_pages_tells_a_lone_reading():
    """Two houses of one district meet in its pool. One in another district and one in another state find none."""
    homes = {"one": SAARBRUECKEN, "two": HEUSWEILER, "three": MERZIG, "four": MAINZ}
    plants = plants_of(
        *((name, "pv", "building", 7.5, "2015-03-01", key) for name, key in homes.items()),
        *((f"hall_{name}", "pv", "building", 250.0, "2015-03-01", key) for name, key in homes.items()),
    )

    def pages(**kwh):
        places = Places.of(plants, year=2024, metered=readings(hall_one=2e5, **kwh), published=True)
        found = results_of(places, *homes.values(), "10041", "10042", "07315", "10", "07")
        results = [*found.values(), places.germany()]
        return [page(one) for one in results], [one.total["energy_kwh"] for one in results], found

    texts, kwh, found = pages(one=7000, two=5000, three=6789, four=6000)
    other_texts, other_kwh, _found = pages(one=5500, two=6500, three=5789, four=7000)
    assert texts == other_texts
    assert kwh == pytest.approx(other_kwh, rel=1e-12)
    assert found["10041"].plants.filter(id="one")["energy_kwh"].item() == pytest.approx(7000)


def test_a_published_result_shows_no_lone_small_plant_without_a_meter_either():
    plants = plants_of(
        ("secret", "pv", "building", 7.7, "2006-03-01", MERZIG),
        ("hall", "pv", "building", 250.0, "2015-03-01", MERZIG),
        *((name, "pv", "building", 5.0, "2025-03-01", MERZIG) for name in ("later", "too")),
        ("alone", "pv", "building", 9.9, "2015-03-01", PERL),
    )
    found = results_of(Places.of(plants, year=2024, published=True), MERZIG, PERL)
    assert found[MERZIG].groups("commissioning_year")["commissioning_year"].to_list() == [2015, 2025]
    assert found[MERZIG].support_ends["capacity_kw"].to_list() == [250]
    assert found[MERZIG].total["capacity_kw"] == pytest.approx(257.7)
    text = str(page(found[MERZIG], drawn=True))
    assert "secret" not in text
    assert "support ends for" not in text
    assert headline(found[PERL])["capacity_kw"] == 0
    assert document(found[PERL]).answer == "The figures of a single plant of up to 30 kW are not shown."
