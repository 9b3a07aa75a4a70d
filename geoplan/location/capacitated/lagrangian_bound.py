"""A Lagrangian bound for p-median and fixed-cost with capacities.

With a price λ[i] on serving each customer, every site solves a continuous knapsack: fill the
capacity with the customers whose cost is furthest below their price. The best sites then open:
p of them, or enough to hold the whole load. Any prices give a true bound; subgradient steps
improve them.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

_PATIENCE = 15
_SMALLEST_STEP = 2e-3
_MEMORY = 0.97


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The best bound with its prices, and what going against its choice of a site would add.

    `frequency` says how often each site opened in the last steps: a guide to good plans.
    """

    bound: float
    prices: Floats
    chosen: Flags
    penalty: Floats
    frequency: Floats


def relax(problem: Problem, costs: Floats, search: Search, *, steps: int) -> Relaxation:
    """`costs` is that of serving all of a customer from a site, infinite for unusable pairs."""
    by_site = np.ascontiguousarray(costs.T)
    prices = costs.min(axis=1)
    dearest = np.where(np.isfinite(costs), costs, 0).max(axis=1).sum()
    typical = np.where(np.isfinite(costs), costs, 0).mean(axis=1).sum()
    best: tuple[float, Floats, Flags, Floats] | None = None
    frequency, direction = np.zeros(len(by_site)), np.zeros(len(prices))
    step, stalled = 1.0, 0
    for _ in range(steps):
        sites, customers, shares = _fill_sites(problem, by_site, prices)
        gains = np.bincount(
            sites, shares * (by_site[sites, customers] - prices[customers]), len(by_site)
        )
        value, opening, penalty = _open_sites(problem, gains + problem.opening_costs)
        value += prices.sum()
        if best is None or value > best[0]:
            best, stalled = (value, prices, opening > 0.5, penalty), 0
        elif (stalled := stalled + 1) >= _PATIENCE:
            step, stalled = step / 2, 0
        frequency = _MEMORY * frequency + (1 - _MEMORY) * opening
        unserved = 1 - np.bincount(customers, shares * opening[sites], len(prices))
        direction = unserved + 0.6 * direction
        length = direction @ direction
        hopeless = value > dearest + problem.opening_costs.sum()
        if step < _SMALLEST_STEP or length < 1e-12 or hopeless or search.over:
            break
        target = best[0] + 0.1 * max(abs(best[0]), 0.1 * typical)
        prices = prices + step * (target - value) / length * direction
        search.monitor.progress("Bounding the cost")
    assert best is not None
    # The margin is far above the rounding error of these sums.
    bound = best[0] - 1e-11 * np.abs(best[1]).sum()
    return Relaxation(max(0.0, float(bound)), best[1], best[2], best[3], frequency)


def _fill_sites(
    problem: Problem, by_site: Floats, prices: Floats
) -> tuple[Indices, Indices, Floats]:
    sites, customers = np.nonzero(by_site < prices)
    loads = problem.loads[customers]
    with np.errstate(divide="ignore"):
        worth = (by_site[sites, customers] - prices[customers]) / loads
    order = np.lexsort((worth, sites))
    customers, loads = customers[order], loads[order]
    before = np.cumsum(loads) - loads
    before -= before[np.searchsorted(sites, sites)]
    room = np.clip(problem.capacities[sites] - before, 0, loads)
    return sites, customers, np.divide(room, loads, out=np.ones(len(loads)), where=loads > 0)


def _open_sites(problem: Problem, values: Floats) -> tuple[float, Floats, Floats]:
    """The least Σ value × opening, that opening, and each site's penalty for the opposite."""
    free = np.flatnonzero(problem.allowed & ~problem.required)
    opening = problem.required.astype(float)
    penalty = np.full(len(values), np.inf)
    if problem.p is not None:
        order = free[np.argsort(values[free], kind="stable")]
        inside, outside = np.split(order, [problem.p - int(problem.required.sum())])
        opening[inside] = 1
        if len(inside) and len(outside):
            penalty[inside] = values[outside[0]] - values[inside]
            penalty[outside] = values[outside] - values[inside[-1]]
        return float(values @ opening), opening, penalty
    total = problem.loads.sum()
    room = np.minimum(problem.capacities, total)
    opening[free[values[free] <= 0]] = 1
    dear = free[(values[free] > 0) & (room[free] > 0)]
    dear = dear[np.argsort(values[dear] / room[dear], kind="stable")]
    missing = total - room @ opening - (np.cumsum(room[dear]) - room[dear])
    opening[dear] = np.clip(missing / room[dear], 0, 1)
    price = (values[dear] / room[dear])[missing > 0].max(initial=0.0)
    penalty[free] = np.abs(values[free] - price * room[free])
    return float(values @ opening), opening, penalty
