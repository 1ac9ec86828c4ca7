"""Each sum on a council's pages is that of the result, in the terminal, the HTML report and the calculator."""

import asyncio
import re
from html import unescape
from importlib.resources import files

import httpx
import polars as pl
import pytest

from wattwert import place
from wattwert.eeg_flows.totals import audited_eur
from wattwert.reports import document
from wattwert.reports.labels import label
from wattwert.reports.model import Paragraph, TextTable
from wattwert.reports.page import html
from wattwert.web.app import app

KEY, MULTIPLIER = "12073452", 350  # in Brandenburg, whose act demands its payment on top of section 6
PLANTS = f"""id,technology,mounting,capacity_kw,commissioned,annual_kwh,tariff_eur_per_kwh,municipality
new,wind,,4200,2021-01-01,13100000,0.11,{KEY}
old,wind,,1500,2007-01-01,2900000,0.13,{KEY}
park,pv,ground,2500,2015-01-01,2400000,0.19,{KEY}
barn,pv,building,90,2003-01-01,81000,0.45,{KEY}
"""
FORM = files("wattwert.web") / "templates/place.html"
SIZES = {
    "€": 1,
    "m €": 1e6,
    "bn €": 1e9,
    "TWh": 1e9,
    "kW": 1,
    "MW": 1e3,
    "kWh": 1,
    "MWh": 1e3,
    "GWh": 1e6,
    "%": 0.01,
    "ct": 0.01,
}
NUMBER = r"−?\d[\d,]*(?:\.\d+)?"
AMOUNT = re.compile(rf"(?:({NUMBER}) to )?({NUMBER})\s?({'|'.join(sorted(SIZES, key=len, reverse=True))})")


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("council") / "plants.csv"
    path.write_text(PLANTS)
    return path


@pytest.fixture(scope="module")
def result(file):
    return place(KEY, file, multiplier_percent=MULTIPLIER)


@pytest.fixture(scope="module")
def report(result):
    return document(result)


def shown(number, unit):
    """A number as it is printed. It stands for all that round to its last digit, but for no more than 5 %."""
    digits = number.replace(",", "").replace("−", "-")
    whole, _point, decimals = digits.partition(".")
    step = 10 ** -len(decimals) if decimals else 10 ** (len(whole) - len(whole.rstrip("0") or "0"))
    return pytest.approx(
        float(digits) * SIZES[unit], abs=min(0.51 * step, 0.51 + 0.05 * abs(float(digits))) * SIZES[unit]
    )


def amounts(text):
    return [shown(one, unit) for *ends, unit in AMOUNT.findall(text) for one in ends if one]


def blocks(report, title, kind):
    (chapter,) = (one for one in report.chapters if one.title.startswith(title))
    return [block for block in chapter.blocks if isinstance(block, kind)]


def column(table, heading):
    at, head = next((at, head) for at, head in enumerate(table.head) if head.startswith(heading))
    return [shown(row[at], head.rpartition("\n")[2]) for row in table.rows]


def test_the_opening(result, report):
    total, income = result.total, result.municipal_income
    sums = [total[name] for name in ("energy_kwh", "support_eur", "net_support_eur", "revenue_eur")]
    assert "4 plants" in report.verdict.headline
    assert amounts(report.verdict.headline) == sums[:2]
    receipts, ends, share = map(amounts, report.answer.splitlines())
    tax = [income.trade_tax_low_eur, income.trade_tax_high_eur, income.trade_tax_eur]
    assert receipts == [*tax, 3.5, 10_000, 0.002 * result.plants["energy_kwh"][:3].sum()]
    assert ends == [1500, 1500 / 8290, 90]
    assert share == [round(total["support_eur"] / audited_eur(2025), 4), audited_eur(2025)]
    assert amounts(" ".join(text for _name, text in report.figures)) == [8290, *sums]


def test_the_plants_by_technology_and_a_head(result, report):
    (table,), (paragraph,) = blocks(report, "The plants", TextTable), blocks(report, "The plants", Paragraph)
    names = {"Capacity": "capacity_kw", "Energy": "energy_kwh", "Support": "support_eur"}
    for heading, name in (names | {"Revenue": "revenue_eur"}).items():
        assert column(table, heading) == result.groups()[name].to_list()
    a_head = [result.total[name] / result.place.population for name in names.values()]
    assert amounts(paragraph.text) == [*a_head, result.rank.kw_a_head, result.rank.median_kw_a_head]
    assert f"ranks {result.rank.rank:,} of {result.rank.places:,}" in paragraph.text


def test_each_euro(result, report):
    names = "support market own_use compensation capital_cost operation lease profit profit_low profit_high"
    paragraph, net, *_own_use = blocks(report, "Where the money", Paragraph)
    shares = [result.total[f"{name}_eur"] / result.total["revenue_eur"] for name in names.split()]
    assert amounts(paragraph.text) == shares
    assert amounts(net.text) == [result.total["support_eur"], result.total["net_support_eur"]]
    for table, keys in zip(
        blocks(report, "Each euro", TextTable),
        (names.split()[:4], names.split()[4:8], ["net_support", "avoided_fees"]),
        strict=True,
    ):
        for heading, group in zip(("PV", "Wind"), result.groups().to_dicts(), strict=True):
            assert column(table, heading) == [group[f"{key}_eur"] for key in keys]


