"""What a program written against release 1.0 can import is still there.

That is each package's `__all__`, the classes of the results at their own paths, and the modules that its manual imports.
"""

import importlib

import pytest

from wattwert.moved import MOVED

RELEASED = {
    "wattwert": (
        "InputError appraise appraise_fleet compare load_project place read_plants risk save "
        "scenarios sensitivity solve tariff validate"
    ),
    "wattwert.cli": "main",
    "wattwert.data": "BUNDLED Tables bundled_path rows tables_in",
    "wattwert.data.loader": "Tables",
    "wattwert.energy.curves": (
        "CurveLibrary check generic_curve hours_table library look_up power_curve rising_hours_table stretch"
    ),
    "wattwert.energy.wind": (
        "PowerCurve corrected_reference_yield_kwh hellmann_profile histogram_yield_kwh "
        "hours_in log_profile reference_speed_m_s reference_yield_kwh site_quality_percent "
        "specific_power_w_m2 swept_area_m2 weibull_yield_kwh"
    ),
    "wattwert.errors": "InputError",
    "wattwert.finance": (
        "IRR_STATUSES Irr annuity_factor bond_price bond_yield discounted_payback irr lcoe "
        "learning_capacity learning_cost learning_rate nominal_rate npv payback present_value "
        "real_rate"
    ),
    "wattwert.finance.debt": "Schedule dscr llcr loan loan_by_repayment_rate minimum_dscr sculpted_loan sized_loan",
    "wattwert.finance.returns": "Irr",
    "wattwert.flags": "Notice",
    "wattwert.fleet": "FleetResult appraise_fleet",
    "wattwert.fleet.result": "FleetResult",
    "wattwert.fleet.scenarios": "ScenarioResult scenarios",
    "wattwert.fleet.scenarios.run": "ScenarioResult",
    "wattwert.language": "Message _ catalogue joined translate",
    "wattwert.meters": "Matched MeterSource Readings holds_only_meters match read_meters",
    "wattwert.meters.matching": "Matched",
    "wattwert.meters.readings": "FileSums Readings",
    "wattwert.model.assumptions.record": "Assumption",
    "wattwert.model.quote": "Slice TariffQuote",
    "wattwert.model.solar_heat": "HeatLoan SolarHeatPlant",
    "wattwert.model.solar_heat.plant": "HeatLoan SolarHeatPlant",
    "wattwert.places": "PlaceResult place",
    "wattwert.places.finding": "Place",
    "wattwert.places.income": "MunicipalIncome",
    "wattwert.places.ranking": "Rank",
    "wattwert.places.result": "PlaceResult",
    "wattwert.project": (
        "Appraisal Comparison Project Risk Sensitivity Solution appraise compare load_project "
        "risk sensitivity solve"
    ),
    "wattwert.project.appraisal": "Appraisal Cost",
    "wattwert.project.building": "BuiltProject build",
    "wattwert.project.building.plants": "BuiltProject",
    "wattwert.project.existing.choices": "Choice",
    "wattwert.project.schema": "Project",
    "wattwert.project.studies.comparison": "BreakEven Comparison Ranked",
    "wattwert.project.studies.monte_carlo": "Driver Risk Spread",
    "wattwert.project.studies.solving": "Solution",
    "wattwert.project.studies.sweeps": "Bar Sensitivity",
    "wattwert.project.views": "View",
    "wattwert.registers": "AnyFrame REASONS Register is_frame read_plants",
    "wattwert.registers.register": "InputFile Register",
    "wattwert.reports": "document save",
    "wattwert.reports.charts": "bars district_map plot points",
    "wattwert.reports.labels": "code_label label quantity",
    "wattwert.reports.model": "Chapter Chart Document Paragraph TextTable Verdict",
    "wattwert.reports.workbook.model": "write_model",
    "wattwert.units": "Quantity Unit",
    "wattwert.validation": "Check Validation validate",
    "wattwert.validation.result": "Benchmark Check CheckDetail Validation",
}


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_name_can_be_imported(path):
    module = importlib.import_module(path)
    assert [name for name in RELEASED[path].split() if not hasattr(module, name)] == []


def test_each_moved_module_is_found_under_its_old_name():
    for old, new in MOVED.items():
        assert importlib.import_module(f"wattwert.{old}") is importlib.import_module(f"wattwert.{new}")
