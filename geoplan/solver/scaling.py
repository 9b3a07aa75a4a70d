"""Takes the study's units out of a programme, because HiGHS's tolerances are absolute.

Every factor is a power of two, which changes no digit.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import scipy

from geoplan.arrays import Floats
from geoplan.solver.limits import allowance
from geoplan.solver.programme import Programme

# A row's largest factor, and the finest step in it that HiGHS's tolerances cannot blur.
ROW_SIZE, _STEP = 2.0**10, 2.0**-10


def power_of_two(sizes: Any) -> Any:
    """The least that is no smaller; 1 for a size of 0 or infinity."""
    return np.exp2(np.ceil(np.log2(np.where((sizes > 0) & np.isfinite(sizes), sizes, 1.0))))


def cost_unit(costs: Floats) -> float:
    """Makes a typical cost some thousands: more if the least would be lost, less if the largest
    would pass 10¹².
    """
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0
    typical = float(np.median(sizes))
    unit = np.clip(sizes.min(), typical / 2**26, typical / 2**12)
    return float(power_of_two(min(max(unit, sizes.max() / 2**40), typical)))


def largest_terms(matrix: scipy.sparse.csr_array, sizes: Floats) -> Floats:
    """For each row, the largest |factor| × size of its column."""
    largest, filled = np.zeros(matrix.shape[0]), np.diff(matrix.indptr) > 0
    terms = np.abs(matrix.data) * sizes[matrix.indices]
    largest[filled] = np.maximum.reduceat(terms, matrix.indptr[:-1][filled])
    return largest


def without_forced_zeros(programme: Programme) -> Programme:
    """Variables that a row holds at 0 leave all rows, where their factors would dwarf others'."""
    matrix, rows = programme.matrix.copy(), programme.entry_rows
    signs = np.where(programme.lower[matrix.indices] == 0, np.sign(matrix.data), np.nan)
    forcing = (programme.row_upper == 0) & (programme.row_sums(~(signs >= 0)) == 0)
    forcing |= (programme.row_lower == 0) & (programme.row_sums(~(signs <= 0)) == 0)
    zero = np.zeros(len(programme.costs), dtype=bool)
    zero[matrix.indices[forcing[rows] & (signs != 0)]] = True
    matrix.data[zero[matrix.indices]] = 0
    matrix.eliminate_zeros()
    return replace(programme, matrix=matrix, upper=np.where(zero, 0, programme.upper))


def column_sizes(programme: Programme) -> Floats:
    """About how large each variable gets: its bound, or what balances its rows. Integers: 1."""
    if programme.integer.all():
        return np.ones(len(programme.costs))
    matrix, rows = programme.matrix, programme.entry_rows
    most = _implied_upper_bounds(programme)
    most = np.where((most > 0) & (programme.lower >= 0), most, np.inf)
    sides = np.abs([programme.row_lower, programme.row_upper])
    side = np.where(np.isfinite(sides), sides, 0).max(axis=0)
    sizes = np.where(programme.integer, 1.0, np.where(np.isfinite(most), most, 0))
    while not sizes.all():
        balancing, terms = np.zeros(len(sizes)), np.maximum(largest_terms(matrix, sizes), side)
        np.maximum.at(balancing, matrix.indices, terms[rows] / np.abs(matrix.data))
        if not balancing[sizes == 0].any():
            break
        sizes = np.where(sizes == 0, balancing, sizes)
    return np.asarray(power_of_two(sizes))


def _implied_upper_bounds(programme: Programme) -> Floats:
    """A variable can take no more than the room that the others leave in a row."""
    matrix, rows, upper = programme.matrix, programme.entry_rows, programme.upper.copy()
    columns, lower = matrix.indices, programme.lower[matrix.indices]
    for sign, side in 2 * ((1, programme.row_upper), (-1, -programme.row_lower)):
        factors = sign * matrix.data
        least = programme.row_sums(factors * np.where(factors > 0, lower, upper[columns]))
        room = (side - least)[rows]
        held = (factors > 0) & np.isfinite(room) & (room > 0) & ~programme.integer[columns]
        np.minimum.at(upper, columns[held], lower[held] + room[held] / factors[held])
    return upper


def scaled(programme: Programme, sizes: Floats) -> tuple[Programme, float]:
    """The programme in variables x ÷ sizes, and the unit of its objective."""
    matrix, rows = programme.matrix.copy(), programme.entry_rows
    units = power_of_two(largest_terms(matrix, sizes)) / ROW_SIZE
    matrix.data *= sizes[matrix.indices]
    counts_only = (units <= 1) & (programme.row_sums(matrix.data % 1) == 0)
    units[counts_only] = 1
    matrix.data /= units[rows]
    unit = cost_unit(programme.costs * sizes)
    return replace(
        programme,
        offset=programme.offset / unit,
        costs=programme.costs * sizes / unit,
        lower=programme.lower / sizes,
        upper=programme.upper / sizes,
        matrix=matrix,
        row_lower=programme.row_lower / units,
        row_upper=programme.row_upper / units,
    ), unit


def coarsened(programme: Programme) -> Programme:
    """A relaxation of a scaled programme, without the detail that HiGHS would misjudge.

    An inequality on integers is rounded outwards to whole steps, so that no point lies within a
    tolerance of it. In other inequalities, a tiny term that only uses up room is dropped.
    """
    matrix, rows = programme.matrix.copy(), programme.entry_rows
    below, above = np.isinf(programme.row_lower), np.isinf(programme.row_upper)
    sign = np.where(below, 1.0, -1.0)
    loosens = (below != above) & (programme.row_sums(programme.lower[matrix.indices] < 0) == 0)
    stepped = loosens & (programme.row_sums(~programme.integer[matrix.indices]) == 0)
    factors = sign[rows] * matrix.data
    factors[loosens[rows] & (factors > 0) & (factors < _STEP)] = 0
    matrix.data = sign[rows] * np.where(stepped[rows], np.floor(factors / _STEP) * _STEP, factors)
    matrix.eliminate_zeros()
    side = np.where(stepped, np.where(below, programme.row_upper, -programme.row_lower), 0)
    side = np.floor((side + allowance(np.abs(side) + ROW_SIZE)) / _STEP) * _STEP
    return replace(
        programme,
        matrix=matrix,
        row_lower=np.where(stepped & above, -side, programme.row_lower),
        row_upper=np.where(stepped & below, side, programme.row_upper),
    )


def spread(programme: Programme) -> float:
    """The largest ratio between two factors of one row."""
    largest = largest_terms(programme.matrix, np.ones(len(programme.costs)))
    return float((largest[programme.entry_rows] / np.abs(programme.matrix.data)).max(initial=1))
