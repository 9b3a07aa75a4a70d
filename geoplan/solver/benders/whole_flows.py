"""From the relaxed flows of fixed switches to flows that keep every row and are whole."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import PlanCheckError
from geoplan.solver.benders.lagrangian_cuts import Pricing
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import Search
from geoplan.solver.switched import SwitchedProgramme

_FIRST_OPTIONS = 200
_QUICK = {"mip_max_nodes": 50}


def exact_flows(model: SwitchedProgramme, levels: Floats) -> Floats:
    """The same flows, worked out again so that each row holds exactly. Stop does not end this."""
    on = model.switched_on(levels)
    for free in (on & (levels > 0), on):
        if (found := _solve(model, free, levels, Search(0.0))).has_plan:
            return found.levels
    raise PlanCheckError("The plan's flows cannot be made to keep their limits exactly.")


def whole_flows(
    model: SwitchedProgramme,
    levels: Floats,
    pricings: Sequence[Pricing],
    relaxed: float,
    unit: float,
    target: float | None,
    search: Search,
) -> tuple[float, Floats | None]:
    """A bound for the switches in `levels`, and their best plan found.

    An option costs at least its margin more than the `relaxed` cost, so a MILP over the options
    of least margin bounds them all. It grows until the bound reaches the `target` or its own plan,
    and with no target until there is a plan.
    """
    on, margins = model.switched_on(levels), np.zeros(len(levels))
    for pricing in pricings:
        piece = pricing.piece
        reduced = np.append(np.where(on[piece.columns], pricing.reduced, np.inf), np.inf)[
            piece.options
        ]
        extra = (reduced - reduced.min(axis=1, keepdims=True)) * unit
        margins[piece.columns[piece.options[piece.options >= 0]]] = extra[piece.options >= 0]
    margins[~model.integer] = 0
    ladder = np.r_[np.sort(margins[on & (margins > 0)]), math.inf]
    inner = replace(search, gap=search.gap / 4, monitor=search.monitor.muted())
    count = _FIRST_OPTIONS
    while True:
        reach = ladder[min(count, len(ladder) - 1)]
        found = _solve(
            model, on & (margins < reach), levels, inner, _QUICK if target is None else None
        )
        unknown = math.inf if found.status == "infeasible" else relaxed
        bound = max(relaxed, min(unknown if found.bound is None else found.bound, relaxed + reach))
        enough = found.has_plan if target is None else bound >= target or bound < relaxed + reach
        if enough or reach == math.inf or search.over:
            return bound, found.levels if found.has_plan else None
        count *= 4


def _solve(
    model: SwitchedProgramme,
    free: Flags,
    levels: Floats,
    search: Search,
    options: dict[str, int] | None = None,
) -> Solution:
    """With the switches at their levels, and the flows that are not free at 0."""
    whole = np.where(np.arange(len(levels)) < model.switch_count, levels, 0.0)
    found = solve_milp(model.restricted(free, whole), search, options=options)
    if found.has_plan:
        whole[free] = found.levels
    return replace(found, levels=whole)
