"""What it means to keep a limit, and what is missing. Every model uses these."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Floats

# Decimals such as 0.1 are not exact in binary, so a long sum of them may be off by this share.
SUM_ERROR = 1e-12


def allowance(limit: ArrayLike) -> Any:
    """How far a sum may seem to pass the limit: never by a whole unit, where floats can tell."""
    size = np.abs(limit)
    return np.minimum(SUM_ERROR * size, np.where(size < 2.0**53, 0.5, np.inf))


def fits(load: Any, limit: Any) -> Any:
    """0.1 + 0.2 fits into 0.3, but 10⁹ + 1 does not fit into 10⁹."""
    return load - allowance(limit) <= limit if np.ndim(limit) else load <= _most(limit)


def _most(limit: float) -> float:
    size = abs(limit)
    return limit + (min(SUM_ERROR * size, 0.5) if size < 2.0**53 else SUM_ERROR * size)


def trimmed(amounts: Floats, uses: ArrayLike, limit: float) -> Floats:
    """The amounts less their rounding errors, so that Σ use × amount ≤ limit in exact arithmetic.

    Whole amounts stay as they are if the others can bear it. A real excess is left for the recheck.
    """
    rates = np.broadcast_to(np.asarray(uses, dtype=float), amounts.shape)
    if not abs(float((rates * amounts).sum()) - limit) <= allowance(limit) < math.inf:
        return amounts
    used = amounts != 0
    terms = zip(rates[used].tolist(), amounts[used].tolist(), strict=True)
    excess = float(sum(Fraction(rate) * Fraction(part) for rate, part in terms) - Fraction(limit))
    loose = amounts != np.round(amounts)
    if excess <= 0 or not loose.any():
        return amounts
    if excess > 100 * SUM_ERROR * (rates * amounts)[loose].sum():
        loose = used
    share = excess / (rates * amounts)[loose].sum() + 2.0**-51
    return np.where(loose, amounts * (1 - share), amounts)


def shortfall(need: float, limit: float) -> float:
    """need − limit, without the digits that are only the rounding of the larger."""
    size = max(abs(need), abs(limit))
    if not 0 < size < math.inf or (need % 1 == 0 and limit % 1 == 0):
        return float(need - limit)
    return round(float(need - limit), 13 - math.floor(math.log10(size)))
