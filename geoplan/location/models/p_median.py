"""The p-median problem, or location-allocation: min Σ w·rate·d·x, with exactly p sites open."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.location import lagrangian
from geoplan.location.benders.solving import has_tight_reach, solve_by_benders
from geoplan.location.capacitated.share import solve_capacitated_share
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.formulation import Formulation
from geoplan.location.models.model import LocationModel
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.proof import Search, exact_unless_loosened

# Up to this size, closing the last of the default gap takes no time that a user would notice.
_PAIRS_PROVEN_EXACTLY = 50_000


class PMedian(LocationModel):
    name = "p-median"
    title = "Least transport"
    aim = "the least transport cost"
    objective_label = "Transport cost"
    minimises_cost = True
    takes_cover = True

    def objective(self, plan: Plan) -> float:
        return float(plan.problem.opening_costs[plan.opened].sum()) + plan.transport_cost

    def milp_objective(self, milp: Formulation) -> Floats:
        return milp.opening_cost() + milp.weighted_distance()

    def search(self, problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
        if problem.capacitated and problem.cover is not None:
            return solve_capacitated_share(problem, search, start)
        if problem.capacitated:
            return solve_capacitated(problem, search, start)
        search = exact_if_small(problem, search)
        if problem.cover is not None or (not _is_small(problem) and has_tight_reach(problem)):
            return solve_by_benders(problem, search, start)
        found = lagrangian.solve_median(
            problem.distances,
            problem.weights,
            p=problem.p,
            fixed_costs=problem.opening_costs,
            required=problem.required,
            allowed=problem.allowed,
            search=search,
            max_distance=problem.max_distance,
            start=None if start is None else np.flatnonzero(start),
            warm=problem.warm,
        )
        if found.open_sites is None:
            return UncheckedPlan(infeasible=found.infeasible)
        opened = flags_at(found.open_sites, len(problem.allowed))
        return UncheckedPlan(opened, found.objective, found.bound)


def exact_if_small(problem: Problem, search: Search) -> Search:
    return exact_unless_loosened(search) if _is_small(problem) else search


def _is_small(problem: Problem) -> bool:
    return bool(len(problem.demand) * problem.allowed.sum() <= _PAIRS_PROVEN_EXACTLY)


def as_median(problem: Problem, **changes: Any) -> Problem:
    """The least Σ weight × distance within another problem's limits, with no share to cover."""
    rates = problem.rates if problem.rules.minimises_cost else np.ones_like(problem.rates)
    reach = problem.reach if problem.cover is None else problem.max_distance
    median = replace(problem, rules=PMedian(), rates=rates, max_distance=reach, cover=None)
    return replace(median, **changes)
