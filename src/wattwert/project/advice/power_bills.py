"""The first year's bill for bought power, with the plant and without it, at a fixed and at a dynamic tariff."""

from typing import Any

from wattwert.arrays import Floats
from wattwert.finance.shapes import ratio
from wattwert.model.figures.figure import known
from wattwert.model.income import bills_of, shares_of_year
from wattwert.model.supply import Bill
from wattwert.project.evaluation import BaseCase


def bought(case: BaseCase, partial: BaseCase) -> dict[str, float]:
    """`bought_eur` and `peak_kw` of one plant's site. With full feed-in, they are those without the plant."""
    is_full = case.project.revenue.feed_in == "full"
    year = _first_year(partial if is_full else case, has_plant=not is_full)
    return {name: year[name] for name in ("bought_eur", "peak_kw")}


def power_bills(case: BaseCase) -> dict[str, Any] | None:
    """What the roof saves is counted on the file's tariff, and what the tariff saves without the roof.

    The fixed tariff has the same time bands and demand charge. Its price is the file's, or else the table's.
    """
    project = case.project
    if not (hourly := known(project.hourly)).has_tariff:
        return None
    cases: dict[str, BaseCase] = {hourly.tariff: case}
    if hourly.tariff == "dynamic" and (project.revenue.retail_price_eur_per_kwh or project.gets_eeg_payment):
        cases = {"fixed": case.changed({"hourly.tariff": "fixed"})} | cases
    rows = [
        {"tariff": tariff, "has_plant": has_plant} | _first_year(one, has_plant)
        for tariff, one in cases.items()
        for has_plant in (False, True)
    ]
    before, after = rows[-2:]
    index = known(case.ledger.plants.supply).index[0].item()
    return {
        "rows": rows,
        "roof_saves_eur": before["bought_eur"] - after["bought_eur"],
        "tariff_saves_eur": rows[0]["bought_eur"] - before["bought_eur"] if len(cases) > 1 else None,
        "price_eur_per_kwh": ratio(
            before["bought_eur"] - before["demand_eur"], before["bought_kwh"] * index
        ).item(),
    }


def _first_year(case: BaseCase, has_plant: bool) -> dict[str, Any]:
    plants = case.ledger.plants
    bills, shares = bills_of(plants, case.income.usage), shares_of_year(plants)[:2]
    bill: Bill = bills.with_plant if has_plant else bills.without_plant

    def mean(by_period: Floats) -> float:
        return float((by_period[:2] * shares).sum())

    return {
        "bought_kwh": mean(bill.kwh),
        "bought_eur": mean(bill.eur),
        "demand_eur": mean(bill.demand_eur),
        "peak_kw": mean(bill.peak_kw),
        "hours_of_use": ratio(mean(bill.kwh), mean(bill.peak_kw)).item(),
    }
