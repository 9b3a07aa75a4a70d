"""The ways to search one programme: whole, by decomposition, or with its sites held."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from geoplan.arrays import Floats
from geoplan.limits import LIMITS
from geoplan.multiobjective.formulation import BRIEF, FIRST_PLAN
from geoplan.network.arrays import LEAN
from geoplan.solver.benders.large_scale import branch_and_cut
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import DEFAULT_GAP, Search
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
    """Rival plans can differ by less than the default gap, so a brief search aims at none."""
    whole = programme.linked()

    def run(gap: float, start: Floats | None, options: Mapping[str, int]) -> Solution:
        terms = replace(search, gap=gap if scale is None else 0.0)
        absolute = gap * (scale or 0)
        return solve_milp(
            whole,
            terms,
            start=start,
            stage=_STAGE,
            options={**LEAN, **options},
            absolute_gap=absolute,
            figures=figures,
        )

    if not 0 < search.gap <= DEFAULT_GAP:
        return run(search.gap, start, effort)
    brief = run(0.0, start, {**BRIEF, **effort})
    if _settled(brief, search, effort):
        return brief
    return _best_of(brief, run(search.gap, brief.levels if brief.has_plan else start, effort))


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
    if _settled(found, search, effort) or size > LIMITS["network_flows"].most:
        return found
    start = found.levels if found.has_plan else None
    return _best_of(found, solve_whole(programme, start, search, scale, effort, figures))


def with_sites_held(programme: SwitchedProgramme, start: Floats, search: Search) -> Solution:
    flows, levels = ~programme.integer & programme.switched_on(start), start.copy()
    found = solve_milp(programme.restricted(flows, start), search, figures=False)
    if not found.has_plan:
        return Solution("no-solution")
    levels[flows] = found.levels
    return Solution("feasible", found.objective, None, levels)


def _settled(found: Solution, search: Search, effort: Mapping[str, int]) -> bool:
    return (
        found.status in ("optimal", "infeasible") or search.over or bool(effort and found.has_plan)
    )


def _best_of(first: Solution, second: Solution) -> Solution:
    """The second started from the first's plan, and both bounds hold."""
    bound = max((own.bound for own in (first, second) if own.bound is not None), default=None)
    return replace(second if second.has_plan or not first.has_plan else first, bound=bound)
