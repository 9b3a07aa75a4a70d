"""A share to cover with capacities: brief searches without that rule, and then the plain MILP.

The cost models put a price on each unit of demand that is missed. Whatever the price, the bound of
that problem, less the price of what may be missed, is a bound of this one. Set-cover tries
max-cover with more and more sites. Its bound is that without capacities, or the least cost of one
more site than is proven too few.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.capacitated.solving import FEW_PAIRS, MOST_PAIRS, solve_capacitated
from geoplan.location.check import covers_enough, recheck
from geoplan.location.covering.solving import solve_set_cover
from geoplan.location.formulation import Formulation
from geoplan.location.models.max_cover import as_max_cover
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import SOLVER_NOISE, Search, relative_gap

_PRICES_TRIED = 7
# A brief search ends at this gap, or after this work for each pair, or this much in all.
_BRIEF_GAP, _WORK_A_PAIR, _MOST_WORK = 0.01, 15_000, 4e9


def solve_capacitated_share(problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
    pairs, trials = problem.usable_pairs().sum(), _Trials(problem, search, start)
    if pairs > FEW_PAIRS:
        (trials.try_prices if problem.rules.minimises_cost else trials.try_counts)()
    best = replace(trials.best, bound=trials.bound, infeasible=math.isinf(trials.bound))
    if best.infeasible or trials.gap <= search.gap or search.over:
        return best
    if pairs > MOST_PAIRS:
        search.monitor.warn(
            "With capacities and --cover, this study is too large to close the gap."
        )
        return best
    found = Formulation(problem).solve(search, best)
    if best.objective is not None and (found.objective is None or found.objective > best.objective):
        found = replace(best, bound=found.bound)
    return replace(found, bound=max(trials.bound, found.bound or 0.0))


def _least_cost(problem: Problem, count: int) -> float:
    costs = np.sort(problem.opening_costs[problem.allowed])
    return float(costs[:count].sum()) if count <= len(costs) else math.inf


class _Trials:
    def __init__(self, problem: Problem, search: Search, start: Flags | None) -> None:
        self.problem, self.search, self.start = problem, search, start
        self.best, self.bound = UncheckedPlan(), 0.0

    @property
    def gap(self) -> float:
        objective = self.best.objective
        return math.inf if objective is None else relative_gap(objective, self.bound)

    def try_prices(self) -> None:
        """Halve the range between a price that covers too little and one that covers enough."""
        problem, low, high = self.problem, 0.0, math.inf
        reachable = np.isfinite(problem.matrix) & (problem.matrix <= problem.reach)
        carrying = problem.rates[:, None] * np.where(reachable, problem.matrix, 0.0)
        missed, ones = problem.matrix > problem.cover_radius, np.ones(len(problem.demand))
        price = float(np.mean(carrying)) / 4 or 1.0
        for _ in range(_PRICES_TRIED):
            if self.search.over or self.gap <= self.search.gap or math.isinf(self.bound):
                return
            costs = np.where(reachable, carrying + price * missed, np.inf)
            priced = replace(problem, distances=costs, rates=ones, max_distance=math.inf)
            found, is_enough = self._try(replace(priced, cover=None, warm=None))
            least = math.inf if found.infeasible else found.bound or 0.0
            self.bound = max(self.bound, least * (1 - 1e-12) - price * problem.may_miss)
            low, high = (low, price) if is_enough else (price, high)
            price = 5 * low if math.isinf(high) else math.sqrt(low * high) or high / 5

    def try_counts(self) -> None:
        """Add sites in growing steps until they cover enough, and then halve the last step."""
        problem = self.problem
        loose = solve_set_cover(problem.without_capacities(), self._brief(0.1))
        if loose.opened is None:
            return
        self.bound, most = loose.bound or 0.0, int(problem.allowed.sum())
        low, high, step = int(loose.opened.sum()) - 1, most + 1, 1
        while high - low > 1 and not self.search.over:
            count = min(low + step, most) if high > most else (low + high) // 2
            found, is_enough = self._try(as_max_cover(problem, count))
            low, high, step = (low, count, step) if is_enough else (count, high, 2 * step)
            needed = (problem.demand.sum() - problem.may_miss) * (1 - SOLVER_NOISE)
            if found.infeasible or (found.bound is not None and found.bound < needed):
                self.bound = max(self.bound, _least_cost(problem, count + 1))

    def _brief(self, gap: float) -> Search:
        search = self.search.with_share_of_time(1 / 3)
        return replace(search, gap=max(gap, search.gap), monitor=search.monitor.muted())

    def _try(self, easier: Problem) -> tuple[UncheckedPlan, bool]:
        """Its plan, and whether that covers enough."""
        problem, monitor = self.problem, self.search.monitor
        gap = None if self.best.objective is None else self.gap
        monitor.progress("Covering the share", objective=self.best.objective, gap=gap)
        work = min(_WORK_A_PAIR, _MOST_WORK / problem.matrix.size)
        terms = self._brief(_BRIEF_GAP)
        found = solve_capacitated(easier, terms, self.start, work_a_pair=work, prove=False)
        if found.opened is None:
            return found, False
        self.start, sites = found.opened, UncheckedPlan(found.opened, service=found.service)
        plan = recheck(as_max_cover(problem, int(found.opened.sum())), sites, 0.0)
        if not covers_enough(replace(plan, problem=problem)):
            return found, False
        plan = recheck(problem, sites, 0.0)
        if self.best.objective is None or (plan.objective or 0.0) < self.best.objective:
            self.best = UncheckedPlan(plan.opened, plan.objective, service=plan.service)
            monitor.better_plan(self.best)
        return found, True
