"""A covering problem as a MILP with no assignment variables.

y[j] opens a site, and z[i] is 1 where a row that need not be covered is missed:

    Σ_j a[i,j]·y[j] + z[i] ≥ 1
    max-cover (MCLP)    min Σ w·z   with Σ y ≤ p
    set-cover (LSCP)    min Σ f·y   with Σ w·z ≤ allowance
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import scipy

from geoplan.location.covering.incumbent import Incumbent
from geoplan.location.covering.instance import Covering
from geoplan.solver.milp import solve_milp
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search

# The local search finds plans far sooner than these parts of HiGHS do.
_WITHOUT_HEURISTICS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 2,
}


def covering_programme(covering: Covering) -> Programme:
    """The sites are its first columns. Every row has only a lower limit; the budget is the last."""
    optional, p = np.flatnonzero(~covering.mandatory), covering.p
    weights, programme = covering.weights[optional], Programme()
    opens = programme.add_columns(covering.costs * (p is None), 0, 1, integer=True)
    misses = programme.add_columns(weights * (p is not None), 0, 1)
    missing = scipy.sparse.eye_array(len(covering.weights), format="csc")[:, optional]
    programme.add_rows(scipy.sparse.hstack([covering.rows, missing]), lower=1)
    if p is None:
        programme.add_sums(1, (0, misses, -weights), lower=-covering.allowance)
    else:
        programme.add_sums(1, (0, opens, -1.0), lower=-p)
    return programme


def solve_exactly(
    part: Covering, best: Incumbent, search: Search, nodes: int | None
) -> tuple[float, bool]:
    """Offer the best plan of a part. Returns a bound for that part, and whether HiGHS is done."""
    programme, start = covering_programme(part), None
    options: dict[str, object] = {**_WITHOUT_HEURISTICS, "mip_max_nodes": nodes or 2**31 - 1}
    if best.at_most is not None:
        programme.add_cutoff(best.at_most)
        options["mip_max_improving_sols"] = 1
    elif math.isfinite(best.objective):
        opened = part.flags(best.sites)
        start = np.r_[opened, (part.rows @ opened == 0)[~part.mandatory]].astype(float)
    exact = replace(search, gap=0.0, monitor=search.monitor.muted())
    gap = best.tolerance / 2
    solution = solve_milp(programme, exact, start=start, options=options, absolute_gap=gap)
    if solution.has_plan:
        best.offer(part.sites[solution.levels[: len(part.sites)] > 0.5])
    if solution.status == "infeasible":
        return math.inf if best.at_most is None else best.at_most + 1, True
    return solution.bound or 0.0, solution.status == "optimal"
