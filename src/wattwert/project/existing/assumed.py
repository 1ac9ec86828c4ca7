"""What was assumed for the choices of a running plant."""

from wattwert.flags import Notice
from wattwert.language import _
from wattwert.model.assumptions.record import Assumption
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.evaluation import BaseCase
from wattwert.project.existing.replacement import new_terms

OF_OWN_USE = ("revenue.retail_price_eur_per_kwh", "hourly.load_profile")


def typical(**values: float) -> Disclosure:
    source = _("A typical value; give your own")
    return Disclosure(
        assumptions=tuple(
            Assumption(f"choices.{name}", value, "default", source) for name, value in values.items()
        )
    )


def of_own_use(converted: BaseCase, load_kwh: float, battery_kwh: float) -> Disclosure:
    shared = tuple(one for one in converted.disclosure.assumptions if one.key in OF_OWN_USE)
    return typical(load_kwh=load_kwh, battery_kwh=battery_kwh) + Disclosure(assumptions=shared)


def of_new_plant(base: BaseCase, new: BaseCase, lacks_load: bool) -> Disclosure:
    notices, source = [], _("Of the new plant, by the law and the tables")
    if "law_not_settled" in new.disclosure.flags:
        message = _(
            "The law for a new plant from 2027 is not settled. Under the EEG 2027 bill its own result would be {bill:,.0f} € instead of {npv:,.0f} €.",
            bill=new.changed({"revenue.law": "eeg2027_bill"}).value("npv_eur"),
            npv=new.value("npv_eur"),
        )
        notices.append(Notice("law_not_settled", message))
    if lacks_load:
        notices.append(Notice("choice_left_out", _("To compare own use, give choices.load_kwh.")))
    figures = {"tariff_eur_per_kwh": new.value("tariff_eur_per_kwh"), "energy_kwh": new.value("energy_kwh")}
    figures["running_costs_eur"] = new.ledger.costs_eur[1].item()
    modelled = tuple(
        Assumption(f"choices.new_{name}", value, "modelled", source) for name, value in figures.items()
    )
    return typical(**new_terms(base.project, base.tables)) + Disclosure(
        notices=tuple(notices), assumptions=modelled
    )
