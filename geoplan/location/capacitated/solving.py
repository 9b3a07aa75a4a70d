"""p-median and fixed-cost with capacities: a bound, good plans from it, then a shrunk MILP."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.location.capacitated.lagrangian_bound import Relaxation, relax
from geoplan.location.formulation import Formulation
from geoplan.location.plan import Service, UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.proof import Search, relative_gap

_FEW_PAIRS = 10_000
_NEAR_SITES = 6
# PuLP and HiGHS together take about 2 kB a pair.
MOST_PAIRS = 1_500_000


def solve_capacitated(problem: Problem, search: Search) -> UncheckedPlan:
    usable = problem.usable_pairs()
    costs = np.full(usable.shape, np.inf)
    np.multiply(problem.weights[:, None], problem.matrix, out=costs, where=usable)
    large = usable.sum() > _FEW_PAIRS
    relaxed = relax(problem, costs, search, steps=1500 if large else 200)

    def settled(unchecked: UncheckedPlan) -> bool:
        if unchecked.objective is None:
            return search.over
        gap = relative_gap(unchecked.objective, relaxed.bound)
        search.monitor.progress("Improving the plan", objective=unchecked.objective, gap=gap)
        return search.over or gap <= search.gap

    best = _assign(problem, _likely_sites(problem, relaxed), search)
    if large and not settled(best):
        best = _better(best, _search_core(problem, relaxed, best, search))
    if settled(best):
        return replace(best, bound=relaxed.bound, infeasible=False)
    return _prove(problem, costs, relaxed, best, search)


def _better(first: UncheckedPlan, second: UncheckedPlan) -> UncheckedPlan:
    return min(first, second, key=lambda d: np.inf if d.objective is None else d.objective)


def _likely_sites(problem: Problem, relaxed: Relaxation) -> Flags:
    rank = np.where(problem.required, np.inf, relaxed.frequency)
    order = np.argsort(-rank, kind="stable")
    order = order[problem.allowed[order]]
    count = problem.p
    if count is None:
        enough = np.searchsorted(np.cumsum(problem.capacities[order]), problem.loads.sum()) + 1
        count = max(int(enough), int((rank > 0.5).sum()))
    return flags_at(order[:count], len(rank))


def _near_pairs(problem: Problem, count: int) -> Flags:
    usable = problem.usable_pairs()
    distances = np.where(usable, problem.matrix, np.inf)
    last = min(count, distances.shape[1]) - 1
    return usable & (distances <= np.partition(distances, last, axis=1)[:, [last]])


def _assign(problem: Problem, opened: Flags, search: Search) -> UncheckedPlan:
    """A good assignment to these sites, if one is quickly found."""
    fixed = problem.with_sites(opened)
    greedy = _assign_greedily(fixed)
    rough = replace(search, gap=max(search.gap / 4, 1e-3))
    for count in (_NEAR_SITES, 4 * _NEAR_SITES):
        model = Formulation(fixed, _near_pairs(fixed, count))
        found = model.solve(rough, stage="Finding a first plan", mip_max_nodes=1)
        if not found.infeasible or count >= opened.sum():
            break
    return _better(found, greedy)


def _assign_greedily(fixed: Problem) -> UncheckedPlan:
    """The heaviest customers first, each to the nearest open site with room."""
    sites = np.flatnonzero(fixed.allowed)
    distances = np.where(fixed.usable_pairs(), fixed.matrix, np.inf)[:, sites]
    room, chosen = fixed.capacities[sites].copy(), np.zeros(len(distances), dtype=np.intp)
    for customer in np.argsort(-fixed.loads, kind="stable"):
        options = np.where(room >= fixed.loads[customer], distances[customer], np.inf)
        chosen[customer] = options.argmin()
        if np.isinf(options[chosen[customer]]):
            return UncheckedPlan()
        room[chosen[customer]] -= fixed.loads[customer]
    rows = np.arange(len(chosen))
    cost = fixed.weights @ distances[rows, chosen] + fixed.opening_costs[sites].sum()
    return UncheckedPlan(
        fixed.allowed, float(cost), service=Service(rows, sites[chosen], np.ones(len(rows)))
    )


def _search_core(
    problem: Problem, relaxed: Relaxation, best: UncheckedPlan, search: Search
) -> UncheckedPlan:
    """The MILP on the sites that the relaxation favours, with each customer's nearer ones."""
    likely = _likely_sites(problem, relaxed)
    favoured = np.argsort(-relaxed.frequency, kind="stable")[: 2 * likely.sum() + 5]
    core = replace(problem, allowed=(likely | flags_at(favoured, len(likely))) & problem.allowed)
    pairs = _near_pairs(core, _NEAR_SITES)
    if best.service is not None:
        pairs[best.service.customers, best.service.sites] = True
    rough = replace(search, gap=max(search.gap / 4, 1e-3))
    return Formulation(core, pairs).solve(rough, best, "Improving the plan", mip_max_nodes=200)


def _prove(
    problem: Problem, costs: Floats, relaxed: Relaxation, best: UncheckedPlan, search: Search
) -> UncheckedPlan:
    """Solve what is left once every choice that cannot beat the best plan is ruled out."""
    pairs = np.isfinite(costs)
    if best.objective is not None:
        slack = best.objective * (1 + 1e-7) - relaxed.bound
        decided = relaxed.penalty > slack
        problem = replace(
            problem,
            required=problem.required | (decided & relaxed.chosen),
            allowed=problem.allowed & ~(decided & ~relaxed.chosen),
        )
        pairs &= problem.allowed
        if not problem.split:
            opening = np.where(relaxed.chosen, 0, relaxed.penalty)
            pairs &= np.maximum(costs - relaxed.prices[:, None], 0) + opening <= slack
    if pairs.sum() > MOST_PAIRS:
        search.monitor.warn(
            f"With capacities, {pairs.sum():,} pairs of customer and site are too many to close "
            "the gap. Fewer candidates or a longest distance would let the proof go on."
        )
        return replace(best, bound=relaxed.bound, infeasible=False)
    found = Formulation(problem, pairs).solve(search, best, "Proving the plan")
    if found.infeasible:
        # Nothing is left that could beat the best plan, if there is one.
        return found if best.opened is None else replace(best, bound=best.objective)
    bound = max(relaxed.bound, found.bound or 0.0)
    best = _better(found, best)
    return replace(best, bound=min(bound, np.inf if best.objective is None else best.objective))
