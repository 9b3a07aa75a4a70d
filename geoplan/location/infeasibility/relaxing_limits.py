"""Finds which limit to relax, and by how much, by solving with one limit lifted at a time."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.capacitated.solving import MOST_PAIRS
from geoplan.location.infeasibility.counting import as_assignment, limit_name
from geoplan.location.infeasibility.coverage import (
    best_coverage,
    fewest_sites,
    lower_share,
    more_sites_to_cover,
)
from geoplan.location.models.model import Method
from geoplan.location.models.p_center import PCenter
from geoplan.location.models.p_median import as_median
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan
from geoplan.solver.infeasibility import trial
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, quoted, rounded_up

# Every trial needs the whole matrix, several times over.
_MOST_PAIRS_TRIED = 25_000_000


def solve(
    problem: Problem, search: Search, method: Method = "auto", *, break_ties: bool = True
) -> Plan:
    """The best plan, rechecked; or, where none exists, the limits that stand in its way."""
    return explained(find_plan(problem, search, method, break_ties=break_ties), search)


def explained(plan: Plan, search: Search) -> Plan:
    if plan.status != "infeasible":
        return plan
    if plan.problem.cover is not None:
        return replace(plan, causes=_coverage_causes(plan, search))
    if len(plan.problem.demand) * len(plan.problem.site_ids) > _MOST_PAIRS_TRIED:
        conflict = Cause("So few sites cannot reach everyone. Open more, or allow longer trips.")
        return replace(plan, causes=plan.causes or (conflict,))
    if plan.causes:
        return replace(plan, causes=(*plan.causes, *_distance_that_works(plan, search)))
    search.monitor.progress("Finding out why no plan exists")
    # Which customers can be served does not depend on the objective.
    problem = as_median(plan.problem)
    causes = [
        cause
        for cause in (
            _longer_distance(problem, limit_name(plan.problem), search),
            _more_sites(problem, search),
            _more_capacity(problem, search),
            _splitting(problem, search),
        )
        if cause is not None
    ]
    causes[1:] = [replace(c, message=f"Or: {c.message}") for c in causes[1:]]
    return replace(plan, causes=tuple(causes or _several_limits(problem, search)))


def _coverage_causes(plan: Plan, search: Search) -> tuple[Cause, ...]:
    problem = plan.problem
    search.monitor.progress("Finding out why no plan exists")
    best = best_coverage(problem, trial(search))
    if best.status == "infeasible":
        # Then the other limits conflict, whatever the share.
        return explained(replace(best, problem=as_median(problem)), search).causes
    if plan.causes and problem.p in (None, problem.allowed.sum()) and not problem.capacitated:
        return plan.causes
    more = None if plan.causes else more_sites_to_cover(problem, trial(search))
    return (*plan.causes, lower_share(problem, best), *([more] if more else []))


def _distance_that_works(plan: Plan, search: Search) -> list[Cause]:
    """Reaching each customer's nearest site may take less than p sites need to reach them all."""
    problem, evident = as_median(plan.problem), plan.causes[0]
    if problem.p is None or evident.table != "customers" or evident.amount is None:
        return []
    found = _longer_distance(problem, limit_name(plan.problem), search)
    if found is None or (found.amount or 0) <= max(evident.amount, problem.reach):
        return []
    return [replace(found, message=f"With {problem.p} open, that is not enough. {found.message}")]


def _longer_distance(problem: Problem, name: str, search: Search) -> Cause | None:
    if math.isinf(problem.reach):
        return None
    p = problem.p or int(problem.allowed.sum())
    center = replace(problem, rules=PCenter(), p=p, max_distance=math.inf)
    plan = find_plan(center, trial(search), break_ties=False)
    if plan.objective is None:
        return None
    far = np.unique(plan.service.customers[plan.distances > problem.reach])
    ids = tuple(str(problem.customer_ids[i]) for i in far)
    least = "the smallest that works" if plan.status == "optimal" else "which is enough"
    text = (
        f"Raise the {name} from {as_given(problem.reach, problem.unit)} to "
        f"{rounded_up(plan.objective, problem.unit)}, {least}. That lets in {quoted(ids)}."
    )
    return Cause(text, "customers", ids, plan.objective)


def _more_sites(problem: Problem, search: Search) -> Cause | None:
    def solve_within_reach(cover: Problem) -> Plan:
        return find_plan(replace(cover, radius=problem.reach), trial(search), break_ties=False)

    return fewest_sites(problem, solve_within_reach)


def _more_capacity(problem: Problem, search: Search) -> Cause | None:
    if not problem.capacitated or problem.matrix.size > MOST_PAIRS:
        return None
    return next(iter(as_assignment(problem).least_added_capacity(search)), None)


def _splitting(problem: Problem, search: Search) -> Cause | None:
    if problem.split or not problem.capacitated:
        return None
    plan = find_plan(replace(problem, split=True), replace(trial(search), gap=1.0))
    if plan.objective is None:
        return None
    return Cause("Let several sites share a customer, with --split.")


def _several_limits(problem: Problem, search: Search) -> list[Cause]:
    """No single change is enough: lift the capacities, mend the rest, then add capacity."""
    loose = problem.without_capacities()
    first = _more_sites(loose, search)
    if not problem.capacitated or first is None or first.amount is None or first.amount <= 0:
        return [Cause("The capacities, the longest distance and the number of sites conflict.")]
    count = (problem.p or 0) + int(first.amount)
    second = _more_capacity(replace(problem, p=count), search)
    if second is None:
        return [first]
    first = replace(first, message=f"Open {count} sites instead of {problem.p}.")
    return [first, replace(second, message=f"And: {second.message}")]
