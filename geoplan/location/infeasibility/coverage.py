"""Why the share of `--cover` is out of reach, and the best share that is not."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geoplan.location.infeasibility.counting import share_down
from geoplan.location.models.max_cover import as_max_cover
from geoplan.location.models.set_cover import SetCover
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan
from geoplan.solver.proof import ROUNDING, Cause, Search
from geoplan.wording import as_given


def best_coverage(problem: Problem, search: Search) -> Plan:
    most = as_max_cover(problem, problem.p or int(problem.allowed.sum()))
    return _solved(most, search, serving_everyone=problem.serves_everyone)


def _solved(covering: Problem, search: Search, *, serving_everyone: bool) -> Plan:
    plan = find_plan(covering, search, break_ties=False)
    served = np.bincount(plan.service.customers, plan.service.shares, len(covering.demand))
    if not serving_everyone or not plan.proof.has_plan or (served >= 1 - ROUNDING).all():
        return plan
    # A covering model leaves no one out once it has a longest distance, however long.
    longest = min(covering.max_distance, sys.float_info.max)
    return find_plan(replace(covering, max_distance=longest), search, break_ties=False)


def lower_share(problem: Problem, best: Plan) -> Cause:
    """`best` covers the most demand within the problem's other limits."""
    radius = as_given(problem.cover_radius, problem.unit)
    sites = "The sites" if problem.p is None else f"With {problem.p} open, the sites"
    text = f"{sites} cannot serve {as_given(100 * (problem.cover or 0))}% of the demand within "
    text += radius + (" and their capacities." if problem.capacitated else ".")
    if best.objective is None:
        return Cause(f"{text} Lower --cover.")
    share = best.objective / float(problem.demand.sum())
    which = "that can be reached" if best.status == "optimal" else "found"
    remedy = ": lower --cover to that" if share else ""
    return Cause(f"{text} The best share {which} is {share_down(share)}{remedy}.", amount=share)


def more_sites_to_cover(problem: Problem, search: Search) -> Cause | None:
    cause = fewest_sites(problem, lambda cover: _solved(cover, search, serving_everyone=True))
    if cause is None or (cause.amount or 0) <= 0:
        return None
    return replace(cause, message=f"Or: {cause.message}")


def fewest_sites(problem: Problem, solve: Callable[[Problem], Plan]) -> Cause | None:
    """How many sites it takes instead of p, by solving a set cover."""
    if problem.p is None:
        return None
    no_costs = np.zeros(len(problem.site_ids))
    plan = solve(replace(problem, rules=SetCover(), p=None, fixed_costs=no_costs))
    if plan.objective is None:
        return None
    least = "the fewest that work" if plan.status == "optimal" else "which are enough"
    text = f"Open {plan.objective:.0f} sites instead of {problem.p}, {least}."
    return Cause(text, "sites", tuple(map(str, plan.open_sites)), plan.objective - problem.p)
