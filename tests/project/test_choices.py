"""Each choice is a plain project. The expected values are hand sums, or the choice written out as a file."""

import tomllib
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import polars as pl
import pytest
from random_projects import Dice, random_plant

import wattwert
from wattwert import InputError, appraise
from wattwert.data import BUNDLED
from wattwert.project.advice.certainty import certainty_of, certainty_of_lead
from wattwert.project.advice.choices import Alternative, rank
from wattwert.project.evaluation import BaseCase
from wattwert.project.project_file import load_project
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.model import Chart, TextTable

FAULTS = Path(__file__).parents[1] / "faults" / "projects"
OLD_ROOF = tomllib.loads(template_text("old-roof"))
CLEAR_ROOF = {"choices.battery_eur_per_kwh": 1500}
SEEDS = (1, 3, 5, 6, 8, 12, 15, 16)


def by_name(result):
    return {choice.name: choice for choice in result.choices}


def run(project, changes=None):
    return BaseCase.of(load_project(project, changes), BUNDLED)


def euros(text):
    return float(text.replace("\xa0€", "").replace(",", "").replace("−", "-"))


@cache
def running(seed):
    """A random plant that is valued on some day from 2026, and its appraisal."""
    dice, project = Dice([seed, 7]), random_plant(seed)
    today = max(date(2026, 1, 1), project["commissioned"]) + timedelta(dice.whole(1, 500))
    project |= {
        "valued_on": today,
        "lifetime_years": today.year - project["commissioned"].year + dice.whole(4, 16),
    }
    project["costs"] = {
        "fixed_opex_eur_per_kw": dice.between(10, 130),
        "dismantling_eur_per_kw": dice.between(20, 200),
    }
    project["finance"]["inflation"] = dice.between(0, 0.03)
    return project, appraise(project)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_choice_is_worth_what_its_plain_files_are(seed):
    project, result = running(seed)
    for choice in result.choices:
        expected = run(project, choice.changes).value("npv_eur")
        if choice.new_project:
            day, today = date.fromisoformat(choice.day), project["valued_on"]
            years = (day - today).days / 365.25
            expected += run(choice.new_project).value("npv_eur") / (1 + result.nominal_rate) ** years
        assert choice.npv_eur == pytest.approx(expected, rel=1e-3 if choice.new_project else 1e-12), (
            choice.name
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_choice_loses_to_itself_on_another_allowed_day(seed):
    project, result = running(seed)
    choices, today = by_name(result), project["valued_on"]
    end = result.base.ledger.plants.claim.last_day[0].item() + timedelta(1)
    assert max(choices["keep"].npv_eur, choices["shut_down"].npv_eur) >= result.buyer_value_eur - 1e-6
    for day in {today, max(today, end)}:
        for choice in choices.values():
            key = {"shut_down": "decommissioned"}.get(choice.name, "choices.retrofit_on")
            if key in choice.changes and day.year < project["commissioned"].year + project["lifetime_years"]:
                assert choice.npv_eur >= run(project, choice.changes | {key: day}).value("npv_eur") - 1e-6
    if "replace" in choices and end > today + timedelta(1500):
        months = (end.year - today.year) * 12 + end.month - today.month + 1
        later = by_name(appraise(project, {"choices.new_lead_months": months})).get("replace")
        assert (
            not later
            or choices["replace"].comparable_eur >= later.comparable_eur - 0.02 * later.investment_eur
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_valued_on_leaves_each_later_years_cash_as_it_was(seed):
    dice, project = Dice([seed, 8]), random_plant(seed)
    built = project["commissioned"].replace(day=1)
    project |= {"commissioned": built} | ({"price_year": built.year} if seed % 2 else {})
    project["finance"] |= {"inflation": 0.025} | ({} if seed % 2 else {"past_inflation": "recorded"})
    project["costs"] |= {
        "opex_escalation": 0.01,
        "variable_opex_eur_per_kwh": 0.004,
        "dismantling_eur": 900,
        "investment": [{"name": "Part", "eur_per_kw": 80, "life_years": 9, "escalation": -0.02}],
        "running": [{"name": "Land", "revenue_share": 0.03, "minimum_eur": 50, "escalation": 0.02}],
        "one_off": [{"name": "Repair", "eur": 700, "year": 11}],
    }
    project["revenue"] |= {"retail_price_eur_per_kwh": 0.22, "retail_escalation": 0.01}
    age = dice.whole(1, 8)
    whole, rest = run(project), run(project, {"valued_on": built.replace(year=built.year + age)})
    assert rest.ledger.net_eur[1:-1, 0] == pytest.approx(whole.ledger.net_eur[age + 1 : -1, 0])


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_without_inflation_real_and_nominal_agree(seed):
    project, _result = running(seed)
    real, nominal = (
        appraise(project, {"finance.inflation": 0, "finance.basis": basis}) for basis in ("real", "nominal")
    )
    assert [one.comparable_eur for one in real.choices] == pytest.approx(
        [one.comparable_eur for one in nominal.choices]
    )
    assert real.lcoe_real_eur_per_kwh == pytest.approx(real.lcoe_nominal_eur_per_kwh)


def test_a_file_from_the_register_keeps_its_costs_when_it_is_valued_later():
    path = FAULTS / "from_register.toml"
    assert appraise(path, {"valued_on": "2027-01-01"}).npv_eur == pytest.approx(3.45e6, rel=0.05)
    whole, rest = run(path), run(path, {"valued_on": "2027-05-01"})
    assert rest.ledger.costs_eur[1:] == pytest.approx(whole.ledger.costs_eur[11:])


def test_a_file_that_may_be_of_the_first_year_is_asked():
    result = appraise(
        FAULTS / "from_register.toml", {"valued_on": "2027-01-01", "finance.past_inflation": None}
    )
    assert any("price_year = 2017" in one.message for one in result.warnings)


def test_a_costly_turbine_runs_until_its_support_ends():
    result = appraise(FAULTS / "shut_down.toml")
    revenue = result.cash_flow["revenue_eur"]
    flows = [revenue[1] - 180_000 * 1.02, revenue[2] - (180_000 + 90_000) * 1.02**2]
    choice = by_name(result)["shut_down"]
    assert (choice.day, choice.npv_eur) == ("2029-01-01", pytest.approx(flows[0] / 1.06 + flows[1] / 1.06**2))
    assert choice.npv_eur == pytest.approx(9341, abs=1)
    assert "“Shut it down”. But not before 2029-01-01" in document(result).verdict.headline


def test_a_roof_that_loses_money_already_is_shut_down_at_once():
    changes = {"costs.fixed_opex_eur_per_kw": 400, "choices.new_capex_eur_per_kw": 4000}
    result = appraise(OLD_ROOF, changes | {"costs.one_off": [{"name": "Inverter", "eur": 900, "year": 21}]})
    assert (result.advised["name"], result.advised["day"]) == ("shut_down", "2027-01-01")
    assert result.advised["cash_flow"]["net_eur"] == [-1000, 0]


@pytest.mark.parametrize("inflation", [0.02, 0.05])
def test_a_later_plant_costs_the_money_of_its_day(inflation):
    result = appraise(
        FAULTS / "replace_later.toml", {"finance.inflation": inflation, "choices.new_lead_months": 72}
    )
    choice = by_name(result)["replace"]
    assert choice.day == "2033-01-01"
    assert choice.investment_eur == pytest.approx((1793 * 5500 + 60 * 6000) * (1 + inflation) ** 6)
    assert result.advised["name"] == "keep"


@pytest.mark.parametrize("changes", [{}, {"lifetime_years": 30, "revenue.price_case": "middle"}])
def test_a_tie_is_judged_on_the_scale_of_the_results(changes):
    result = appraise(FAULTS / "old_turbine.toml", changes)
    verdict = document(result).verdict
    assert by_name(result)["replace"].day == "2031-01-01"
    first, second = (one.value("npv_eur") for one in result.rivals[:2])
    assert ("equally good" in verdict.headline) == (first - second < 0.1 * first)
    assert any("market prices" in hinge for hinge in verdict.hinges)


@pytest.mark.parametrize("capacity_kw", [47.5, 80])
def test_a_large_new_roof_over_a_small_load_feeds_in_everything(capacity_kw):
    changes = {"capacity_kw": 29.7, "energy.annual_kwh": 27_000, "energy.postcode": "79100"}
    choice = by_name(appraise(OLD_ROOF, changes | {"choices.new_capacity_kw": capacity_kw}))["replace"]
    assert choice.new_project["revenue"]["feed_in"] == "full"
    with_own_use = run(choice.new_project, {"revenue.feed_in": None, "hourly.load_kwh": 4000})
    assert choice.npv_eur + 200 * 29.7 > with_own_use.value("npv_eur") + 10_000


def test_a_battery_adds_to_a_known_share_only_what_it_stores():
    plant = {"commissioned": "2016-01-01", "revenue.feed_in": "partial", "energy.annual_kwh": 4800}
    choices = by_name(appraise(OLD_ROOF, plant | {"revenue.self_consumption_share": 0.15}))
    hourly = plant | {"hourly.load_kwh": 4000}
    with_it = run(OLD_ROOF, hourly | {"battery.capacity_kwh": 5, "battery.capex_eur": 0})
    # Bought now and again after 15 of the 19 years, when 11 of its next 15 years are left at the end.
    capital_eur = 3000 * (1 + (1.02 / 1.03) ** 15 - 11 / 15 * (1.02 / 1.03) ** 19)
    assert choices["own_use_with_battery"].npv_eur - choices["keep"].npv_eur == pytest.approx(
        with_it.value("npv_eur") - run(OLD_ROOF, hourly).value("npv_eur") - capital_eur
    )


@pytest.mark.parametrize(
    ("project", "changes"),
    [
        (FAULTS / "shut_down.toml", {"commissioned": "2006-06-01"}),
        (
            FAULTS / "shut_down.toml",
            {"commissioned": "2003-01-01", "valued_on": None, "costs.capex_eur": 2e6},
        ),
    ],
)
def test_an_old_turbine_may_pay_its_municipality_from_2023(project, changes):
    plain, paying = (run(project, changes | {"revenue.municipal_payment": pays}) for pays in (False, True))
    paid_eur, years = (paying.ledger.costs_eur - plain.ledger.costs_eur)[:, 0], len(plain.ledger.net_eur)
    assert paid_eur[-2] == pytest.approx(0.002 * 2_400_000)
    assert not paid_eur[: max(years - 11 - bool(plain.project.valued_on), 0)].any()


@pytest.mark.parametrize("changes", [{"revenue.law": "eeg2027_bill"}, {"revenue.price_case": "low"}])
def test_a_key_that_moves_only_a_choice_has_an_effect(changes):
    short = {"lifetime_years": 21, "commissioned": "2007-01-01"}  # the old plant ends within its support
    (key,) = changes
    assert not [one for one in appraise(OLD_ROOF, short | changes).warnings if key in one.message]


@pytest.mark.parametrize(
    "changes", [CLEAR_ROOF, {"choices.new_capex_eur_per_kw": 300, "commissioned": "2008-06-01"}]
)
def test_chart_table_and_workbook_show_the_advised_choice(changes, tmp_path):
    result = appraise(OLD_ROOF, changes)
    report, best = document(result), max(result.choices, key=lambda one: one.comparable_eur)
    words = {"own_use": "Convert it to own use", "replace": "Replace it"}[best.name]
    (chapter,) = (one for one in report.chapters if one.title.startswith("Cash flow"))
    assert words in report.verdict.headline
    assert words in chapter.title
    assert [type(block) for block in chapter.blocks[:2]] == [Chart, TextTable]
    assert [chart.title for chart in report.charts if chart.name == "cash-flow"] == [chapter.title]
    assert euros(chapter.blocks[1].rows[-1][7]) == round(best.npv_eur)

    wattwert.save(result, tmp_path / "advice.xlsx")
    book = openpyxl.load_workbook(tmp_path / "advice.xlsx", data_only=True)
    ((sheet, address),) = book.defined_names["npv_eur"].destinations
    expected = run(best.new_project).value("npv_eur") if best.new_project else best.npv_eur
    assert book[sheet][address.replace("$", "")].value == pytest.approx(expected)
    assert any(words in str(cell.value) for row in book[sheet].iter_rows(max_row=6) for cell in row)


def test_each_sum_of_the_verdict_is_that_of_its_choice():
    result = appraise(OLD_ROOF, CLEAR_ROOF)
    report, choices = document(result), by_name(result)
    best, second = (f"{choices[name].comparable_eur:,.0f}\xa0€" for name in ("own_use", "replace"))
    assert (
        f"“Convert it to own use” brings {best} in today's money, and “Replace it” brings {second}."
        in report.answer
    )
    assert f"replacing brings {choices['replace'].npv_eur:,.0f}\xa0€" in report.answer
    lead_eur = choices["own_use"].comparable_eur - choices["replace"].comparable_eur
    assert f"Its lead over “Replace it” is {lead_eur:,.0f}\xa0€" in report.verdict.sureness
    shown = [euros(figure[1]) for figure in report.figures[:3]]
    assert shown == [
        round(eur) for eur in (choices["own_use"].npv_eur, result.npv_eur, result.buyer_value_eur)
    ]


def test_each_driver_of_a_lead_is_the_lead_with_that_input():
    result = appraise(OLD_ROOF, CLEAR_ROOF)
    hinges = {one.words: one for one in certainty_of_lead(*result.rivals[:2]).hinges}
    price = OLD_ROOF["revenue"]["retail_price_eur_per_kwh"]
    for words, key, values in [
        (
            "The price of the power that you buy",
            "revenue.retail_price_eur_per_kwh",
            (0.75 * price, 1.25 * price),
        ),
        ("The plant's life", "lifetime_years", (28, 32)),
        ("The interest", "finance.discount_rate", (0.02, 0.04)),
    ]:
        choices = [by_name(appraise(OLD_ROOF, CLEAR_ROOF | {key: value})) for value in values]
        leads = sorted(one["own_use"].comparable_eur - one["replace"].comparable_eur for one in choices)
        (hinge,) = (one for name, one in hinges.items() if name.startswith(words))
        assert [hinge.low, hinge.high] == pytest.approx(leads), words


def test_a_project_and_a_fleet_share_their_uncertainties(tmp_path):
    """A user's table moves the band of both."""
    (tmp_path / "uncertainty.csv").write_text(
        "assumption,technology,low_change,high_change\ninvestment,wind,-0.9,0.9\n"
    )
    row = {"technology": "wind", "capacity_kw": 5000, "commissioned": "2024-05-01"}
    fleets = [
        wattwert.appraise_fleet(pl.DataFrame([row | {"postcode": "17291"}]), data=data)
        for data in (None, tmp_path)
    ]
    down = [(one.groups()["npv_eur"] - one.groups()["npv_low_eur"])[0] for one in fleets]
    capex_eur_per_kw = (
        BUNDLED["capex"].filter(segment="wind", year=2022)["capex_eur_per_kw"].item()
    )  # when it was ordered
    project = row | {
        "lifetime_years": 25,
        "energy": {"postcode": "17291"},
        "costs": {"capex_eur_per_kw": capex_eur_per_kw},
        "finance": {"discount_rate": 0.05},
    }
    sure = [certainty_of(appraise(project, data=data).base) for data in (None, tmp_path)]
    expected = (5000 * capex_eur_per_kw) ** 2 * (0.9**2 - 0.1**2)
    assert down[1] ** 2 - down[0] ** 2 == pytest.approx(expected, rel=0.02)
    assert (sure[1].value - sure[1].low) ** 2 - (sure[0].value - sure[0].low) ** 2 == pytest.approx(expected)


def test_a_case_that_cannot_be_run_is_left_out_with_its_reason():
    ranking = rank(run(OLD_ROOF), [Alternative("bad", {"lifetime_years": 3}), Alternative("good")], "npv_eur")
    assert list(ranking.outcomes) == ["good"]
    assert "That life is over" in ranking.left_out[0].message


def test_a_loan_that_fits_only_the_offer_does_not_stop_the_comparison():
    home = tomllib.loads(template_text("home")) | {
        "loan": [{"amount_eur": 16_000, "rate": 0.04, "term_years": 10}]
    }
    result = appraise(home)
    options = result.hourly["options"]
    without = run(home, {"battery": None, "loan": None, "costs.capex_eur": 14_000})
    assert options["partial_feed_in"]["npv_eur"] == pytest.approx(without.value("npv_eur"))
    assert result.hourly["battery"]["npv_eur"] == pytest.approx(result.npv_eur - without.value("npv_eur"))
    assert np.isfinite(options["full_feed_in"]["npv_eur"])
    assert "It hangs most on:" in [block.text for block in document(result).chapters[0].blocks]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"decommissioned": "2026-06-01"}, "between valued_on"),
        ({"choices.retrofit": "battery"}, "contradicts"),
        ({"choices.retrofit_on": "2028-01-01"}, "needs retrofit"),
        (
            {"valued_on": "2024-01-01", "choices.retrofit": "own_use", "choices.retrofit_on": "2025-01-01"},
            "2026-12-31",
        ),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        appraise(OLD_ROOF, changes)


