"""ELECTRE III's distillation: one loop, run as it is when small and compiled when repeated."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np

from geoplan.arrays import Floats
from geoplan.ranking.problem import Integers

# Credibilities that differ by less than this are equal, whatever order they were summed in.
EQUAL = 1e-9
# Up to here, one distillation in plain Python is over long before numba is imported.
_MOST_UNCOMPILED = 20


def extraction_steps(credibility: Floats, *, repeated: bool) -> tuple[Integers, Integers]:
    """The step at which each alternative is distilled: best first, and worst first."""
    extract = _compiled() if repeated or len(credibility) > _MOST_UNCOMPILED else _extract
    return extract(credibility, 1), extract(credibility, -1)


@cache
def _compiled() -> Callable[[Floats, int], Integers]:
    from numba import njit

    try:
        return njit(cache=True, nogil=True)(_extract)
    except RuntimeError:  # No folder can be written to.
        return njit(nogil=True)(_extract)


def _extract(credibility: Floats, sign: int) -> Integers:
    """Runs with numba and without. Plain loops, because array expressions compile slowly."""
    size = len(credibility)
    decisive = np.zeros((size, size))

    def discrimination(level: float) -> float:
        return 0.3 - 0.15 * level

    def largest_below(members: Integers, ceiling: float) -> float:
        largest = 0.0
        for a in members:
            for b in members:
                value = credibility[a, b]
                largest = max(largest, value if a != b and value < ceiling else 0.0)
        return largest

    def those_with(members: Integers, values: Integers, wanted: int) -> Integers:
        kept, count = np.empty(len(members), np.int64), 0
        for i in range(len(members)):
            kept[count] = members[i]
            count += values[i] == wanted
        return kept[:count]

    def keep_best(members: Integers, level: float) -> Integers:
        quality = np.zeros(len(members), np.int64)
        for i, a in enumerate(members):
            own = 0
            for k, b in enumerate(members):
                beats = sign * (decisive[a, b] > level + EQUAL)
                own += beats
                quality[k] -= beats
            quality[i] += own
        best = -size
        for net in quality:
            best = max(best, int(net))
        return those_with(members, quality, best)

    for a in range(size):
        for b in range(size):
            value = credibility[a, b]
            if value > credibility[b, a] + discrimination(value) + EQUAL:
                decisive[a, b] = value
    steps, everyone, step = np.zeros(size, np.int64), np.arange(size), 0
    left = everyone
    while len(left):
        step += 1
        members = left
        level = largest_below(members, np.inf)
        while len(members) > 1 and level > 0:
            level = largest_below(members, level - discrimination(level) - EQUAL)
            members = keep_best(members, level)
        for member in members:
            steps[member] = step
        left = those_with(everyone, steps, 0)
    return steps
