"""Holds a solution to its rows without HiGHS's tolerances, and cuts off one that fails.

Every cut is valid: it takes away no point that keeps the rows, so bounds stay true.
"""

from __future__ import annotations

import math

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.solver.limits import SUM_ERROR, allowance, fits
from geoplan.solver.precise_lp import PreciseLp
from geoplan.solver.programme import Programme
from geoplan.solver.scaling import largest_terms, power_of_two

_DIGIT_BITS = 10
# Two costs that differ by this share are the same cost.
SAME_COST = 1e-10


def verified(programme: Programme, sizes: Floats, levels: Floats) -> Floats | None:
    """The levels with whole integers and every row held; or None, and the programme gains cuts."""
    levels = np.where(np.abs(levels) < 1e-9 * sizes, 0.0, levels)
    levels = np.where(programme.integer, levels.round(), levels)
    levels = levels.clip(programme.lower, programme.upper) + 0.0
    matrix, integer = programme.matrix, programme.integer
    terms = matrix.data * levels[matrix.indices]
    plus, minus = programme.row_sums(terms.clip(0)), programme.row_sums((-terms).clip(0))
    upper, lower = programme.row_upper, programme.row_lower
    over = ~fits(plus - upper.clip(max=0), minus + upper.clip(0))
    under = ~fits(minus + lower.clip(0), plus - lower.clip(max=0))
    on_integers = programme.row_sums(~integer[matrix.indices]) == 0
    for row in np.flatnonzero((over | under) & on_integers):
        own = slice(*matrix.indptr[row : row + 2])
        sign, most = (1, upper[row]) if over[row] else (-1, -lower[row])
        _enforce(programme, matrix.indices[own], sign * matrix.data[own], most, levels)
    if not (over | under).any():
        return levels
    if ((over | under) & on_integers).any():
        return None
    rows = np.flatnonzero(~on_integers)
    # Mostly the flows in use need only their last digits mended, which is a far smaller programme.
    if (in_use := ~integer & (levels != 0)).any():
        mended, cost = (
            _best_flows(programme, sizes, levels, rows, in_use)[0],
            programme.costs @ levels,
        )
        if mended is not None and programme.costs @ mended <= cost + SAME_COST * abs(cost):
            return mended
    found, ray = _best_flows(programme, sizes, levels, rows, ~integer)
    if found is None:
        _add_feasibility_cut(programme, levels, rows, ray)
    return found


def _best_flows(
    programme: Programme, sizes: Floats, levels: Floats, rows: Indices, free: Flags
) -> tuple[Floats | None, Floats]:
    """The levels with the free ones worked out again, precisely; or a ray that says why not."""
    matrix, fixed = programme.matrix[rows], np.where(free, 0, levels)
    on_free, taken = matrix[:, free], matrix @ fixed
    # A row whose sum is far larger than its free terms is only known to that sum's last digits.
    blur = 1e-15 * (abs(matrix) @ np.abs(fixed))
    blur[blur < 1e-14 * largest_terms(on_free, sizes[free])] = 0
    lower, upper = (
        programme.row_lower[rows] - taken - blur,
        programme.row_upper[rows] - taken + blur,
    )
    flows = Programme()
    flows.add_columns(programme.costs[free], programme.lower[free], programme.upper[free])
    flows.add_rows(on_free, lower, upper)
    found, ray = PreciseLp(flows, sizes[free]).solve(np.zeros(len(rows)))
    if found is None:
        return None, ray
    fixed[free] = found
    return fixed, ray


def _add_feasibility_cut(
    programme: Programme, levels: Floats, rows: Indices, prices: Floats
) -> None:
    """By Farkas' lemma, these multiples of the rows add up to one on the integers alone."""
    free, matrix = ~programme.integer, programme.matrix[rows]
    sides = np.where(prices > 0, programme.row_lower[rows], programme.row_upper[rows])
    prices, sides = (np.where(np.isfinite(sides), each, 0.0) for each in (prices, sides))
    factors = -(prices @ matrix)
    factors[np.abs(factors) <= SUM_ERROR / 100 * (np.abs(prices) @ abs(matrix))] = 0
    used = free & (factors != 0)
    least = factors[used] * np.where(factors > 0, programme.lower, programme.upper)[used]
    parts = np.r_[prices * sides, least]
    most = SUM_ERROR / 100 * np.abs(parts).sum() - parts.sum() if np.isfinite(parts).all() else None
    columns = np.flatnonzero(~free & (factors != 0))
    if most is not None and factors[columns] @ levels[columns] > most:
        _enforce(programme, columns, factors[columns], most, levels)
    else:
        exclude(programme, np.flatnonzero(~free), levels)


def _enforce(
    programme: Programme, columns: Indices, factors: Floats, most: float, levels: Floats
) -> None:
    """Make Σ factor × integer ≤ most hold from now on, which these levels break."""
    least = np.where(factors > 0, programme.lower[columns], programme.upper[columns])
    exclude(programme, columns[levels[columns] != least], levels)
    if len(columns) and (programme.lower[columns] >= 0).all():
        _add_digit_by_digit(programme, columns, factors, most)


def are_binary(programme: Programme, columns: Indices) -> bool:
    return bool((programme.upper[columns] - programme.lower[columns] <= 1).all())


def exclude(programme: Programme, columns: Indices, levels: Floats) -> None:
    """A no-good cut: one of these integers must change. There is none unless all are binary."""
    columns = columns[programme.lower[columns] < programme.upper[columns]]
    if are_binary(programme, columns):
        signs = np.where(levels[columns] == programme.upper[columns], 1.0, -1.0)
        programme.add_sums(1, (0, columns, signs), upper=signs @ levels[columns] - 1)


def _add_digit_by_digit(
    programme: Programme, columns: Indices, factors: Floats, most: float
) -> None:
    """State the row as in long addition: a row for each digit, joined by whole carries.

    Its numbers are small and whole, so no tolerance can bridge a unit in the last place.
    """
    numbers = np.r_[factors, most]
    if (numbers % 1).any():
        slack = float(allowance(max(abs(most), -factors.min()) or np.abs(factors).min())) / 2
        numbers = np.r_[factors, most + slack] / (power_of_two(slack / len(numbers)) / 2)
    whole = [math.floor(number) for number in numbers]
    divisor = math.gcd(*whole[:-1]) or 1
    rest = np.array([number // divisor for number in whole], dtype=object)
    base, digits = 2**_DIGIT_BITS, []
    while max(map(abs, rest[:-1])) > base:
        digits.append(rest % base)
        rest = rest // base
    table, places = np.array([*digits, rest], dtype=float), np.arange(len(digits) + 1)
    highest = programme.upper[columns].sum() + 1
    carries = programme.add_columns(np.zeros(len(digits)), 0, highest, integer=True)
    programme.add_sums(
        len(table),
        (places[:, None], columns, table[:, :-1]),
        (places[:-1], carries, -base),
        (places[1:], carries, 1),
        upper=table[:, -1],
    )
