"""One plant from four points of view. Yearly gain = (value of a kWh - its cost) x levelised energy."""

import math
from dataclasses import dataclass

from wattwert.data import Tables, rows
from wattwert.language import _
from wattwert.model.figures.formulas import lcoe_real, levelised_real, real_annuity
from wattwert.model.ledger import Ledger
from wattwert.model.money import price_factor
from wattwert.project.schema import Project
from wattwert.project.schema.points_of_view import External

PRESET_TECHNOLOGY = {
    "uba_wind": "wind_onshore",
    "uba_pv": "pv_all",
    "uba_lignite": "lignite",
    "uba_hard_coal": "hard_coal",
    "uba_gas": "gas_ccgt",
}
PRESET_PARAMETERS = ("external_climate_cost_195", "external_air_pollution_cost")
PRESET_PRICE_YEAR = 2020


@dataclass(frozen=True)
class View:
    """In prices of year 0. `values` and `costs` list what the view counts, in EUR/kWh."""

    name: str  # operator, market, system or society
    values: dict[str, float]
    costs: dict[str, float]
    gain_eur_per_kwh: float
    gain_eur_per_plant_year: float
    gain_eur_per_year: float  # of the whole farm


def points_of_view(project: Project, ledger: Ledger, tables: Tables) -> list[View]:
    """A grant lowers the operator's cost alone: for everyone else it only moves money."""
    plants, kwh = ledger.plants, real_annuity(ledger, ledger.energy_kwh).item()
    views = []

    def add(name: str, values: dict[str, float], costs: dict[str, float]) -> None:
        gain = sum(values.values()) - sum(costs.values())
        views.append(View(name, values, costs, gain, gain * kwh / project.count, gain * kwh))

    lcoe = lcoe_real(ledger).item()
    revenue = levelised_real(ledger, ledger.revenue_eur / plants.price_index).item()
    if not math.isnan(revenue):
        add("operator", {_("Revenue"): revenue}, {_("LCOE"): lcoe})
    grants = levelised_real(ledger, ledger.real_eur("grant")).item()
    values: dict[str, float] = {}
    costs: dict[str, float] = {_("LCOE"): lcoe - grants}
    if project.market:
        values = {_("Exchange price"): project.market.price_eur_per_kwh}
        add("market", values, costs)
    if system := project.system:
        if system.capacity_credit is not None:
            unfirm_kw = (1 - system.capacity_credit) * (plants.capacity_kw * plants.count).item()
            backup = unfirm_kw * (system.backup_cost_eur_per_kw_year or 0)
            costs = costs | {_("Backup"): backup / kwh}
        values = {_("Avoided cost"): system.avoided_cost_eur_per_kwh}
        add("system", values, costs)
    if project.society and values:
        add(
            "society",
            values | external_costs(project, ledger, tables, avoided=True),
            costs | external_costs(project, ledger, tables),
        )
    return views


def external_costs(
    project: Project, ledger: Ledger, tables: Tables, avoided: bool = False
) -> dict[str, float]:
    """EUR/kWh that others bear. Uninsured risk is probability x (damage - cover) / energy."""
    society, found = project.society, dict[str, float]()
    for item in society.external if society else ():
        if item.avoided == avoided:
            name = item.name if "name" in item.model_fields_set else _("External costs")
            found[name] = found.get(name, 0) + _in_project_prices(item, project, tables)
    if society and not avoided:
        if society.accident_probability is not None:
            uninsured = max((society.accident_damage_eur or 0) - society.accident_cover_eur, 0)
            kwh = real_annuity(ledger, ledger.energy_kwh).item() / project.count
            found[_("Uninsured risk")] = society.accident_probability * uninsured / kwh
        if society.past_subsidy_kwh:
            found[_("Past subsidy")] = (society.past_subsidy_eur or 0) / society.past_subsidy_kwh
    return found


def _in_project_prices(item: External, project: Project, tables: Tables) -> float:
    price_year, inflation = project.price_year, project.finance.inflation
    if item.preset is None:
        return (item.eur_per_kwh or 0) * price_factor(tables, item.price_year, price_year, inflation)
    ct = sum(
        float(row["low"])
        for row in rows("technology_costs")
        if row["technology"] == PRESET_TECHNOLOGY[item.preset] and row["parameter"] in PRESET_PARAMETERS
    )
    return ct / 100 * price_factor(tables, PRESET_PRICE_YEAR, price_year, inflation)
