"""The location set covering problem (LSCP): min Σ f·y, or Σ y, with everyone within the radius."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.covering import solve_set_cover
from geoplan.location.formulation import Formulation
from geoplan.location.models.model import LocationModel
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.milp import Expression, weighted_sum
from geoplan.solver.proof import Search


class SetCover(LocationModel):
    name = "set-cover"
    title = "Fewest sites in reach"
    aim = "everyone within {radius}"
    objective_label = "Site count or fixed cost"
    count = "found"
    needs_radius = True
    depends_on_demand = False

    def opening_costs(self, problem: Problem) -> Floats:
        return problem.fixed_costs if problem.fixed_costs.any() else np.ones(len(problem.site_ids))

    def reach(self, problem: Problem) -> float:
        return min(problem.cover_radius, problem.max_distance)

    def objective(self, plan: Plan) -> float:
        return float(plan.problem.opening_costs[plan.opened].sum())

    def milp_objective(self, milp: Formulation) -> Expression:
        return weighted_sum(milp.opens, milp.problem.opening_costs)

    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        if problem.capacitated:
            return solve_capacitated(problem, search, start)
        return solve_set_cover(problem, search)
