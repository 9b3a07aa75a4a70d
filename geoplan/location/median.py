"""p-median and fixed-cost with no capacities."""

from __future__ import annotations

import numpy as np

from geoplan.location import lagrangian
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Flags, Problem, flags_at
from geoplan.solver.proof import Search


def solve_uncapacitated(
    problem: Problem, search: Search, start: Flags | None = None
) -> UncheckedPlan:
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
    )
    if found.open_sites is None:
        return UncheckedPlan(infeasible=found.infeasible)
    return UncheckedPlan(
        flags_at(found.open_sites, len(problem.allowed)), found.objective, found.bound
    )
