"""The huge numbers that routing programs and spreadsheets write where there is no route."""

from __future__ import annotations

import numpy as np

from geoplan.geo.distances import Floats
from geoplan.tables.numerals import Flags
from geoplan.wording import listed

_NINES = 10.0 ** np.arange(6, 16) - 1
_LARGEST_INTEGERS = (2**31 - 1, 2**32 - 1)
_HUGE = 1e15
_FACTOR = 1000


def stand_ins(values: Floats) -> Flags:
    """Which values are a usual stand-in, and over 1,000 times every other value."""
    finite = np.isfinite(values)
    suspects = np.unique(values[finite & (values >= _NINES[0])])
    usual = np.isin(suspects, _LARGEST_INTEGERS) | np.isin(np.floor(suspects), _NINES)
    suspects = suspects[usual | (suspects >= _HUGE)]
    if not len(suspects):
        return np.zeros(values.shape, dtype=bool)
    others = values[finite & ~np.isin(values, suspects)]
    # With nothing to compare them with, they may be distances in a tiny unit.
    if not others.any() and (len(suspects) > 1 or not len(others)):
        return np.zeros(values.shape, dtype=bool)
    largest = others.max()
    for suspect in suspects:
        if suspect / _FACTOR <= largest:
            largest = suspect
    return np.asarray(finite & (values > largest))


def stand_in_warning(found: Floats) -> str:
    numbers = listed((f"{value:.15g}" for value in np.unique(found)), 3)
    cells = "1 cell" if len(found) == 1 else f"{len(found):,} cells"
    return (
        f'{numbers}, in {cells}, is taken to stand for "no route", and is read as unreachable. '
        "If there is a route, type its real figure."
    )
