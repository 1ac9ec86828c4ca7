"""A project's inputs and cash flow with live formulas.

Each input stands alone on the first sheet. How it moves over the years (weather, degradation, a tariff's
steps, escalation, replacements) is a row of factors from the engine, marked as values.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from wattwert.arrays import Floats
from wattwert.finance.shapes import ratio
from wattwert.language import _, joined
from wattwert.project import Appraisal
from wattwert.reports.labels import label
from wattwert.reports.workbook.values import HEAD, cell_text, number_format

FIRST_INPUT_ROW = 4
EDITABLE = {"font_color": "#0000FF", "bg_color": "#FFF9E5", "border": 1, "border_color": "#DDE3E9"}
VALUE_ONLY = {"italic": True, "font_color": "#5B6875", "bg_color": "#F0F2F4"}
EUROS, FACTOR, PRICE, PERCENT = "#,##0", "0.0000", "0.00000", "0.00%"


@dataclass(frozen=True)
class Column:
    """In `formula`, {name} is an input, or another column's cell in the same row."""

    heading: str
    pattern: str
    values: Floats
    formula: str | None = None


def _heading(key: str, heat: bool = False) -> str:
    return joined([label(key, heat), number_format(key)[0]], ", ")


def _as_value(heading: str) -> str:
    return _("{heading} (value)", heading=heading)


def _level_and_path(yearly: Floats) -> tuple[float, Floats]:
    """The first amount after t = 0 that is not zero, and each year's factor on it."""
    level = float(next((value for value in yearly[1:] if value), 0.0))
    return level, yearly / level if level else np.sign(np.arange(len(yearly), dtype=float))


def _model(result: Appraisal) -> tuple[dict[str, tuple[str, float, str]], dict[str, Column]]:
    parts = {
        name: np.nan_to_num(np.array(values, float))
        for name, values in (dict(result.cash_flow) | dict(result.parts)).items()
    }
    energy, year, inflation = parts["energy_kwh"], parts["year"], result.project.finance.inflation
    sold = energy - parts["own_kwh"]
    investment = result.investment_eur
    levels = {
        "kwh": (_("Yield in year 1, kWh"), energy, EUROS),
        "price": (
            _("Price in year 1, €/kWh"),
            ratio(parts["sales_eur"], sold, 0.0),
            PRICE,
        ),
        "retail": (
            _("Value of own use in year 1, €/kWh"),
            ratio(parts["revenue_eur"] - parts["sales_eur"], parts["own_kwh"], 0.0),
            PRICE,
        ),
        "fixed": (_("Fixed costs, € a year"), parts["fixed_real_eur"], EUROS),
        "variable": (
            _("Variable costs and fuel, €/kWh"),
            ratio(parts["variable_real_eur"], energy, 0.0),
            PRICE,
        ),
    }
    factor_headings = {
        "kwh": _("Factor on the yield"),
        "price": _("Factor on the price"),
        "retail": _("Factor on the value of own use"),
        "fixed": _("Factor on fixed costs"),
        "variable": _("Factor on variable costs and fuel"),
    }
    inputs: dict[str, tuple[str, float, str]] = {}
    factors = {}
    for name, (heading, yearly, pattern) in levels.items():
        level, path = _level_and_path(yearly)
        inputs[name] = (heading, level, pattern)
        factors[f"{name}_path"] = Column(factor_headings[name], FACTOR, path)
    is_real = result.project.finance.basis == "real"
    inputs |= {
        "investment": (_("Investment less grants, €"), investment, EUROS),
        "rate": (
            _("Discount rate, real") if is_real else _("Discount rate, nominal"),
            result.real_rate if is_real else result.nominal_rate,
            PERCENT,
        ),
        "inflation": (_("Inflation"), inflation, PERCENT),
    }
    index = (1 + inflation) ** year
    nominal = "(1+{rate})" + "*(1+{inflation})" * is_real
    formulas = {
        "energy_kwh": "{kwh}*{kwh_path}",
        "revenue_eur": "{energy_kwh}*((1-{own})*{price}*{price_path}+{own}*{retail}*{retail_path})",
        "costs_eur": "IF({year}=0,{investment},({fixed}*{fixed_path}+{variable}*{variable_path}*{energy_kwh}+{other})*{index})",
        "net_eur": "{revenue_eur}-{costs_eur}",
        "cumulative_eur": "SUM({net_eur_so_far})",
    }
    columns = {
        "year": Column(label("year"), "0", year),
        **{name: Column(_heading(name), EUROS, parts[name], text) for name, text in formulas.items()},
        "index": Column(_("Price level"), FACTOR, index, "(1+{inflation})^{year}"),
        "discount": Column(
            _("Discount factor"),
            FACTOR,
            (1 + result.nominal_rate) ** -year,
            f"({nominal})^-{{year}}",
        ),
        **factors,
        "own": Column(_("Share used on site"), PERCENT, ratio(parts["own_kwh"], energy, 0.0)),
        "other": Column(
            _("Replacements and one-off costs, real €"),
            EUROS,
            parts["other_real_eur"],
        ),
    }
    for name in ("interest_eur", "repayment_eur", "dscr", "equity_eur", "tax_eur", "equity_after_tax_eur"):
        if name in parts:
            columns[name] = Column(_heading(name), number_format(name)[1], parts[name])
    return inputs, columns


