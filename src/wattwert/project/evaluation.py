"""Take one project, or many cases of it, through the model."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wattwert.arrays import Floats, Ints, for_all
from wattwert.data import Tables
from wattwert.errors import InputError, suggestion
from wattwert.language import _
from wattwert.model.figures.figure import Figure, known
from wattwert.model.figures.table import FUNDING_FIGURES, figures_of
from wattwert.model.income import Income, income_of
from wattwert.model.ledger import Ledger, ledger_of
from wattwert.model.loans import BankCase
from wattwert.model.plants import Plants
from wattwert.project.building import build
from wattwert.project.building.disclosure import Disclosure
from wattwert.project.cases import Cases
from wattwert.project.project_file import load_project
from wattwert.project.schema import Project, keys
from wattwert.project.schema.hourly_keys import DISPATCH_KEYS
from wattwert.project.schema.method_keys import SETTING_OF_KEY
from wattwert.project.schema.plant_keys import EXIT

LEAST_GAIN_EUR = 0.01
CHUNK = 2048  # cases that fit the processor's cache
PROFILE_KEYS = ("energy.tilt_deg", "energy.azimuth_deg", "car.leaves_hour", "car.returns_hour")
BALANCE_KEYS = (
    "hourly.load_kwh",
    "hourly.feed_in_cap",
    "hourly.inverter_kw",
    "battery.capacity_kwh",
    "battery.power_kw",
    "battery.efficiency",
    "battery.standby_kw",
    "battery.fade",
    "connection.export_kw",
    "choices.load_kwh",
    "choices.battery_kwh",
)
PLAN_KEYS = (
    *(f"hourly.{key}" for key in ("vat", "peak_foresight", "demand_charge_eur_per_kw")),
    "hourly.low_use_demand_charge_eur_per_kw",
    "battery.foresight",
    "battery.wear_eur_per_kwh",
)
Progress = Callable[[int, int], object]


@dataclass(frozen=True)
class BaseCase:
    """A project as it is written, appraised."""

    project: Project
    tables: Tables
    disclosure: Disclosure
    income: Income
    ledger: Ledger
    chosen_exit_year: int | None = None  # what exit_year = "best" came to
    _changed: dict[str, Self] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, project: Project, tables: Tables, plan: BankCase | None = None) -> Self:
        """The best exit is chosen here, once, by the figure that decides. Of equals, the plant stays."""
        staying = cls._run(project, tables, plan)
        if not (years := staying.open_exit_years).size:
            return staying
        figure = staying.deciding_figure
        found = evaluate(staying, {EXIT: years}, len(years), [figure], bank_case=plan, unfit=-np.inf)[figure]
        if not found.max() > staying.value(figure) + LEAST_GAIN_EUR:
            return staying
        return cls._run(project, tables, plan, int(years[found.argmax()]))

    @classmethod
    def _run(
        cls, project: Project, tables: Tables, plan: BankCase | None, exit_year: int | None = None
    ) -> Self:
        cases = Cases.of(project, tables, {EXIT: for_all(exit_year)} if exit_year else None)
        built = build(cases)
        plants, income = replace(built.plants, bank_case=plan or _sizing_case(cases)), income_of(built.plants)
        ledger = _checked(ledger_of(plants, income.yearly()))
        return cls(project, tables, built.disclosure, income, ledger, exit_year)

    def changed(self, overrides: Mapping[str, object]) -> Self:
        """The same project with some keys changed. It is kept, since a report asks for many twice."""
        if (key := repr(overrides)) not in self._changed:
            self._changed[key] = self.of(load_project(self.project, overrides), self.tables)
        return self._changed[key]

    def stressed(self, overrides: Mapping[str, object]) -> Self:
        """The same, but what was decided stands: the exit, and the size of loans that were sized to a cover."""
        changes = {**self.decided, **overrides}
        if not self.ledger.debt:
            return self.changed(changes)
        return self.of(load_project(self.project, changes), self.tables, bank_case_of(self.ledger))

    @property
    def pays_back(self) -> bool:
        """Whether its claim is two-sided, so that it may leave the act."""
        claim = self.ledger.plants.claim
        return claim is not None and bool(claim.two_sided[0])

    @property
    def open_exit_years(self) -> Floats:
        """Among which "best" chooses. A running plant cannot give notice for a year that has begun."""
        project = self.project
        if project.revenue.exit_year != "best" or not self.pays_back:
            return np.zeros(0)
        years = np.array(project.exit_years, float)
        return years[years > known(project.start_day).year]

    @property
    def exit_year(self) -> int | None:
        """The first calendar year outside the act. None for a plant that stays, or cannot leave."""
        written = self.project.revenue.exit_year
        return written if isinstance(written, int) and self.pays_back else self.chosen_exit_year

    @property
    def decided(self) -> dict[str, object]:
        """The changes that hold a case to the exit that was chosen here, so that it gets no hindsight."""
        return {EXIT: self.exit_year or "never"} if self.pays_back else {}

    @property
    def figures(self) -> dict[str, Figure[Ledger]]:
        return figures_of(self.ledger.plants)

    @property
    def has_revenue(self) -> bool:
        return not np.isnan(self.ledger.revenue_eur).any()

    @property
    def main_result(self) -> str:
        """NPV, after tax if there is any, or for a project without revenue its LCOE."""
        if not self.has_revenue:
            return "lcoe_real_eur_per_kwh"
        return "npv_after_tax_eur" if self.ledger.tax else "npv_eur"

    @property
    def deciding_figure(self) -> str:
        """The owners' NPV where they state what their equity costs, and else the main result."""
        if self.has_revenue and self.ledger.debt and self.project.finance.cost_of_equity is not None:
            return "equity_npv_after_tax_eur" if self.ledger.tax else "equity_npv_eur"
        return self.main_result

    def value(self, name: str) -> float:
        """One of its figures; NaN where that is undefined."""
        if name not in self.figures:
            fix = (
                _("It needs a [[loan]] or [tax] table.")
                if name in FUNDING_FIGURES
                else suggestion(name, self.figures)
            )
            raise InputError(_("This project has no result {name!r}. {fix}", name=name, fix=fix), "result")
        return float(self.figures[name].formula(self.ledger).item())


