"""Each number in a project's opening is read from its sentence and set against the result that it comes from.

A `#` in a phrase stands for a number. A number that no phrase accounts for fails the test.
"""

import html
import re
from dataclasses import replace
from functools import cache

import pytest
import template_results

import wattwert
from wattwert.language import translate
from wattwert.project.templates import FOLDER
from wattwert.reports.views import bank, verdict
from wattwert.reports.views.appraisal import opening
from wattwert.reports.views.verdict import certainty_of
from wattwert.web import calculator

TEMPLATES = sorted(path.stem for path in FOLDER.glob("*.toml") if "valued_on" not in path.read_text("utf-8"))
CASES = {name: (name, {}) for name in TEMPLATES} | {
    "dear battery": ("home", {"battery.capex_eur_per_kwh": 2500, "costs.capex_eur": 40_000}),
    "large battery": ("home", {"battery.capacity_kwh": 16, "costs.capex_eur": 22_000}),
    "car": ("home", {"car.km": 12_000}),
    "no battery": ("home", {"battery.capacity_kwh": 0}),
    "dynamic": ("home", {"hourly.tariff": "dynamic", "battery": None}),
    "taxed": ("ground-pv", {"tax.owner": "flat", "tax.rate": 0.3}),
    "contract and exit": (
        "wind-bid",
        {
            "revenue.law": "eeg2027_bill",
            "revenue.exit_year": 2034,
            "ppa.price_eur_per_kwh": 0.07,
            "ppa.years": 8,
        },
    ),
    "contract": ("wind-bid", {"ppa.price_eur_per_kwh": 0.07, "ppa.years": 10}),
    "too large": ("pv-bid", {"capacity_kw": 60_000}),
    "too much debt": ("pv-bid", {"loan.0.dscr": None}),
}
SIZES = {"%": 0.01, "ct/kWh": 0.01, "ct": 0.01, "m €": 1e6, "Mio. €": 1e6, "bn €": 1e9, "Mrd. €": 1e9}
SIZES |= {"€": 1, "kWh": 1, "MWh": 1e3, "GWh": 1e6, "TWh": 1e9}
NUMBER = rf"(−?\d(?:[\d.,]*\d)?)(?: ?({'|'.join(map(re.escape, SIZES))}))?"
NO_SUMS = r"EEG 2027|(from|before|ab|vor) 2027|P[59]0"


def deciding(result):
    if result.project.loan and result.project.finance.cost_of_equity is not None:
        return "equity_npv_after_tax_eur" if result.project.tax else "equity_npv_eur"
    return "npv_after_tax_eur" if result.project.tax else "npv_eur"


def year(result):
    has_battery = result.project.battery and result.project.battery.capacity_kwh
    return result.hourly["options"]["battery" if has_battery else "partial_feed_in"]


def supplied(result):
    return year(result)["direct_kwh"] + year(result)["discharged_kwh"]


def price(result):
    if result.project.hourly.tariff == "dynamic":
        return result.hourly["bills"]["rows"][-2]["bought_eur"] / result.project.hourly.load_kwh / 1.02
    return result.project.revenue.retail_price_eur_per_kwh


def saved(result):
    """The power that is not bought, at the price of year 1."""
    project = result.project
    if bills := result.hourly["bills"]:
        return bills["rows"][-2]["bought_eur"] - bills["rows"][-1]["bought_eur"]
    return (
        (supplied(result) - year(result)["added_load_kwh"])
        * project.revenue.retail_price_eur_per_kwh
        * (1 + project.finance.inflation)
    )


def cover(result):
    return "min_dscr_after_tax" if result.project.tax else "min_dscr"


def covers(result):
    return [one for one in result.cash_flow[cover(result).removeprefix("min_")] if one is not None]


def best_size(result):
    best = max(result.hourly["battery_sizes"], key=lambda size: size["gain_eur"])
    return [result.hourly["best_battery_kwh"], best["gain_eur"]]


