"""Today's network, as the plan that others are compared with."""

from __future__ import annotations

import math

from geoplan.location import Plan
from geoplan.location.from_tables import Instance
from geoplan.location.models.p_median import as_median
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan
from geoplan.results.frames import names_of
from geoplan.solver.proof import Search
from geoplan.wording import format_gap, listed

_MOST_SECONDS = 20.0
_GAP = 1e-3


def baseline_plan(instance: Instance) -> Plan | None:
    """The existing sites at their best, whether or not they keep the limits on distance."""
    problem, monitor = instance.problem, instance.request.monitor
    if not problem.existing.any():
        return None
    unsaid = problem.required & ~problem.existing
    if unsaid.any() and "open_today" not in instance.sites:
        monitor.warn(
            f"Today's figures leave out the required {listed(names_of(instance.sites)[unsaid])}. "
            "If such a site is open today, the saving is overstated: mark it yes in a column "
            "called open_today."
        )
    seconds = min(_MOST_SECONDS, instance.request.options["time_limit"] or math.inf)

    def best_use(limits: Problem) -> Plan:
        today = as_median(limits, max_distance=math.inf, rates=problem.rates)
        search = Search(_GAP, seconds, monitor=monitor.muted())
        return find_plan(today.with_sites(problem.existing), search)

    plan = best_use(problem)
    if plan.status == "feasible":
        monitor.warn(
            "The best use of today's capacities was not found in time: today's transport may be "
            f"overstated by up to {format_gap(plan.gap or 1.0)}."
        )
    if plan.proof.has_plan:
        return plan
    plan = best_use(problem.without_capacities())
    if not plan.proof.has_plan:
        monitor.warn("The existing sites cannot reach everyone, so today has no figures.")
        return None
    monitor.warn(
        "No way was found to serve everyone within the existing sites' capacities, so today's "
        "figures ignore those capacities."
    )
    return plan
