"""The two yield models, against figures worked out from the formulas one plant at a time."""

import math
from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wattwert.data import BUNDLED
from wattwert.energy import calibrated_yield, curves, study, turbines, wind
from wattwert.energy.calibrated_yield import CalibratedYield
from wattwert.energy.study import StudyYield

E82 = {"turbine_type": "E-82 E2", "capacity_kw": 2300.0, "rotor_diameter_m": 82.0, "hub_height_m": 108.0}
PLAIN_PV = CalibratedYield(pv_performance_ratio=0.8)


@pytest.fixture
def at_site(located):
    """Plants on a site with round figures."""

    def build(*rows, speed=7.0, **shared):
        site = {"irradiation_kwh_m2": 1055.0, "wind_100m_m_s": speed, "roughness_m": 0.1}
        site |= {"elevation_m": 0.0, "turbines_mw_km2": 0.0}
        return located(*rows, state="HE", **shared).with_columns(**site)

    return build


def hours(name, speed):
    known = curves.library()
    return wind.weibull_yield_kwh(curves.power_curve(name), speed) / known.rated_kw[known.names.index(name)]


def test_study_pv_by_vintage(at_site):
    plants = at_site(*({"commissioned": date(year, 3, 1)} for year in (2006, 2007, 2010, 2012, 2024)))
    per_efficiency = 1055 * 7.5 * 0.84
    assert study.pv_yield(plants, StudyYield()).hours == pytest.approx(
        [per_efficiency * 0.1209, 883.9845, 883.9845, per_efficiency * 0.1455, per_efficiency * 0.1455]
    )


@pytest.mark.parametrize(("speed", "turbine"), [(7.0, "E-82/2300"), (9.0, "E-70/2300")])
def test_study_wind_takes_the_reference_turbine_on_the_tower_of_2012(at_site, speed, turbine):
    plants = at_site(E82, speed=speed, commissioned=date(2020, 1, 1))
    model = study.wind_yield(plants, StudyYield(wind_speed_factor=1))
    expected = 0.97 * hours(turbine, speed * math.log(1102) / math.log(1000))
    assert model.hours == pytest.approx(expected, rel=1e-4)
    reference = hours(turbine, 5.5 * math.log(1102) / math.log(300))
    assert model.site_quality.percent_2000 == pytest.approx(100 * expected / reference, rel=1e-4)


def test_study_wind_with_hellmann_and_weibull(at_site):
    assumptions = StudyYield(wind_speed_factor=1, wind_profile="hellmann", wind_weibull_shape=2.5)
    model = study.wind_yield(at_site(E82, commissioned=date(2012, 1, 1)), assumptions)
    kwh = wind.weibull_yield_kwh(curves.power_curve("E-82/2300"), 7 * 1.102**0.14, 2.5, 0.97)
    assert model.hours == pytest.approx(kwh / 2300, rel=1e-4)


def test_study_wind_has_a_floor_of_60_percent(at_site):
    model = study.wind_yield(at_site(speed=3.0), StudyYield())
    assert model.site_quality.percent_2000.tolist() == [60]
    assert model.flags["yield_raised_to_floor"].all()


def test_study_splits_farms_into_turbines_under_2000_kw(at_site):
    sizes = (12_000.0, 12_000 / 7, 7580.0, 300.0)
    model = study.wind_yield(at_site(*({"capacity_kw": kw} for kw in sizes)), StudyYield())
    assert model.hours[0] == model.hours[1] != model.hours[2]
    assert model.flags["farm_split"].tolist() == [True, False, False, False]
    assert model.flags["below_study_size"].tolist() == [False, False, False, True]


@pytest.mark.parametrize(
    ("name", "kw", "rotor", "curve"),
    [
        ("Enercon E 82 E2", 2300, 82, "E-82/2300"),
        ("E82", 2000, None, "E-82/2000"),
        ("E-70 E4", 2300, 71, "E-70/2300"),
        ("V90 - 2,0 MW", 2000, 90, "V90/2000/GS"),
        ("Vestas V-112", 3300, 112, "V112/3300"),
        ("3,2M114 DFIG", 3200, 114, "S114/3200"),
        ("GE2.75-120", 2750, 120, "GE120/2750"),
        ("SWT-3.0-113", 3000, 113, "SWT113/3200"),
        ("N117/2400", 2400, 116.8, "N117/2400"),
        ("E-101", 3050, 101, "E-101/3500"),
        ("E-66/18.70", 1800, 70, "generic"),
        ("E-82", 2300, 101, "E-82/2300"),
        ("E-82", 800, 82, "generic"),
        (None, 2000, 80, "generic"),
    ],
)
def test_type_names_find_their_curve(at_site, name, kw, rotor, curve):
    found = turbines.describe(at_site(turbine_type=name, capacity_kw=kw, rotor_diameter_m=rotor), BUNDLED)
    assert curves.library().names[found.curve[0]] == curve


