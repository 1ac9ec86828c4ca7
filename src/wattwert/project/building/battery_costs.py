"""What [battery] costs, for one plant. A battery that trades serves the whole farm, so each plant bears its share."""

from wattwert.arrays import Floats, for_all
from wattwert.language import _
from wattwert.model.costs import Purchase, RunningCost, SinglePayment
from wattwert.project.cases import Cases
from wattwert.project.schema.hourly_keys import BATTERY_KW_PER_KWH


def power_kw(cases: Cases) -> Floats:
    given = cases.get("battery.power_kw")
    return cases["battery.capacity_kwh"] * BATTERY_KW_PER_KWH if given is None else given


def _of_one_plant(cases: Cases, eur: Floats) -> Floats:
    return eur / cases["count"] if cases.project.is_run_by_prices else eur


def battery_purchase(cases: Cases) -> Purchase:
    price_eur, is_asset = cases.get("battery.capex_eur"), cases.project.is_run_by_prices and cases.project.tax
    if price_eur is None:
        price_eur = cases["battery.capex_eur_per_kwh"] * cases["battery.capacity_kwh"]
    return Purchase(
        name=_("Battery"),
        eur=_of_one_plant(cases, price_eur),
        life_years=cases["battery.life_years"],
        replacement_share=cases["battery.replacement_share"],
        depreciation_years=cases["battery.depreciation_years"] if is_asset else None,
    )


def battery_upkeep(cases: Cases) -> list[RunningCost]:
    if not cases.project.has_battery:
        return []
    eur = _of_one_plant(cases, cases["battery.fixed_opex_eur"])
    of_price_eur = cases["battery.upkeep_share"] * battery_purchase(cases).eur
    return [RunningCost(name=_("Battery upkeep"), eur=eur + of_price_eur)]


def connection_charge(cases: Cases) -> list[SinglePayment]:
    """On the import limit, or without one on the battery's power. A battery of zero draws nothing."""
    project = cases.project
    if not (project.trades and project.connection and project.battery and project.battery.charges_from_grid):
        return []
    kw = cases.get("connection.import_kw")
    kw = power_kw(cases) if kw is None else kw
    eur = cases["connection.charge_eur_per_kw"] * kw * (cases["battery.capacity_kwh"] > 0)
    return [
        SinglePayment(
            name=_("Connection charge"), kind="investment", eur=_of_one_plant(cases, eur), year=for_all(0)
        )
    ]