AGREED = {
    "revenue": {"price_eur_per_kwh": 0.07, "price_years": 23, "later_price_eur_per_kwh": 0.01},
    "lifetime_years": 30,
}


def test_an_agreed_price_and_a_cost_end_on_their_anniversary():
    """The turbine is of 15 September 2005. Of 2028, 8 months and 14 days lie before its 23rd anniversary."""
    costs = {
        "costs.running": [{"name": "Lease", "eur": 1000, "last_year": 23}],
        "costs.fixed_opex_eur_per_kw": 0,
    }
    flow, share = appraise(FAULTS / "old_turbine.toml", AGREED | costs).cash_flow, (8 + 14 / 30) / 12
    assert flow["revenue_eur"][2] == pytest.approx(4.2e6 * (0.07 * share + 0.01 * (1 - share)), rel=0.01)
    assert flow["costs_eur"][2] == pytest.approx(1000 * share * 1.02**2)
    result = appraise(FAULTS / "old_turbine.toml", AGREED)
    assert (result.loss_from_year, by_name(result)["shut_down"].day) == (2029, "2028-09-15")


def test_a_battery_that_is_not_in_use_leaves_the_choices_open():
    unused = {"hourly.load_kwh": 4000, "battery.capacity_kwh": 5, "battery.capex_eur": 4000}
    plain, with_table = by_name(appraise(OLD_ROOF)), by_name(appraise(OLD_ROOF, unused))
    assert with_table["own_use_with_battery"].npv_eur == pytest.approx(plain["own_use_with_battery"].npv_eur)