def test_the_owners_result_and_the_sums(result, report):
    for title, heading, name in (
        ("The owners' result", "Profit", "profit_eur"),
        ("Over the plants'", label("real_npv_eur"), "real_npv_eur"),
        ("Sums", "Support", "support_eur"),
        ("Sums", "Revenue", "revenue_eur"),
    ):
        assert column(blocks(report, title, TextTable)[0], heading) == result.summary[name].to_list()


def test_the_end_of_support(report):
    """The barn's ended in 2023, and the old turbine's ends in 2027."""
    assert amounts(blocks(report, "When the support", Paragraph)[0].text) == [1500, 1500 / 8290, 90]


def test_the_largest_plants(result, report):
    (table,) = blocks(report, "The largest", TextTable)
    plants = result.plants.sort("capacity_kw", descending=True)
    assert [row[0] for row in table.rows] == ["new", "park", "old", "barn"]
    for heading, name in {"Each": "capacity_kw", "Energy": "energy_kwh", "Support": "support_eur"}.items():
        assert column(table, heading) == plants[name].to_list()


def test_what_the_municipality_can_receive(result, report):
    income, farms_kwh = result.municipal_income, result.plants["energy_kwh"][:3].sum()
    section_6, act, tax = (amounts(" ".join(row)) for row in blocks(report, "What the", TextTable)[0].rows)
    assert section_6 == [0.002, 0.002 * farms_kwh]
    assert act == [10_000]
    assert tax == [3.5, income.trade_tax_low_eur, income.trade_tax_high_eur, income.trade_tax_eur]


def test_an_act_that_counts_section_6_shows_only_what_it_demands_beyond():
    """Saxony-Anhalt demands 0.3 ct, of which section 6 covers 0.2."""
    turbine = {"technology": "wind", "capacity_kw": 4000, "commissioned": "2025-11-01", "annual_kwh": 1e7}
    result = place("15003000", pl.DataFrame([turbine | {"municipality": "15003000"}]), year=2026)
    kwh, rows = result.total["energy_kwh"], blocks(document(result), "What the", TextTable)[0].rows
    assert amounts(" ".join(rows[0][1:])) == [0.002 * kwh, 0.002 * kwh]
    assert amounts(rows[1][2]) == [0.001 * kwh]


def in_order(wanted, text):
    numbers = iter(re.findall(NUMBER, text))
    return [one for one in re.findall(NUMBER, wanted) if one not in numbers] == []


def test_terminal_and_page_print_these_sums(cli, file, report):
    terminal = cli("place", KEY, file, "--multiplier", MULTIPLIER, "--full").out
    page = unescape(re.sub(r"<svg.*?</svg>|<style.*?</style>|<[^>]*>", " ", html(report), flags=re.S))
    for text, in_terminal in ((terminal, True), (page, False)):
        texts = [report.verdict.headline, report.answer, *(value for _name, value in report.figures)]
        for chapter in report.chapters[:5]:
            for block in chapter.blocks if chapter.in_terminal or not in_terminal else ():
                if isinstance(block, TextTable):
                    texts += [" ".join(row[block.text_columns :]) for row in block.rows]
                elif isinstance(block, Paragraph):
                    texts.append(block.text)
        assert in_order(" ".join(texts), text)


def calculator(plants=PLANTS, **typed):
    sent = {"names": "plants.csv", "sizes": len(plants)} if plants else {}
    query = {"key": KEY, "multiplier": MULTIPLIER, "lang": "en"} | sent | typed
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://127.0.0.1")
    return asyncio.run(client.post("/page/place", params=query, content=plants)).raise_for_status().text


def test_the_calculator_answers_with_the_same_report(report):
    assert calculator() == html(report)


def test_an_empty_multiplier_is_the_places_own(file):
    assert not re.search(r'id="multiplier"[^>]* value=', FORM.read_text("utf-8"))
    assert calculator(multiplier="") == html(document(place(KEY, file)))


def test_each_field_of_the_calculator_moves_its_answer(result):
    assert set(re.findall(r'<input[^>]* id="(\w+)"', FORM.read_text("utf-8"))) == {
        "search",
        "multiplier",
        "files",
    }
    tax_row = re.search(r"Trade tax at.*?</tr>", calculator(multiplier="700"), re.S)[0]
    found = amounts(unescape(re.sub(r"<[^>]*>", " ", tax_row)))
    assert (found[0], found[-1]) == (7, 2 * result.municipal_income.trade_tax_eur)
    estimate = document(place("05334028")).verdict.headline  # of another place, and without the files
    assert estimate in unescape(calculator(plants="", key="05334028"))
