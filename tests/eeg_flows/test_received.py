import json
from dataclasses import replace

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wattwert
from wattwert.data import BUNDLED
from wattwert.eeg_flows import mean_rates, offshore, totals
from wattwert.eeg_flows.accounts import PRIVATE_NOTE, summed_accounts
from wattwert.meters import read_meters
from wattwert.validation import eeg_totals
from wattwert.validation.comparisons import Comparisons, Runs

HEADING = "EEG_Mastr_Nr;EEG_Anlagenschluessel;Veraeusserungsform;Verguetungskategorie;Strommenge;EEG_Zahlung"
ROWS = (  # plant, form, category, kWh, EUR
    (1, 1, "SgK4820--Feb24", 6000, 480),
    (1, 5, "SgK33a2-----SV", 2500, 0),
    (2, 1, "SgK330------10", 5000, 1950),
    (3, 2, "WnK290------10", 4_000_000, 60_000),
    (3, 5, "WnK62-------FB", 0, 8000),
    (4, 2, "WfK471------17", 20_000_000, 2_000_000),
    (5, 2, "BiK270------10", 3_000_000, 300_000),
    (5, 5, "BiK54G-----FLP", 3_000_000, 26_000),
    (6, 1, "WaK230------10", 1_000_000, 120_000),
    (7, 2, "GeK280------13", 500_000, 85_000),
    (7, 5, "???", 700, 50),
)
INSHEIM = "07337044"  # it has a geothermal plant


def accounts(folder, rows=ROWS, times=1, year=2024):
    lines = (
        f"EEG{plant:012};E{plant:032};{form};{code};{kwh};{eur * times}"
        for plant, form, code, kwh, eur in rows
    )
    path = folder / f"bewegungsdaten_{year}.csv"
    path.write_text("\n".join([HEADING, *lines]), encoding="utf-8")
    return path


def by_technology(result):
    return {one.technology: one for one in result.received}


@pytest.fixture(scope="module")
def germany():
    return wattwert.flows(year=2024)


@pytest.fixture
def without_a_second_run(germany, monkeypatch):
    monkeypatch.setattr("wattwert.eeg_flows.receipts.appraise_fleet", lambda **_: germany.fleet)


def test_a_farm_of_2015_gets_the_compressed_rate_and_then_26_months():
    compressed, extension, rest = offshore.stages(2015, 30, 30)
    assert compressed == (8, 19.4)
    assert extension == pytest.approx((26 / 12, 15.4))
    assert rest == pytest.approx((12 - 26 / 12, 3.9))


@pytest.mark.parametrize(
    ("vintage", "first", "extended_ct"),
    [(2010, (12, 15.4), 15.4), (2017, (8, 19.4), 15.4), (2019, (8, 18.4), 14.9), (2020, (12, 14.4), 14.4)],
)
def test_the_offshore_rates_of_each_vintage(vintage, first, extended_ct):
    stages = offshore.stages(vintage, 12.9, 20.9)
    assert stages[0] == pytest.approx(first)
    assert stages[1] == pytest.approx((0, extended_ct))


@given(st.integers(2009, 2020), st.floats(0, 90), st.floats(0, 45))
def test_a_farms_stages_fill_twenty_years_at_falling_rates(vintage, miles, depth_m):
    years, rates = zip(*offshore.stages(vintage, miles, depth_m), strict=True)
    assert sum(years) == pytest.approx(20)
    assert min(years) >= 0
    assert list(rates) == sorted(rates, reverse=True)


def test_offshore_had_a_fixed_tariff_before_the_premium():
    assert offshore.payments(BUNDLED, 2010) == pytest.approx((176e6, 176e6 * 0.154, 176e6 * 0.04449))


def test_the_fitted_rate_of_biomass_is_what_the_accounts_imply():
    """32,871 GWh got a premium of 12.51 ct on a base price of 7.85 ct, and 1,761 GWh a tariff of 21.03 ct."""
    assert mean_rates.rate_eur_per_kwh("biomass", 2024) == pytest.approx(0.2039, rel=0.02)


