"""The ways to search one programme: whole, by decomposition, or with its sites held."""

from __future__ import annotations

import math
from collections.abc import Mapping

from geoplan.arrays import Floats
from geoplan.limits import LIMITS
from geoplan.multiobjective.formulation import FIRST_PLAN, best_of, solve_briefly_first
from geoplan.network.arrays import LEAN
from geoplan.solver.benders.large_scale import branch_and_cut
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import Search
from geoplan.solver.switched import SwitchedProgramme

_STAGE = "Choosing sites"
# Up to this many columns, HiGHS's own cuts settle a hard study sooner than more nodes would.
MIDDLE, _NODES_BEFORE_MILP = 50_000, 40


def solve_whole(
    programme: SwitchedProgramme,
    start: Floats | None,
    search: Search,
    scale: float | None,
    effort: Mapping[str, int],
    figures: bool,
) -> Solution:
    return solve_briefly_first(
        programme.linked(), start, search, scale, effort, LEAN, stage=_STAGE, figures=figures
    )


def decompose(
    programme: SwitchedProgramme,
    start: Floats | None,
    search: Search,
    scale: float | None,
    effort: Mapping[str, int],
    figures: bool,
) -> Solution:
    """The whole MILP goes on from its plan if it gives up, or is slow on a study of middle size."""
    size = len(programme.costs)
    nodes = effort.get("mip_max_nodes", _NODES_BEFORE_MILP if size <= MIDDLE else math.inf)
    nodes = 0 if effort == FIRST_PLAN else nodes
    found = branch_and_cut(programme, search, stage=_STAGE, start=start, nodes=nodes, scale=scale)
    settled = found.status in ("optimal", "infeasible") or (effort and found.has_plan)
    if settled or search.over or size > LIMITS["network_flows"].most:
        return found
    start = found.levels if found.has_plan else None
    return best_of(found, solve_whole(programme, start, search, scale, effort, figures))


def with_sites_held(programme: SwitchedProgramme, start: Floats, search: Search) -> Solution:
    flows, levels = ~programme.integer & programme.switched_on(start), start.copy()
    found = solve_milp(programme.restricted(flows, start), search, figures=False)
    if not found.has_plan:
        return Solution("no-solution")
    levels[flows] = found.levels
    return Solution("feasible", found.objective, None, levels)
