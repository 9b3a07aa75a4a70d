"""Picks points from a pool so that they lie as the demand does. Positions are in straight units."""

from __future__ import annotations

import heapq

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from geoplan.arrays import Floats, Indices
from geoplan.monitor import Monitor

_MOST_CUSTOMERS = 2000
_LANDMARKS = 1000


def spread_by_demand(
    customers: Floats, demand: Floats, pool: Floats, count: int, monitor: Monitor
) -> Indices:
    """Rows of the pool, by the greedy heuristic for the p-median (Kuehn and Hamburger).

    Each next one most shortens the demand's way to its nearest pick. When none shortens it, the
    picking starts again among the rest. A large pool is thinned, in favour of its early rows.
    """
    customers, demand = _sample(customers, demand)
    rows = _shortlist(customers, pool, count)
    costs = cdist(pool[rows], customers) * demand
    left, picked = set(range(len(rows))), list[int]()
    while left and len(picked) < count:
        monitor.raise_if_stopped()
        picked += _greedy(costs, sorted(left), count - len(picked))
        left -= set(picked)
    return rows[picked]


def _greedy(costs: Floats, rows: list[int], count: int) -> list[int]:
    picked = [rows[int(costs[rows].sum(axis=1).argmin())]]
    nearest = costs[picked[0]].copy()
    # A saving only falls as picks are added, so one that is still the largest needs no rival's.
    savings = [(-np.inf, row) for row in rows]
    while savings and len(picked) < count:
        row = heapq.heappop(savings)[1]
        saving = float(np.maximum(nearest - costs[row], 0).sum())
        if savings and saving and -saving > savings[0][0]:
            heapq.heappush(savings, (-saving, row))
        elif saving:
            picked.append(row)
            np.minimum(nearest, costs[row], out=nearest)
    return picked


def _sample(customers: Floats, demand: Floats) -> tuple[Floats, Floats]:
    """Of many customers, one at every equal step of the demand."""
    customers, shares = customers[demand > 0], demand[demand > 0] / demand.sum()
    if len(customers) <= _MOST_CUSTOMERS:
        return customers, shares
    order = np.lexsort(customers.T)
    steps = (np.arange(_MOST_CUSTOMERS) + 0.5) / _MOST_CUSTOMERS
    rows, times = np.unique(np.searchsorted(shares[order].cumsum(), steps), return_counts=True)
    return customers[order[rows]], times / _MOST_CUSTOMERS


def _shortlist(customers: Floats, pool: Floats, count: int) -> Indices:
    """The points nearest to the customers, and the first in each cell of a grid over the pool."""
    if len(pool) <= max(_LANDMARKS, 2 * count):
        return np.arange(len(pool))
    each = -(-count // len(customers))
    near = KDTree(pool).query(customers, k=each)[1]
    cell = np.ptp(pool, axis=0).max() / np.sqrt(max(_LANDMARKS, count)) or 1
    rows = np.union1d(near, np.unique(pool // cell, axis=0, return_index=True)[1])
    spare = np.setdiff1d(np.arange(len(pool)), rows)[: max(0, count - len(rows))]
    return np.union1d(rows, spare)
