"""Warns where the model reads the input otherwise than its user may expect."""

from __future__ import annotations

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import TRAVEL_OPTIONS
from geoplan.location.problem import Problem


def warn_of_assumptions(request: Request, problem: Problem) -> None:
    options, customers, warn = request.options, request.tables["customers"], request.monitor.warn
    if problem.model == "fixed-cost" and problem.p is None and not problem.fixed_costs.any():
        warn("No site has a fixed cost, so every useful one opens. Add the column fixed_cost.")
    if problem.model == "p-median" and np.ptp(problem.fixed_costs) > 0:
        warn("p-median does not weigh the sites' fixed costs; the model fixed-cost does.")
    if problem.fixed_costs.any() and options["rate"] is None and not options["fuel"]:
        warn(
            "The total cost adds the fixed costs to demand × distance, as if moving one unit of "
            f"demand one {problem.unit.removesuffix('s') or 'unit of distance'} cost 1. Give the "
            "true cost with --rate, even if it is 1."
        )
    if not problem.weights.any():
        warn("Every demand or rate is 0, so they favour no site over another.")
    elif problem.model in ("set-cover", "p-center") and (idle := (problem.demand == 0).sum()):
        warn(f"{problem.model} also serves the customers with no demand ({idle:,} of them).")
    other_demand = "demand" in customers and (customers["demand"] != problem.demand).any()
    if other_demand and "load" not in customers and np.isfinite(problem.capacities).any():
        warn(
            f'Capacities are held against "{options["weight"]}", not against "demand". To count '
            "something else, put it in a column called load."
        )
    if "matrix" in request.tables:
        changed = (o for o in TRAVEL_OPTIONS if options[o.name] != o.default)
        if unused := [option.flag for option in changed if option.name != "distance"]:
            warn(f"Your matrix gives the distances, so this has no effect: {', '.join(unused)}.")
