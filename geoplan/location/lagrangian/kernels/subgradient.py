"""The kernel that raises the Lagrangian bound, by the volume algorithm of Barahona and Anbil."""

import numpy as np

from geoplan.location.lagrangian.arrays import Floats, Indices
from geoplan.location.lagrangian.kernels import KERNELS, LISTS

# The places in `pace`, which carries the algorithm's state from one call to the next.
BOUND, STEP, FAILURES, ROUNDS, AGE = range(5)

EPSILON = 2.0**-52

# Tuned for the fewest rounds on graphs, plane points and towns weighted by population.
# A new subgradient's share of the direction; the least falls with age, to settle the means.
MOST_BLEND, LEAST_BLEND, BLEND_HALVED_AT = 0.45, 0.12, 28.0
# The step lengthens after a success, and shortens after `PATIENCE` failures in a row.
LENGTHEN, SHORTEN, LONGEST_STEP = 1.07, 0.62, 2.0
PATIENCE, MORE_PATIENT_EVERY = 5, 80.0


def _partition(values: Floats, rank: int) -> float:
    """The value of that rank, from 0. Afterwards none before it is larger, none after smaller."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left += 1
                right -= 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return values[rank]


@KERNELS.add(
    f"i8({LISTS}, {LISTS}, f8[::1], f8[::1], i8, f8, {'f8[::1], ' * 8} f8, f8, i8)", _partition
)
def ascend(
    start: Indices,
    site: Indices,
    cost: Floats,
    column_start: Indices,
    customer: Indices,
    column_cost: Floats,
    cap: Floats,
    fixed: Floats,
    p: int,
    constant: float,
    multipliers: Floats,
    scale: Floats,
    direction: Floats,
    share: Floats,
    reduced: Floats,
    if_open: Floats,
    if_shut: Floats,
    pace: Floats,
    target: float,
    enough: float,
    rounds: int,
) -> int:
    """Step towards `target` for some rounds or until the bound is `enough`; return the work done.

    For multipliers λ ≤ cap, a site's reduced cost is fixed − Σ max(0, λ − cost), and the bound is
    Σ λ plus the p least reduced costs (all the negative ones if p < 0; else 0 < p < sites).
    `multipliers` and `reduced` belong to the best bound. `direction` and `share` are running means
    of the subgradient and of being open. `if_open` and `if_shut` are bounds with a site so forced.
    """
    customers, sites = len(cap), len(fixed)
    trial, slope = np.empty(customers), np.empty(customers)
    value, ranked = np.empty(sites), np.empty(sites)
    work = 0
    for _ in range(rounds):
        fresh = pace[BOUND] == -np.inf
        length = 0.0
        for i in range(customers):
            blocked = direction[i] > 0 and multipliers[i] >= cap[i]
            length += 0.0 if blocked else scale[i] * direction[i] * direction[i]
        stride = 0.0 if fresh or length < 1e-200 else pace[STEP] * (target - pace[BOUND]) / length

        for j in range(sites):
            value[j] = 0.0
        total = constant
        for i in range(customers):
            level = multipliers[i] + stride * scale[i] * direction[i]
            level = level if level > cost[start[i]] else cost[start[i]]
            level = level if level < cap[i] else cap[i]
            trial[i], slope[i] = level, 1.0
            total += level
            for entry in range(start[i], start[i + 1]):
                if cost[entry] >= level:
                    break
                value[site[entry]] += cost[entry] - level
                work += 1
        work += 10 * (customers + sites)
        for j in range(sites):
            value[j] += fixed[j]
            ranked[j] = value[j]

        last_in = first_out = 0.0
        ties = 0
        if p > 0:
            last_in, first_out, ties = _partition(ranked, p - 1), np.inf, p
            for j in range(sites):
                ties -= value[j] < last_in
                if j >= p and ranked[j] < first_out:
                    first_out = ranked[j]
        size = total
        for j in range(sites):
            ranked[j] = 0.0
            if value[j] < last_in or (value[j] == last_in and ties > 0):
                ties -= value[j] == last_in
                ranked[j] = 1.0
                total += value[j]
                size += 2 * fixed[j] - value[j]
                for entry in range(column_start[j], column_start[j + 1]):
                    slope[customer[entry]] -= column_cost[entry] < trial[customer[entry]]
        # Each sum above has fewer terms than this, and `size` adds up their magnitudes.
        total -= (customers + sites + 8) * EPSILON * size

        agreement = old = new = 0.0
        for i in range(customers):
            if slope[i] > 0 and trial[i] >= cap[i]:
                slope[i] = 0.0
            agreement += scale[i] * slope[i] * direction[i]
            old += scale[i] * direction[i] * direction[i]
            new += scale[i] * slope[i] * slope[i]
        apart = old + new - 2 * agreement
        blend = (old - agreement) / apart if apart > 0 else 1.0
        least = LEAST_BLEND / (1 + pace[AGE] / BLEND_HALVED_AT)
        blend = MOST_BLEND if blend > MOST_BLEND else least if blend < least else blend
        if pace[ROUNDS] == 0:
            blend = 1.0
        pace[ROUNDS] += 1
        pace[AGE] += 1
        for i in range(customers):
            direction[i] += blend * (slope[i] - direction[i])
        for j in range(sites):
            share[j] += blend * (ranked[j] - share[j])
            opened = total + (value[j] - last_in if value[j] > last_in else 0.0)
            shut = total + (first_out - value[j] if value[j] < first_out else 0.0)
            if_open[j] = opened if opened > if_open[j] else if_open[j]
            if_shut[j] = shut if shut > if_shut[j] else if_shut[j]

        if total > pace[BOUND]:
            pace[BOUND], pace[FAILURES] = total, 0
            if agreement >= 0 and not fresh and pace[STEP] < LONGEST_STEP:
                pace[STEP] *= LENGTHEN
            for i in range(customers):
                multipliers[i] = trial[i]
            for j in range(sites):
                reduced[j] = value[j]
            if total >= enough:
                break
        else:
            pace[FAILURES] += 1
            if pace[FAILURES] >= PATIENCE + pace[AGE] / MORE_PATIENT_EVERY:
                pace[STEP] *= SHORTEN
                pace[FAILURES] = 0
    return work