@given(st.text(max_size=30))
def test_any_text_is_a_type_name(name):
    prefix, rotor = turbines.family(name)
    assert bool(prefix) == (0 <= rotor < 1000)


def test_missing_or_impossible_hardware_is_filled_in_and_flagged(at_site):
    rows = [
        E82,
        E82 | {"rotor_diameter_m": 8.2, "hub_height_m": 10.8},
        {"capacity_kw": 500.0, "turbine_type": "E-40/5.40"},
        {"capacity_kw": 5.0, "rotor_diameter_m": 0.0},
    ]
    found = turbines.describe(at_site(*rows), BUNDLED)
    assert found.rotor_diameter_m == pytest.approx([82, 82, 40, math.sqrt(5000 / 391 / (math.pi / 4))])
    assert found.hub_height_m[1] == 99.8
    assert found.hub_height_m[3] < 20
    assert found.flags["hub_height_assumed"].tolist() == [False, True, True, True]
    assert found.flags["rotor_assumed"].tolist() == [False, False, False, True]


def test_a_farm_given_as_one_plant_yields_like_its_turbines(at_site):
    """An 82 m rotor of 2010 typically carries 2.06 MW, so 12 MW are six turbines."""
    plants = at_site(E82 | {"capacity_kw": 2000.0}, E82 | {"capacity_kw": 12_000.0})
    model = calibrated_yield.wind_yield(plants, CalibratedYield())
    assert model.hours[1] == model.hours[0]
    assert model.flags["farm_split"].tolist() == [False, True]


def test_calibrated_wind_follows_its_formula(at_site):
    assumptions = CalibratedYield(
        wind_speed_factor=0.9,
        wind_atlas_weight=0.5,
        wind_old_turbine_loss=0.14,
        wind_shear_exponent=0.3,
        wind_upland_gain_per_km=0.1,
        wind_crowding_loss=0.05,
        wind_large_rotor_loss=0.3,
        wind_ageing=0.01,
    )
    plant = {"turbine_type": "V126", "capacity_kw": 3300.0, "rotor_diameter_m": 126.0, "hub_height_m": 137.0}
    plants = at_site(plant, speed=8.0).with_columns(elevation_m=500.0, turbines_mw_km2=2.0, roughness_m=0.01)
    speed = math.sqrt(7 * 8) * 0.9 * 1.05 * 1.37 ** (0.3 * 3 / 4)
    expected = hours("V126/3300", speed) * 0.9 * 0.97 * math.exp(-0.1) * (1 - 0.3 * 26 / 60) * 0.98  # of 2010
    model = calibrated_yield.wind_yield(plants, assumptions)
    assert model.hours == pytest.approx(expected, rel=1e-4)
    five_years = expected * (1 - 0.99**5) / 0.01 * 0.98 / 0.97
    reference = 5 * hours("V126/3300", 6.45 * 1.37**0.25)
    assert model.site_quality.percent_2017 == pytest.approx(100 * five_years / reference, rel=1e-4)


def test_register_site_quality_sets_the_yield_against_its_own_reference_site(at_site):
    rows = [
        {},
        {"commissioned": date(2019, 1, 1)},
        {"award_number": "WIN17-1/001"},
        {"site_quality_percent": 0.8},
    ]
    plants = at_site(*rows, **E82, site_quality_percent=80.0)
    model = calibrated_yield.wind_yield(plants, CalibratedYield(wind_ageing=0, wind_availability=0.98))
    old, new = hours("E-82/2300", 5.5 * math.log(1080) / math.log(300)), hours("E-82/2300", 6.45 * 1.08**0.25)
    assert model.hours[:3] == pytest.approx(0.8 * np.array([old, new, new]), rel=1e-4)
    assert (
        model.hours[3]
        == calibrated_yield.wind_yield(at_site(E82), CalibratedYield(wind_availability=0.98)).hours
    )
    assert model.flags["site_quality_implausible"].tolist() == [False, False, False, True]


def test_vintage_sets_the_further_loss_and_the_ageing(at_site):
    plants = at_site(*({"commissioned": date(year, 6, 1)} for year in (1995, 2005, 2012, 2017, 2030)), **E82)
    losses = {"wind_old_turbine_loss": 0.2, "wind_new_turbine_loss": 0.1}
    model = calibrated_yield.wind_yield(
        plants, CalibratedYield(wind_ageing=0.004, wind_old_ageing=0.01, **losses)
    )
    assert model.hours / model.hours[2] == pytest.approx([0.8, 0.9, 1, 0.95, 0.9])
    assert model.ageing == pytest.approx([0.01, 0.007, 0.004, 0.004, 0.004])
    assert calibrated_yield.wind_yield(plants, CalibratedYield(wind_ageing=0.02)).ageing == pytest.approx(
        0.02
    )


