"""Warns where the model reads the input otherwise than its user may expect."""

from __future__ import annotations

import numpy as np

from geoplan.analyses.declaration import Request
from geoplan.analyses.travel_options import TRAVEL_OPTIONS
from geoplan.location.problem import Problem


def warn_of_assumptions(request: Request, problem: Problem) -> None:
    options, customers, warn = request.options, request.tables["customers"], request.monitor.warn
    for text in problem.rules.warnings(problem):
        warn(text)
    if problem.fixed_costs.any() and options["rate"] is None and not options["fuel"]:
        warn(
            "The total cost adds the fixed costs to demand × distance, as if moving one unit of "
            f"demand one {problem.unit.removesuffix('s') or 'unit of distance'} cost 1. Give the "
            "true cost with --rate, even if it is 1."
        )
    if problem.fixed_costs.any() and problem.rules.minimises_cost:
        request.monitor.note(
            "The demand and the fixed costs are taken to cover the same period, such as a year. "
            "All costs and savings are for that period."
        )
    if not problem.weights.any():
        warn("Every demand or rate is 0, so they favour no site over another.")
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