def test_all_choices_have_one_load():
    result = appraise(OLD_ROOF, {"hourly.load_kwh": 1200})
    assert by_name(result)["own_use"].npv_eur == pytest.approx(
        by_name(appraise(OLD_ROOF, {"choices.load_kwh": 1200}))["own_use"].npv_eur
    )
    assert any(one.code == "no_effect" and "choices.load_kwh" in one.message for one in result.warnings)


def test_a_new_plant_has_the_old_ones_household_and_vat():
    balcony = tomllib.loads(template_text("balcony"))
    new = by_name(appraise(balcony, {"commissioned": "2022-05-01", "valued_on": "2027-01-01"}))[
        "replace"
    ].new_project
    assert (
        new["hourly"].items() >= {key: balcony["hourly"][key] for key in ("load_kwh", "inverter_kw")}.items()
    )
    large = {"choices.new_capacity_kw": 40, "choices.new_capex_eur_per_kw": 1000, "costs.add_vat": True}
    choices = by_name(appraise(OLD_ROOF, large))
    assert choices["replace"].investment_eur == pytest.approx(40_000 * 1.19 + 1000)
    assert choices["own_use_with_battery"].investment_eur == pytest.approx(3800)


def test_a_new_plant_that_is_shut_down_early_is_dismantled_then():
    changes = {
        "valued_on": None,
        "costs.capex_eur": 2e6,
        "decommissioned": "2015-09-15",
        "finance.inflation": 0,
    }
    changes["costs.one_off"] = [{"name": "Gearbox", "eur": 5e5, "year": 12}]
    costs_eur = appraise(FAULTS / "old_turbine.toml", changes).cash_flow["costs_eur"]
    assert costs_eur[9:] == pytest.approx([90_000, 90_000 + 120_000, *[0] * 15])
