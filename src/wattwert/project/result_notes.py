"""The flags, warnings and assumptions that every result of a project carries."""

from dataclasses import dataclass, field
from datetime import date

from wattwert.flags import Notice, notices
from wattwert.language import _
from wattwert.model.assumptions.record import GIVEN, Assumption
from wattwert.project.advice.idle_keys import Beside, idle_keys
from wattwert.project.advice.short_loans import short_loans
from wattwert.project.advice.unusual_values import unusual_values
from wattwert.project.building.proposed_rules import remarks
from wattwert.project.evaluation import BaseCase
from wattwert.project.schema import Project
from wattwert.project.schema.keys import written_values
from wattwert.results import Result

LABELS = ("name", "format_version", "recalled")  # they describe the file, not the plant
FLAG_IF_RECALLED = {"revenue.retail_price_eur_per_kwh": "retail_price_recalled"}


@dataclass(frozen=True, kw_only=True, repr=False)
class ProjectResult(Result):
    """What a result says about its own inputs.

    Attributes:
        project: The project as it was read.
        flags: Codes for what the model assumed or found doubtful.
        warnings: Those flags and all other warnings, each with a code and a message.
        assumptions: Every value in force, with its origin and source.
    """

    project: Project = field(repr=False)
    flags: tuple[str, ...]
    warnings: tuple[Notice, ...] = field(repr=False)
    assumptions: tuple[Assumption, ...] = field(repr=False)


def disclose(
    base: BaseCase, with_risk: bool = False, probes: bool = True, beside: Beside = lambda _base: None
) -> ProjectResult:
    project, built, ledger = base.project, base.disclosure, base.ledger
    idle, written = idle_keys(base, probes, beside), _written(project, with_risk)
    recalled = [
        key for key, value, _given in written if project.recalled.get(key) == value and key not in idle
    ]
    flags = (
        *built.flags,
        *_flags(base),
        *(FLAG_IF_RECALLED[key] for key in recalled if key in FLAG_IF_RECALLED),
    )
    warnings = (
        *unusual_values(project),
        *notices(flags),
        *built.notices,
        *remarks(ledger),
        *short_loans(base),
        *_of_price_year(project),
        *(ledger.tax.taxes.notices if ledger.tax else ()),
        *(
            Notice("value_recalled", _("The value of {key} is recalled, not verified.", key=key))
            for key in recalled
            if key not in FLAG_IF_RECALLED
        ),
        *(
            Notice("no_effect", _("{key} has no effect here: {reason}.", key=key, reason=idle[key]))
            for key, _value, is_given in written
            if is_given and key in idle
        ),
    )
    in_force = {key: _assumption(key, value, is_given, key in recalled) for key, value, is_given in written}
    given_keys = {key for key, _value, is_given in written if is_given and key not in idle}
    filled_in = {one.key: one for one in built.assumptions if one.key not in given_keys}
    modelled_keys = {key for key, one in filled_in.items() if one.origin == "modelled" and key in in_force}
    assumptions = tuple(
        one for key, one in (in_force | filled_in).items() if key not in idle or key in modelled_keys
    )
    return ProjectResult(project=project, flags=flags, warnings=warnings, assumptions=assumptions)


def _written(project: Project, with_risk: bool) -> list[tuple[str, object, bool]]:
    """The file's values and defaults, without the tables that this result does not read."""
    unread = (
        *(() if with_risk else ("risk",)),
        *(() if project.loan else ("bank",)),
        *(() if project.valued_on else ("choices",)),
        *(("energy", "costs", "revenue") if project.solar_heat else ()),
    )
    return [
        (key, value, is_given)
        for key, value, is_given in written_values(project)
        if key.split(".")[0] not in unread and key.split(".")[-1] not in LABELS and value != {}
    ]


def _assumption(key: str, value: object, is_given: bool, is_recalled: bool) -> Assumption:
    value = value.isoformat() if isinstance(value, date) else value
    if is_given:
        return Assumption(key, value, "given", _("Recalled, not verified") if is_recalled else GIVEN)
    of_solar_heat = key.split(".")[0] == "solar_heat"
    return Assumption(
        key,
        value,
        "default",
        _("Default, after Meißner (2008)") if of_solar_heat else _("Default of the project file"),
    )


def _of_price_year(project: Project) -> list[Notice]:
    """Costs are those of t = 0, while future market prices rise until the plant is built."""
    day, inflation, built = project.figures_day, project.finance.inflation, project.commissioned
    has_investment = project.costs.given("capex_eur", "capex_eur_per_kw")
    if day and built and day.year > built.year and has_investment and inflation and not project.price_year:
        message = _(
            "The costs are taken as those of {year}. If they are those of the plant's first year, give price_year = {first}.",
            year=day.year,
            first=built.year,
        )
        return [Notice("costs_of_earlier_year", message)]
    years = day.year - project.price_year if day and project.price_year else 0
    if years < 3 or inflation <= 0 or not project.gets_eeg_payment or project.costs.opex_factor != 1:
        return []
    message = _(
        "The costs are of {price_year}, and are taken as those of {year}. If they rise with inflation until then, "
        "they are {factor:.2f} times as high.",
        price_year=project.price_year,
        year=(project.price_year or 0) + years,
        factor=(1 + inflation) ** years,
    )
    return [Notice("costs_of_earlier_year", message)]


def _flags(base: BaseCase) -> list[str]:
    project, ledger = base.project, base.ledger
    covers = [base.value(name) for name in ("min_dscr", "min_dscr_after_tax") if name in base.figures]
    holds = {
        "external_costs_recalled": project.society and any(item.preset for item in project.society.external),
        "no_investment": ledger.investment_eur[0] <= 0 and not project.valued_on,
        "dscr_below_one": any(cover < 1 - 1e-9 for cover in covers),
        "no_equity": ledger.debt and not ledger.has_equity[0],
    }
    return [flag for flag, raised in holds.items() if raised]