RESULTS = {
    "npv_eur": "SUMPRODUCT({net_eur},{discount})",
    "irr": 'IFERROR(IRR({net_eur},{guess}),"–")',
    "lcoe_real_eur_per_kwh": "SUMPRODUCT({costs_eur},{discount})/SUMPRODUCT({energy_kwh},{discount},{index})",
    "lcoe_nominal_eur_per_kwh": "SUMPRODUCT({costs_eur},{discount})/SUMPRODUCT({energy_kwh},{discount})",
    "lcoe_static_eur_per_kwh": "SUMPRODUCT({costs_eur}/{index})/SUM({energy_kwh})",
}


def write_sheets(book: Any, result: Appraisal, lang: str) -> None:
    inputs, columns = _model(result)
    front, flows = (
        book.add_worksheet(cell_text(_("Inputs"), lang)),
        book.add_worksheet(cell_text(_("Cash flow"), lang)),
    )
    letters = {name: xl_col_to_name(at) for at, name in enumerate(columns)}
    cells = {name: f"'{front.name}'!$B${row}" for row, name in enumerate(inputs, FIRST_INPUT_ROW)}

    def style(pattern: str, look: dict[str, Any] | None = None) -> Any:
        return book.add_format({"num_format": pattern, **(look or {})})

    flows.freeze_panes(1, 1)
    flows.set_row(0, 78)
    flows.set_column(0, len(columns), 15)
    for at, (name, column) in enumerate(columns.items()):
        is_value = column.formula is None and name != "year"
        look = style(column.pattern, VALUE_ONLY if is_value else None)
        heading = _as_value(column.heading) if is_value else column.heading
        flows.write_string(0, at, cell_text(heading, lang), book.add_format(HEAD))
        for row, value in enumerate(column.values.tolist(), 2):
            if column.formula is None:
                flows.write_number(row - 1, at, value, look)
            else:
                here = {key: f"{letter}{row}" for key, letter in letters.items()}
                so_far = f"{letters['net_eur']}$2:{here['net_eur']}"
                flows.write_formula(
                    row - 1, at, column.formula.format(**cells, **here, net_eur_so_far=so_far), look, value
                )

    front.set_column(0, 0, 56)
    front.set_column(1, 1, 20)
    front.write_string(0, 0, result.project.name, book.add_format({"bold": True, "font_size": 14}))
    front.write_row(
        FIRST_INPUT_ROW - 2,
        0,
        [cell_text(_("Inputs: change the blue cells"), lang), ""],
        book.add_format(HEAD),
    )
    for row, (heading, value, pattern) in enumerate(inputs.values(), FIRST_INPUT_ROW - 1):
        front.write_string(row, 0, cell_text(heading, lang))
        front.write_number(row, 1, value, style(pattern, EDITABLE))
    row = FIRST_INPUT_ROW + len(inputs)
    front.write_row(
        row,
        0,
        [cell_text(_("Results, before debt and tax"), lang), ""],
        book.add_format(HEAD),
    )
    last = len(columns["year"].values) + 1
    ranges = {name: f"'{flows.name}'!${letter}$2:${letter}${last}" for name, letter in letters.items()}
    shown = [
        *RESULTS,
        *(name for name, value in result.figures.items() if name not in RESULTS and isinstance(value, float)),
    ]
    for at, name in enumerate(shown, row + 1):
        pattern, value = number_format(name)[1], result.figures[name]
        heading = _heading(name, result.project.makes_heat)
        front.write_string(at, 0, cell_text(heading if name in RESULTS else _as_value(heading), lang))
        if name in RESULTS:
            formula = RESULTS[name].format(**ranges, guess=round(result.irr or 0.05, 4))
            front.write_formula(
                at, 1, formula, style(pattern, {"bold": True}), "–" if value is None else value
            )
        else:
            front.write_number(at, 1, value, style(pattern, VALUE_ONLY))
    note = _(
        "Grey cells are values: they do not follow the inputs. The price moves all later prices in proportion."
    )
    front.set_row(1, 32)
    front.merge_range(
        1, 0, 1, 1, cell_text(note, lang), book.add_format({"font_color": "#5B6875", "text_wrap": True})
    )
