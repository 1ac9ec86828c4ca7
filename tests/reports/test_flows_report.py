"""Each sum in the opening of the flows' report is read from its sentence and set against the result."""

import re
from dataclasses import replace
from functools import cache

import polars as pl
import pytest

import wattwert
from wattwert.eeg_flows.payers import paid_in
from wattwert.reports.page import html
from wattwert.reports.views import document, money_trail
from wattwert.reports.views.payers import by_whom, unaudited

SUM = r"(−?[\d,.]+) (bn |m |)€"
NAMES = {"pv": "PV", "wind": "onshore wind", "wind_offshore": "offshore wind", "other": "others"}
BREMEN = "04"
CASES = [(None, 2021), (BREMEN, 2021), (BREMEN, 2023), ("Dithmarschen", 2022)]


@cache
def run(place, year):
    if year == 2023:  # to spare a run
        return replace(run(place, 2021), year=year, paid_in=paid_in(year, place))
    result = wattwert.flows(place, year=year)
    return replace(result, receipts=run(None, year).receipts) if place == BREMEN else result


def opening(result):
    report = document(result)
    return " ".join([report.verdict.headline, report.answer, report.verdict.sureness]).replace("\xa0", " ")


def expected(result):
    """By the words that stand before a sum."""
    paid = {one.payer: one.eur for one in result.paid_in}
    grant, net, is_place = paid.pop("federal_budget", 0), result.net_eur, bool(result.place)
    cash = sum(one.eur for one in paid_in(result.year)) or 1
    return (
        {NAMES.get(one.technology, one.technology): one.paid_eur for one in result.received}
        | {
            ", plants received": 19.65e9,
            "received about": result.paid_eur,
            "Its plants received": result.paid_eur,
            "come to": result.paid_eur,
            "net support was": result.net_support_eur,
            "budget paid in": grant,
            "grant is": grant,
            "levy of": sum(paid.values()),
            "consumers paid": sum(paid.values()),
            "households": paid.get("households"),
            "services": paid.get("services"),
            "industry": paid.get("industry", 0) + paid.get("relieved_industry", 0),
            "surplus of": 15e9,
            "got about": abs(net),
            "net flow of": net,
            ", or": net / result.population,
            "that is": result.paid_in_eur / result.population,
            "That is": abs(net),
            "Germany paid in": cash,
            "net support of": result.germany_net_support_eur,
            "would be": result.net_support_eur - result.paid_in_eur * result.germany_net_support_eur / cash,
        }
        | (bremens_range(result) if is_place and grant else {})
    )


def bremens_range(result):
    """Bremen has 0.84 % of the people and 0.96 % of the power used, and less than its share of income."""
    grant = result.paid_in[-1].eur
    return {
        "net flow is": result.net_eur + grant - 10.8e9 * 4787 / 501_183,
        "€ to": result.net_support_eur - sum(one.eur for one in paid_in(2021, BREMEN, budget_split="income")),
    }


@pytest.mark.parametrize(("place", "year"), CASES)
def test_each_sum_of_the_opening_is_the_results(place, year):
    result = run(place, year)
    text, sums = opening(result), expected(result)
    found = list(re.finditer(SUM, text))
    assert len(found) >= 5
    for match in found:
        words = max((one for one in sums if text[: match.start()].endswith(f"{one} ")), key=len)
        size = {"bn ": 1e9, "m ": 1e6, "": 1}[match[2]]
        shown = size * float(match[1].replace(",", "").replace("−", "-"))
        step = size * (0.1 if "." in match[1] else 1) if size > 1 else max(0.1 * abs(shown), 1)
        assert shown == pytest.approx(sums[words], abs=0.501 * step), words
    assert text.count("cannot tell") == 1


def test_the_opening_says_what_share_of_the_eeg_it_covers():
    germany, district = run(None, 2021), run("Dithmarschen", 2022)
    assert f"{germany.paid_eur / 19.65e9:.0%} of the audited total" in opening(germany)
    assert f"{100 * district.paid_eur / 12.32e9:.1f} % of all" in opening(district)


