"""What an appraisal shows of the power that is used on site."""

from collections.abc import Iterator, Mapping
from typing import Any

from wattwert import units
from wattwert.language import _, joined
from wattwert.model.figures.figure import known
from wattwert.project import Appraisal
from wattwert.project.building.hourly_use import planned_option
from wattwert.reports import charts
from wattwert.reports.labels import code_label
from wattwert.reports.model import Block, Chapter, Chart
from wattwert.reports.tabulate import listing, table
from wattwert.reports.views import battery

HOURLY = (
    "self_consumption_share",
    "self_sufficiency_share",
    "fed_in_kwh",
    "curtailed_kwh",
    "npv_eur",
)
WHOLE_SHARE = units.Unit("%", 0, size=0.01)


def as_planned(result: Appraisal) -> Mapping[str, Any] | None:
    """The first year of a plant that serves a load."""
    option = planned_option(result.project)
    return (
        result.hourly["options"][option] if result.hourly and option not in (None, "full_feed_in") else None
    )


def answer(result: Appraisal) -> str:
    if not (year := as_planned(result)) or year["self_sufficiency_share"] is None:
        return ""
    return joined([*_first_year(result, year), battery.answer(result)])


def in_short(result: Appraisal, deciding: str) -> list[str]:
    """At most four sentences: the result with its price and years, the share of the use, and the battery with its size."""
    if not (year := as_planned(result)) or year["self_sufficiency_share"] is None:
        return []
    return [_result(result, deciding), _shares(year), *battery.in_short(result)]


def _result(result: Appraisal, deciding: str) -> str:
    eur = result.figures[deciding]
    npv = units.EUR.amount(abs(eur))
    values = {
        "years": result.project.lifetime_years,
        "npv": _("{npv} after tax", npv=npv) if "after_tax" in deciding else npv,
    }
    if price := _power_price(result):
        values["price"] = price
        gain = _(
            "With power at {price} today, you gain {npv} over {years} years, in today's money.", **values
        )
        loss = _(
            "With power at {price} today, you lose {npv} over {years} years, in today's money.", **values
        )
    else:
        gain = _("You gain {npv} over {years} years, in today's money.", **values)
        loss = _("You lose {npv} over {years} years, in today's money.", **values)
    return gain if eur >= 0 else loss


def _power_price(result: Appraisal) -> str:
    """Under a dynamic tariff it is the mean price of a kWh without the plant. Empty where it follows the tables."""
    if result.hourly and result.project.has_dynamic_tariff:
        return _(
            "{price} on average", price=units.CT_PER_KWH.amount(result.hourly["bills"]["price_eur_per_kwh"])
        )
    price = result.project.revenue.retail_price_eur_per_kwh
    return "" if price is None else units.CT_PER_KWH.amount(price)


def _shares(year: Mapping[str, Any]) -> str:
    share = WHOLE_SHARE.amount(year["self_sufficiency_share"])
    if (of_car := year.get("car_solar_share")) is None:
        return _("The plant covers {share} of your own use.", share=share)
    return _(
        "The plant covers {share} of all your use, and {car} of the car's.",
        share=share,
        car=WHOLE_SHARE.amount(of_car),
    )


def _first_year(result: Appraisal, year: Mapping[str, Any]) -> Iterator[str]:
    savings = units.EUR.amount(year["savings_eur"])
    yield _(
        "The plant covers {share} of your own use.", share=WHOLE_SHARE.amount(year["self_sufficiency_share"])
    )
    if _is_paid(result):
        paid = units.EUR.amount(year["feed_in_eur"])
        yield _(
            "In its first year you save {savings} and are paid {paid} for feed-in.",
            savings=savings,
            paid=paid,
        )
    else:
        yield _("In its first year you save {savings}. What it feeds in is not paid.", savings=savings)
    if price := _power_price(result):
        yield _("That saving rests on a power price of {price} at the start.", price=price)


def _is_paid(result: Appraisal) -> bool:
    return any(option["feed_in_eur"] for option in known(result.hourly)["options"].values())


def chapters(result: Appraisal) -> list[Chapter]:
    if not (hourly := result.hourly) or not hourly["options"]:
        return []
    count, has_battery = result.project.count, battery.figures_of(result)
    options = {name: one for name, one in hourly["options"].items() if has_battery or name != "battery"}
    prices = listing(
        hourly | [*options.values()][-1],
        ("mean_price_eur_per_kwh", "market_value_eur_per_kwh", "negative_price_hours"),
    )
    # A plug-in set has no meter of its own, and nobody feeds in all of the power for nothing.
    has_choice = _is_paid(result) and result.project.energy.mounting != "plug_in"
    planned = None if has_choice else as_planned(result)
    each = [_("These figures are for one of the {count:,} plants.", count=count)] if count > 1 else []
    blocks: list[Block] = [
        *each,
        *_months(hourly["months"]),
        *([listing(planned, HOURLY[:-1])] if planned else _options(options)),
        _(
            "Self-consumption is the share of the plant's power that you use. Self-sufficiency is the share of your use that it covers."
        ),
        *([prices] if hourly["negative_price_hours"] is not None else []),
    ]
    return [Chapter(_("Own use") if planned else _("Own use or feed-in"), blocks)]


def _options(options: Mapping[str, dict[str, Any]]) -> list[Block]:
    best = max(options, key=lambda name: options[name]["npv_eur"])
    return [
        table([figures | {"option": name} for name, figures in options.items()], ["option"], HOURLY),
        _("Pays best: {option}.", option=code_label("option", best)),
    ]


def _months(months: list[dict[str, float]]) -> list[Chart]:
    def column(name: str) -> list[float]:
        return [month[name] for month in months]

    money: dict[str, list[float]] = {_("Power not bought"): column("savings_eur")}
    if any(column("feed_in_eur")):
        money[_("Pay for feed-in")] = column("feed_in_eur")
    bought = [month["load_kwh"] - month["self_supplied_kwh"] for month in months]
    use: dict[str, list[float]] = {
        _("From the plant"): column("self_supplied_kwh"),
        _("From the grid"): bought,
    }
    made: dict[str, list[float]] = {_("The plant makes"): column("generation_kwh")}
    return [
        Chart(
            "savings-by-month",
            _("Your saving by month"),
            charts.by_month(units.EUR, columns=money),
        ),
        Chart(
            "use-by-month",
            _("Your use by month"),
            charts.by_month(units.KWH, columns=use, lines=made),
        ),
    ]
