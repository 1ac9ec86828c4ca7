"""What the model takes: plants, with an array entry for each row of a register or each case of a study."""

from dataclasses import dataclass, field

from wattwert.arrays import Floats, PerPlant
from wattwert.law.eeg.entitlement import Entitlement
from wattwert.model.costs import CostItems
from wattwert.model.energy import Generation
from wattwert.model.funding import BankCase, LoanTerms, TaxTerms
from wattwert.model.money import Money
from wattwert.model.payment.rates import Payment
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.solar_heat import SolarHeatPlant
from wattwert.model.timeline import Timeline
from wattwert.model.usage import Curtailment, UseByLoad, UseByShare


@dataclass(frozen=True, kw_only=True)
class Plants(PerPlant):
    """Each entry stands for `count` identical plants. All else describes one of them, except the loans."""

    technology: str
    capacity_kw: Floats  # NaN where a project gives no size
    count: Floats
    timeline: Timeline
    money: Money

    # One input for each stage.
    generation: Generation
    own_use: UseByShare | UseByLoad = field(default_factory=UseByShare)
    curtailment: Curtailment = field(default_factory=Curtailment)
    payment: Payment
    retail_price: RetailPrice = field(default_factory=RetailPrice)
    costs: CostItems
    municipal_eur_per_kwh: Floats | None = None  # under s.6 EEG, by operating year from 1
    loans: tuple[LoanTerms, ...] = ()
    bank_case: BankCase | None = None
    tax: TaxTerms | None = None

    # Only the figures read these.
    claim: Entitlement | None = None
    solar_heat: SolarHeatPlant | None = None