def test_the_totals_meet_their_targets(germany):
    found, runs = Comparisons(), Runs(None, {}, None)
    vars(runs)["germany"] = germany.fleet
    eeg_totals.check(found, runs)
    targeted = [(row.groups, row.fitted, row.met) for row in found.rows if row.target]
    assert targeted == [(10, False, True), (1, True, True), (1, True, True)]


def test_germany_has_every_technology_with_its_basis(germany):
    assert callable(wattwert.flows)
    assert [(one.technology, one.basis) for one in germany.received] == [
        *((name, "modelled") for name in ("pv", "wind", "wind_offshore")),
        *((name, "allocated") for name in ("biomass", "hydro", "other")),
    ]
    assert germany.paid_eur == pytest.approx(19.3e9, rel=0.04)
    assert germany.net_eur == pytest.approx(germany.net_support_eur - 18.5e9)


def test_places_add_up_to_germany_with_offshore_on_its_own(germany):
    at_sea = by_technology(germany)["wind_offshore"].net_support_eur
    for regions in (germany.states, germany.districts):
        assert regions["net_eur"].sum() + at_sea == pytest.approx(germany.net_eur, abs=1e3)
    villages = mean_rates.by_place(BUNDLED, 2024, 8).filter(technology="biomass")
    assert villages["paid_eur"].sum() == pytest.approx(4373e6, rel=1e-3)


def test_a_place_is_its_row_among_germanys_regions(cli, germany):
    printed = json.loads(cli("flows", "Landkreis", "Nordfriesland", "--year", 2024, "--json").out)
    assert printed["net_eur"] == pytest.approx(germany.districts.filter(key="01054")["net_eur"].item())
    assert "wind_offshore" not in [one["technology"] for one in printed["received"]]


def test_the_regions_share_the_budget_as_was_chosen(germany):
    """Berlin used 13,360 of 501,183 GWh, and has 4.4 % of the people."""
    states = replace(germany, budget_split="electricity").states
    assert states.filter(key="11")["paid_in_eur"].item() == pytest.approx(18.5e9 * 13_360 / 501_183, rel=1e-3)


def test_germanys_fleet_runs_with_the_users_settings_and_tables(germany, monkeypatch, tmp_path):
    asked = []
    BUNDLED["cpi"].write_csv(tmp_path / "cpi.csv")
    monkeypatch.setattr(
        "wattwert.eeg_flows.receipts.appraise_fleet", lambda **given: asked.append(given) or germany.fleet
    )
    wattwert.flows(year=2024, settings={"tariff_factor": 0.5}, data=tmp_path)
    assert asked == [{"year": 2024, "settings": {"tariff_factor": 0.5}, "data": tmp_path}]


def test_a_place_shares_by_its_capacity_in_the_middle_of_the_year():
    """Mid-2013 lies halfway from the end of 2011 to that of 2014, when Insheim went from nothing to 4,800 kW."""
    other = mean_rates.by_place(BUNDLED, 2013, 8).filter(key=INSHEIM, technology="other")
    share = (4800 / 2) / ((6950 + 32_050) / 2)
    whole_eur = mean_rates.payments(BUNDLED, "geothermal", 2013).paid_eur
    assert other["paid_eur"].item() == pytest.approx(share * whole_eur)


@pytest.mark.parametrize(
    ("code", "year", "ct_per_kwh"),
    [
        ("WnK290------10", 2022, 16.272),  # the published annual values
        ("SgK330------10", 2023, 7.2),
        ("WfK471------17", 2024, 6.7983),  # offshore's twelve months, weighted by the wind in each
    ],
)
def test_power_on_a_fixed_tariff_is_resold_at_the_annual_market_value(tmp_path, code, year, ct_per_kwh):
    readings = read_meters(accounts(tmp_path, [(3, 1, code, 1_000_000, 200_000)], year=year))
    assert summed_accounts(BUNDLED, readings, year).sums["resale_eur"].item() == pytest.approx(
        1e6 * ct_per_kwh / 100, rel=1e-4
    )


