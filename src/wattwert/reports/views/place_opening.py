"""What a council reads first: what the plants make, what the municipality gets, and what ends soon."""

from wattwert import units
from wattwert.eeg_flows.totals import all_payments
from wattwert.language import _, joined
from wattwert.places import PlaceResult
from wattwert.places.income import MunicipalIncome
from wattwert.reports.bands import Banded, about, roughly
from wattwert.reports.views import fleet_opening
from wattwert.reports.views.fleet_opening import Opening


def of_place(result: PlaceResult) -> Opening:
    income = result.municipal_income
    doubts = [
        _("how much trade tax the plants pay here") if income.trade_tax_eur is None else "",
        "" if income.state_act_is_known else _("what the state's act demands of the turbines"),
        _("how much of the voluntary sum is paid") if _voluntary_eur(income) else "",
        fleet_opening.years_doubt(result),
    ]
    known = [
        joined(
            [
                _("The support goes to the plants' owners."),
                _receipts(income, result.place.is_one_municipality),
            ]
        ),
        fleet_opening.support_ends(result),
        _share_covered(result),
    ]
    return Opening(
        fleet_opening.output(result),
        known,
        doubts,
        _("The figures are estimates from a model.") if result.metered is None else "",
        warnings=[notice.message for notice in result.place_warnings],
    )


def trade_tax(income: MunicipalIncome) -> Banded:
    return Banded(income.trade_tax_eur, income.trade_tax_low_eur, income.trade_tax_high_eur, units.EUR)


def _voluntary_eur(income: MunicipalIncome) -> int:
    return round(income.section_6_eur + income.state_act_eur - income.binding_eur)


def _receipts(income: MunicipalIncome, is_one_municipality: bool) -> str:
    whom = _("the municipality") if is_one_municipality else _("the municipalities")
    tax, texts = trade_tax(income), []
    if tax.high:
        multiplier = _("at a multiplier of {percent:,.0f} %", percent=income.multiplier_percent)
        texts.append(
            _(
                "Turbines and solar parks bring {whom} {span} of trade tax. Our rough estimate is {amount}, {multiplier}.",
                whom=whom,
                span=tax.span_with_unit(),
                amount=about(tax.value or 0),
                multiplier=_("at their own multipliers")
                if income.multiplier_source == "municipalities" and not is_one_municipality
                else multiplier,
            )
        )
    if income.binding_eur:
        texts.append(
            _(
                "The state's act obliges operators to pay {whom} about {amount}.",
                whom=whom,
                amount=roughly(income.binding_eur),
            )
        )
    if voluntary_eur := _voluntary_eur(income):
        texts.append(
            _(
                "Under section 6 EEG, operators may choose to pay {whom} up to {amount} on top.",
                whom=whom,
                amount=roughly(voluntary_eur),
            )
        )
    if not texts and tax.value is not None and income.state_act_is_known:
        return _("We find no turbine or solar park that brings {whom} tax or payments this year.", whom=whom)
    return joined(texts)


def _share_covered(result: PlaceResult) -> str:
    """Of the place's own payments. A user's files may hold only some of its plants, so they are set against Germany."""
    support_eur = result.total["support_eur"] / fleet_opening.to_its_prices(result)
    paid = (
        all_payments(result.tables, result.year, support_eur, result.place.key) if result.estimate else None
    )
    if paid is None or not paid.eur:
        return fleet_opening.share_of_the_eeg(result)
    if support_eur / paid.eur >= 0.995:
        return _(
            "This report covers PV and onshore wind, which get all or nearly all of the EEG's payments here."
        )
    return _(
        "This report covers PV and onshore wind, which get about {share:.0%} of the EEG's payments here. "
        "The rest goes to plants such as biomass and hydro.",
        share=support_eur / paid.eur,
    )
