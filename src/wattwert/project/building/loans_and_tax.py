"""A project's loans, and what it takes from tax law: VAT and taxes on profit."""

from dataclasses import replace
from datetime import date

from wattwert.arrays import Floats, for_all
from wattwert.errors import InputError
from wattwert.flags import Notice
from wattwert.law.tax import FIRST_TAX_YEAR, TaxLaw
from wattwert.model.assumptions.record import from_table
from wattwert.model.funding import BankTerms
from wattwert.model.loans import LoanTerms
from wattwert.model.plants import Plants
from wattwert.model.taxes import TaxTerms
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.cases import Cases
from wattwert.project.schema import Project
from wattwert.project.schema.money_keys import Tax


def with_loans(plants: Plants, cases: Cases) -> Plants:
    """A running plant is valued before debt and tax, since a buyer brings their own."""
    if cases.project.valued_on or not cases.project.loan:
        return plants
    bank = BankTerms(
        building_months=cases["bank.building_months"],
        reserve_months=cases["bank.reserve_months"],
        dismantling_reserve_years=cases.get("bank.dismantling_reserve_years"),
        has_maintenance_reserve=cases.project.bank.maintenance_reserve,
        sizes_after_tax=cases.project.bank.size_after_tax,
    )
    return replace(
        plants, loans=_loan_terms(cases), bank=bank, cost_of_equity=cases.get("finance.cost_of_equity")
    )


def _loan_terms(cases: Cases) -> tuple[LoanTerms, ...]:
    return tuple(
        LoanTerms(
            amount_eur=cases.get(f"loan.{index}.amount_eur"),
            share=cases.get(f"loan.{index}.share"),
            cover=cases.get(f"loan.{index}.dscr"),
            rate=cases[f"loan.{index}.rate"],
            term_years=cases[f"loan.{index}.term_years"],
            grace_years=cases[f"loan.{index}.grace_years"],
            repayment=loan.repayment,
            fee_share=cases[f"loan.{index}.fee_share"],
            fixed_years=cases.get(f"loan.{index}.fixed_years"),
            later_rate=cases.get(f"loan.{index}.later_rate"),
        )
        for index, loan in enumerate(cases.project.loan)
    )


def with_tax_law(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    project, told = cases.project, Disclosure()
    if not (project.costs.add_vat or (project.tax and not project.valued_on)):
        return plants, told
    law = tax_law(project)
    if project.costs.add_vat:
        vat_rate = law.vat_rate(plants.capacity_kw, project.costs.near_dwellings)
        plants = replace(plants, costs=replace(plants.costs, vat_rate=vat_rate))
        notices = law.unverified(["vat_rate"])
        could_be_free = (
            law.on_building and vat_rate.any() and not law.vat_rate(plants.capacity_kw, True).any()
        )
        if could_be_free and "near_dwellings" not in project.costs.model_fields_set:
            notices += (Notice.of("vat_above_presumption"),)
        told += looked_up("costs.vat_rate", vat_rate, notices)
    if project.tax and not project.valued_on:
        terms = _tax_terms(cases, project.tax, law)
        plants = replace(plants, tax=terms)
        if project.tax.depreciation_years is None:
            notices = law.unverified([f"depreciation_years_{project.technology}"])
            told += looked_up("tax.depreciation_years", terms.depreciation_years, notices)
        if project.tax.depreciation == "declining":
            told += looked_up("tax.declining_rate", terms.declining_rate, ())
    return plants, told


def looked_up(key: str, value: Floats, notices: tuple[Notice, ...]) -> Disclosure:
    return Disclosure(notices=notices, assumptions=(from_table(key, float(value[0]), "tax_rules"),))


def tax_law(project: Project, is_for_section_6: bool = False) -> TaxLaw:
    """A running plant buys under the law of `valued_on`. Section 6 and a flat tax serve plants older than the tables too."""
    first_day = date(FIRST_TAX_YEAR, 1, 1)
    day = (not is_for_section_6 and project.valued_on) or project.commissioned or first_day
    serves_older = is_for_section_6 or (project.tax and project.tax.owner == "flat")
    return TaxLaw(
        project.technology,
        max(day, first_day) if serves_older else day,
        on_building=project.energy.mounting in ("building", "plug_in"),
        on_other_structure=project.energy.mounting == "other",
    )


def _tax_terms(cases: Cases, tax: Tax, law: TaxLaw) -> TaxTerms:
    try:
        years = cases.get("tax.depreciation_years")
        years = for_all(law.depreciation_years()) if years is None else years
        declining_rate = law.declining_rate(years) if tax.depreciation == "declining" else for_all(0)
    except InputError as error:
        raise error.at(key := f"tax.{error.key}", key) from None
    return TaxTerms(
        law=law,
        owner=tax.owner,
        rate=cases.or_else("tax.rate", 0),
        trade_tax_multiplier=cases.or_else("tax.trade_tax_multiplier", 0),
        seat_multiplier=cases.get("tax.seat_trade_tax_multiplier"),
        depreciation_years=years,
        declining_rate=declining_rate,
        losses=tax.losses,
        units=cases["tax.units"],
    )
