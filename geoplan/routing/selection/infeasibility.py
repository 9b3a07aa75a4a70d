"""Why no set of routes serves everyone, and which limits to raise."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.routing.selection.set_partitioning import Selection, SelectionMilp
from geoplan.solver.limits import fits, shortfall
from geoplan.solver.milp import solve_milp
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, quoted, rounded_up


def explain(selection: Selection, search: Search) -> tuple[Cause, ...]:
    """For a selection with no plan: who cannot be served, or else which limits must give."""
    ids = selection.customer_ids
    if missed := selection.unserved():
        return (Cause(f"No route that may be taken serves {quoted(missed)}.", "customers", missed),)
    model = SelectionMilp(replace(selection, limits=(), max_sites=None), may_skip=True)
    solution = solve_milp(model.programme, search, stage="Looking for the cause")
    skipped = np.flatnonzero(solution.levels[model.skips]) if solution.status == "optimal" else ()
    if missed := tuple(ids[int(row)] for row in skipped):
        text = (
            "The routes overlap, so that no set of them serves everyone exactly once. "
            f"One more route, for {quoted(missed)}, would mend that."
        )
        return (Cause(text, "customers", missed),)
    return _limits_to_raise(selection, search) or (
        Cause("No set of these routes serves everyone exactly once within the limits."),
    )


def _limits_to_raise(selection: Selection, search: Search) -> tuple[Cause, ...]:
    model = SelectionMilp(selection, may_exceed=True)
    solution = solve_milp(model.programme, search, stage="Looking for the cause")
    if not solution.has_plan:
        return ()
    chosen = np.flatnonzero(solution.levels[model.takes] > 0.5).tolist()
    needs = [(x.name, x.most, math.fsum(x.uses[chosen]), x.site) for x in selection.limits]
    if selection.max_sites is not None:
        count = len(selection.open_sites(chosen))
        needs.append(("the number of sites", selection.max_sites, count, None))
    return tuple(
        Cause(
            f"Raise {name} from {as_given(most)} to {rounded_up(shortfall(need, 0))}.",
            None if site is None else "sites",
            () if site is None else (selection.site_ids[site],),
            shortfall(need, most),
        )
        for name, most, need, site in needs
        if not fits(need, most)
    )
