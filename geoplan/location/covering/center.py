"""p-center as a search over radii: can p sites cover everyone within this one?

The question is asked of a few critical customers, which those that a plan misses then join. A no
for some customers is a no for all. Quick tests, which may fail to answer, halve the range of radii.
Only the radius just under the best plan's needs an exact answer, which is the slow part.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import scipy

from geoplan.location.check import nearest_open
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.kernels import KERNELS
from geoplan.location.covering.lagrangian_bound import LagrangianBound
from geoplan.location.covering.local_search import row_weighting
from geoplan.location.covering.search import SMALL_PAIRS, solve_covering
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Flags, Floats, Indices, Problem, flags_at
from geoplan.solver.proof import DEFAULT_GAP, Search, relative_gap

# A quick test's work for each entry of its covering problem, compiled and in plain Python.
_QUICK_WORK, _PLAIN_WORK = 100, 5
# Before an exact test, the quick one tries so many times as hard.
_LAST_EFFORT = 10
# Halving ends once a radius that failed is within this share of the best plan's.
_CLOSE = 0.01
_ENTRIES_WORTH_A_BOUND, _BOUND_ITERATIONS = 20_000, 300


def solve_center(problem: Problem, search: Search, start: Flags | None = None) -> UncheckedPlan:
    """Capacities are ignored."""
    return _RadiusSearch(problem, search).run(start)


class _RadiusSearch:
    """`best` reaches everyone within `radius`, and no plan does within less than `bound`.

    `distances` and `weights` have a row for each `critical` customer.
    """

    def __init__(self, problem: Problem, search: Search) -> None:
        self.problem, self.search = problem, search
        self.random = np.random.default_rng(search.seed % 2**64)
        self.candidates = np.flatnonzero(problem.allowed & ~problem.required)
        self.free = (problem.p or 0) - int(problem.required.sum())
        self.to_required = nearest_open(problem, problem.required)[1]
        self.critical = np.zeros(0, dtype=np.intp)
        self.distances = np.zeros((0, len(self.candidates)))
        self.weights = np.zeros(0)
        self.best: Flags | None = None
        self.radius = math.nextafter(problem.reach, math.inf)
        self.bound = 0.0
        self.chosen = np.zeros(len(self.candidates), bool)
        self.work = _QUICK_WORK

    def run(self, start: Flags | None) -> UncheckedPlan:
        problem, search = self.problem, self.search
        if start is not None and start[self.candidates].sum() <= self.free:
            self.chosen = start[self.candidates]
        self._offer(self.chosen)
        if len(problem.demand) * len(self.candidates) <= SMALL_PAIRS:
            self.work = _PLAIN_WORK
        else:
            KERNELS.wait(search)
        # The last few radii cost little, and ties mean more at the exact optimum.
        gap = search.gap if search.gap > DEFAULT_GAP else 0.0
        doubted = -math.inf
        while not search.over:
            last = min(math.nextafter(self.radius, -math.inf), self.radius * (1 - gap))
            last = last if self.best is not None else math.nextafter(self.radius, 0)
            if self.bound > last:
                break
            radii = self.distances[(self.distances > doubted) & (self.distances <= last)]
            radii = np.unique(radii[radii >= self.bound])
            if len(radii) and doubted < (1 - _CLOSE) * self.radius:
                radius = float(radii[len(radii) // 2])
                doubted = doubted if self._test(radius, exact=False) else radius
            elif self._test(last, exact=True):
                doubted = min(doubted, (1 - 2 * _CLOSE) * self.radius)
        if self.best is None:
            return UncheckedPlan(bound=self.bound, infeasible=self.bound >= self.radius)
        return UncheckedPlan(self.best, self.radius, min(self.bound, self.radius))

    def _test(self, radius: float, *, exact: bool) -> bool:
        """True if a plan within this radius is found."""
        while self.radius > radius and not self.search.over:
            self._report()
            rows = self.to_required[self.critical] > radius
            covers = self.distances[rows] <= radius
            if _disjoint_rows(covers) > self.free:
                self._refute(radius)
                return False
            covering = Covering.fewest_sites(
                scipy.sparse.csr_array(covers, dtype=float), self.candidates
            )
            chosen = self._weigh_rows(covering, rows, _LAST_EFFORT if exact else 1)
            if chosen is None and exact:
                chosen = self._exact_cover(covering, radius)
            elif chosen is None:
                self._try_bound(covering, radius)
            if chosen is None:
                return False
            self._add_critical(self._worst_missed(self._offer(chosen), radius))
        return self.radius <= radius

    def _weigh_rows(self, covering: Covering, rows: Flags, effort: int) -> Flags | None:
        """Half of each row's weight carries over, because hard rows tend to stay hard."""
        work = effort * self.work * (covering.rows.nnz + len(self.candidates))
        weights = 1 + self.weights[rows] // 2
        limits = (self.free + 1, self.free, work)
        chosen = row_weighting(covering, self.chosen, weights, *limits, self.random, self.search)
        self.weights[rows] = weights
        return chosen if covering.objective(chosen) <= self.free else None

    def _try_bound(self, covering: Covering, radius: float) -> None:
        if covering.rows.nnz > _ENTRIES_WORTH_A_BOUND:
            bound = LagrangianBound(covering, self.chosen)
            bound.raise_for(_BOUND_ITERATIONS, self.free, self.search)
            if bound.value > self.free:
                self._refute(radius)

    def _exact_cover(self, covering: Covering, radius: float) -> Flags | None:
        start, search = self.candidates[self.chosen], replace(self.search, gap=0.0)
        found = solve_covering(covering, start, search, self._report, at_most=self.free)
        if found.bound > self.free:
            self._refute(radius)
        return covering.flags(found.sites) if found.objective <= self.free else None

    def _refute(self, radius: float) -> None:
        """The critical customers' own optimum is one of their distances."""
        radii = np.r_[self.distances.ravel(), self.to_required[self.critical]]
        self.bound = max(self.bound, float(radii[radii > radius].min(initial=np.inf)))

    def _offer(self, chosen: Flags) -> Floats:
        """Fill the plan up, and keep it if it is the best. Returns each customer's distance."""
        problem, self.chosen = self.problem, chosen.copy()
        opened = flags_at(self.candidates[chosen], len(problem.allowed))
        nearest = np.minimum(self.to_required, nearest_open(problem, opened)[1])
        farthest = []
        for _ in range(self.free - int(chosen.sum())):
            farthest.append(int(nearest.argmax()))
            closed = np.flatnonzero(~self.chosen)
            added = closed[self._distances_of(np.array(farthest[-1:]))[0, closed].argmin()]
            self.chosen[added] = opened[self.candidates[added]] = True
            nearest = np.minimum(nearest, problem.columns(self.candidates[[added]])[:, 0])
        if not len(self.critical):
            self._add_critical(np.unique([*farthest, nearest.argmax()]))
        if nearest.max() < self.radius:
            self.best, self.radius = opened | problem.required, float(nearest.max())
            self.search.monitor.better_plan(UncheckedPlan(self.best))
        return nearest

    def _distances_of(self, customers: Indices) -> Floats:
        return self.problem.between(customers, self.candidates)

    def _add_critical(self, customers: Indices) -> None:
        if len(customers):
            added = self._distances_of(customers)
            self.critical = np.r_[self.critical, customers]
            usual = self.weights.mean() if len(self.weights) else 1.0
            self.weights = np.r_[self.weights, np.full(len(customers), usual)]
            self.distances = np.vstack([self.distances, added])
            nearest = np.minimum(added.min(axis=1, initial=np.inf), self.to_required[customers])
            self.bound = max(self.bound, float(nearest.max()))

    def _worst_missed(self, nearest: Floats, radius: float) -> Indices:
        """The farthest missed customers, no two of which the same nearest site would cover."""
        missed = np.flatnonzero(nearest > radius)
        missed = missed[np.argsort(-nearest[missed], kind="stable")][: 20 * max(10, self.free)]
        if not len(missed) or not len(self.candidates):
            return missed[:1]
        distances, worst = self._distances_of(missed), list[int]()
        left = np.arange(len(missed))
        while len(left) and len(worst) < max(10, self.free):
            worst.append(left[0])
            left = left[1:][distances[left[1:], distances[left[0]].argmin()] > radius]
        return missed[worst]

    def _report(self, _: object = None) -> None:
        if self.best is not None:
            gap = relative_gap(self.radius, min(self.bound, self.radius))
            self.search.monitor.progress("Narrowing the radius", objective=self.radius, gap=gap)


def _disjoint_rows(covers: Flags) -> float:
    """So many rows are found of which no two share a site; infinite if one has no site."""
    sizes, taken, count = covers.sum(axis=1), 0, 0
    if not sizes.all():
        return math.inf
    for row in np.packbits(covers, axis=1)[np.argsort(sizes, kind="stable")]:
        sites = int.from_bytes(row.tobytes())
        if not sites & taken:
            taken, count = taken | sites, count + 1
    return count
