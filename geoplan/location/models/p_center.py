"""The vertex p-center problem: min z, with z ≥ the distance of every pair in use."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.location.benders.solving import solve_by_benders
from geoplan.location.capacitated.center import solve_capacitated_center
from geoplan.location.check import recheck
from geoplan.location.covering.center import solve_center
from geoplan.location.formulation import Formulation
from geoplan.location.models.model import LocationModel, Method
from geoplan.location.models.p_median import as_median, exact_if_small
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

# Settling the ties can take a hundred times as long as proving the optimum.
_SECONDS_FOR_TIES = 15.0


class PCenter(LocationModel):
    name = "p-center"
    title = "Shortest longest trip"
    aim = "the shortest longest trip"
    objective_label = "Longest distance"
    depends_on_demand = False
    needs_whole_matrix = True

    def objective(self, plan: Plan) -> float:
        return plan.longest_distance

    def milp_objective(self, milp: Formulation) -> Floats:
        return milp.longest_distance()

    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        if problem.capacitated:
            return solve_capacitated_center(problem, search, start, solve_center)
        return solve_center(problem, search, start)

    def solve_as_milp(self, problem: Problem, search: Search) -> UncheckedPlan:
        """Only the distances' order matters, and their ranks are never far apart."""
        usable = problem.usable_pairs()
        radii, ranks = np.unique(problem.matrix[usable], return_inverse=True)
        distances = np.full(usable.shape, np.inf)
        distances[usable] = ranks
        ranked = replace(problem, distances=distances, max_distance=np.inf)
        found = Formulation(ranked).solve(replace(search, gap=0.0), figures=False)
        if found.bound is None or found.infeasible:
            return replace(found, objective=None)
        rank = int(np.clip(np.ceil(found.bound - 0.01), 0, len(radii) - 1))
        return replace(found, objective=None, bound=float(radii[rank]))

    def break_ties(
        self, problem: Problem, found: UncheckedPlan, search: Search, method: Method
    ) -> UncheckedPlan:
        """The sites may change for this."""
        first = recheck(problem, found, search.gap)
        tied = as_median(problem, max_distance=first.longest_distance)
        if search.time_limit is None:
            search = replace(search, time_limit=_SECONDS_FOR_TIES, started=time.monotonic())
        if method == "milp" or problem.capacitated or found.is_only_plan:
            shorter = tied.rules.solve(tied, search, method, found.opened)
        else:
            shorter = solve_by_benders(tied, exact_if_small(tied, search), found.opened)
        second = recheck(tied, shorter, search.gap)
        if second.status != "optimal":
            search.monitor.warn(
                "The search ended before ties were settled: another plan with the same longest "
                "distance may have shorter trips. A longer --time-limit lets it go on."
            )
        if shorter.opened is None or second.mean_distance > first.mean_distance:
            return found
        return replace(found, opened=shorter.opened, service=shorter.service)
