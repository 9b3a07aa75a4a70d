"""Chooses the way to solve a problem, and hands back a rechecked plan."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Literal

import numpy as np

from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.center import solve_center, solve_center_by_ranks
from geoplan.location.check import recheck
from geoplan.location.covering import solve_max_cover, solve_set_cover
from geoplan.location.formulation import Formulation
from geoplan.location.infeasibility.counting import evident_causes
from geoplan.location.median import solve_uncapacitated
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Flags, Problem
from geoplan.multiobjective.epsilon_constraint import exact_unless_loosened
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
        return replace(recheck(problem, UncheckedPlan(infeasible=True), search.gap), causes=causes)
    unchecked = _unchecked(problem, search, method, start)
    if break_ties and unchecked.opened is not None and not problem.is_median:
        unchecked = _shorten_trips(problem, unchecked, search, method)
    return recheck(problem, unchecked, search.gap)


def score_sites(problem: Problem, opened: Flags, search: Search) -> Plan:
    """Exactly these sites at their best. Nothing is claimed about other choices of sites."""
    plan = find_plan(problem.with_sites(opened), search)
    return replace(plan, proof=Proof("feasible", plan.objective)) if plan.proof.has_plan else plan


def _unchecked(
    problem: Problem, search: Search, method: Method, start: Flags | None
) -> UncheckedPlan:
    if not problem.capacitated and (problem.required == problem.allowed).all():
        only = recheck(problem, UncheckedPlan(problem.allowed), search.gap)
        return UncheckedPlan(only.opened, only.objective, only.objective)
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


def _shorten_trips(
    problem: Problem, unchecked: UncheckedPlan, search: Search, method: Method
) -> UncheckedPlan:
    """Keep the objective, and among the plans that reach it take the least Σ demand × distance.

    p-center may change its sites for that; the covering models only their assignment.
    """
    assert unchecked.opened is not None
    if problem.model == "p-center":
        first = recheck(problem, unchecked, search.gap)
        tied = problem.as_median(max_distance=first.longest_distance)
        terms = search
        if search.time_limit is None:
            terms = replace(search, time_limit=_SECONDS_FOR_TIES, started=time.monotonic())
        found = _unchecked(tied, terms, method, unchecked.opened)
        second = recheck(tied, found, search.gap)
        if second.status != "optimal":
            search.monitor.warn(
                "The search ended before ties were settled: another plan with the same longest "
                "distance may have shorter trips. A longer --time-limit lets it go on."
            )
        if found.opened is None or second.mean_distance > first.mean_distance:
            return unchecked
    elif problem.capacitated:
        model = Formulation(problem.with_sites(unchecked.opened))
        if problem.maximises:
            model.model += model.objective >= recheck(problem, unchecked, search.gap).objective
        sign = -1 if problem.maximises else 1
        model.model.setObjective(sign * model.weighted_distance())
        found = model.solve(search, unchecked, "Shortening the trips", mip_max_nodes=1000)
        if found.opened is None:
            return unchecked
    else:
        return unchecked
    return replace(unchecked, opened=np.asarray(found.opened), service=found.service)
