"""The best plan that covers enough, and the swaps that look for a better one."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT
from geoplan.location.lagrangian.distance_sources import MatrixSource
from geoplan.location.lagrangian.neighbours import Lists
from geoplan.location.lagrangian.search_state import Job, whole_plan
from geoplan.location.lagrangian.subproblem import Core
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search


class CoverageState(Job):
    """Its lists hold plain distances, which tell both the cost and who is within the radius."""

    def __init__(self, problem: Problem, search: Search) -> None:
        source, ones = problem.distances, np.ones(len(problem.demand))
        source = MatrixSource(source) if isinstance(source, np.ndarray) else source
        super().__init__(source, ones, problem.opening_costs, problem.p, problem.reach, search)
        self.problem, self.weights, self.allowance = problem, problem.weights, problem.may_miss
        self._whole_weights = not (self.weights % 1).any()

    @property
    def whole(self) -> bool:
        return self._whole_weights and super().whole

    def offer_covering(self, plan: Flags) -> bool:
        """Keep the plan if it is the best. False if it breaks a rule."""
        problem = self.problem
        if problem.p not in (None, plan.sum()):
            return False
        distances = self.neighbours.costs_under(plan)[0]
        if np.isinf(distances).any():
            return False
        if problem.demand[distances > problem.cover_radius].sum() > self.allowance:
            return False
        objective = float(self.weights @ distances + self.fixed_costs[plan].sum())
        if objective < self.objective:
            self.plan, self.objective = plan, objective
            self.search.monitor.better_plan(UncheckedPlan(plan))
        return True

    def swap(self, start: Flags, price: float) -> tuple[Flags, bool]:
        """The local optimum if missed demand costs this price, and whether it keeps the rules."""
        problem, plan = self.problem, start
        states = np.where(problem.required, OPEN, np.where(problem.allowed, FREE, SHUT))
        states = states.astype(np.int8)
        while True:
            self.pause()
            core = self._priced(price).shrunk(states)
            if core.has_choice:
                plan = whole_plan(core, states, self.improve(core, plan[core.sites]))
            understated = self.neighbours.costs_under(plan)[1]
            if len(understated):
                self.widen(understated)
            if len(understated) <= len(self.weights) / 50:
                return plan, self.offer_covering(plan)

    def _priced(self, price: float) -> Core:
        start, site, distance = self.neighbours.lists
        floor, radius, lengths = self.neighbours.floor, self.problem.cover_radius, np.diff(start)
        penalty = price * self.problem.demand
        cost = np.repeat(self.weights, lengths) * distance
        cost += np.repeat(penalty, lengths) * (distance > radius)
        # Going unserved costs more than any plan worth having.
        cap, listed = np.full(len(floor), 2 * self.objective + penalty.sum()), np.isfinite(floor)
        cap[listed] = self.weights[listed] * floor[listed] + (penalty * (floor > radius))[listed]
        customers, sites = np.arange(len(floor)), np.arange(len(self.fixed_costs))
        return Core(customers, sites, Lists(start, site, cost), cap, self.fixed_costs, self.p)
