"""More than the one best plan: the next best, the curve over p, and the Pareto front."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from geoplan.errors import InputError
from geoplan.location.continuing import find_in_share, is_settled, rank, search_on, with_bound
from geoplan.location.lagrangian.warm_start import WarmStart
from geoplan.location.models.max_cover import as_max_cover
from geoplan.location.models.model import Method
from geoplan.location.models.p_center import PCenter
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem
from geoplan.location.solving import find_plan
from geoplan.location.starts import start_near
from geoplan.multiobjective.epsilon_constraint import Front, Step, pareto_front
from geoplan.solver.proof import Proof, Search


def reusing_work(problem: Problem) -> Problem:
    """The same problem. Those made from it share their sorted distances and their multipliers."""
    return problem if problem.warm else replace(problem, warm=WarmStart())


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

    def least(plan: Plan) -> float:
        return -math.inf if plan.bound is None else sign * plan.bound

    last, unsolved = replace(best, problem=reusing_work(best.problem)), math.inf
    while len(found) < count and last.proof.has_plan:
        parts = list(_other_plans(last, wasteful=_wasteful(last, best.problem)))
        for done, part in enumerate(parts):
            search.monitor.progress("Finding the next-best plans", len(found) / count)
            share = 1 / (len(parts) * (count - len(found)) - done)
            plan = None
            if not search.over:
                plan = find_in_share(part, inner, share, method, start_near(last, part))
            if plan is None or plan.status == "no-solution":
                unsolved = min(unsolved, least(last))
            elif plan.objective is not None:
                plan = with_bound(plan, [plan.bound, last.bound], search.gap)
                heapq.heappush(waiting, (rank(plan)[0], next(order), plan))
        if not waiting:
            break
        bound = sign * min(unsolved, *(least(plan) for _, _, plan in waiting))
        objective, _, last = heapq.heappop(waiting)
        proof = Proof.of(sign * objective, bound, search.gap, maximise=sign < 0)
        if not _wasteful(last, best.problem):
            found.append(replace(last, proof=proof, problem=best.problem))
    if len(found) < count and unsolved < math.inf:
        search.monitor.warn(f"The search ended after {len(found)} next-best plans.")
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
    problem: Problem,
    counts: Iterable[int],
    search: Search,
    method: Method = "auto",
    *,
    near: Plan | None = None,
    in_hand: Callable[[Problem], Plan | None] = lambda _: None,
) -> dict[int, Plan]:
    """The best plan for each number of sites; for set-cover, the one that covers most."""
    # `near` is a known plan to start from, and `in_hand` gives a count's own plan to go on from.
    counts = list(counts)
    if problem.rules.count == "found":
        problem = as_max_cover(problem, 1)
    if bad := [p for p in counts if not 1 <= p <= len(problem.site_ids)]:
        raise InputError(
            f"{bad[0]} sites cannot open.", f"Keep the curve from 1 to {len(problem.site_ids)}."
        )
    inner = replace(search, monitor=search.monitor.muted())
    shared, plans = reusing_work(problem), {}
    middle = int(near.opened.sum()) if near else 0
    # Outwards from the known plan, so that each count has a solved one beside it.
    for done, p in enumerate(sorted(set(counts), key=lambda p: abs(p - middle))):
        search.monitor.progress("Solving for each number of sites", done / len(counts))
        point, share = replace(shared, p=p), 1 / (len(counts) - done)
        if held := in_hand(point):
            plans[p] = search_on(held, inner.with_share_of_time(share), method)
        else:
            solved = [plan for plan in (near, *plans.values()) if plan and plan.proof.has_plan]
            beside = min(solved, key=lambda plan: abs(plan.opened.sum() - p), default=None)
            plans[p] = find_in_share(point, inner, share, method, start_near(beside, point))
    unproven = [p for p in plans if search.time_limit is not None and not is_settled(plans[p])]
    for done, p in enumerate(unproven):
        search.monitor.progress("Improving the curve", done / len(unproven))
        plans[p] = search_on(plans[p], inner.with_share_of_time(1 / (len(unproven) - done)), method)
    return {p: replace(plans[p], problem=replace(problem, p=p)) for p in counts}


def cost_distance_front(problem: Problem, search: Search, method: Method = "auto") -> Front[Plan]:
    """Every plan that no other beats on both the cost and the longest distance."""
    if not problem.rules.minimises_cost:
        raise InputError(
            f"{problem.model} has no cost to weigh against the longest distance.",
            "Use p-median or fixed-cost.",
        )
    p = problem.p or int(problem.allowed.sum())
    shortest = find_plan(
        replace(problem, rules=PCenter(), p=p, cover=None), search, break_ties=False
    )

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
