"""A bound from q-routes (Christofides, Mingozzi and Toth), which is close where tours are short.

A walk is a tour that may visit a customer again, though not straight after the next one. Loads
are rounded to whole weights such that every real tour is a walk. For any prices on the customers,

    a plan's cost ≥ Σ prices + (all weight) × the least (cost − prices) per weight of any walk.

Column generation looks for good prices; the bound holds wherever that is stopped.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Floats, Indices
from geoplan.routing.tours.bounds.legs import leg_costs, typical_cost
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.growing_lp import GrowingLp
from geoplan.solver.proof import Search

_WALKS_A_ROUND = 60
_FINEST_SCALE, _CELLS = 250, 5_000_000


class WalkBound:
    def __init__(self, problem: TourProblem, plan: Sequence[Tour]) -> None:
        self._unit = typical_cost(problem)
        self._costs = leg_costs(problem, self._unit)
        self._weights, self._room = _whole_weights(problem)
        # A price for each customer, and one for the fewest tours that carry the load.
        self._needs = np.r_[np.ones(problem.customers), problem.fewest_tours(problem.loads.sum())]
        self._lp = GrowingLp()
        self._lp.add_rows(np.empty((len(self._needs), 0)), self._needs, math.inf)
        self._walks: dict[tuple[int, ...], None] = {}
        self._add([(row,) for row in range(problem.customers)] + [t.customers for t in plan])

    def bound(self, problem: TourProblem, search: Search, rounds: int) -> float:
        self._costs = leg_costs(problem, self._unit)
        self._lp.set_costs(np.array([self._cost(walk) for walk in self._walks]))
        trips = np.minimum(self._costs[0, 1:] + self._costs[1:, 0], 1e3)
        centre, best = np.r_[trips * self._weights / self._room, 0], -math.inf
        prices, caution = centre, 0.8
        for done in range(rounds):
            if search.over:
                break
            search.monitor.progress("Bounding the best possible", done / rounds)
            rate, walks = self._cheapest_walks(prices)
            value = float(prices @ self._needs + rate * self._weights.sum())
            if value > best:
                centre, best = prices, value
            caution = 0.8 if self._add(walks) else caution / 3
            if (solved := self._lp.optimum(min(search.seconds_left, 20))) is None:
                break
            duals = np.maximum(solved[1], 0)
            if duals @ self._needs - best < 1e-3 * best:
                break
            # The duals swing wildly from round to round, so stay near the best prices so far.
            prices = caution * centre + (1 - caution) * duals
        return max(best, 0.0) * self._unit

    def _cost(self, walk: tuple[int, ...]) -> float:
        nodes = np.array([-1, *walk, -1]) + 1
        return float(self._costs[nodes[:-1], nodes[1:]].sum())

    def _add(self, walks: list[tuple[int, ...]]) -> bool:
        fresh = [walk for walk in dict.fromkeys(walks) if walk not in self._walks]
        if fresh:
            last = len(self._needs) - 1
            visits = np.column_stack([np.bincount([*walk, last]) for walk in fresh])
            self._lp.add_columns(visits, np.array([self._cost(walk) for walk in fresh]), math.inf)
            self._walks |= dict.fromkeys(fresh)
        return bool(fresh)

    def _cheapest_walks(self, prices: Floats) -> tuple[float, list[tuple[int, ...]]]:
        """The least reduced cost per weight, and the best walks that end at different customers.

        best[0, w, j] is the cheapest way to reach j with weight w, coming from before[0, w, j];
        best[1] is the cheapest that comes from another customer. −1 stands for the site.
        """
        weights, rows = self._weights, np.arange(len(self._weights))
        best = np.full((2, self._room + 1, len(rows)), np.inf)
        before = np.full(best.shape, -1, dtype=np.int16)
        best[0, weights, rows] = self._costs[0, 1:] - prices[:-1] - prices[-1]
        entering = self._costs[1:, 1:].T - prices[:-1, None]
        np.fill_diagonal(entering, np.inf)
        for weight in range(2, self._room + 1):
            ends = rows[weights < weight]
            earlier, at = weight - weights[ends], np.arange(len(ends))
            ways = best[0, earlier]
            end, via = np.nonzero(before[0, earlier] == ends[:, None].astype(np.int16))
            ways[end, via] = best[1, earlier[end], via]
            ways += entering[ends]
            for rank in (0, 1):
                via = ways.argmin(axis=1)
                best[rank, weight, ends], before[rank, weight, ends] = ways[at, via], via
                ways[at, via] = np.inf
        rates = (best[0, 1:] + self._costs[1:, 0]) / np.arange(1, self._room + 1)[:, None]
        lasts = np.argsort(rates.min(axis=0), kind="stable")[:_WALKS_A_ROUND]
        walks = [self._traced(before, int(rates[:, j].argmin()) + 1, int(j)) for j in lasts]
        return float(rates.min()), walks

    def _traced(self, before: NDArray[np.int16], weight: int, last: int) -> tuple[int, ...]:
        walk, here = [-2], last
        while here >= 0:
            previous = int(before[int(before[0, weight, here] == walk[-1]), weight, here])
            walk.append(here)
            weight, here = weight - self._weights[here], previous
        return tuple(walk[:0:-1])


def _whole_weights(problem: TourProblem) -> tuple[Indices, int]:
    """A weight of 1 or more for each customer, and the most weight that a real tour can have."""
    loads, capacity = problem.loads, min(problem.capacity, float(problem.loads.sum())) or 1.0
    finest = min(_FINEST_SCALE, _CELLS // problem.customers**2)
    is_whole = capacity <= finest and (loads == loads.round()).all()
    weights = np.maximum(loads * (1 if is_whole else finest / capacity), 1).astype(np.intp)
    # A knapsack: the least load that reaches each weight.
    least = np.r_[0, np.full(finest + problem.customers, np.inf)]
    for weight, load in zip(weights, loads, strict=True):
        least[weight:] = np.minimum(least[weight:], least[:-weight] + load)
    return weights, int(np.flatnonzero(least <= capacity * (1 + 1e-8))[-1])
