"""ELECTRE III's inner loops, compiled: sensitivity runs them thousands of times."""

from __future__ import annotations

import numpy as np
from numba import njit

from geoplan.ranking.problem import Floats, Integers

# Credibilities that differ by less than this are equal, whatever order they were summed in.
_EQUAL = 1e-9


@njit(cache=True, nogil=True)
def weaken(concordance: Floats, discordance: Floats) -> Floats:
    """Credibility: C × Π (1 − D) ÷ (1 − C) over the criteria (first axis) with D > C."""
    credibility = concordance.copy()
    for j in range(discordance.shape[0]):
        for a in range(len(concordance)):
            for b in range(len(concordance)):
                if discordance[j, a, b] > concordance[a, b] + _EQUAL:
                    credibility[a, b] *= (1 - discordance[j, a, b]) / (1 - concordance[a, b])
    return credibility


@njit(cache=True, nogil=True)
def _discrimination(level: float) -> float:
    return 0.3 - 0.15 * level


@njit(cache=True, nogil=True)
def _largest_below(credibility: Floats, members: Integers, ceiling: float) -> float:
    largest = 0.0
    for a in members:
        for b in members:
            if a != b:
                value = credibility[a, b]
                largest = max(largest, value if value < ceiling else 0.0)
    return largest


@njit(cache=True, nogil=True)
def _keep_best(decisive: Floats, members: Integers, level: float, sign: int) -> Integers:
    """The members with the most wins less losses at this level; the fewest if sign is −1."""
    quality = np.zeros(len(members), np.int64)
    for i, a in enumerate(members):
        own = 0
        for k, b in enumerate(members):
            beats = sign * (decisive[a, b] > level + _EQUAL)
            own += beats
            quality[k] -= beats
        quality[i] += own
    best = -len(members)
    for value in quality:
        best = max(best, value)
    kept, count = np.empty(len(members), np.int64), 0
    for i, a in enumerate(members):
        if quality[i] == best:
            kept[count] = a
            count += 1
    return kept[:count]


@njit(cache=True, nogil=True)
def extraction_steps(credibility: Floats, sign: int) -> Integers:
    """The step at which each alternative is distilled: the best first, or the worst if sign is −1."""
    size = len(credibility)
    decisive = np.zeros((size, size))
    for a in range(size):
        for b in range(size):
            value = credibility[a, b]
            if value > credibility[b, a] + _discrimination(value) + _EQUAL:
                decisive[a, b] = value
    steps, left, step = np.zeros(size, np.int64), np.arange(size), 0
    while len(left):
        step += 1
        members = left
        level = _largest_below(credibility, members, np.inf)
        while len(members) > 1 and level > 0:
            level = _largest_below(credibility, members, level - _discrimination(level) - _EQUAL)
            members = _keep_best(decisive, members, level, sign)
        for a in members:
            steps[a] = step
        count = 0
        for a in left:
            if not steps[a]:
                left[count] = a
                count += 1
        left = left[:count]
    return steps
