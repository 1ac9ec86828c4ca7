"""What an appraisal shows of the bill for bought power. It keeps apart what the tariff saves and what the plant saves."""

from collections.abc import Iterator, Mapping
from typing import Any

from wattwert import units
from wattwert.energy.hourly.purchases import STEP_HOURS_OF_USE
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.reports.model import Block, Chapter
from wattwert.reports.tabulate import table

CASES = {
    ("fixed", False): _("Fixed tariff, without the plant"),
    ("fixed", True): _("Fixed tariff, with the plant"),
    ("dynamic", False): _("Dynamic tariff, without the plant"),
    ("dynamic", True): _("Dynamic tariff, with the plant"),
}


def answer(result: Appraisal) -> str:
    """What a dynamic tariff does on its own."""
    if (eur := ((result.hourly or {}).get("bills") or {}).get("tariff_saves_eur")) is None:
        return ""
    amount = units.EUR.amount(abs(eur))
    if eur < 0:
        return _(
            "Without the plant, the dynamic tariff costs {eur} a year more than the fixed one.", eur=amount
        )
    return _("The dynamic tariff alone saves {eur} a year, which is not credited to the plant.", eur=amount)


def chapters(result: Appraisal) -> list[Chapter]:
    if not (bills := (result.hourly or {}).get("bills")):
        return []
    rows = [row | {"bill": CASES[row["tariff"], row["has_plant"]]} for row in bills["rows"]]
    of_firm = ["peak_kw", "hours_of_use", "demand_eur"] * known(result.project.hourly).has_demand_charge
    saved = _(
        "On your tariff, the plant lowers the first year's bill by {eur}.",
        eur=units.EUR.amount(bills["roof_saves_eur"]),
    )
    blocks: list[Block] = [
        joined([saved, answer(result)]),
        table(rows, ["bill"], ["bought_kwh", *of_firm, "bought_eur"]),
        joined(list(_remarks(result, bills))),
    ]
    return [Chapter(_("Your power bill"), blocks)]


def _remarks(result: Appraisal, bills: Mapping[str, Any]) -> Iterator[str]:
    project, hourly = result.project, known(result.project.hourly)
    yield _("The bills leave out standing charges, the meter and the pay for feed-in.")
    if project.has_dynamic_tariff:
        yield _(
            "Without the plant, a kWh costs {price} on average at the dynamic tariff, in prices of the start.",
            price=units.CT_PER_KWH.amount(bills["price_eur_per_kwh"]),
        )
        if bills["tariff_saves_eur"] is not None:
            yield _("A fixed tariff at that price would save as much, without the risk.")
    if project.steers_car:
        yield _(
            "The car charges in the cheapest hours without the plant too. That leaves the plant less to save, "
            "so compare ways of charging by the bill, not by the result."
        )
    elif project.car and project.car.km and hourly.has_signal:
        yield _(
            "Without the plant, the car is taken to charge at once. "
            "If it would charge in the cheapest hours, the plant saves less than is shown."
        )
    before, after = (row["hours_of_use"] or 0 for row in bills["rows"][-2:])
    if hourly.low_use_grid_fee_eur_per_kwh is not None and before >= STEP_HOURS_OF_USE > after:
        yield _("The plant takes you below 2,500 hours of use, where a kW costs less and a kWh more.")
    if project.steers_battery and project.has_battery and not known(project.battery).charges_from_grid:
        yield _("The battery stores only the plant's power. It can gain more with battery.charges_from_grid.")
