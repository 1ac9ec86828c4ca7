"""Each question is typed into a German browser, and must give what the command line gives."""

import re
import time
from urllib.parse import parse_qs, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from shift_load import shift_load

import wattwert
from wattwert.data import BUNDLED
from wattwert.project.appraisal import appraisal_of
from wattwert.project.evaluation import BaseCase
from wattwert.reports import document
from wattwert.web.questions.farms import USUAL_BATTERY

PHONE, SCRIPT = {"width": 360, "height": 640}, "<script>alert(1)</script>"
USUAL_PHONE = {"width": 390, "height": 844}
NO_INPUTS = {"lang", "kind", "view", "what", "file_bytes"}
ONE_AT_A_TIME = """{
    const plain = fetch;
    let inWork = 0;
    fetch = (...request) => {
        if (++inWork > 1) alert("two requests in work");
        return plain(...request).finally(() => inWork--);
    };
}"""
# The start page's link, the template, and for each field its label, what is typed, and the same for --set.
QUESTIONS = {
    "home": (
        "Angebot für mein Dach",
        [
            ("Postleitzahl", "80331", "energy.postcode=80331"),
            ("Größe der Anlage", "12,5 kWp", "capacity_kw=12.5"),
            ("Gesamtpreis", "21.500 €", "costs.capex_eur=21500"),
            ("Stromverbrauch", "4.500", "hourly.load_kwh=4500"),
            ("Wärmepumpe", "3000", "hourly.heat_pump_kwh=3000"),
            ("Elektroauto", "14.000", "car.km=14000"),
            ("Nutzungsdauer", "25", "lifetime_years=25"),
        ],
    ),
    "firm": (
        "unseres Betriebs",
        [
            ("Größe der Anlage", "250", "capacity_kw=250"),
            ("Stromverbrauch", "450.000", "hourly.load_kwh=450000"),
            ("Ihr Strompreis", "21", "revenue.retail_price_eur_per_kwh=0.21"),
        ],
    ),
    "old-roof": (
        "Förderung endet",
        [
            ("In Betrieb seit", "09/2007", "commissioned=2007-09-15"),
            ("Ertrag im Jahr", "4.300", "energy.annual_kwh=4300 energy.degradation=0.005"),
        ],
    ),
    "old-turbine": (
        "altes Windrad",
        [
            ("Jahresertrag einer Anlage", "2.900.000", "energy.annual_kwh=2900000"),
            ("Angebotener Preis", "9,5", "ppa.price_eur_per_kwh=0.095"),
            ("Neue Anlagen", "0", "choices.new_count=0"),
        ],
    ),
    "wind-bid": (
        "Wind- oder Solarpark",
        [("Ihr Gebot", "7,1", "revenue.award_eur_per_kwh=0.071"), ("Zahl der Anlagen", "2", "count=2")],
    ),
    "home-heat": (
        "Solarwärme",
        [
            ("Gesamtpreis", "14.280", "solar_heat.capex_eur_per_m2=1000"),
            ("Brennstoffpreis", "15", "solar_heat.fuel_price_eur_per_kwh=0.15"),
        ],
    ),
}


@pytest.fixture(scope="module")
def browser(program):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome"),
            args=["--disable-background-networking"],
        )


@pytest.fixture
def page(browser, server):
    """No visit may put an input into an address, or have two requests in work."""
    page, asked, faults = browser.new_page(locale="de-DE", has_touch=True), [], []
    page.add_init_script(ONE_AT_A_TIME)
    page.on("request", lambda request: asked.append(request.url))
    page.on("dialog", lambda dialog: faults.append(dialog.message))
    page.on("pageerror", faults.append)
    page.goto(str(server.base_url))
    yield page
    page.close()
    assert not faults
    assert all(url.startswith((str(server.base_url), "blob:")) for url in asked)
    assert {name for url in asked for name in parse_qs(urlsplit(url).query)} <= NO_INPUTS


def ask(page, link):
    page.get_by_role("link", name=link).click()
    expect(page.locator("#result .verdict")).to_be_visible()


def answered(page, act, view="report"):
    act()
    expect(page.locator(f"#result.{view}")).to_be_visible()


def assert_printed(page, printed):
    shown = page.locator("#result .headline, .answer p, .figures dt + dd").all_inner_texts()
    assert len(shown) >= 5
    assert [text for text in shown if " ".join(text.split()) not in " ".join(printed.split())] == []