# The English, the German, and the numbers in their order. None says that the sentence is not true of this result.
PHRASES = [
    ("A kWh costs #", "Eine kWh kostet #", lambda r: [r.lcoe_real_eur_per_kwh]),
    ("costs # in real terms", "realen Gestehungskosten #", lambda r: [r.lcoe_real_eur_per_kwh]),
    ("at a real rate of #", "Realzins von #", lambda r: [r.real_rate]),
    (
        "rate of #, the project does not pay",
        "Bei # Kalkulationszins lohnt sich das Projekt( vor Steuern)? nicht",
        lambda r: [r.nominal_rate] if r.npv_eur < 0 else None,
    ),
    (
        "rate of #, the project pays",
        "Bei # Kalkulationszins lohnt",
        lambda r: [r.nominal_rate] if r.npv_eur >= 0 else None,
    ),
    (
        "Over # years, after all costs and that interest, its result is #",
        "ergeben sich über # Jahre #",
        lambda r: [r.project.lifetime_years, r.npv_eur],
    ),
    (
        "earns # on average, and costs #",
        "Erlös von # stehen Kosten von #",
        lambda r: [r.revenue_nominal_eur_per_kwh, r.lcoe_nominal_eur_per_kwh],
    ),
    ("After tax, the result is #", "Nach Steuern beträgt das Ergebnis #", lambda r: [r.npv_after_tax_eur]),
    (
        "a return of # on their( own)? money, the owners' result is #",
        "und # Rendite auf das Eigenkapital( beträgt das Ergebnis der Eigentümer)? #",
        lambda r: [r.project.finance.cost_of_equity, r.figures[deciding(r)]],
    ),
    (
        "lowest bid that pays is #",
        "lohnt sich ab einem Gebot von #",
        lambda r: [r.bids["owners_eur_per_kwh"]],
    ),
    ("it takes a bid of #", "braucht es ein Gebot von #", lambda r: [r.bids["bank_eur_per_kwh"]]),
    ("the owners need #", "brauchen die Eigentümer #", lambda r: [r.bids["under_bill_eur_per_kwh"]]),
    (
        "leaving the EEG in #; staying gives #",
        "Ausstieg aus dem EEG im Jahr # voraus; beim Verbleib sind es #",
        lambda r: [(case := r.under_bill or vars(r))["exit_year"], case["staying"][deciding(r)]],
    ),
    (
        "Without the contract, the result would be #",
        "Ohne den Vertrag betrüge das Ergebnis #",
        lambda r: [r.without_ppa[deciding(r)]],
    ),
    (
        "from the exchange, it falls to #",
        "von der Börse fällt er auf #",
        lambda r: [r.stressed_dscr["award_only"]],
    ),
    (
        "covers # of your own use",
        "deckt # Ihres Verbrauchs",
        lambda r: [supplied(r) / year(r)["load_kwh"]],
    ),
    (
        "covers # of all your use, and # of the car's",
        "deckt # Ihres ganzen Verbrauchs und # des Autostroms",
        lambda r: [year(r)["self_sufficiency_share"], year(r)["car_solar_share"]],
    ),
    (
        "With power at #( on average)? today, you gain #( after tax)? over # years",
        "Strompreis von heute( im Mittel)? # gewinnen Sie #( nach Steuern)? in # Jahren",
        lambda r: [price(r), r.figures[deciding(r)], r.project.lifetime_years],
    ),
    (
        "With power at #( on average)? today, you lose #( after tax)? over # years",
        "Strompreis von heute( im Mittel)? # verlieren Sie #( nach Steuern)? in # Jahren",
        lambda r: [price(r), -r.figures[deciding(r)], r.project.lifetime_years],
    ),
    (
        "You gain # over # years",
        "Sie gewinnen # in # Jahren",
        lambda r: [r.figures[deciding(r)], r.project.lifetime_years],
    ),
    (
        "The battery pays: it adds #",
        "Speicher lohnt sich: Er bringt #",
        lambda r: [r.hourly["battery"]["gain_eur"]],
    ),
    ("it takes away #", "nicht: Er kostet Sie #", lambda r: [-r.hourly["battery"]["gain_eur"]]),
    ("Its # is the best size", "Seine # sind die beste Größe", lambda r: best_size(r)[:1]),
    ("the best is #", "Am besten wären #", lambda r: best_size(r)[:1]),
    ("you save #", "sparen Sie #", lambda r: [saved(r)]),
    (
        "are paid # for feed-in",
        "erhalten # für die Einspeisung",
        lambda r: [r.cash_flow["revenue_eur"][1] - saved(r)],
    ),
    ("power price of #", "Strompreis von anfangs( im Mittel)? #", lambda r: [price(r)]),
    (
        "At #, the battery",
        "Zum Preis von # lohnt sich der Speicher",
        lambda r: [r.project.battery.capacity_kwh * r.project.battery.capex_eur_per_kwh],
    ),
    ("pays: it adds #", ": Er verbessert das Ergebnis um #", lambda r: [r.hourly["battery"]["gain_eur"]]),
    (
        "does not pay: it takes #",
        "nicht: Er mindert das Ergebnis um #",
        lambda r: [-r.hourly["battery"]["gain_eur"]],
    ),
    (
        "the best size is #, which would add #",
        "Die beste Größe ist #, sie brächte #",
        best_size,
    ),
    ("it earns # a year", "verzinst er sich mit #", lambda r: [r.hourly["battery"]["irr"]]),
    ("#, the largest that was tried, would add #", "die größte geprüfte Größe, #, brächte #", best_size),
    (
        "loans come to #, which is # of",
        "Darlehen betragen #, das sind # der",
        lambda r: [r.debt_eur, r.debt_eur / r.investment_eur],
    ),
    ("the lowest DSCR is #", "der niedrigste DSCR ist #", lambda r: [min(covers(r))]),
    ("in # of the years", "In # der Jahre", lambda r: [sum(one < 1 for one in covers(r))]),
    ("P90 yield, it falls to #", "P90-Ertrag fällt er auf #", lambda r: [r.yield_cases["P90"][cover(r)]]),
    (
        "exit from the EEG in #",
        "bei einem Ausstieg aus dem EEG im Jahr #",
        lambda r: [r.under_bill["exit_year"]],
    ),
    (
        "the # of loans asked for at a DSCR of #",
        "Darlehen von # bei einem DSCR von #",
        lambda r: [r.project.loan[0].share * r.investment_eur, r.project.loan[0].dscr or 1],
    ),
    (
        "low market prices, it falls to #",
        "niedrigen Marktpreisen fällt er auf #",
        lambda r: [r.stressed_dscr["low_prices"]],
    ),
    (
        "payment alone, it falls to #",
        "Zahlung nach dem EEG fällt er auf #",
        lambda r: [r.stressed_dscr["award_only"]],
    ),
    ("bill, it falls to #", "Entwurf des EEG 2027 fällt er auf #", lambda r: [r.stressed_dscr["bill"]]),
    ("bill the result would be #", "läge das Ergebnis bei #", lambda r: [r.under_bill[deciding(r)]]),
    # The figures below the verdict.
    (
        r"Result in today's money \(NPV\): #",
        r"Ergebnis in heutigem Geld \(Kapitalwert\): #",
        lambda r: [r.npv_eur],
    ),
    (
        r"after tax, in today's money \(NPV\): #",
        r"nach Steuern in heutigem Geld \(Kapitalwert\): #",
        lambda r: [r.npv_after_tax_eur],
    ),
    (
        "owners' result in today's money: #",
        "Eigentümer in heutigem Geld: #",
        lambda r: [r.figures[deciding(r)]],
    ),
    (r"\(IRR\): #", r"\(interner Zinsfuß\): #", lambda r: [r.irr]),
    ("Time to pay back( before tax)?: #", "Amortisationszeit( vor Steuern)?: #", lambda r: [r.payback_years]),
    ("Investment: #", "Investition: #", lambda r: [r.investment_eur]),
    ("Energy a year: #", "Jahresertrag: #", lambda r: [r.energy_kwh]),
    (
        r"\(LCOE\): #",
        r"\(Gestehungskosten\): #",
        lambda r: [r.lcoe_real_eur_per_kwh if r.npv_eur is None else r.lcoe_nominal_eur_per_kwh],
    ),
    ("DSCR after tax: #", "DSCR nach Steuern: #", lambda r: [r.min_dscr_after_tax]),
    ("Equity IRR after tax: #", "Eigenkapitalrendite nach Steuern: #", lambda r: [r.equity_irr_after_tax]),
    ("Self-sufficiency: #", "Autarkie: #", lambda r: [year(r)["self_sufficiency_share"]]),
    ("Self-consumption: #", "Eigenverbrauch: #", lambda r: [year(r)["self_consumption_share"]]),
]


