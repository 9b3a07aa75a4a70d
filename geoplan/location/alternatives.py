"""More than the one best plan: the next best, the curve over p, and the Pareto front."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from geoplan.errors import InputError
from geoplan.location.models.model import Method
from geoplan.location.models.p_center import PCenter
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan
from geoplan.multiobjective.epsilon_constraint import Front, Step, pareto_front
from geoplan.solver.proof import Proof, Search


def next_best(best: Plan, count: int, search: Search, method: Method = "auto") -> list[Plan]:
    """Up to `count` plans after `best`, each with another set of sites, best first.

    Lawler's method: the plans other than a known one fall into disjoint problems, each with more
    sites required or forbidden. A plan's bound holds for all plans not listed before it.
    Where the number of sites is free, a plan that opens one for no one is no alternative.
    """
    sign = -1 if best.problem.maximises else 1
    inner = replace(search, monitor=search.monitor.muted())
    waiting: list[tuple[float, int, Plan]] = []
    order = itertools.count()
    found: list[Plan] = []
    last = best
    while len(found) < count and last.proof.has_plan:
        for part in _other_plans(last, wasteful=_wasteful(last, best.problem)):
            search.monitor.progress("Finding the next-best plans", len(found) / count)
            plan = find_plan(part, inner, method)
            if plan.status == "no-solution" or search.over:
                search.monitor.warn(f"The search ended after {len(found)} next-best plans.")
                return found
            if plan.objective is not None:
                heapq.heappush(waiting, (sign * plan.objective, next(order), plan))
        if not waiting:
            break
        bounds = (-math.inf if w.bound is None else sign * w.bound for _, _, w in waiting)
        bound = sign * min(bounds)
        objective, _, last = heapq.heappop(waiting)
        proof = Proof.of(sign * objective, bound, search.gap, maximise=sign < 0)
        if not _wasteful(last, best.problem):
            found.append(replace(last, proof=proof, problem=best.problem))
    return found


def _wasteful(plan: Plan, problem: Problem) -> bool:
    return problem.p is None and bool((plan.idle & ~problem.required).any())


def _other_plans(plan: Plan, *, wasteful: bool) -> Iterator[Problem]:
    problem = plan.problem
    required, allowed = problem.required.copy(), problem.allowed.copy()
    for site in np.flatnonzero(plan.opened & ~required):
        without = allowed.copy()
        without[site] = False
        yield replace(problem, required=required.copy(), allowed=without)
        required[site] = True
    # With p free a plan may also add sites, but no added site gives work to a needless one.
    if problem.p is None and problem.rules.minimises_cost and (problem.capacitated or not wasteful):
        for site in np.flatnonzero(allowed & ~plan.opened):
            added = required.copy()
            added[site] = True
            yield replace(problem, required=added, allowed=allowed.copy())
            allowed[site] = False


def curve_over_p(
    problem: Problem, counts: Iterable[int], search: Search, method: Method = "auto"
) -> dict[int, Plan]:
    """The best plan for each number of sites."""
    counts = list(counts)
    if problem.rules.count == "found":
        raise InputError(
            f"{problem.model} finds the number of sites itself.", "Use max-cover for a curve."
        )
    if bad := [p for p in counts if not 1 <= p <= len(problem.site_ids)]:
        raise InputError(
            f"{bad[0]} sites cannot open.", f"Keep the curve from 1 to {len(problem.site_ids)}."
        )
    inner = replace(search, monitor=search.monitor.muted())
    plans = {}
    for done, p in enumerate(counts):
        search.monitor.progress("Solving for each number of sites", done / len(counts))
        plans[p] = find_plan(replace(problem, p=p), inner, method)
    return plans


def cost_distance_front(problem: Problem, search: Search, method: Method = "auto") -> Front[Plan]:
    """Every plan that no other beats on both the cost and the longest distance."""
    if not problem.rules.minimises_cost:
        raise InputError(
            f"{problem.model} has no cost to weigh against the longest distance.",
            "Use p-median or fixed-cost.",
        )
    p = problem.p or int(problem.allowed.sum())
    shortest = find_plan(replace(problem, rules=PCenter(), p=p), search, break_ties=False)

    def cheapest_below(limit: float, inner: Search) -> Step[Plan]:
        if limit <= 0:
            return Step(Proof("infeasible"))
        below = min(problem.max_distance, np.nextafter(limit, 0) if limit < math.inf else limit)
        fits = shortest.proof.has_plan and shortest.longest_distance <= below
        start = shortest.opened if fits else None
        plan = find_plan(replace(problem, max_distance=float(below)), inner, method, start=start)
        if not plan.proof.has_plan:
            return Step(plan.proof)
        return Step(plan.proof, replace(plan, problem=problem), plan.longest_distance)

    return pareto_front(cheapest_below, search, floor=shortest.bound)
