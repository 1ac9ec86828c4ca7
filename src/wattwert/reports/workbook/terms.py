"""Spreadsheet formulas, written as Python expressions.

A term knows its formula and its value in each column. So a workbook opens with the right numbers in a viewer that
does not calculate. Adding 0 and multiplying by 0 or 1 are left out of the formula.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

ENDLESS = 9999.0  # stands for a year or a limit that is never reached
OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "=": (0, operator.eq),
    "<": (0, operator.lt),
    "<=": (0, operator.le),
    ">": (0, operator.gt),
    ">=": (0, operator.ge),
    "+": (1, lambda left, right: 1.0 * left + right),
    "-": (1, lambda left, right: 1.0 * left - right),
    "*": (2, lambda left, right: 1.0 * left * right),
    "/": (2, np.divide),
    "^": (3, np.power),
}
COMPARISON, ATOM = 0, 4


@dataclass(frozen=True)
class FormulaPosition:
    """Where a formula stands. Column 0 is t = 0."""

    sheet: str
    column: int


class Term(ABC):
    __array_ufunc__ = None  # so that an array on the left leaves the operation to the term
    rank = ATOM

    @abstractmethod
    def text(self, place: FormulaPosition) -> str: ...

    @abstractmethod
    def value(self, column: int = 0) -> Any: ...

    def shifted(self, columns: int) -> "Term":
        return _Shifted(self, columns)

    @property
    def previous(self) -> "Term":
        return self.shifted(-1)

    @property
    def next(self) -> "Term":
        return self.shifted(1)

    def any(self) -> bool:
        """Whether it can be other than zero, as for an array."""
        return not is_number(self, 0)

    def equals(self, other: "Operand") -> "Term":
        return _operation(self, "=", other)

    def __lt__(self, other: Any) -> "Term":
        return _operation(self, "<", other)

    def __le__(self, other: Any) -> "Term":
        return _operation(self, "<=", other)

    def __gt__(self, other: Any) -> "Term":
        return _operation(self, ">", other)

    def __ge__(self, other: Any) -> "Term":
        return _operation(self, ">=", other)

    def __add__(self, other: "Operand") -> "Term":
        return _operation(self, "+", other)

    def __sub__(self, other: "Operand") -> "Term":
        return _operation(self, "-", other)

    def __mul__(self, other: "Operand") -> "Term":
        return _operation(self, "*", other)

    def __truediv__(self, other: "Operand") -> "Term":
        return _operation(self, "/", other)

    def __pow__(self, other: "Operand") -> "Term":
        return _operation(self, "^", other)

    def __radd__(self, other: "Operand") -> "Term":
        return _operation(other, "+", self)

    def __rsub__(self, other: "Operand") -> "Term":
        return _operation(other, "-", self)

    def __rmul__(self, other: "Operand") -> "Term":
        return _operation(other, "*", self)

    def __rtruediv__(self, other: "Operand") -> "Term":
        return _operation(other, "/", self)


Operand = Term | float | str | NDArray[Any]


class Constant(Term):
    def __init__(self, content: float | str) -> None:
        self.content = content
        self.rank = 1 if isinstance(content, float) and content < 0 else ATOM

    def text(self, place: FormulaPosition) -> str:
        return f'"{self.content}"' if isinstance(self.content, str) else f"{self.content:.15G}"

    def value(self, column: int = 0) -> Any:
        return self.content

    def shifted(self, columns: int) -> Term:
        return self


ZERO: Term = Constant(0.0)


def term(operand: Operand) -> Term:
    """A number or an array of one number as a constant."""
    if isinstance(operand, Term):
        return operand
    if isinstance(operand, str):
        return Constant(operand)
    return Constant(float(np.nan_to_num(np.asarray(operand, float).item(), posinf=ENDLESS)))


def as_number(one: Term) -> Term:
    """A comparison as 1 or 0. Excel ranks FALSE above every number, and its sums skip truth values."""
    return _Operation(one, "*", term(1)) if one.rank == COMPARISON else one


def is_number(one: Term, number: float) -> bool:
    return isinstance(one, Constant) and one.content == number


class _Shifted(Term):
    def __init__(self, inner: Term, columns: int) -> None:
        self.inner, self.columns, self.rank = inner, columns, inner.rank

    def text(self, place: FormulaPosition) -> str:
        return self.inner.text(FormulaPosition(place.sheet, place.column + self.columns))

    def value(self, column: int = 0) -> Any:
        return self.inner.value(column + self.columns)


class _Operation(Term):
    def __init__(self, left: Term, sign: str, right: Term) -> None:
        self.left, self.sign, self.right = left, sign, right
        self.rank, self.work_out = OPERATORS[sign]

    def text(self, place: FormulaPosition) -> str:
        left, right = self.left.text(place), self.right.text(place)
        is_loose = self.right.rank < self.rank or (self.right.rank == self.rank and self.sign != "+")
        left = f"({left})" if self.left.rank < self.rank else left
        is_loose |= right.startswith("-")
        return f"{left}{self.sign}({right})" if is_loose else f"{left}{self.sign}{right}"

    def value(self, column: int = 0) -> Any:
        return self.work_out(self.left.value(column), self.right.value(column))


def _operation(first: Operand, sign: str, second: Operand) -> Term:
    left, right = term(first), term(second)
    if isinstance(left, Constant) and isinstance(right, Constant):
        return term(_Operation(left, sign, right).value())
    if (sign in "*/" and is_number(left, 0)) or (sign == "*" and is_number(right, 0)):
        return ZERO
    if is_number(right, 0) and sign == "^":
        return term(1)
    if (is_number(right, 0) and sign in "+-") or (is_number(right, 1) and sign in "*/^"):
        return left
    if is_number(left, 1) and sign == "^":
        return left
    if (is_number(left, 0) and sign == "+") or (is_number(left, 1) and sign == "*"):
        return right
    if OPERATORS[sign][0] == COMPARISON:
        left, right = as_number(left), as_number(right)
    return _Operation(left, sign, right)


class Call(Term):
    """A formula with a `{}` for each argument, and the function that does the same in Python."""

    def __init__(self, pattern: str, work_out: Callable[..., Any], *arguments: Operand) -> None:
        self.pattern, self.work_out, self.arguments = pattern, work_out, [term(one) for one in arguments]

    def text(self, place: FormulaPosition) -> str:
        return self.pattern.format(*(one.text(place) for one in self.arguments))

    def value(self, column: int = 0) -> Any:
        with np.errstate(all="ignore"):  # the branch of an IF that is not taken may divide by zero
            return self.work_out(*(one.value(column) for one in self.arguments))
