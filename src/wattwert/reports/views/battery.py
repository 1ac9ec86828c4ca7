"""What an appraisal shows of any battery: whether it pays, and which size is best."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.project.advice.battery_sizes import batteries
from wattwert.reports import charts
from wattwert.reports.model import Block, Chapter, Chart, Paragraph
from wattwert.reports.tabulate import listing

SIZE = replace(units.KWH, exact=True)
OWN_FIGURES = (
    "capex_eur",
    "first_year_gain_eur",
    "npv_eur",
    "irr",
    "payback_years",
    "break_even_capex_eur_per_kwh",
    "cycles_a_year",
)
NEGLIGIBLE_SHARE = 0.05  # of the battery's price; a size that gains no more than this is not advised


def figures_of(result: Appraisal) -> Mapping[str, Any] | None:
    has_one = result.project.battery and result.project.battery.capacity_kwh
    return result.hourly["battery"] if result.hourly and has_one else None


def size(kwh: float) -> str:
    unit = SIZE.fitted([kwh], climb_from=1e3)
    unit = replace(unit, decimals=0, exact=True, multiples=())
    return unit.amount(kwh)


def _best(result: Appraisal) -> tuple[Mapping[str, float], dict[str, str]]:
    """The size that adds most, which may be none at all, and its `size` and `gain` in words."""
    best = max(known(result.hourly)["battery_sizes"], key=lambda one: one["gain_eur"])
    return best, {"size": size(best["capacity_kwh"]), "gain": units.EUR.amount(best["gain_eur"])}


def answer(result: Appraisal) -> str:
    if not (battery := figures_of(result)):
        return ""
    if result.project.valued_on:
        return _(
            "The battery counts as bought already, so its price is sunk. It earns {gain} in the coming year. Over the "
            "remaining years it brings {npv} in today's money, after any replacement and before debt and tax.",
            gain=units.EUR.amount(battery["first_year_gain_eur"]),
            npv=units.EUR.amount(battery["gain_eur"]),
        )
    values = {
        "price": units.EUR.amount(battery["capex_eur"]),
        "npv": units.EUR.amount(abs(battery["gain_eur"])),
    }
    if battery["pays"]:
        pays = _("At {price}, the battery pays: it adds {npv} to the result.", **values)
    else:
        pays = _("At {price}, the battery does not pay: it takes {npv} from the result.", **values)
    return pays if result.project.trades else joined([pays, _remarks(result, battery)])


def in_short(result: Appraisal) -> list[str]:
    """Whether it pays, and its best size once the sizes have been tried."""
    if not (battery := figures_of(result)):
        if not known(result.hourly)["battery_sizes"]:
            return []
        best, values = _best(result)
        would_pay = _("A battery would pay: the best size is {size}, which would add {gain}.", **values)
        return [would_pay] if best["capacity_kwh"] else []
    npv = units.EUR.amount(abs(battery["gain_eur"]))
    if battery["gain_figure"] != result.base.deciding_figure:
        npv = _("{npv} before debt and tax", npv=npv)
    pays = (
        _("The battery pays: it adds {npv}.", npv=npv)
        if battery["pays"]
        else _("The battery does not pay: it takes away {npv}.", npv=npv)
    )
    return [*filter(None, [pays, _best_size(result, battery)])]


def _remarks(result: Appraisal, battery: Mapping[str, Any]) -> str:
    """A farm's opening has much else to say, so it leaves them to the chapter."""
    return joined([_in_which_money(result, battery), _best_size(result, battery)])


def _in_which_money(result: Appraisal, battery: Mapping[str, Any]) -> str:
    if battery["gain_figure"] != result.base.deciding_figure:
        return _("That is before debt and tax.")
    if battery["gain_figure"] == "npv_eur" or battery["irr"] is None:
        return ""
    return _("Before debt and tax it earns {irr} a year.", irr=units.SHARE.amount(battery["irr"]))


def _best_size(result: Appraisal, battery: Mapping[str, Any]) -> str:
    if not (sizes := known(result.hourly)["battery_sizes"]) or not result.project.battery:
        return ""
    best, values = _best(result)
    if not best["capacity_kwh"]:
        return _("No other size that was tried pays.")
    if battery["pays"] and best["gain_eur"] - battery["gain_eur"] <= NEGLIGIBLE_SHARE * battery["capex_eur"]:
        if best["capacity_kwh"] == result.project.battery.capacity_kwh:
            return _("Its {size} is the best size.", size=values["size"])
        return _("Its size is about right: the best is {size}.", size=values["size"])
    if best is sizes[-1]:
        return _("A larger one pays more: {size}, the largest that was tried, would add {gain}.", **values)
    if best["capacity_kwh"] < result.project.battery.capacity_kwh:
        return _("It is too large: the best size is {size}, which would add {gain}.", **values)
    return _("It is too small: the best size is {size}, which would add {gain}.", **values)


def chapters(result: Appraisal) -> list[Chapter]:
    if not (result.hourly and result.project.battery):
        return []
    battery, sizes, count = figures_of(result), result.hourly["battery_sizes"], batteries(result.project)
    blocks: list[Block] = []
    if battery and count > 1:
        blocks.append(_("These figures are for one of the {count:,} plants.", count=count))
    if battery and result.project.trades and not result.project.valued_on:
        blocks.append(joined([answer(result), _remarks(result, battery)]))
    if battery:
        blocks += _as_investment(result, battery)
    if sizes and not battery:
        blocks.append(Paragraph(_if_one_were_added(result)))
    if sizes:
        blocks += _by_size(sizes, result.project.battery.capacity_kwh)
    return [Chapter(_("The battery on its own"), blocks)] if blocks else []


def _as_investment(result: Appraisal, battery: Mapping[str, Any]) -> list[Block]:
    if result.project.valued_on:
        return [answer(result), listing({"battery.cycles_a_year": battery["cycles_a_year"]})]
    figures = {f"battery.{name}": battery[name] for name in OWN_FIGURES}
    if battery["gain_figure"] == "npv_eur":
        return [listing(figures)]
    del figures["battery.break_even_capex_eur_per_kwh"]  # it could contradict the verdict
    note = _(
        "These figures are before debt and tax, at a rate of {rate}. The verdict and the gain of each size are after "
        "both, so they may say otherwise.",
        rate=units.RATE.amount(result.nominal_rate),
    )
    return [listing(figures), note]


def _if_one_were_added(result: Appraisal) -> str:
    best, values = _best(result)
    if not best["capacity_kwh"]:
        return _("The project has no battery, and none of the sizes that were tried would pay.")
    return _(
        "The project has no battery. Of the sizes that were tried, {size} would add most: {gain}.", **values
    )


def _by_size(sizes: Sequence[Mapping[str, float]], own_kwh: float) -> list[Block]:
    def named(one: Mapping[str, float]) -> str:
        values = {"size": size(one["capacity_kwh"]), "price": units.EUR.amount(one["capex_eur"])}
        if one["capacity_kwh"] == own_kwh:
            return _("{size} for {price} (yours)", **values)
        return _("{size} for {price}", **values)

    gains = {named(one): {"": one["gain_eur"]} for one in sizes if one["capacity_kwh"]}
    return [
        Chart("battery-sizes", _("What each size adds, in today's money"), charts.bars(units.EUR, gains)),
        _(
            "Each size is appraised as a whole project, against the same without a battery. The battery's power and price "
            "follow its size; a total price keeps a small fixed part. Ask for an offer before you change the size."
        ),
    ]
