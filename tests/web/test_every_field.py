"""Each field of each form moves the calculator's answer, or the page says that it does not."""

from functools import cache

import pytest

import wattwert
from wattwert.data import BUNDLED
from wattwert.errors import InputError
from wattwert.project.evaluation import BaseCase
from wattwert.reports import document
from wattwert.reports.page import html
from wattwert.reports.views import verdict
from wattwert.web import calculator
from wattwert.web.fields import Day, Detail, LoadFile, Number, Selection
from wattwert.web.forms import form_for, values_of
from wattwert.web.questions import QUESTION_OF
from wattwert.web.questions.farms import USUAL_BATTERY

TEXTS = {"name": "Other", "energy.postcode": "80331", "hourly.grid_fee": "0-7 0.95; 16:30-21 15.65"}
FOR_EMPTY = {
    "hourly.heat_pump_kwh": "3000",
    "battery.capacity_kwh": "1",
    "battery.capex_eur": "4000",
    "energy.annual_kwh": "4500",
    "energy.full_load_hours": "1200",
    "choices.conversion_eur": "1500",
    "choices.battery_kwh": "2",
    "choices.new_count": "2",
    "energy.hub_height_m": "65",
    "energy.rotor_diameter_m": "70",
    "choices.new_capex_eur_per_kw": "400",
    "costs.variable_opex_eur_per_kwh": "1",
    "battery.other_revenue_eur_per_kw": "20",
    "ppa.price_eur_per_kwh": "4",
    "car.km": "12000",
}
AWARD_NUMBERS = {"wind-bid": "WIN25-4/001", "pv-bid": "SOL25-3/001"}
# Its other fields are those of the solar park.
ONLY = {"park-battery": ("connection", "battery", "ppa.price", "revenue.price_case")}
# These need the optimiser or decide only in some years. Each has a test of its own.
APART = {"home": ("hourly.tariff", "hourly.grid_fee"), "firm": ("battery.", "hourly.low_use")}
# A limit that does not bind, a choice that is not among the best, and inflation beside a real LCOE.
MAY_BE_IDLE = ("loan.0.share", "choices.new_capacity_kw", "choices.new_capex_eur_per_kw", "finance.inflation")


def answer(kind, typed, view="opening"):
    return calculator.answer({"project": None, "typed": typed}, "en", kind, view)


def form_of(kind):
    form = QUESTION_OF[kind].forms[kind]
    return form if form.asked else form_for(form.project("en"))


def another_text(kind, field, shown):
    if isinstance(field, Selection):
        return [option for option in field.options if option != shown][-1]
    if isinstance(field, Day):
        return f"{int(shown[:4]) + 1}{shown[4:]}"
    if not isinstance(field, Number):
        return TEXTS.get(field.key) or AWARD_NUMBERS[kind]
    if shown in ("", "0"):
        return FOR_EMPTY[field.key]
    value = float(shown.replace(",", "")) * (1.7 if field.key == "revenue.award_eur_per_kwh" else 0.8)
    return f"{value:.2f}" if "." in shown else str(int(value) or 2)


@pytest.fixture
def without_band(monkeypatch):
    """The band takes most of the time, and a field that moved nothing else would not move the answer."""
    monkeypatch.setattr(verdict, "verdict_of", lambda result: None)


@pytest.mark.usefixtures("without_band")
@pytest.mark.parametrize("kind", QUESTION_OF)
def test_each_field_moves_the_answer_or_is_called_idle(kind):
    start, start_report = answer(kind, {}), cache(lambda: answer(kind, {}, "report"))
    values = values_of(QUESTION_OF[kind].forms[kind].project("en"))
    for field in form_of(kind).fields:
        if (
            not field.key.startswith(ONLY.get(kind, ""))
            or isinstance(field, LoadFile)
            or field.why_idle(values)
        ):
            continue  # each has a test of its own
        if field.key.startswith(APART.get(kind, ())) or (
            isinstance(field, Detail) and not start["shown"][field.key]
        ):
            continue
        typed = {field.key: another_text(kind, field, start["shown"][field.key])}
        if answer(kind, typed)["html"] not in (None, start["html"]):
            continue
        whole = answer(kind, typed, "report")
        if field.key in whole["idle"]:
            assert field.key in MAY_BE_IDLE
        else:  # the bill's sentence comes with the whole report
            before = start_report()
            assert whole["html"].partition("<section")[0] != before["html"].partition("<section")[0], (
                field.key
            )


@pytest.mark.usefixtures("without_band")
@pytest.mark.parametrize(
    ("kind", "key", "text"),
    [
        ("pv-bid", "loan.0.share", "20"),
        ("old-roof", "choices.new_capacity_kw", "4"),
        ("old-roof", "choices.new_capex_eur_per_kw", "400"),
        ("gas", "finance.inflation", "4"),
    ],
)
def test_a_field_that_may_be_idle_moves_the_reports_figures(kind, key, text):
    before, after = (
        answer(kind, typed, "report")["html"].partition("To keep in mind")[0] for typed in ({}, {key: text})
    )
    assert before.partition(">Assumptions<")[0] != after.partition(">Assumptions<")[0]