def appraised(case):
    return template_results.appraised(*CASES[case])


def plain(text):
    return " ".join(text.replace("\xad", "").split())


def read(text, phrase, lang):
    """The text without the phrase, and each of the phrase's numbers with half the step of its last digit."""
    pattern = re.sub(r"(?<!\\)\(", "(?:", phrase).replace("#", NUMBER)
    if not (found := re.search(pattern, text)):
        return text, []
    numbers = []
    for digits, unit in zip(found.groups()[::2], found.groups()[1::2], strict=True):
        english = digits.translate(str.maketrans(".,", ",.")) if lang == "de" else digits
        size = SIZES.get(unit, 1)
        step = size * 10 ** -len(english.partition(".")[2])
        numbers.append((float(english.replace(",", "").replace("−", "-")) * size, 0.5001 * step))
    return text.replace(found[0], " ", 1), numbers


def assert_sums(text, result, lang):
    text, checked = plain(text), 0
    for warning in result.warnings:  # they are tested where they are raised
        text = text.replace(plain(translate(warning.message, lang)), "")
    for english, german, expected in PHRASES:
        text, numbers = read(text, german if lang == "de" else english, lang)
        if numbers:
            assert expected(result) == [pytest.approx(one, abs=error) for one, error in numbers], english
            checked += len(numbers)
    assert not re.search(r"\d", re.sub(NO_SUMS, "", text)), text
    assert checked >= 5


