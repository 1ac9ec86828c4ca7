"""The spreadsheet functions that the workbook uses. Excel and LibreOffice both have them."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from wattwert import finance
from wattwert.reports.workbook.sheets import Row
from wattwert.reports.workbook.terms import ZERO, Call, Constant, Operand, Term, as_number, term
from wattwert.units import NOTHING

BLANK = Call('""', lambda: np.nan)  # MIN skips it


def _numbers(operands: Iterable[Operand]) -> list[Term]:
    return [as_number(term(one)) for one in operands]


def _call(name: str, work_out: Callable[..., Any], *arguments: Operand) -> Term:
    call = Call(f"{name}({','.join(['{}'] * len(arguments))})", work_out, *_numbers(arguments))
    return term(call.value()) if all(isinstance(one, Constant) for one in call.arguments) else call


def largest(*operands: Operand) -> Term:
    return _call("MAX", lambda *values: np.fmax.reduce(np.hstack(values)), *operands)


def least(*operands: Operand) -> Term:
    return _call("MIN", lambda *values: np.fmin.reduce(np.hstack(values)), *operands)


def clipped(operand: Operand, low: Operand, high: Operand) -> Term:
    return least(largest(operand, low), high)


def where(condition: Term, then: Operand, otherwise: Operand) -> Term:
    if isinstance(condition, Constant):
        return term(then if condition.content else otherwise)
    return Call(
        "IF({},{},{})",
        lambda holds, first, second: first if holds else second,
        condition,
        *_numbers((then, otherwise)),
    )


def floor(operand: Operand) -> Term:
    return _call("INT", np.floor, operand)


def absolute(operand: Operand) -> Term:
    return _call("ABS", abs, operand)


def total(span: Term) -> Term:
    return _call("SUM", np.sum, span)


def sum_of(terms: Iterable[Operand]) -> Term:
    return sum((term(one) for one in terms), ZERO)


def sum_product(spans: Term) -> Term:
    return _call("SUMPRODUCT", np.sum, spans)


def annuity_value(rate: Term, years: Term) -> Term:
    """The present value of one euro a year."""
    return Call("PV({},{},-1)", lambda r, n: float(finance.present_value(1, r, n)), rate, years)


def index(span: Term, position: Operand) -> Term:
    return _call("INDEX", lambda values, at: values[min(max(int(at), 1), len(values)) - 1], span, position)


def interpolated(at: Term, points: Row, values: Row) -> Term:
    """Linear between rising points, and flat beyond them."""
    if points.columns == 1:
        return values.at(0)
    within = clipped(at, points.at(0), points.at(points.columns - 1))
    below = _call("MATCH", lambda x, known: np.searchsorted(known, x, "right"), within, points.span(0, -1))
    x0, x1, y0, y1 = (index(row.span(), below + up) for row in (points, values) for up in (0, 1))
    return y0 + (within - x0) * (y1 - y0) / (x1 - x0)


def rate_of_return(flows: Row, guess: Term) -> Term:
    """A dash where there is none."""
    rate = float(finance.irr(flows.span().value()).rate)
    pattern = f'IFERROR(IRR({{}},{{}}),"{NOTHING}")'
    return Call(pattern, lambda _flows, _guess: NOTHING if np.isnan(rate) else rate, flows.span(), guess)