@pytest.mark.parametrize("basis", ["fleet", "planned"])
@pytest.mark.parametrize("grown", ["rotor_diameter_m", "hub_height_m"])
@settings(max_examples=10, deadline=None)
@given(
    speed=st.floats(3, 11), year=st.integers(1995, 2030), rating=st.floats(0.8, 1.25), height=st.floats(0, 1)
)
def test_a_larger_rotor_or_a_taller_tower_never_yields_less(
    located, basis, grown, speed, year, rating, height
):
    """Every named type and the generic curve, over all specific powers that count as plausible."""
    known, steps = curves.library(), np.linspace(0, 1, 60)
    kw = rating * known.rated_kw[:, None]
    w_m2 = 799 - 698 * (steps if grown == "rotor_diameter_m" else height)
    rotor = np.sqrt(1000 * kw / w_m2 / (math.pi / 4))
    hub = 200 + 100 * height if grown == "rotor_diameter_m" else rotor / 2 + 6 + 190 * steps
    kw, rotor, hub = np.broadcast_arrays(
        np.minimum(kw, 10_000), rotor * np.sqrt(np.minimum(10_000 / kw, 1)), hub
    )
    plants = located(state="HE", commissioned=date(year, 1, 1))[np.zeros(kw.size, int)].with_columns(
        turbine_type=np.repeat(known.names, len(steps)),
        capacity_kw=kw.ravel(),
        rotor_diameter_m=rotor.ravel(),
        hub_height_m=hub.ravel(),
        wind_100m_m_s=speed,
    )
    hours = calibrated_yield.wind_yield(plants, CalibratedYield(basis=basis)).hours.reshape(kw.shape)
    assert np.all(np.diff(hours) >= -1e-9)


def gain(layout, azimuth, tilt, column="gain"):
    return BUNDLED["pv_orientation"].filter(layout=layout, azimuth_deg=azimuth, tilt_deg=tilt)[column].item()


def test_calibrated_pv_reads_the_orientation_table(at_site):
    south = {"azimuth_deg": 180.0, "tilt_deg": 30.0}
    rows = [
        south | {"mounting": "ground"},
        south | {"mounting": "building"},
        {"azimuth_deg": 95.0, "tilt_deg": 30.0},
        {"layout": "east_west", "tilt_deg": 10.0},
        {"layout": "tracked"},
        {"mounting": "ground"},
    ]
    model = calibrated_yield.pv_yield(at_site(*rows, commissioned=date(2012, 6, 1)), PLAIN_PV)
    gains = [
        gain("fixed", 180, 30),
        gain("fixed", 180, 30),
        (2 * gain("fixed", 90, 30) + gain("fixed", 105, 30)) / 3,
        gain("east_west", 90, 10),
        gain("tracked", 180, 0),
        gain("fixed", 180, 20),
    ]
    assert model.hours == pytest.approx(1055 * 0.8 * np.array(gains))
    assert model.flags["orientation_assumed"].tolist() == [False] * 5 + [True]


def test_orientation_table_has_the_shape_that_geometry_demands():
    table = BUNDLED["pv_orientation"].filter(layout="fixed")
    best = table.sort("gain").row(-1, named=True)
    assert (best["azimuth_deg"], best["tilt_deg"]) in [(180, 30), (180, 35), (180, 40)]
    assert table.filter(tilt_deg=0)["gain"].n_unique() == 1
    assert gain("fixed", 90, 30) == pytest.approx(gain("fixed", 270, 30), rel=0.02)
    assert np.all(np.diff(table.select(pl.col("^kept.*$")).to_numpy()) >= 0)


def test_only_new_roofs_have_the_further_loss(at_site):
    rows = [(2012, "building"), (2017, "building"), (2024, "building"), (2024, "ground")]
    plants = at_site(
        *({"commissioned": date(year, 6, 1), "mounting": mounting} for year, mounting in rows),
        azimuth_deg=180.0,
        tilt_deg=30.0,
    )
    found = calibrated_yield.pv_yield(plants, CalibratedYield(pv_new_roof_loss=0.2)).hours
    assert found / found[0] == pytest.approx([1, 0.9, 0.8, 1])


@pytest.mark.parametrize(("speed", "flagged"), [(5.9, True), (6.0, False)])
def test_a_weak_site_is_flagged_unless_the_register_gives_its_quality(at_site, speed, flagged):
    plants = at_site(E82, E82 | {"site_quality_percent": 70.0}, speed=speed)
    assert calibrated_yield.wind_yield(plants, CalibratedYield()).flags["weak_wind_site"].tolist() == [
        flagged,
        False,
    ]