def test_a_year_in_which_nobody_paid_names_no_winner():
    assert "Nobody paid in" in opening(run(BREMEN, 2023))
    assert "more in net" not in opening(run(BREMEN, 2023))
    assert "net flow" not in opening(run(BREMEN, 2023))


def with_support(share_of_paid_in):
    result = run(BREMEN, 2021)
    only = replace(result.received[0], net_support_eur=share_of_paid_in * result.paid_in_eur)
    return replace(result, received=(only,))


def test_a_small_net_flow_names_no_side():
    assert "about as much" in opening(with_support(1.05))


def test_a_side_that_hangs_on_the_accounts_surplus_is_not_named():
    """In 2021 about twice the net support was paid in."""
    assert opening(with_support(0.8)).startswith("In 2021, plants in Bremen received")
    assert "less in net EEG support" in opening(with_support(0.2))


@pytest.mark.parametrize(
    ("share", "words"), [(0.8, "received about"), (1.3, "received about"), (2, "more in net")]
)
def test_a_municipality_gets_no_side_within_the_error_of_its_estimate(share, words):
    result = run("Simmerath", 2025)
    only = replace(result.received[0], net_support_eur=share * result.paid_in_eur)
    assert words in document(replace(result, received=(only,))).verdict.headline


@pytest.mark.parametrize(
    ("kw", "words"),
    [(3_000, "The register files hold only"), (90_000, "For PV, the register files hold only 0%")],
)
def test_a_register_that_lacks_plants_names_no_side(kw, words):
    turbines = {
        "technology": "wind",
        "capacity_kw": 3_000,
        "count": kw // 3_000,
        "commissioned": "2018-06-01",
    }
    result = wattwert.flows("Simmerath", pl.DataFrame([turbines | {"postcode": "52152"}]), year=2025)
    verdict = document(result).verdict
    assert "seem to lack plants" in verdict.headline
    assert words in verdict.warnings[0]
    assert words in result.to_dict()["notes"][0]


def test_a_total_that_is_not_audited_is_called_an_estimate():
    assert "BDEW gives 13.2" in unaudited(2010)
    assert "The total is our estimate." in opening(replace(run(None, 2021), year=2013))
    assert "our estimate" not in opening(run(None, 2021))


def test_a_place_without_people_pays_nothing():
    result = run(BREMEN, 2021)
    text = opening(replace(result, place=replace(result.place, population=0), paid_in=()))
    assert "Nobody lives here" in text
    assert "a head" not in text


def test_who_paid_in_germany():
    assert by_whom(2025).replace("\xa0", " ") == "The federal budget paid in 16.5 bn €."
    assert by_whom(2009) == by_whom(2040) == ""


@pytest.mark.parametrize(("place", "year"), CASES)
def test_the_drawn_flows_balance_and_show_a_loss_as_a_source(place, year):
    result = run(place, year)
    flows = money_trail.trail(result)[1]

    def total(end, node):
        return sum(flow.value for flow in flows if getattr(flow, end) == node)

    groups = result.fleet.groups().to_dicts()
    for node in (money_trail.ACCOUNT, *(money_trail.TECHNOLOGIES[one["technology"]] for one in groups)):
        assert total("source", node) == pytest.approx(total("target", node))
    assert total("source", money_trail.SHORTFALL) == pytest.approx(
        -sum(min(one["profit_eur"], 0) for one in groups)
    )
    assert total("target", money_trail.OWNERS) == pytest.approx(
        sum(max(one["profit_eur"], 0) for one in groups)
    )


def test_every_kind_of_file_is_written(tmp_path):
    result = run(None, 2021)
    names = [
        path.name
        for suffix in ("svg", "xlsx", "csv")
        for path in wattwert.save(result, tmp_path / f"a.{suffix}")
    ]
    assert names == ["a-flow.svg", "a-net-map.svg", "a.xlsx", "a.csv"]
    assert "wind_offshore" in (tmp_path / "a.csv").read_text(encoding="utf-8-sig")
    assert html(document(result)).count("<svg") == 2
