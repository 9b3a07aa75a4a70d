"""p-median and fixed-cost with no capacities."""

from __future__ import annotations

import numpy as np

from geoplan.location import fast
from geoplan.location.plan import Draft
from geoplan.location.problem import Flags, Problem, flags_at
from geoplan.solver.proof import Search


def solve_uncapacitated(problem: Problem, search: Search, start: Flags | None = None) -> Draft:
    found = fast.solve_median(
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
        return Draft(infeasible=found.infeasible)
    return Draft(flags_at(found.open_sites, len(problem.allowed)), found.objective, found.bound)