def violations(page):
    return [(one["id"], one["nodes"][0]["html"]) for one in Axe().run(page).response["violations"]]


def net_eur(project):
    """Without the costly parts of a whole appraisal."""
    return appraisal_of(BaseCase.of(project, BUNDLED), is_brief=True, probes=False).cash_flow["net_eur"]


def copied(page):
    """Without a clipboard, as in a frame or on plain http."""
    page.evaluate("delete Navigator.prototype.clipboard")
    page.get_by_role("button", name="Link kopieren").click()
    expect(page.locator("#link")).to_be_focused()
    return page.locator("#link").input_value()


def saved(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.path()


@pytest.mark.parametrize("template", QUESTIONS)
def test_a_question_gets_the_command_lines_answer(page, cli, tmp_path, template):
    link, fields = QUESTIONS[template]
    ask(page, link)

    def fill_in():
        for label, text, _change in fields:
            page.locator("form > .fields").get_by_label(label).fill(text)

    answered(page, fill_in)
    cli("new", template, "--out", tmp_path / "project.toml")
    same = [
        tmp_path / "project.toml",
        *(f"--set={one}" for _label, _text, changes in fields for one in changes.split()),
    ]
    assert_printed(page, cli("appraise", *same, "--lang", "de").out)
    changes = dict(one.removeprefix("--set=").split("=") for one in same[1:])
    kept, typed = (
        wattwert.load_project(saved(page, "Projekt speichern")),
        wattwert.load_project(same[0], changes),
    )
    assert net_eur(kept) == pytest.approx(net_eur(typed))
    if template == "wind-bid":
        assert saved(page, "Excel-Mappe").read_bytes().startswith(b"PK")
        answered(page, page.get_by_role("button", name="Risiko zeigen").click, "risk")
        assert_printed(page, cli("risk", *same, "--lang", "de").out)


def test_a_park_with_a_battery_and_a_contract_gets_the_command_lines_answer(page, cli, tmp_path):
    page.goto("/".join([page.url.rstrip("/"), "?kind=pv-bid"]))

    def fill_in():
        page.get_by_label("Speicher, falls").fill("7,5")
        page.get_by_label("Preis eines Liefervertrags").fill("4")

    answered(page, fill_in)
    cli("new", "pv-bid", "--out", tmp_path / "park.toml")
    same = [f"--set=battery.{key}={value}" for key, value in (USUAL_BATTERY | {"capacity_kwh": 7500}).items()]
    same += ["--set=ppa.price_eur_per_kwh=0.04", "--set=ppa.years=10"]
    assert_printed(page, cli("appraise", tmp_path / "park.toml", *same, "--lang", "de").out)
    expect(page.get_by_role("img", name="Eine Woche im Dezember")).to_be_visible()


def test_a_place_by_name_by_map_and_from_files(page, cli, examples, tmp_path):
    assert violations(page) == []
    page.get_by_role("link", name="in meinem Ort").click()
    page.get_by_label("Name, Postleitzahl").fill("Simmer")
    page.get_by_role("button", name="Simmerath").click()
    expect(page.locator("h1")).to_have_text("Simmerath")
    assert_printed(page, cli("place", "Simmerath", "--lang", "de").out)
    assert violations(page) == []
    page.get_by_label("Hebesatz", exact=True).fill("1.000,5")
    page.keyboard.press("Enter")
    assert copied(page).endswith("#place=05334028&multiplier_percent=1000.5&v=1")
    page.get_by_role("link", name="English").click()
    expect(page.locator("h1")).to_have_text("Simmerath")
    expect(page.locator("#multiplier")).to_have_value("1,000.5")
    page.locator('#map [data-key="12073"]').click()
    expect(page.locator("h1")).to_contain_text("Uckermark")
    expect(page.get_by_role("button", name="Prenzlau")).to_be_attached()

    page.goto(page.url.partition("?")[0] + "?kind=place")
    head, *rows = (examples / "plants.csv").read_text(encoding="utf-8").splitlines()
    for name, part in (("a.csv", rows[:2]), ("b.csv", rows[2:])):
        (tmp_path / name).write_text("\n".join([head, *part]), encoding="utf-8")
    page.set_input_files("#files", [tmp_path / "a.csv", tmp_path / "b.csv"])
    expect(page.locator("#result .verdict")).to_contain_text("6 Anlagen")
    assert_printed(page, cli("fleet", examples / "plants.csv", "--lang", "de").out)


def test_on_a_phone_by_keyboard_and_with_slips(page):
    page.set_viewport_size(USUAL_PHONE)
    answered(page, lambda: ask(page, "Angebot für mein Dach"))
    assert page.evaluate("document.documentElement.scrollHeight") <= 4 * USUAL_PHONE["height"]
    assert len(re.findall(r"\.(?:\s|$)", page.locator("#result .verdict").inner_text())) == 5
    page.set_viewport_size(PHONE)
    page.get_by_label("Das Auto lädt").focus()
    for key in ("Tab", "Enter", "Tab"):  # to the folded fields, open them, and into the first
        page.keyboard.press(key)
    expect(page.get_by_label("Anteil des Speichers")).to_be_focused()
    expect(page.locator("figure").first).to_be_hidden()
    for box in page.locator(".unfold").all():  # they stay open while the answer changes
        if not box.is_checked():
            box.tap()
    page.get_by_label("Ihr Strompreis").fill("0,35")
    expect(page.locator('[id$="retail_price_eur_per_kwh-note"]')).to_contain_text("Meinten Sie 35,0 ct?")
    expect(page.locator("#brief")).to_contain_text("prüfen Sie zuerst")
    expect(page.locator("#brief")).to_be_in_viewport(ratio=1)
    page.get_by_label("Ihr Strompreis").fill("35")
    page.get_by_label("Postleitzahl").fill("00001")
    expect(page.locator('[id="energy.postcode-note"]')).to_contain_text("fünfstellige Postleitzahl")
    page.get_by_label("Postleitzahl").fill("80331")
    page.get_by_label("Das Dach zeigt nach").select_option(label="Osten und Westen")
    answered(page, lambda: page.get_by_label("Name", exact=True).fill(SCRIPT))
    expect(page.locator("h1")).to_have_text(SCRIPT)
    assert violations(page) == []
    is_clipped = "one => one.scrollWidth > one.clientWidth + 1"
    assert (
        page.evaluate(
            f"[...document.querySelectorAll('html, dd, .scroll, .box input[inputmode]')].filter({is_clipped}).length"
        )
        == 0
    )

    month = page.locator("figure .spot").first
    expect(month.locator(".tip")).to_be_hidden()
    month.tap()
    expect(month.locator(".tip")).to_be_visible()


def test_a_dynamic_tariff_with_time_bands_gets_the_command_lines_answer(page, cli, tmp_path):
    ask(page, "Angebot für mein Dach")
    page.get_by_label("Speicher", exact=True).fill("0")
    page.get_by_text("Stromtarif", exact=True).first.click()
    page.get_by_label("Ihr Tarif").select_option("dynamic")
    answered(page, lambda: page.get_by_label("Zeitfenster des").fill("0-7 0,95"))
    cli("new", "home", "--out", home := tmp_path / "home.toml")
    with home.open("a", encoding="utf-8") as file:
        file.write("[[hourly.grid_fee]]\nhours = [0, 7]\nprice_eur_per_kwh = 0.0095\n")
    same = ["hourly.tariff=dynamic", "battery.capacity_kwh=0", "battery.charges_from_grid=true"]
    assert_printed(page, cli("appraise", home, *(f"--set={one}" for one in same), "--lang", "de").out)


def test_a_firm_in_the_homes_form_is_led_to_its_question_and_sends_its_load(page, cli, tmp_path):
    ask(page, "Angebot für mein Dach")
    page.get_by_label("Größe der Anlage").fill("300")
    expect(page.locator("#capacity_kw-note")).to_contain_text("Dach eines Betriebs")
    ask(page, "Zur Frage für Betriebe")
    (load := tmp_path / "Halle 3.csv").write_bytes(shift_load())
    page.get_by_label("Ihr Lastgang").set_input_files(load)
    expect(page.locator("#coming")).to_contain_text("Die Antwort folgt")
    expect(page.locator("#result.report")).to_contain_text("Halle 3.csv")
    expect(page.locator("#coming")).to_be_hidden()
    (kept := tmp_path / "firm.toml").write_bytes(saved(page, "Projekt speichern").read_bytes())
    assert_printed(page, cli("appraise", kept, "--lang", "de").out)
    link = copied(page)
    expect(page.locator("#copied")).to_contain_text("Eine Datei passt nicht in einen Link")
    page.get_by_role("button", name="Datei entfernen").click()
    expect(page.get_by_label("Stromverbrauch")).to_have_value("600.000")
    page.goto(link.replace("lang=de", "lang=en"))
    expect(page.get_by_text("This link was made with a file")).to_be_visible()


def test_a_field_without_effect_says_so(page):
    ask(page, "Förderung endet")
    page.get_by_text("Weitere Angaben").click()
    page.locator('[name="choices.new_capacity_kw"]').fill("4")
    expect(page.locator('[id="choices.new_capacity_kw-note"]')).to_contain_text("ändert dieser Wert nichts")


def test_no_text_of_a_chart_is_cut_or_leaves_it(page, examples):
    farm = examples / "wind_bid.toml"
    results = [wattwert.appraise(farm), wattwert.sensitivity(farm), wattwert.risk(farm, cases=100)]
    results += [
        wattwert.appraise(examples / "roof_2010.toml"),
        wattwert.appraise_fleet(examples / "plants.csv"),
    ]
    drawn = [chart.draw(chart.title, "de") for one in results for chart in document(one, "de").charts]
    page.set_content("".join(drawn))
    faults = """texts => texts.filter(text => {
        const [own, chart] = [text, text.ownerSVGElement].map(one => one.getBoundingClientRect());
        return text.textContent.includes("…") || own.left < chart.left || own.right > chart.right || own.top < chart.top;
    }).map(text => text.textContent)"""
    assert len(drawn) > 10
    assert page.eval_on_selector_all("svg > text", faults) == []


def test_an_opened_file_and_a_change_of_language_keep_the_figures(page, examples):
    ask(page, "Ein anderes Projekt")
    page.set_input_files("#open", examples / "muensterwald.toml")
    expect(page.locator("h1")).to_have_text("Münsterwald wind farm")
    page.locator('[name="capacity_kw"]').fill("3.300,5")
    page.get_by_role("link", name="English").click()
    expect(page.locator('[name="capacity_kw"]')).to_have_value("3,300.5")
    expect(page.locator("h1")).to_have_text("Münsterwald wind farm")


def test_a_cut_link_gives_no_result_and_a_busy_server_no_old_verdict(page):
    page.goto(f"{page.url}?kind=home-heat#solar_heat.area_m2=1")
    expect(page.locator("#link-note")).to_contain_text("beschädigt oder abgeschnitten")
    expect(page.locator("h1")).to_have_text("Zu diesem Link gibt es kein Ergebnis.")
    area, verdict, trouble = map(
        page.locator, ('[name="solar_heat.area_m2"]', "#result .verdict", "#trouble")
    )
    area.fill("8")
    expect(verdict).to_be_visible()
    steps, sent = page.evaluate("history.length"), []
    troubles = [
        lambda route: route.fulfill(status=429, headers={"retry-after": "2"}, body="<h1>429</h1>"),
        lambda route: route.abort(),
        lambda route: route.fulfill(status=503, json={"key": None, "message": "Zu viel Arbeit."}),
    ]

    def answer(route):
        sent.append((time.monotonic(), route.request.post_data_json["typed"]["solar_heat.area_m2"]))
        troubles.pop(0)(route) if troubles else route.continue_()

    page.route("**/page/answer*view=opening*", answer)
    area.fill("9")
    expect(trouble).to_contain_text("ausgelastet. Die Seite versucht es")
    expect(verdict).to_be_hidden()
    expect(page.locator("#unanswered")).to_be_visible()
    for text in ("1", "10", "10,5"):
        area.fill(text)
    expect(trouble).to_contain_text("Zu viel Arbeit.")
    assert violations(page) == []
    page.get_by_role("button", name="Erneut versuchen").click()
    expect(verdict).to_be_visible()
    expect(trouble).to_have_text("", use_inner_text=True)
    assert (sent[0][1], sent[-1][1], len(sent)) == ("9", "10,5", 4)
    assert sent[1][0] - sent[0][0] >= 2
    expect(page).to_have_url(re.compile(r"#solar_heat\.area_m2=10\.5&"))
    assert page.evaluate("history.length") == steps
