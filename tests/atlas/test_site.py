"""A district's atlas from a user's files, read as files and used in a browser."""

import csv
import html
import io
import json
import re
from dataclasses import replace
from urllib.parse import unquote

import pytest
from atlas import OF_THE_ATLAS, OF_THE_REPORT, broken_links, content
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

import wattwert
from wattwert.atlas.pages import LISTED, Atlas, _search_index
from wattwert.atlas.writing import _top, write_atlas
from wattwert.errors import InputError
from wattwert.places import finding
from wattwert.places.many import Places

pytestmark = pytest.mark.slow
MERZIG_WADERN, MERZIG, PERL, WADERN = "10042", "10042113", "10042115", "10042116"
PLANTS = """id,technology,capacity_kw,commissioned,postcode,mounting,feed_in
=1+1<b>,pv,750,2012-05-01,66663,ground,full
barn,pv,120,2011-11-20,66663,building,full
lone roof,pv,17.37,2010-03-15,66706,building,full
other roof,pv,8.21,2010-03-15,66663,building,full
third roof,pv,9.46,2010-04-15,66663,building,full
broken roof,pv,secret-size,2010-03-15,66663,building,full
"""


@pytest.fixture(scope="module")
def plants(tmp_path_factory):
    path = tmp_path_factory.mktemp("private-folder") / "private-name.csv"
    path.write_text(PLANTS)
    return path


@pytest.fixture(scope="module")
def site(tmp_path_factory, plants):
    folder = tmp_path_factory.mktemp("out") / "my atlas"
    write_atlas(folder, "Merzig-Wadern", [plants], lang="de", csv="de", settings={"inflation": "0.025"})
    return folder


def text_of(site, key):
    return (site / "10" / f"{key}.html").read_text(encoding="utf-8")


def rows_of(text):
    assert text.startswith("\ufeff")
    return list(csv.reader(io.StringIO(text[1:]), delimiter=";"))


def downloads(page):
    return [
        rows_of(unquote(html.unescape(one)))
        for one in re.findall('href="data:text/csv;charset=utf-8,([^"]*)', page)
    ]


def test_every_place_has_a_page_and_every_link_a_file(site):
    assert (
        len(list(site.glob("10/*.html"))) == 9
    )  # seven municipalities, the river's condominium and the district
    links, broken = broken_links(site)
    assert links > 70
    assert broken == []
    assert "Wadern" in re.search("<h1>(.*)</h1>", text_of(site, WADERN))[1]


def test_a_page_is_the_report_of_place(tmp_path, cli):
    run = cli("atlas", "St.", "Wendel", "Kreis", "--out", tmp_path / "atlas", "--prices", 2020)
    assert run.code == 0, run.err
    assert "9 places" in run.out
    assert str(tmp_path / "atlas" / "index.html") in run.out
    assert "9 of 9" in run.err
    wattwert.reports.save(wattwert.place("Freisen", prices=2020), tmp_path / "report.html")
    ours = content(tmp_path / "atlas/10/10046111.html", OF_THE_ATLAS)
    assert len(ours) > 500
    assert ours == content(tmp_path / "report.html", OF_THE_REPORT)


def test_each_page_links_to_the_imprint_and_the_privacy_page(tmp_path, cli):
    asked = ("atlas", "Kiel", "--out", tmp_path / "atlas", "--imprint")
    assert "--imprint 'a.de/impressum.html' cannot be used" in cli(*asked, "a.de/impressum.html").err
    assert cli(*asked, "impressum.html", "--privacy", "https://a.de/?a&b").code == 0
    for name, root in (("about.html", ""), ("01/01002000.html", "../")):
        links = f'href="{root}impressum.html">Imprint</a> <a href="https://a.de/?a&amp;b">Privacy<'
        assert links in (tmp_path / "atlas" / name).read_text(encoding="utf-8")


def test_nothing_private_is_published(site):
    texts = {path.name: unquote(path.read_text(encoding="utf-8")) for path in site.rglob("*.*")}
    secrets = r"private-|secret|(lone|other|third|broken) roof|\b17[.,](37|4) ?(kW|<|;)|=1\+1<b>.*</td>"
    assert [name for name, text in texts.items() if re.search(secrets, text)] == []
    perl = next(row for row in rows_of(texts["municipalities.csv"]) if row[0] == PERL)
    assert perl[4:] == ["9503", *[""] * 6]


