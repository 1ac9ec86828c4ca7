"""What the model takes: plants, with an array entry for each row of a register or each case of a study."""

from dataclasses import dataclass, field

from wattwert.arrays import Floats, PerPlant
from wattwert.law.eeg.correction_factor import Correction
from wattwert.law.eeg.entitlement import Entitlement
from wattwert.model.costs import CostItems
from wattwert.model.energy import Generation
from wattwert.model.funding import BankTerms
from wattwert.model.loans import BankCase, LoanTerms
from wattwert.model.money import Money
from wattwert.model.municipal import MunicipalTerms
from wattwert.model.payment.payment_rates import Payment
from wattwert.model.payment.retail import RetailPrice
from wattwert.model.rent_cap import RentCap
from wattwert.model.review import SiteReview
from wattwert.model.solar_heat import SolarHeatPlant
from wattwert.model.supply import Supply
from wattwert.model.taxes import TaxTerms
from wattwert.model.timeline import Timeline
from wattwert.model.trading import Trading
from wattwert.model.usage import Curtailment, Retrofitted, UseByLoad, UseByShare


@dataclass(frozen=True, kw_only=True)
class Plants(PerPlant):
    """Each entry stands for `count` identical plants. All else describes one of them, except loans and trading."""

    technology: str
    capacity_kw: Floats  # NaN where a project gives no size
    count: Floats
    timeline: Timeline
    money: Money

    # One input for each stage.
    generation: Generation
    own_use: UseByShare | UseByLoad | Retrofitted = field(default_factory=UseByShare)
    curtailment: Curtailment = field(default_factory=Curtailment)
    payment: Payment
    trading: Trading | None = None
    review: SiteReview | None = None
    retail_price: RetailPrice = field(default_factory=RetailPrice)
    supply: Supply | None = None  # where the bill is more than kWh times that price
    costs: CostItems
    municipal: MunicipalTerms | None = None
    rent_cap: RentCap | None = None
    loans: tuple[LoanTerms, ...] = ()
    bank: BankTerms = field(default_factory=BankTerms)
    bank_case: BankCase | None = None
    tax: TaxTerms | None = None

    # The stages do not read these. They say how the inputs came about.
    claim: Entitlement | None = None
    correction: Correction | None = None
    cost_of_equity: Floats | None = None  # nominal; else the discount rate
    is_running: bool = False  # t = 0 is a day within its life
    solar_heat: SolarHeatPlant | None = None

    @property
    def price_index(self) -> Floats:
        """The prices of each operating year against those of t = 0."""
        return self.money.price_index(self.timeline)
