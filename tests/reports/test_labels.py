"""Each number has one name and its unit."""

from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import wattwert
from wattwert.language import LANGUAGES, Message, translate
from wattwert.project import Project
from wattwert.project.project_file import parse
from wattwert.project.schema.keys import all_keys, numeric_key, section_model
from wattwert.project.templates import template_text
from wattwert.reports import document
from wattwert.reports.labels import code_label, declared, label, quantity
from wattwert.reports.labels.quantities import COLUMNS, FIGURES
from wattwert.reports.model import TextTable
from wattwert.reports.tabulate import amount

EXAMPLES = [
    path for path in sorted(Path(__file__).parents[2].glob("examples/*.toml")) if path.stem != "scenarios"
]
# What a stored 2 reads as, by the end of its key. The first that fits counts.
READINGS = {
    "hours_of_use": "2 h",
    "eur_a_head": "2 € a head",
    "people": "2",
    "demand_charge_eur_per_kw": "2 €/kW a year",
    "_hour": "2 h",
    "kwh_per_100_km": "2 kWh/100 km",
    "car.km": "2 km",
    "m2_per_kw": "2 m²/kW",
    "capex_eur_per_kwh": "2 €/kWh",
    "battery_eur_per_kwh": "2 €/kWh",
    "eur_per_kwh": "200 ct/kWh",
    "eur_per_kwh_of_fuel_saved": "200 ct/kWh",
    "kg_per_kwh": "2 kg/kWh",
    "opex_eur_per_kw": "2 €/kW a year",
    "grid_fee_eur_per_kw": "2 €/kW a year",
    "running.eur_per_kw": "2 €/kW a year",
    "other_revenue_eur_per_kw": "2 €/kW a year",
    "cycles_a_day": "2",
    "eur_per_kw_year": "2 €/kW a year",
    "eur_per_kw": "2 €/kW",
    "eur_per_m2": "2 €/m²",
    "eur_per_t": "2 €/t",
    "eur_per_unit": "2 €/unit",
    "kwh_per_unit": "2 kWh/unit",
    "kwh_per_m2": "2 kWh/m²",
    "_months": "2 months",
    "_m2": "2 m²",
    "_kwh": "2 kWh",
    "_kw": "2 kW",
    "_m": "2 m",
    "_t": "2 t",
    "_deg": "2 °",
    "years": "2 years",
    "hours": "2 h",
    "_percent": "2 %",
    **dict.fromkeys(["eur", "eur_per_year", "eur_per_plant_year"], "2 €"),
    **dict.fromkeys(
        [
            "year",
            "count",
            "units",
            "plants",
            "rank",
            "factor",
            "dscr",
            "dscr_after_tax",
            "llcr",
            "cop",
            "roi",
        ],
        "2",
    ),
    **dict.fromkeys(
        ["exponent", "shape", "correlation", "population", "farms", "farm_area", "buildings"], "2"
    ),
}
LISTS = [key for key, field in all_keys().items() if "..." in str(field.annotation)]
FRACTION = "200 %"  # every other key


@cache
def properties_of(model):
    return model.model_json_schema()["properties"]


def variable_keys():
    """Every key of the project file that a study can vary, without the item of a list."""
    project = wattwert.load_project(parse(template_text("gas")))
    for key in all_keys():
        model, *path, last = Project, *key.split(".")
        for part in path:
            model = section_model(model.model_fields[part].annotation)
        schema = properties_of(model)[last]
        if any(kind.get("type") in ("number", "integer") for kind in schema.get("anyOf", [schema])):
            if last == "price_year" or path[:1] == ["risk"]:
                continue
            try:
                if ".".join(path) not in LISTS:
                    numeric_key(project, key)
            except wattwert.InputError as error:
                if "not a quantity that can be varied" in str(error):
                    continue
            yield key


def with_item(key):
    section, _, last = key.rpartition(".")
    return f"{section}.0.{last}" if section in LISTS else key


def repeated(texts):
    return [text for text, count in Counter(text.replace("\xad", "") for text in texts).items() if count > 1]


def test_every_key_has_a_label_and_every_variable_key_a_unit():
    keys = [key for key, field in all_keys().items() if not section_model(field.annotation)]
    assert [key for key in keys if not isinstance(label(with_item(key)), Message)] == []
    assert [key for key in variable_keys() if declared(key).unit is None] == []


def test_a_code_has_the_words_of_its_own_key():
    assert code_label("tax.owner", "flat") == "One flat rate"
    assert code_label("hourly.load_profile", "flat") == "Flat"
    assert code_label("loan.0.repayment", "bullet") == "All at the end"
    assert code_label("energy.turbine_type", "flat") == "flat"


def test_a_table_with_a_label_stands_before_its_keys():
    assert label("fuel.efficiency") == "Efficiency"
    assert label("heat.efficiency") == "Heating: Efficiency"
    assert label("hourly.price_file.column") == "File of prices: Column"


def test_each_unit_is_the_one_in_the_name():
    def reading(key):
        unit = quantity(with_item(key)).unit
        return f"{2 / unit.size:g} {unit.symbol}".strip()

    keys = [*FIGURES, *COLUMNS, *variable_keys()]
    expected = {key: next((READINGS[end] for end in READINGS if key.endswith(end)), FRACTION) for key in keys}
    assert {key: reading(key) for key in keys} == expected


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_two_figures_or_inputs_share_a_label(lang):
    keys = {*FIGURES, *variable_keys()}
    assert repeated(translate(label(with_item(key)), lang) for key in keys) == []


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_a_report_names_each_figure_once(example):
    appraisal, tornado = wattwert.appraise(example), wattwert.sensitivity(example)
    assert [key for key in tornado.results if key not in FIGURES] == []
    for lang in LANGUAGES:
        report = document(appraisal, lang)
        blocks = [block for chapter in report.chapters if chapter.in_terminal for block in chapter.blocks]
        tables = [block for block in blocks if isinstance(block, TextTable)]
        names = [
            row[0] for row in (*report.figures, *(r for one in tables if not one.head for r in one.rows))
        ]
        bars = [row[0] for row in document(tornado, lang).chapters[0].blocks[1].rows]
        for labels in (names, bars, *(one.head for one in tables)):
            assert repeated(labels) == []
            assert [text for text in labels if "_" in text] == []


@pytest.mark.parametrize(
    ("key", "value", "german"),
    [
        ("fuel.co2_kg_per_kwh", 0.1818, "0,182 kg/kWh"),
        ("society.accident_probability", 9e-8, "0,000009 %"),
        ("energy.degradation", 0.00225, "0,225 %"),
        ("costs.running.Lease.first_year", 11, "11"),
        ("battery.capacity_kwh", 4.5, "4,5 kWh"),
        ("capacity_kw", 9.8, "9,8 kW"),
        ("npv_eur", -1687825, "−1,69 Mio.\xa0€"),
        ("npv_eur", -1e-9, "0 €"),
        ("irr", float("nan"), "–"),
    ],
)
def test_no_value_is_rounded_away(key, value, german):
    assert translate(amount(key, value), "de") == german.replace(" ", "\xa0", 1)


def test_an_item_of_a_list_is_named_or_numbered():
    assert translate(label("loan.0.rate"), "de") == "Darlehen 1: Zins"
    assert translate(label("costs.running.Loan.eur"), "de") == "Loan: Kosten im Jahr"
