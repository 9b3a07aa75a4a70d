"""A bound from capacity cuts, which is close where tours have many stops.

With all sites merged into node 0, and x[i,j] in [0, 1] for driving from i to j:

    minimise    Σ cost[i,j] · x[i,j]
    subject to  each customer is entered once and left once,
                a set of customers is left at least once for each vehicle that its load fills,
                all minutes together ≤ the longest shift × the number of tours.

Sets and legs join the programme as they prove useful. The bound is then worked out from the
duals over all legs, so it holds whatever the solver did and wherever it was stopped.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.routing.tours.bounds.legs import leg_costs, merged, typical_cost
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.growing_lp import GrowingLp
from geoplan.solver.proof import Search

_NEIGHBOURS = 6
_SEEDS, _SETS_A_ROUND = 100, 40


class CutBound:
    """Keeps its sets and legs, so that it can be asked again with other sites open."""

    def __init__(self, problem: TourProblem, plan: Sequence[Tour]) -> None:
        self._problem, size = problem, problem.customers + 1
        self._unit = typical_cost(problem)
        self._overtime = np.zeros((size, size))
        if math.isfinite(problem.max_shift):
            minutes = merged(problem, problem.minutes) + np.r_[0, problem.stop_minutes]
            self._overtime = np.minimum(minutes / problem.max_shift, 1)
            self._overtime[0] -= 1 + 1e-8
        self._costs = leg_costs(problem, self._unit)
        self._legs = np.empty((2, 0), dtype=np.intp)
        self._sets = np.empty((0, size), dtype=bool)
        self._random = np.random.default_rng(0)
        self._lp = GrowingLp()
        self._lp.add_rows(np.empty((2 * problem.customers, 0)), 1, 1)
        self._lp.add_rows(np.empty((1, 0)), -math.inf, 0)
        first = np.zeros((size, size), dtype=bool)
        np.put_along_axis(first, np.argsort(self._costs, axis=1)[:, :_NEIGHBOURS], True, axis=1)
        first[0] = first[:, 0] = True
        for tour in plan:
            stops = np.array(tour.customers) + 1
            first[stops[:-1], stops[1:]] = True
        np.fill_diagonal(first, False)
        self._add_legs(np.array(np.nonzero(first)))

    def bound(self, problem: TourProblem, search: Search, rounds: int) -> float:
        """For the same problem, or for it with some sites shut."""
        self._costs = leg_costs(problem, self._unit)
        self._lp.set_costs(self._costs[tuple(self._legs)])
        best = 0.0
        history: list[float] = []
        while len(history) < rounds and not search.over:
            search.monitor.progress("Bounding the best possible", len(history) / rounds)
            if (solved := self._lp.optimum(min(search.seconds_left, 20))) is None:
                break
            flows, duals = solved
            value, reduced = self._price(duals)
            best = max(best, value)
            history.append(best)
            if len(history) > 12 and best - history[-12] < 2e-4 * best:
                break
            sets = self._overloaded_sets(flows)
            reduced[tuple(self._legs)] = 0
            cheapest = np.array([np.arange(len(reduced)), reduced.argmin(axis=1)])
            legs = cheapest[:, reduced[tuple(cheapest)] < -1e-7]
            if not len(sets) and not legs.size:
                break
            if len(history) % 5 == 0:
                self._drop_idle_sets(flows)
            self._add_legs(legs)
            self._lp.add_rows(_leaving(sets, self._legs), self._needs(sets), math.inf)
            self._sets = np.vstack([self._sets, sets])
        return best * self._unit

    def _needs(self, sets: Flags) -> Floats:
        return self._problem.fewest_tours(sets[:, 1:] @ self._problem.loads)

    def _add_legs(self, legs: Indices) -> None:
        customers = np.arange(1, len(self._costs))[:, None]
        rows = [customers == legs[0], customers == legs[1], self._overtime[tuple(legs)]]
        factors = np.vstack([*rows, _leaving(self._sets, legs)], dtype=np.float64)
        self._lp.add_columns(factors, self._costs[tuple(legs)], 1)
        self._legs = np.hstack([self._legs, legs])

    def _drop_idle_sets(self, flows: Floats) -> None:
        slack = _leaving(self._sets, self._legs) @ flows - self._needs(self._sets)
        self._lp.drop_rows(np.flatnonzero(slack > 0.01) + 2 * self._problem.customers + 1)
        self._sets = self._sets[slack <= 0.01]

    def _price(self, duals: Floats) -> tuple[float, Floats]:
        """The Lagrangian bound for these duals, and every leg's reduced cost."""
        count = self._problem.customers
        leaving, entering = np.r_[0, duals[:count]], np.r_[0, duals[count : 2 * count]]
        shift, prices = min(duals[2 * count], 0), duals[2 * count + 1 :]
        sets, prices = self._sets[prices > 0], prices[prices > 0]
        reduced = self._costs - leaving[:, None] - entering - shift * self._overtime
        reduced -= (sets.T * prices) @ ~sets
        np.fill_diagonal(reduced, 0)
        value = leaving.sum() + entering.sum() + prices @ self._needs(sets)
        # A plan leaves each customer once, so only a row's cheapest leg can count.
        gains = np.minimum(reduced[0], 0).sum() + reduced[1:].min(axis=1).sum()
        return float(value + gains), reduced

    def _overloaded_sets(self, flows: Floats) -> Flags:
        """Grow a set from each of some customers along the strongest flows; keep the worst."""
        problem, count = self._problem, self._problem.customers
        ties = np.zeros((count + 1, count + 1))
        ties[tuple(self._legs)] = flows
        ties = (ties + ties.T)[1:, 1:]
        added = self._random.permutation(count)[:_SEEDS]
        seeds = np.arange(len(added))
        joined = np.full((len(added), count), count)
        # A little noise, and a leaning to heavy customers, vary the sets from round to round.
        leaning = self._random.random(joined.shape) * (0.02 + problem.loads / problem.capacity)
        pull, inside, load = np.zeros(joined.shape), np.zeros(len(added)), np.zeros(len(added))
        excess = np.zeros(joined.shape)
        for step in range(count):
            joined[seeds, added] = step
            inside, load = inside + pull[seeds, added], load + problem.loads[added]
            excess[:, step] = inside - (step + 1 - problem.fewest_tours(load))
            pull += ties[added]
            pull[seeds, added] = -np.inf
            added = (pull + leaning).argmax(axis=1)
        # Small sets make sparse rows, and large ones all say much the same.
        merit = np.where(excess > 0.01, excess / (np.arange(count) + 5) ** 0.25, 0)
        sets = joined <= merit.argmax(axis=1)[:, None]
        order = np.argsort(-merit.max(axis=1), kind="stable")[: (merit.max(axis=1) > 0).sum()]
        firsts = np.sort(np.unique(sets[order], axis=0, return_index=True)[1])
        return np.pad(sets[order][firsts[:_SETS_A_ROUND]], ((0, 0), (1, 0)))


def _leaving(sets: Flags, legs: Indices) -> Flags:
    return sets[:, legs[0]] & ~sets[:, legs[1]]
