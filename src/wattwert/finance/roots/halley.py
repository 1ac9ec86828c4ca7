"""Narrow brackets down to their roots with Halley's method in log x, and bisect where it fails."""

import numpy as np

from wattwert.arrays import Floats, Ints
from wattwert.finance.roots.brackets import Brackets
from wattwert.finance.roots.polynomials import terms_at, value_slope_bend

STEPS = 80
PATIENCE = 4
"""From this step on, every other one bisects: far from a root, Halley's method creeps."""
RESIDUAL = 1e-5
"""The largest value / slope from which one more step, which triples the digits, is taken as the root."""
CURVATURE = 30
"""Where bend / slope is larger than this, the residual must be smaller in proportion."""
EVEN_WITHIN = 1e-3
"""Bisection halves log x itself this close to 0, and its order of magnitude further out."""


def refine(terms: Floats, found: Brackets) -> Floats:
    """The log of each bracketed root. NaN where there is none, or where the search does not converge."""
    root = np.full(terms.shape[1], np.nan)
    cases: Ints = np.arange(len(root))
    is_open = (found.count > 0) & ~found.doubtful
    low, high, rising = found.low, found.high, found.rising
    guess = _within(_first_guess(terms), low, high)
    for step in range(STEPS):
        if not is_open.any():
            break
        if np.count_nonzero(is_open) <= len(cases) // 2:  # now it pays to drop the finished cases
            keep = np.flatnonzero(is_open)
            terms = terms.take(keep, axis=1)
            cases, is_open, rising = cases[keep], is_open[keep], rising[keep]
            guess, low, high = guess[keep], low[keep], high[keep]

        value, slope, bend = value_slope_bend(terms_at(terms, np.exp(guess)))
        residual, curvature = value / slope, bend / slope
        better = guess + _halley_step(residual, curvature)
        is_close = (np.abs(residual) < RESIDUAL) & (np.abs(residual * curvature) < CURVATURE * RESIDUAL)
        is_done = is_open & is_close & np.isfinite(slope)
        root[cases[is_done]] = better[is_done]
        is_open &= ~is_done

        is_past_root = ((value > 0) == rising) & (value != 0)
        low, high = np.where(is_past_root, low, guess), np.where(is_past_root, guess, high)
        if step >= PATIENCE and step % 2:
            better = _middle(low, high)
        guess = _within(np.where(is_open, better, low), low, high)
    return root


def _first_guess(terms: Floats) -> Floats:
    """One Halley step from x = 1 on log(gains / losses), which is nearly a straight line in log x."""
    gains = value_slope_bend(np.maximum(terms, 0))
    losses = gains - value_slope_bend(terms)
    gains_slope, gains_bend = _derivatives_of_log(*gains)
    losses_slope, losses_bend = _derivatives_of_log(*losses)
    value, slope, bend = np.log(gains[0] / losses[0]), gains_slope - losses_slope, gains_bend - losses_bend
    return _halley_step(value / slope, bend / slope)


def _derivatives_of_log(value: Floats, slope: Floats, bend: Floats) -> tuple[Floats, Floats]:
    """Slope and bend of log f, from value, slope and bend of f."""
    relative_slope = slope / value
    return relative_slope, bend / value - relative_slope**2


def _halley_step(residual: Floats, curvature: Floats) -> Floats:
    """The step for value / slope and bend / slope, kept within a factor of two of Newton's."""
    return -residual / np.clip(1 - residual * curvature / 2, 0.5, 2)


def _within(guess: Floats, low: Floats, high: Floats) -> Floats:
    """The guess, or the bracket's middle where the guess lies outside."""
    outside = np.flatnonzero(~((guess >= low) & (guess <= high)))
    guess[outside] = _middle(low[outside], high[outside])
    return guess


def _middle(low: Floats, high: Floats) -> Floats:
    """A middle that leans towards x = 1, where rates usually lie."""
    return EVEN_WITHIN * np.sinh((np.arcsinh(low / EVEN_WITHIN) + np.arcsinh(high / EVEN_WITHIN)) / 2)
