"""The location set covering problem (LSCP): min Σ f·y, or Σ y, with everyone within the radius.

With `cover` it is partial set covering: that share of the demand is enough.
"""

from __future__ import annotations

import contextlib
import math
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import Stopped
from geoplan.location.capacitated.share import solve_capacitated_share
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.check import recheck
from geoplan.location.covering.search import SMALL_PAIRS
from geoplan.location.covering.solving import solve_max_cover, solve_set_cover
from geoplan.location.formulation import Formulation
from geoplan.location.models.max_cover import as_max_cover
from geoplan.location.models.model import LocationModel, Method
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Search

_GAP_FOR_TIES = 0.01


class SetCover(LocationModel):
    name = "set-cover"
    title = "Fewest sites in reach"
    aim = "everyone within {radius}"
    objective_label = "Site count or fixed cost"
    count = "found"
    needs_radius = True
    depends_on_demand = False
    takes_cover = True

    def opening_costs(self, problem: Problem) -> Floats:
        return problem.fixed_costs if problem.fixed_costs.any() else np.ones(len(problem.site_ids))

    def serves_everyone(self, problem: Problem) -> bool:
        return problem.cover is None or math.isfinite(problem.max_distance)

    def reach(self, problem: Problem) -> float:
        if problem.cover is not None and problem.serves_everyone:
            return problem.max_distance
        return min(problem.cover_radius, problem.max_distance)

    def objective(self, plan: Plan) -> float:
        return float(plan.problem.opening_costs[plan.opened].sum())

    def milp_objective(self, milp: Formulation) -> Floats:
        return milp.opening_cost()

    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        if problem.capacitated and problem.cover is not None:
            return solve_capacitated_share(problem, search, start)
        if problem.capacitated:
            return solve_capacitated(problem, search, start)
        return solve_set_cover(problem, search, start)

    def break_ties(
        self, problem: Problem, found: UncheckedPlan, search: Search, method: Method
    ) -> UncheckedPlan:
        if problem.cover is None or found.opened is None:
            return super().break_ties(problem, found, search, method)
        if not problem.capacitated:
            return _covering_most(problem, found, search)
        # Leaving customers out would shorten the trips, so first cover as much as fits.
        most = as_max_cover(problem, 1).with_sites(found.opened)
        given = UncheckedPlan(found.opened, service=found.service)
        more = Formulation(most).solve(search, given, "Covering more", mip_max_nodes=1000)
        best = max(given, more, key=lambda each: recheck(most, each, 0.0).objective or 0.0)
        return replace(found, service=most.rules.break_ties(most, best, search, method).service)


def _covering_most(problem: Problem, found: UncheckedPlan, search: Search) -> UncheckedPlan:
    """Where only the number of sites counts, as many others may cover more than was asked."""
    if found.opened is None or np.ptp(problem.opening_costs[problem.allowed]) or found.is_only_plan:
        return found
    is_small = len(problem.demand) * problem.allowed.sum() <= SMALL_PAIRS
    gap = search.gap if is_small else max(search.gap, _GAP_FOR_TIES)
    terms = replace(search, gap=gap, monitor=search.monitor.muted())
    with contextlib.suppress(Stopped):
        most = solve_max_cover(as_max_cover(problem, int(found.opened.sum())), terms, found.opened)
        return replace(found, opened=most.opened)
    return found
