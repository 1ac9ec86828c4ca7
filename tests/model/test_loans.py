"""Each kind of loan against an account that is kept year by year."""

import pytest
from lazy_appraisal import appraise

from wattwert import InputError

from .by_hand import ENERGY_KWH, FARM, INVESTMENT_EUR, LIFE, annuity, irr, minus, present

CASH_EUR = [0.1 * kwh for kwh in ENERGY_KWH[1:]]
TERMS = {"rate": 0.04, "term_years": 8, "grace_years": 2}


def account(amount_eur, form, rate=0.04, term=8, grace=2):
    """Interest, repayment and debt at the end, for each year from 1."""
    owed, years = amount_eur, []
    for year in range(1, LIFE + 1):
        interest = owed * rate
        repayment = {
            "annuity": amount_eur * annuity(rate, term - grace) - interest,
            "linear": amount_eur / (term - grace),
            "bullet": amount_eur * (year == term),
        }[form] * (grace < year <= term)
        owed -= repayment
        years.append((interest, repayment, owed))
    return [list(column) for column in zip(*years, strict=True)]


def service(amount_eur, form, **terms):
    interest, repayment, _owed = account(amount_eur, form, **terms)
    return [a + b for a, b in zip(interest, repayment, strict=True)]


@pytest.mark.parametrize("form", ["annuity", "linear", "bullet"])
@pytest.mark.parametrize("size", [{"share": 0.6}, {"amount_eur": 90_000}])
def test_a_loan_and_what_is_left_to_the_owners(form, size):
    result = appraise(FARM | {"loan": [TERMS | size | {"repayment": form}]})
    interest, repayment, owed = account(90_000, form)
    paid = service(90_000, form)
    equity = [90_000 - INVESTMENT_EUR, *minus(CASH_EUR, paid)]
    cover = [cash / due for cash, due in zip(CASH_EUR[:8], paid, strict=False)]
    columns = {
        "interest_eur": [0, *interest],
        "repayment_eur": [0, *repayment],
        "debt_eur": [90_000, *owed],
        "equity_eur": equity,
        "dscr": [None, *cover, *[None] * 4],
    }
    for name, column in columns.items():
        assert result.cash_flow[name] == pytest.approx(column, abs=1e-6), name
    assert (result.debt_eur, result.equity_npv_eur, result.equity_irr) == pytest.approx(
        (90_000, present(equity), irr(equity))
    )
    assert result.min_dscr == pytest.approx(min(cover))
    assert result.llcr == pytest.approx(present([0, *CASH_EUR[:8]], 0.04) / 90_000)


@pytest.mark.parametrize("form", ["annuity", "linear", "bullet"])
def test_a_loan_sized_to_a_cover_takes_the_room_that_the_first_leaves(form):
    first = {"amount_eur": 20_000, "rate": 0.02, "term_years": 10, "repayment": "linear"}
    result = appraise(FARM | {"loan": [first, TERMS | {"dscr": 1.5, "repayment": form}]})
    room = minus([cash / 1.5 for cash in CASH_EUR], service(20_000, "linear", rate=0.02, term=10, grace=0))
    largest = min(free / due for free, due in zip(room[:8], service(1, form), strict=False))
    assert (result.debt_eur, result.min_dscr) == pytest.approx((20_000 + largest, 1.5))


def test_a_sculpted_loan_is_the_present_value_of_what_the_cover_allows():
    result = appraise(FARM | {"loan": [TERMS | {"dscr": 1.5, "repayment": "sculpted"}]})
    assert result.debt_eur == pytest.approx(present([0, *CASH_EUR[2:8]], 0.04) / 1.5)
    assert result.cash_flow["dscr"][3:9] == pytest.approx([1.5] * 6)


@pytest.mark.parametrize("form", ["annuity", "sculpted"])
@pytest.mark.parametrize(
    ("limit", "debt_eur"), [({}, 150_000), ({"share": 0.5}, 95_000), ({"amount_eur": 0}, 20_000)]
)
def test_a_sized_loan_stops_at_its_limit_or_at_the_investment(form, limit, debt_eur):
    loans = [TERMS | {"amount_eur": 20_000}, TERMS | limit | {"dscr": 0.5, "repayment": form}]
    result = appraise(FARM | {"loan": loans})
    assert result.debt_eur == pytest.approx(debt_eur)
    assert (result.equity_irr is None) == ("no_equity" in result.flags) == (debt_eur == INVESTMENT_EUR)


def test_a_residual_value_pays_no_bank():
    land = {"costs.investment": [{"name": "Road", "eur": 10_000, "life_years": 40}]}
    result = appraise(FARM | {"loan": [{"dscr": 2, "rate": 0.04, "term_years": LIFE}]}, land)
    assert result.debt_eur == pytest.approx(CASH_EUR[-1] / 2 / annuity(0.04, LIFE))
    assert result.min_dscr == pytest.approx(2)
    assert result.llcr == pytest.approx(present([0, *CASH_EUR], 0.04) / result.debt_eur)


def test_loans_beyond_the_investment_are_refused():
    with pytest.raises(InputError, match="more than the investment"):
        appraise(FARM | {"loan": [TERMS | {"amount_eur": INVESTMENT_EUR + 1}]})


def test_a_loan_cannot_be_sized_without_revenue():
    with pytest.raises(InputError, match="needs revenue") as refusal:
        appraise(FARM | {"revenue": {}, "loan": [TERMS | {"dscr": 1.2}]})
    assert refusal.value.key == "loan.0.dscr"
