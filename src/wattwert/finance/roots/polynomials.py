"""Arithmetic on many polynomials at once. Each column is one polynomial, lowest power first."""

import numpy as np

from wattwert.arrays import Floats

SERIAL_PRODUCT = 2**18
"""Multiplications that OpenBLAS does in one thread. Its own threads would compete with those of a fleet."""


def terms_at(terms: Floats, x: Floats) -> Floats:
    """Each term times its power of x, for one x in each case."""
    powers, known = np.empty_like(terms), 1
    powers[0] = 1
    while known < len(terms):  # the first k powers, times x^k, are the next k
        new = powers[known : 2 * known]
        np.multiply(powers[: len(new)], x, out=new)
        x, known = x * x, 2 * known
    powers *= terms
    return powers


def value_slope_bend(terms: Floats) -> Floats:
    """The value at x = 1 and its two derivatives by log x: the sums of term_k, k term_k and k² term_k."""
    power = np.arange(len(terms), dtype=float)
    return product(np.array([power**0, power, power**2]), terms)


def product(matrix: Floats, columns: Floats) -> Floats:
    """matrix @ columns, in the calling thread."""
    result = np.empty((len(matrix), columns.shape[1]))
    step = max(SERIAL_PRODUCT // matrix.size, 16)
    for start in range(0, columns.shape[1], step):
        np.matmul(matrix, columns[:, start : start + step], out=result[:, start : start + step])
    return result