def in_full(report):
    """The answer, its range and its drivers, which a short verdict leaves to its chapter."""
    if not report.chapters:
        return report.answer, report.verdict.sureness, report.verdict.hinges
    texts = [block.text for block in report.chapters[0].blocks]
    return " ".join(texts[:-5]), texts[-5], texts[-3:]


@cache
def opened(case):
    return opening(appraised(case)), certainty_of(appraised(case).base)


@pytest.mark.parametrize("lang", ["en", "de"])
@pytest.mark.parametrize("case", CASES)
def test_each_sum_of_the_opening_is_that_of_its_words(case, lang):
    result, (english, certainty) = appraised(case), opened(case)
    report = english.translated(lang)
    figures = [f"{name}: {value}" for name, value, *_warnings in report.figures]
    assert_sums(" ".join([report.verdict.headline, report.answer, *figures]), result, lang)
    answer, sureness, hinges = in_full(report)
    if report.chapters:
        assert_sums(answer, result, lang)

    assert certainty.value == pytest.approx(
        result.figures[deciding(result)] if result.npv_eur else result.lcoe_real_eur_per_kwh
    )
    rounding = (certainty.high - certainty.low) / 20  # a band is at least ten steps wide
    band = read(plain(sureness), "(between|zwischen) # (and|und) #", lang)[1]
    assert [one for one, _error in band] == pytest.approx([certainty.low, certainty.high], abs=rounding)
    strongest = sorted(certainty.hinges, key=lambda one: one.high - one.low, reverse=True)[:3]
    for text, hinge in zip(hinges, strongest, strict=True):
        ends = read(plain(text), re.escape(plain(translate(hinge.words, lang))) + ": # (to|bis) #", lang)[1]
        assert [one for one, _error in ends] == pytest.approx([hinge.low, hinge.high], abs=rounding)


@pytest.mark.parametrize("case", ["wind-bid", "pv-bid", "park-battery", "contract", "too large"])
def test_a_farms_opening_is_short_and_has_all_three_bids(case):
    answer = plain(opened(case)[0].answer)
    assert len(re.findall(r"\.(?: |$)", answer)) <= 8
    assert all(
        words in answer
        for words in ("; the same" if "; the same" in answer else "; under the EEG 2027", "asked for")
    )
    assert answer.startswith("The park is larger than one award") == (case == "too large")


@pytest.mark.parametrize("lang", ["en", "de"])
@pytest.mark.parametrize(
    "case", ["home", "balcony", "dear battery", "large battery", "car", "dynamic", "firm"]
)
def test_a_verdict_on_own_use_has_at_most_five_short_sentences(case, lang):
    report = opened(case)[0].translated(lang)
    sentences = re.split(r"(?<=\.) ", plain(f"{report.verdict.headline} {report.answer}"))
    assert 3 <= len(sentences) <= 5
    assert max(len(one.split()) for one in sentences) <= 22
    assert not any([report.verdict.sureness, report.verdict.hinges, report.verdict.warnings])
    assert re.search(r"ct/kWh.* \d+ (years|Jahren)", sentences[1])
    assert bool(re.search("not settled|nicht entschieden", str(report.figures[0]))) == (case != "balcony")
    if case == "large battery":
        assert re.search("too large|zu groß", sentences[-1])


