"""What a project pays its municipality: under section 6 EEG, and under its state's participation act."""

from dataclasses import replace

import numpy as np

from wattwert.flags import Notice
from wattwert.language import _
from wattwert.law.participation import Participation, participation
from wattwert.model.assumptions.record import from_table
from wattwert.model.figures.figure import known
from wattwert.model.ledger import from_start
from wattwert.model.municipal import MunicipalTerms
from wattwert.model.plants import Plants
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.building.loans_and_tax import looked_up, tax_law
from wattwert.project.building.rest_of_life import age_years
from wattwert.project.cases import Cases
from wattwert.units import CT

RATE_KEY = "revenue.municipal_eur_per_kwh"
AMOUNTS = ("eur_per_kwh", "least_eur_per_kw", "eur_per_kw", "eur_per_plant")


def with_payments(plants: Plants, cases: Cases) -> tuple[Plants, Disclosure]:
    project, told = cases.project, Disclosure()
    if not (project.revenue.municipal_payment or project.revenue.state_participation):
        return plants, told
    terms = MunicipalTerms(age_years=age_years(project) or 0)
    if project.revenue.municipal_payment:
        law, years = tax_law(project, is_for_section_6=True), terms.age_years + plants.timeline.last_year
        before_tables = (
            law.commissioned.year - known(project.commissioned).year
        )  # nothing could be paid in them
        of_life = np.pad(law.municipal_eur_per_kwh(plants.capacity_kw, years), ((before_tables, 0), (0, 0)))[
            :years
        ]
        terms = replace(terms, section_6_eur_per_kwh=from_start(of_life[terms.age_years :]))
        notices = law.unverified(["municipal_wind_above_kw"] if project.technology == "wind" else [])
        notices += () if of_life.any() else (Notice.of("no_municipal_payment"),)
        if plants.claim and plants.claim.by_bill.any() and of_life.any():
            from wattwert.law.eeg.dated_rows import rule  # loads Polars

            offered = CT * rule(
                cases.tables, "bill_municipal_ct", project.technology, plants.claim.cohort_day
            )
            terms = replace(terms, offered_eur_per_kwh=offered * (of_life[-1] > 0))
            told += Disclosure(
                notices=notices, assumptions=(from_table(RATE_KEY, float(offered[0]), "eeg_rules"),)
            )
        else:
            told += looked_up(RATE_KEY, of_life[-1], notices)
    if project.revenue.state_participation:
        act = _state_act(plants, cases)
        terms, told = replace(terms, state_act=act), told + _disclosed(act)
    return replace(plants, municipal=terms), told


def _state_act(plants: Plants, cases: Cases) -> Participation:
    from wattwert.project.building.row import located_rows  # loads Polars

    project = cases.project
    state = located_rows(project.energy, {}, 1, cases.tables)[0]["state"][0]
    is_covered = project.technology == "wind" or project.energy.mounting == "ground"
    day = np.array([project.commissioned], "datetime64[D]")
    return participation(project.technology, np.array([state if is_covered else ""]), day, plants.capacity_kw)


def _disclosed(act: Participation) -> Disclosure:
    if act.is_unknown[0]:
        message = _("The rate of this state's participation act is not known. Give it as a running cost.")
    elif not act.is_bound[0]:
        message = _("No participation act is known to bind a plant of this state, size and date.")
    else:
        message = _(
            "The state's participation act is known only at second hand. Check it against your permit."
        )
    assumptions = tuple(
        from_table(f"revenue.participation_{name}", float(value), "participation_acts")
        for name in AMOUNTS
        if (value := getattr(act, name)[0])
    )
    return Disclosure(notices=(Notice("participation_act", message),), assumptions=assumptions)