def test_a_page_does_not_speak_to_the_publisher(site):
    page = text_of(site, MERZIG)
    assert "Vorgabe des Herausgebers" in page
    assert re.findall(r"JSON|Excel|Ihre[nr]? (?:Datei|Eingabe)|\s--[a-z]+", page) == []


def test_a_published_result_holds_nothing_of_the_files(plants):
    register = replace(wattwert.read_plants(plants), warnings=("private-name.csv is odd.",))
    places = Places.of(register, published=True)
    for result in (places.result(MERZIG), places.germany()):
        assert (result.register.files, result.register.warnings) == ((), ())


def test_germany_leads_to_its_states(plants, tmp_path, monkeypatch):
    few = [finding.find(key) for key in ("04", "04011", "04011000", "10", MERZIG_WADERN, MERZIG)]
    monkeypatch.setattr(Places, "places", few)
    write_atlas(tmp_path / "atlas", files=[plants], workers=1)
    start = (tmp_path / "atlas/index.html").read_text(encoding="utf-8")
    assert re.findall(r'<a href="([^"]*)"><title>', start) == ["04/04.html", "10/10.html"]
    crumbs = re.search("<nav.*</nav>", text_of(tmp_path / "atlas", MERZIG))[0]
    assert re.findall('href="(.*?)"', crumbs) == ["../index.html", "../10/10.html", "../10/10042.html"]
    assert broken_links(tmp_path / "atlas")[1] == []


def test_each_table_is_a_csv_with_numbers(site):
    page = text_of(site, MERZIG)
    tables = downloads(page)
    assert len(tables) == page.count("<table")
    head, row = tables[0]
    assert float(row[head.index("Leistung (kW)")].replace(",", ".")) == pytest.approx(
        750 + 120 + 8.21 + 9.46, abs=1
    )
    assert any(row[0] == "'=1+1<b>" for table in tables for row in table)
    head, *rows = rows_of((site / "municipalities.csv").read_text(encoding="utf-8"))
    assert "Bevölkerung" in head
    assert [row[head.index("Leistung (kW)")] for row in rows if row[0] in (MERZIG, WADERN)] == [
        "887,7",
        "0,0",
    ]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Deutschland", ""),
        ("Berlin", "11"),
        ("Bremen", "04"),
        ("NRW", "05"),
        ("Münster", "05515"),
        ("Landkreis München", "09184"),
    ],
)
def test_a_city_stands_for_its_state_or_district(name, key):
    assert _top(name) == key


def test_a_village_is_refused_with_its_district():
    with pytest.raises(InputError, match="05334"):
        _top("Simmerath")
    with pytest.raises(InputError, match="give no name"):
        _top("Xyzzyq")


def test_a_list_shows_the_support_of_a_village_beside_that_of_a_town(tmp_path):
    figures = dict.fromkeys(LISTED, 1)
    inside = [
        (finding.find(key), figures | {"support_eur": eur}) for key, eur in ((MERZIG, 25e6), (PERL, 3900))
    ]
    within = Atlas(tmp_path, MERZIG_WADERN, {}, 2025, None, "en", False)._within(MERZIG_WADERN, inside)
    assert [row[-1] for row in within.table.rows] == ["25,000,000", "3,900"]


def test_the_search_lists_a_city_once():
    rows = json.loads(_search_index(finding.within("11")).partition("PLACES=")[2].rstrip(";\n"))
    assert [row[:2] for row in rows] == [["11000000", "Berlin"]]


def test_in_a_browser_from_disk(site, program):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome"),
            args=["--disable-background-networking"],
        )
        page, asked, faults = browser.new_page(viewport={"width": 360, "height": 640}), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", faults.append)
        page.goto((site / "index.html").as_uri())
        search = page.get_by_role("combobox")
        search.fill("WEISKIR")
        expect(page.get_by_role("option")).to_have_count(1)
        assert [one["id"] for one in Axe().run(page).response["violations"]] == []
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        search.fill("66706")
        search.press("Enter")
        expect(page.locator("h1")).to_have_text("Perl")
        page.locator(".crumbs a").click()
        page.locator(f"svg a[href$='{MERZIG}.html'] circle").click()
        expect(page.locator("h1")).to_have_text("Merzig")
        page.locator("h2 label").nth(1).click()
        page.locator("svg[data-tips]").first.hover(position={"x": 200, "y": 64})
        expect(page.locator(".tip-box")).to_contain_text("ct")
    assert not faults
    assert all(url.startswith(site.as_uri()) for url in asked)
