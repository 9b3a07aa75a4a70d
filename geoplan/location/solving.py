"""Chooses the way to solve a problem, and hands back a rechecked plan."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Literal

import numpy as np

from geoplan.location.capacitated import solve_capacitated
from geoplan.location.center import solve_center, solve_center_by_ranks
from geoplan.location.covering import solve_max_cover, solve_set_cover
from geoplan.location.formulation import Formulation
from geoplan.location.median import solve_uncapacitated
from geoplan.location.obstacles import evident_causes
from geoplan.location.plan import Draft, Plan
from geoplan.location.problem import Flags, Problem
from geoplan.location.recheck import recheck
from geoplan.solver.pareto import exact_unless_loosened
from geoplan.solver.proof import Proof, Search

Method = Literal["auto", "milp"]

# Up to this size, closing the last of the default gap takes no time that a user would notice.
_PAIRS_PROVEN_EXACTLY = 50_000
# Settling p-center's ties can take a hundred times as long as proving its optimum.
_SECONDS_FOR_TIES = 15.0


def find_plan(
    problem: Problem,
    search: Search,
    method: Method = "auto",
    *,
    break_ties: bool = True,
    start: Flags | None = None,
) -> Plan:
    """The best plan. If there is none, only evident causes are given: `solve` looks deeper."""
    if causes := evident_causes(problem):
        return replace(recheck(problem, Draft(infeasible=True), search.gap), causes=causes)
    draft = _draft(problem, search, method, start)
    if break_ties and draft.opened is not None and not problem.is_median:
        draft = _shorten_trips(problem, draft, search, method)
    return recheck(problem, draft, search.gap)


def score_sites(problem: Problem, opened: Flags, search: Search) -> Plan:
    """Exactly these sites at their best. Nothing is claimed about other choices of sites."""
    plan = find_plan(problem.with_sites(opened), search)
    return replace(plan, proof=Proof("feasible", plan.objective)) if plan.proof.has_plan else plan


def _draft(problem: Problem, search: Search, method: Method, start: Flags | None) -> Draft:
    if not problem.capacitated and (problem.required == problem.allowed).all():
        only = recheck(problem, Draft(problem.allowed), search.gap)
        return Draft(only.opened, only.objective, only.objective)
    if method == "milp" and problem.model == "p-center":
        return solve_center_by_ranks(problem, search)
    if method == "milp":
        return Formulation(problem).solve(search)
    if problem.model == "p-center":
        return solve_center(problem, search)
    if problem.capacitated:
        if problem.is_median:
            return solve_capacitated(problem, search)
        return Formulation(problem).solve(search)
    if problem.is_median:
        small = len(problem.demand) * problem.allowed.sum() <= _PAIRS_PROVEN_EXACTLY
        terms = exact_unless_loosened(search) if small else search
        return solve_uncapacitated(problem, terms, start)
    cover = solve_set_cover if problem.model == "set-cover" else solve_max_cover
    return cover(problem, search)


def _shorten_trips(problem: Problem, draft: Draft, search: Search, method: Method) -> Draft:
    """Keep the objective, and among the plans that reach it take the least Σ demand × distance.

    p-center may change its sites for that; the covering models only their assignment.
    """
    assert draft.opened is not None
    if problem.model == "p-center":
        first = recheck(problem, draft, search.gap)
        tied = problem.as_median(max_distance=first.longest_distance)
        terms = search
        if search.time_limit is None:
            terms = replace(search, time_limit=_SECONDS_FOR_TIES, started=time.monotonic())
        found = _draft(tied, terms, method, draft.opened)
        second = recheck(tied, found, search.gap)
        if second.status != "optimal":
            search.monitor.warn(
                "The search ended before ties were settled: another plan with the same longest "
                "distance may have shorter trips. A longer --time-limit lets it go on."
            )
        if found.opened is None or second.mean_distance > first.mean_distance:
            return draft
    elif problem.capacitated:
        model = Formulation(problem.with_sites(draft.opened))
        if problem.maximises:
            model.model += model.objective >= recheck(problem, draft, search.gap).objective
        sign = -1 if problem.maximises else 1
        model.model.setObjective(sign * model.weighted_distance())
        found = model.solve(search, draft, "Shortening the trips", mip_max_nodes=1000)
        if found.opened is None:
            return draft
    else:
        return draft
    return replace(draft, opened=np.asarray(found.opened), service=found.service)