def test_all_payments_are_audited_where_known():
    assert totals.all_payments(BUNDLED, 2025, 0) == (17.82e9, True)
    assert totals.all_payments(BUNDLED, 2014, 14e9) == (pytest.approx(21.5e9, rel=0.03), False)
    assert totals.all_payments(BUNDLED, 2009, 1e9) is None
    assert totals.all_payments(BUNDLED, 2024, 0, INSHEIM).eur > 1e6


def test_accounts_replace_every_row_and_lose_no_euro(tmp_path, without_a_second_run):
    result = wattwert.flows(metered=accounts(tmp_path))
    assert result.year == 2024
    assert [(one.energy_kwh, one.paid_eur, one.basis) for one in result.received] == [
        (kwh, eur, "metered")
        for kwh, eur in ((11e3, 2430), (4e6, 68e3), (20e6, 2e6), (3e6, 326e3), (1e6, 120e3), (5e5, 85_050))
    ]
    rows = by_technology(result)
    assert rows["biomass"].net_support_eur == 326e3
    assert rows["hydro"].net_support_eur == pytest.approx(
        120e3 - 1e6 * 0.07946, rel=0.005
    )  # the official base price
    assert any("not Germany's" in note for note in result.notes)


@pytest.mark.parametrize(
    "beside", [(), ((8, 5, "SgK62-------FB", 0, 9),), ((8, 5, "SgK33a2-----SV", 900, 0),)]
)
def test_a_lone_small_plant_is_in_no_sum(tmp_path, beside):
    rows = (ROWS[0], (9, 2, "SoK481---Feb22", 900_000, 7000), *beside)
    found = summed_accounts(BUNDLED, read_meters(accounts(tmp_path, rows)), 2024)
    assert found.sums.rows() == [("pv", 900_000, 7000, 0)]
    assert found.notes == (PRIVATE_NOTE,)


def test_a_place_gets_its_share_of_whole_accounts_only(tmp_path, germany, without_a_second_run):
    modelled = by_technology(wattwert.flows(INSHEIM, year=2024))
    assert by_technology(wattwert.flows(INSHEIM, metered=accounts(tmp_path))) == modelled
    whole = wattwert.flows(INSHEIM, metered=accounts(tmp_path, times=7400))
    share = modelled["other"].paid_eur / by_technology(germany)["other"].paid_eur
    assert by_technology(whole)["other"].paid_eur == pytest.approx(share * 85_050 * 7400)
    assert {one.basis for one in whole.received} == {"allocated"}


def test_a_register_gives_a_place_its_metered_turbine(tmp_path):
    turbine = {"id": "A", "technology": "wind", "capacity_kw": 2000, "commissioned": "2010-06-01"}
    register = pl.DataFrame([turbine | {"postcode": "76865", "eeg_number": f"EEG{3:012}"}])
    wind = by_technology(wattwert.flows(INSHEIM, register, metered=accounts(tmp_path)))["wind"]
    assert (wind.energy_kwh, wind.paid_eur, wind.basis) == (
        pytest.approx(4e6),
        pytest.approx(60e3),
        "metered",
    )


def test_bad_requests_say_what_to_do(cli, tmp_path):
    own = tmp_path / "own.csv"
    own.write_text("id,year,metered_kwh\nA,2024,5000\n", encoding="utf-8")
    for arguments, words in (
        (("--year", 2009), "from 2010 to 2025"),
        (("--year", 2023, "--metered", accounts(tmp_path)), "cover 2024, not 2023"),
        (("--metered", own), "no accounts of the grid operators"),
        ((own,), "A register needs a place"),
        (("Atlantis",), "Atlantis"),
    ):
        run = cli("flows", *arguments)
        assert run.code == 2
        assert words in run.err


@pytest.mark.parametrize("form", ["2", "2.0", "2,0", "Direktvermarktung"])
def test_a_premium_is_net_however_its_form_was_saved(tmp_path, form):
    readings = read_meters(accounts(tmp_path, [(5, form, "BiK270------10", 3_000_000, 300_000)]))
    assert summed_accounts(BUNDLED, readings, 2024).sums.rows() == [("biomass", 3e6, 3e5, 0)]
