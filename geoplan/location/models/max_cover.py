"""The maximal covering location problem (MCLP): max Σ w·x over the pairs within the radius."""

from __future__ import annotations

import math
from dataclasses import replace

from geoplan.arrays import Flags, Floats
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.covering.solving import solve_max_cover
from geoplan.location.formulation import Formulation
from geoplan.location.models.model import LocationModel
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search


class MaxCover(LocationModel):
    name = "max-cover"
    title = "Most demand in reach"
    aim = "the most demand within {radius}"
    objective_label = "Demand covered"
    maximises = True
    needs_radius = True

    def serves_everyone(self, problem: Problem) -> bool:
        """Customers may be left out, unless all must be within a longest distance."""
        return math.isfinite(problem.max_distance)

    def reach(self, problem: Problem) -> float:
        return problem.max_distance if problem.serves_everyone else problem.cover_radius

    def objective(self, plan: Plan) -> float:
        return plan.demand_within(plan.problem.cover_radius)

    def milp_objective(self, milp: Formulation) -> Floats:
        return milp.covered_demand()

    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        if problem.capacitated:
            return solve_capacitated(problem, search, start)
        return solve_max_cover(problem, search, start)


def as_max_cover(problem: Problem, p: int) -> Problem:
    """The most demand that p sites cover within another problem's limits."""
    return replace(problem, rules=MaxCover(), p=p, cover=None)
