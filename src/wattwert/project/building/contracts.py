"""What the owners agree or declare beside the law: a power purchase agreement, and the bill's exit."""

from dataclasses import replace

import numpy as np

from wattwert.model.payment.contract import Contract
from wattwert.model.plants import Plants
from wattwert.project.building.rest_of_life import Calendar, eeg_payment_of
from wattwert.project.cases import Cases
from wattwert.project.schema.plant_keys import EXIT


def with_contracts(plants: Plants, cases: Cases, calendar: Calendar) -> Plants:
    """Only a plant that pays back can leave. "best" stays inside here; `BaseCase` puts the best year in its place."""
    payment, ppa = eeg_payment_of(plants), cases.project.ppa
    if not (payment and plants.claim):
        return plants
    if EXIT in cases:
        payment = replace(payment, exit_year=np.where(plants.claim.two_sided, cases[EXIT], np.inf))
    if ppa:
        start = calendar.moment(ppa.first_day) if ppa.first_day else plants.timeline.start
        contract = Contract(
            eur_per_kwh=cases["ppa.price_eur_per_kwh"],
            share=cases["ppa.share"],
            start=start,
            end=start + cases["ppa.years"],
            pays_at_negative_prices=ppa.paid_at_negative_prices,
        )
        payment = replace(payment, contract=contract)
    return replace(plants, payment=payment)
