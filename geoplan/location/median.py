"""p-median and fixed-cost with no capacities: the compiled search, or the MILP for small ones."""

from __future__ import annotations

import numpy as np

from geoplan.location import fast
from geoplan.location.formulation import Formulation
from geoplan.location.plan import Draft
from geoplan.location.problem import Flags, Problem, flags_at
from geoplan.solver.proof import Search

# The MILP solves this many pairs sooner than compiled code loads, let alone compiles.
_FEW_PAIRS = 400
_FEW_PAIRS_UNCOMPILED = 20_000


def solve_uncapacitated(problem: Problem, search: Search, start: Flags | None = None) -> Draft:
    pairs = len(problem.customer_ids) * int(problem.allowed.sum())
    if pairs <= _FEW_PAIRS or (pairs <= _FEW_PAIRS_UNCOMPILED and not fast.is_compiled()):
        return Formulation(problem).solve(search, Draft(start))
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
    if found.open_sites is not None:
        return Draft(flags_at(found.open_sites, len(problem.allowed)), found.objective, found.bound)
    if found.infeasible or search.over:
        return Draft(infeasible=found.infeasible)
    return Formulation(problem).solve(search)