@pytest.mark.usefixtures("without_band")
@pytest.mark.parametrize(
    ("switch", "key"),
    [
        ("ppa.price_eur_per_kwh", "ppa.years"),
        ("ppa.price_eur_per_kwh", "ppa.share"),
        ("battery.capacity_kwh", "battery.capex_eur_per_kwh"),
    ],
)
def test_a_detail_is_idle_until_its_table_is_brought_in(switch, key):
    plain, alone = answer("pv-bid", {}), answer("pv-bid", {switch: "0", key: "7"})
    assert (alone["html"], alone["project"]) == (plain["html"], plain["project"])
    assert "until you fill in" in alone["idle"][key]
    both = answer("pv-bid", {key: "7", switch: "5"})
    assert (both["shown"][key], both["idle"]) == ("7", {})
    assert both["html"] != answer("pv-bid", {switch: "5"})["html"]


@pytest.mark.usefixtures("without_band")
@pytest.mark.parametrize(("key", "text"), [("car.charging", "at_once"), ("car.pattern", "mostly_home")])
def test_a_choice_for_the_car_is_idle_without_a_car(key, text):
    assert "until you fill in" in answer("home", {key: text})["idle"][key]
    car = {"car.km": "12000"}
    both = answer("home", {key: text} | car)
    assert (both["shown"][key], both["idle"]) == (text, {})
    assert both["html"] != answer("home", car)["html"]


def result_eur(kind, typed):
    """Without the page, which would wait for a pause."""
    form = form_of(kind)
    project = form.applied(form.project("en"), typed, "en")
    assert form.idle(project, typed) == {}
    return BaseCase.of(project, BUNDLED).value("npv_eur")


PLAIN = {"battery.capacity_kwh": "0"}
SMALL_LOAD = {"hourly.load_kwh": "200000", "capacity_kw": "600"}  # below 2,500 hours with the plant


@pytest.mark.parametrize(
    ("kind", "given", "key", "text"),
    [
        ("home", PLAIN, "hourly.tariff", "dynamic"),
        ("home", PLAIN, "hourly.grid_fee", TEXTS["hourly.grid_fee"]),
        ("home", PLAIN | {"hourly.tariff": "dynamic"}, "hourly.markup_eur_per_kwh", "4"),
        ("home", PLAIN | {"hourly.grid_fee": "10-16 1"}, "hourly.grid_fee_eur_per_kwh", "9"),
        ("home", {"hourly.heat_pump_kwh": "3000"}, "hourly.heat_pump_price_eur_per_kwh", "25"),
        ("firm", SMALL_LOAD, "hourly.low_use_demand_charge_eur_per_kw", "40"),
        ("firm", SMALL_LOAD, "hourly.low_use_grid_fee_eur_per_kwh", "5"),
        ("firm", {}, "battery.capacity_kwh", "100"),
        ("firm", {"battery.capacity_kwh": "100"}, "battery.capex_eur_per_kwh", "300"),
    ],
)
def test_a_field_of_a_tariff_moves_the_result_where_it_applies(kind, given, key, text):
    assert abs(result_eur(kind, given | {key: text}) - result_eur(kind, given)) > 10


def test_time_bands_are_read_shown_and_refused_at_their_field():
    found = answer("home", {"hourly.grid_fee": "22-6 Uhr: 0,95 ct; 16:30 – 21 15.65;"})
    assert found["project"]["hourly"]["grid_fee"] == [
        {"hours": [22, 6], "price_eur_per_kwh": 0.0095},
        {"hours": [16.5, 21], "price_eur_per_kwh": 0.1565},
    ]
    assert found["shown"]["hourly.grid_fee"] == "22-6 0.95; 16:30-21 15.65"
    for text in ("0-7", "0-27 1", "0-7 1; 6-8 2", "3-3 1"):
        with pytest.raises(InputError) as refused:
            answer("home", {"hourly.grid_fee": text})
        assert refused.value.key == "hourly.grid_fee"


def test_a_typed_battery_is_that_of_the_template():
    assert form_of("park-battery").project("en").battery.model_dump(exclude_unset=True) == USUAL_BATTERY


@pytest.mark.usefixtures("without_band")
def test_a_field_that_another_makes_idle_says_why():
    idle = answer("wind-bid", {"energy.full_load_hours": "3000", "loan.0.term_years": "8"}, "report")["idle"]
    assert "the loan is repaid" in idle["loan.0.later_rate"]
    assert "loan.0.term_years" not in idle


def test_a_field_that_is_typed_as_it_was_is_not_called_idle():
    assert answer("balcony", {"lifetime_years": "20"}, "report")["idle"] == {}


@pytest.mark.parametrize("kind", ["home", "balcony", "old-roof"])
def test_the_price_of_power_is_in_view_and_in_the_verdict(kind):
    key = "revenue.retail_price_eur_per_kwh"
    assert key in [field.key for field in form_of(kind).asked]
    opening = answer(kind, {key: "41.25"})["html"].partition("</header>")[0]
    assert "41.25" in opening or (kind == "old-roof" and "power that you buy" in opening)


def test_a_typed_multiplier_reaches_the_trade_tax(server):
    shown = server.post("/page/place", params={"key": "05334028", "multiplier": "1000"}).text
    typed, usual = (wattwert.place("05334028", **given) for given in ({"multiplier_percent": 1000}, {}))
    assert shown == html(document(typed)) != html(document(usual))
