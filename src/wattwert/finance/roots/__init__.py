"""How many positive roots each of many polynomials has, and the smallest of them.

Coefficients are terms x cases, lowest power first. Roots are given as log x.

1. `brackets` counts the roots, and encloses the smallest.
2. `halley` narrows that bracket down to the root.
3. `sturm` decides in exact arithmetic what rounding leaves open, such as a double root. It is slow.
"""

import numpy as np

from wattwert.arrays import Bools, Floats, Ints
from wattwert.finance.roots import brackets, halley, sturm

SHIFTS = (-0.0137, -0.0291)
"""Of log x, for further tries. Any small numbers will do that are not round."""


def smallest_roots(terms: Floats) -> tuple[Ints, Floats]:
    """For each case, the number of positive roots (exact below two) and the log of the smallest, or NaN.

    Counting cuts the x axis at 1, then at 1/2 and 2, and so on. A root on a cut cannot be given to either
    side. Such a case is tried again in y = x / exp(shift), which moves its roots away from the cuts.
    """
    with np.errstate(all="ignore"):  # an overflow only makes a case bisect, or leaves it open
        count, log_x, is_open = _in_floating_point(terms)
        for shift in SHIFTS:
            if (cases := np.flatnonzero(is_open)).size:
                in_y = terms.take(cases, axis=1) * np.exp(shift * np.arange(len(terms)))[:, None]
                count[cases], log_y, is_open[cases] = _in_floating_point(in_y)
                log_x[cases] = log_y + shift
    for case in np.flatnonzero(is_open):
        count[case], log_x[case] = sturm.smallest_root(terms[:, case].tolist())
    return count, log_x


def _in_floating_point(terms: Floats) -> tuple[Ints, Floats, Bools]:
    """Count and root, and the cases in which they cannot be trusted."""
    found = brackets.isolate(terms)
    log_x = halley.refine(terms, found)
    has_not_converged = (found.count > 0) & np.isnan(log_x)
    return found.count, log_x, found.doubtful | has_not_converged