def bank_case_of(ledger: Ledger) -> BankCase:
    return BankCase(ledger.investment_eur, known(ledger.funding).sizing_cash_eur, ledger.plants.loans)


def _sizing_case(cases: Cases) -> BankCase | None:
    """The plan with the bank's yield, where loans are sized on another than the one that is appraised."""
    project = cases.project
    is_sized = any(loan.dscr for loan in project.loan) and not project.valued_on
    if not is_sized or project.bank.sizing_case == project.energy.case:
        return None
    of_bank = load_project(project, {"energy.case": project.bank.sizing_case})
    return bank_case_of(ledger_of(build(replace(cases, project=of_bank)).plants))


def _checked(ledger: Ledger) -> Ledger:
    if ledger.is_overborrowed.any():
        raise InputError(
            _("loan: the loans add up to more than the investment less grants. Lower them."), "loan"
        )
    return ledger


def needs_own_run(project: Project, key: str) -> bool:
    """Whether a key picks the method's tables or the daily profile, which all cases of one run share."""
    if project.is_dispatched and key in DISPATCH_KEYS:
        return True
    hourly = project.hourly
    if key.startswith("hourly.grid_fee") and hourly and hourly.grid_fee:
        return True
    if key in ("revenue.price_growth", "finance.inflation"):
        return project.gets_eeg_payment or project.has_dynamic_tariff
    if key == "hourly.heat_pump_kwh" or (key == "hourly.load_kwh" and hourly and hourly.heat_pump_kwh):
        return True
    return key in SETTING_OF_KEY or (project.hourly is not None and key in PROFILE_KEYS)


def is_costly(project: Project, key: str) -> bool:
    """Whether each distinct value of a key takes milliseconds: a run of its own, or a year of quarter hours."""
    if project.follows_prices and key in PLAN_KEYS:
        return True
    moves_the_cap = key == "capacity_kw" and project.hourly is not None
    return needs_own_run(project, key) or key in BALANCE_KEYS or key.startswith("car.") or moves_the_cap


