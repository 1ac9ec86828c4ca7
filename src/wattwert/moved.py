"""Modules that a release had under another name. An import of the old name gives the module that took its place."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

GONE_PACKAGES = ("project.existing",)
MOVED = {
    "cli.app": "cli.program",
    "cli.place": "cli.place_command",
    "cli.reading": "cli.given_files",
    "cli.tables": "cli.tables_command",
    "energy.calibrated": "energy.calibrated_yield",
    "energy.columns": "energy.column_arrays",
    "energy.settings": "energy.yield_settings",
    "energy.yields": "energy.modelled_yield",
    "fleet.germany": "fleet.national_table",
    "fleet.metered": "model.metered",
    "fleet.run": "fleet.fleet_run",
    "fleet.series": "fleet.sums",
    "law.eeg.correction": "law.eeg.correction_factor",
    "law.eeg.grid": "law.eeg.feed_in_limits",
    "law.eeg.limits": "law.eeg.claim_limits",
    "law.eeg.own_use": "law.eeg.own_use_bonus",
    "law.eeg.pv": "law.eeg.pv_tariffs",
    "law.eeg.rules": "law.eeg.dated_rows",
    "law.eeg.wind": "law.eeg.wind_tariffs",
    "meters.categories": "meters.accounts",
    "meters.reading": "meters.recognising",
    "model.assumptions.correction": "model.assumptions.claims",
    "model.assumptions.yields": "model.assumptions.plant_yields",
    "model.band": "model.uncertainty",
    "model.payment.months": "model.payment.market",
    "model.payment.rates": "model.payment.payment_rates",
    "model.solar_heat.figures": "model.solar_heat.meissner",
    "places.run": "places.place_run",
    "project.beside": "project.advice.what_if",
    "project.building.costs": "project.building.cost_items",
    "project.building.funding": "project.building.loans_and_tax",
    "project.building.hourly": "project.building.hourly_use",
    "project.building.municipal": "project.building.municipal_payments",
    "project.building.review": "project.building.site_quality",
    "project.building.running": "project.building.rest_of_life",
    "project.building.solar_heat": "project.building.solar_heat_plant",
    "project.certainty": "project.advice.certainty",
    "project.disclosing": "project.result_notes",
    "project.existing.assumed": "project.advice.running_plant",
    "project.existing.choices": "project.advice.running_plant",
    "project.existing.replacement": "project.advice.replacement",
    "project.fields": "project.schema.declaring",
    "project.figures": "project.figure_attributes",
    "project.hourly_options": "project.advice.feed_in",
    "project.idle_keys": "project.advice.idle_keys",
    "project.keys": "project.schema.keys",
    "project.probing": "project.advice.idle_keys",
    "project.reading": "project.project_file",
    "project.schema.choices": "project.schema.choice_keys",
    "project.schema.costs": "project.schema.cost_keys",
    "project.schema.hourly": "project.schema.hourly_keys",
    "project.schema.money": "project.schema.money_keys",
    "project.schema.plant": "project.schema.plant_keys",
    "project.schema.solar_heat": "project.schema.solar_heat_keys",
    "project.schema.uncertainty": "project.schema.risk",
    "project.schema.views": "project.schema.points_of_view",
    "project.steps": "project.advice.cash_flow_steps",
    "project.unusual": "project.advice.unusual_values",
    "project.yields": "project.yearly",
    "registers.duplicates": "registers.combining",
    "registers.options": "registers.file_options",
    "registers.reading": "registers.combining",
    "registers.table": "registers.plant_table",
    "reports.labels.figures": "reports.labels.quantities",
    "reports.labels.inputs": "reports.labels",
    "reports.views.beside": "reports.views.warning_marks",
    "reports.views.inputs": "reports.views.data_and_tariff",
    "reports.views.yields": "reports.views.yield_chapter",
    "reports.workbook.model.claim": "reports.workbook.model.claim_rows",
    "reports.workbook.model.costs": "reports.workbook.model.cost_rows",
    "reports.workbook.model.eeg": "reports.workbook.model.eeg_rows",
    "reports.workbook.model.energy": "reports.workbook.model.energy_rows",
    "reports.workbook.model.flows": "reports.workbook.model.cash_flow_rows",
    "reports.workbook.model.funding": "reports.workbook.model.funding_rows",
    "reports.workbook.model.inputs": "reports.workbook.model.input_sheet",
    "reports.workbook.model.loans": "reports.workbook.model.loan_rows",
    "reports.workbook.model.prices": "reports.workbook.model.price_rows",
    "reports.workbook.model.rates": "reports.workbook.model.rate_rows",
    "reports.workbook.model.returns": "reports.workbook.model.frame",
    "reports.workbook.model.revenue": "reports.workbook.model.revenue_rows",
    "reports.workbook.model.taxes": "reports.workbook.model.tax_rows",
    "reports.workbook.values": "reports.workbook.value_sheets",
    "validation.metered": "validation.own_meters",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        if package != "wattwert" or not (inner in MOVED or inner in GONE_PACKAGES):
            return None
        return ModuleSpec(name, self, is_package=inner in GONE_PACKAGES)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := MOVED.get(module.__name__.partition(".")[2]):
            sys.modules[module.__name__] = importlib.import_module(f"wattwert.{new}")