def test_a_contract_does_not_raise_the_lowest_bid():
    assert appraised("contract").bids == appraised("wind-bid").bids
    assert "(without the contract" in opened("contract")[0].answer


def test_a_farm_with_its_award_is_told_of_no_bids():
    result = appraised("wind-bid")
    awarded = wattwert.load_project(result.project, {"revenue.award_number": "WIN26-3/001"})
    assert verdict.bids(result)
    assert not verdict.bids(replace(result, project=awarded))


def test_a_negative_cover_is_put_in_words():
    result = replace(appraised("wind-bid"), stressed_dscr={"low_prices": 0.9, "award_only": -0.2})
    assert bank.answer(result).endswith(
        "alone, the income of the worst year does not even cover the running costs."
    )


def test_a_cover_that_is_better_at_p90_is_explained():
    result = appraised("wind-bid")
    cases = result.yield_cases | {"P90": result.yield_cases["P90"] | {"min_dscr_after_tax": 2.0}}
    for one, is_explained in (result, False), (replace(result, yield_cases=cases), True):
        assert ("tax losses" in str(bank.leading_chapters(one)[-1].blocks)) == is_explained


def test_a_roofs_first_driver_is_what_another_price_of_power_gives():
    result = appraised("home")
    price = result.project.revenue.retail_price_eur_per_kwh
    hinge = plain(in_full(opened("home")[0])[2][0])
    share, *shown = (
        one for one, _error in read(hinge, "power that you buy, # lower or higher: # to #", "en")[1]
    )
    ends = [
        wattwert.appraise(result.project, {"revenue.retail_price_eur_per_kwh": price * factor}).npv_eur
        for factor in (1 - share, 1 + share)
    ]
    assert shown == pytest.approx(ends, abs=500)


def shown_by_calculator(kind, typed, view):
    page = calculator.answer({"project": None, "typed": typed}, "de", kind, view)["html"]
    parts = re.findall(
        r'class="headline">(.*?)</p>|class="answer">(.*?)</div>|<dt>(.*?</dt><dd>.*?)</dd>', page
    )
    return html.unescape(re.sub("<.*?>", " ", " ".join(map("".join, parts)).replace("</dt><dd>", ": ")))


@pytest.mark.parametrize("kind", TEMPLATES)
def test_each_sum_of_the_calculators_answer_is_that_of_what_was_typed(kind):
    typed = {"lifetime_years": "22", "finance.discount_rate": "4,5"}
    result = wattwert.appraise(
        appraised(kind).project, {"lifetime_years": 22, "finance.discount_rate": 0.045}
    )
    for view in ("opening", "report") if kind in ("home", "wind") else ("opening",):
        assert_sums(shown_by_calculator(kind, typed, view), result, "de")


def test_each_sum_of_the_calculators_risk():
    result, text = wattwert.risk(appraised("wind").project), plain(shown_by_calculator("wind", {}, "risk"))
    spread = result.spreads[result.result]
    for phrase, expected in {
        "Projekt macht in # von 100 Fällen Verlust": [100 * result.loss_probability],
        "im Median #, in neun von zehn Fällen nicht schlechter als #": [spread.p50, spread.p90],
        "P50: # P90: #": [spread.p50, spread.p90],
        "Verlustwahrscheinlichkeit: #": [result.loss_probability],
    }.items():
        assert expected == [pytest.approx(one, abs=error) for one, error in read(text, phrase, "de")[1]]


@pytest.mark.parametrize("lang", ["en", "de"])
def test_a_home_without_a_power_price_names_none(lang):
    result = template_results.appraised("home", {"revenue.retail_price_eur_per_kwh": None, "battery": None})
    report = opening(result).translated(lang)
    assert "–" not in report.answer
    assert_sums(
        " ".join([report.answer, *(f"{name}: {text}" for name, text, *_ in report.figures)]), result, lang
    )