def evaluate(
    base: BaseCase,
    varied: Mapping[str, Floats],
    size: int,
    results: Sequence[str],
    *,
    weather: Callable[[Ints], Floats] | None = None,
    bank_case: BankCase | None = None,
    progress: Progress | None = None,
    unfit: float | None = None,
) -> dict[str, Floats]:
    """Each result for each of `size` cases. A case that a file could not hold is refused.

    Each case keeps the exit that `base` chose, unless that is what is varied.

    Args:
        base: The project whose keys are varied.
        varied: The value of some keys in each case.
        size: The number of cases.
        results: The names of the figures to work out.
        weather: Gives the factor on each year's energy for the cases with these indexes.
        bank_case: The plan to which loans were sized, in place of each case's own cash flow.
        progress: Is called with the number of cases done and their total.
        unfit: The result of a case whose loans exceed its investment. Without it, such a case is refused.
    """
    varied = {keys.numeric_key(base.project, key).name: values for key, values in varied.items()}
    _refuse_impossible(base.project, varied)
    found, done = {name: np.empty(size) for name in results}, 0
    for chunk in _chunks(base.project, varied, size):
        project = load_project(base.project, _held(base) | _case(varied, chunk[0]))
        cases = Cases.of(project, base.tables, {key: values[chunk] for key, values in varied.items()})
        plants, plan = build(cases).plants, bank_case or _sizing_case(cases)
        ledger = ledger_of(_as_drawn(plants, weather(chunk) if weather else None, plan))
        if unfit is None:
            _checked(ledger)
        figures = figures_of(plants)  # a varied price takes the place of the EEG, and so of its figures
        for name, values in found.items():
            values[chunk] = figures[name].formula(ledger) if name in figures else np.nan
            values[chunk[np.broadcast_to(ledger.is_overborrowed, chunk.shape)]] = unfit
        done += len(chunk)
        if progress:
            progress(done, size)
    return found


def evaluate_anew(
    base: BaseCase, key: str, values: Floats, result: str, unfit: float | None = None
) -> Floats:
    """The result for each value of a key that the owners know before they choose their exit, such as their bid."""
    years, size = base.open_exit_years, len(values)
    if not years.size:
        return evaluate(base, {key: values}, size, [result], unfit=unfit)[result]
    names = [base.deciding_figure, result]
    staying = evaluate(replace(base, chosen_exit_year=None), {key: values}, size, names, unfit=unfit)
    varied = {key: np.tile(values, len(years)), EXIT: np.repeat(years, size)}
    leaving = evaluate(base, varied, size * len(years), names, unfit=unfit)
    deciding, found = (np.append(staying[name], leaving[name]).reshape(-1, size) for name in names)
    return np.asarray(found[np.nan_to_num(deciding, nan=-np.inf).argmax(axis=0), np.arange(size)])


def _held(base: BaseCase) -> dict[str, object]:
    return {EXIT: base.chosen_exit_year} if base.chosen_exit_year else {}


def _case(varied: Mapping[str, Floats], index: int) -> dict[str, float]:
    return {key: float(values[index]) for key, values in varied.items()}


def _as_drawn(plants: Plants, weather: Floats | None, bank_case: BankCase | None) -> Plants:
    return replace(plants, generation=replace(plants.generation, drawn_weather=weather), bank_case=bank_case)


def _chunks(project: Project, varied: Mapping[str, Floats], size: int) -> Iterator[Ints]:
    """The indexes of cases that can share a run."""
    runs = [np.arange(size)]
    if apart := [values for key, values in varied.items() if needs_own_run(project, key)]:
        run = np.unique(np.column_stack(apart), axis=0, return_inverse=True)[1].ravel()
        runs = np.split(np.argsort(run, kind="stable"), np.cumsum(np.bincount(run))[:-1])
    for cases in runs:
        yield from np.split(cases, range(CHUNK, len(cases), CHUNK))


def _refuse_impossible(project: Project, varied: Mapping[str, Floats]) -> None:
    """Read the extreme cases as files: each key at its ends, and each pair of keys as far apart as they get."""
    extremes = set()
    for key, values in varied.items():
        if keys.numeric_key(project, key).whole and np.any(values != np.round(values)):
            raise InputError(_("{key} takes whole numbers only. Choose steps that give them.", key=key), key)
        extremes |= {values.argmin(), values.argmax()}
        extremes |= {np.arctan2(values, others).argmax() for others in varied.values()}
    for index in sorted(extremes):
        load_project(project, _case(varied, int(index)))
