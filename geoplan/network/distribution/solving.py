"""The cheapest plan under a limit on the rides, and all that follows from it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from geoplan.multiobjective.epsilon_constraint import Step, pareto_front
from geoplan.multiobjective.problem import Candidate, MultiModel, Optimum
from geoplan.network.arrays import LEAN, STRICT
from geoplan.network.distribution.first_plan import first_plan
from geoplan.network.distribution.formulation import DistributionMilp, exact_formulation
from geoplan.network.distribution.plan import DistributionPlan
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.solver.infeasibility import Assignment
from geoplan.solver.limits import fits
from geoplan.solver.milp import solve_milp
from geoplan.solver.proof import (
    ROUNDING,
    SOLVER_NOISE,
    Cause,
    Proof,
    Search,
    exact_unless_loosened,
)

# Above this many pairs the solver's bound is still good, but it is slow to find good plans.
_SMALL = 5000
# Without capacities the relaxation is nearly whole, and branching closes the rest sooner than cuts.
_FEW_CUTS = {
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
}


def distribution_model(problem: DistributionProblem) -> MultiModel[DistributionPlan]:
    def best(objective: str, search: Search) -> Optimum[DistributionPlan]:
        step = (_least_cost if objective == "cost" else _least_time)(problem, search)
        candidate = Candidate((step.plan,), step.plan.values) if step.plan else None
        return Optimum(step.proof, candidate)

    return MultiModel(
        ("cost", "time"),
        (partial(exact_formulation, problem),),
        front=partial(pareto_front, partial(cheapest, problem), floor=_shortest_possible(problem)),
        best=best,
        highs_options=STRICT if _has_capacities(problem) else {},
    )


def cheapest(problem: DistributionProblem, limit: float, search: Search) -> Step[DistributionPlan]:
    """The least cost with every ride shorter than `limit`."""
    usable = problem.reachable & (problem.minutes < limit)
    usable &= fits(problem.loads[:, None], problem.capacities)
    if not usable[problem.loads > 0].any(axis=1).all():
        return Step(Proof("infeasible"))
    plan = (
        first_plan(problem, usable, search.with_share_of_time(0.3))
        if usable.sum() > _SMALL
        else None
    )
    milp = DistributionMilp(problem, usable, exact=False)
    options: dict[str, object] = {**STRICT}
    if not _has_capacities(problem):
        options = {**LEAN, **_FEW_CUTS, "presolve": "off"}
    start = milp.start_from(plan) if plan else None
    solution = solve_milp(
        milp.programme, search, start=start, stage="Choosing warehouses", options=options
    )
    if solution.has_plan:
        found = milp.read(solution.levels)
        plan = plan if plan and plan.values["cost"] < found.values["cost"] else found
    if plan is None:
        return Step(Proof(solution.status))
    proof = Proof.of(plan.values["cost"], solution.bound, max(search.gap, SOLVER_NOISE))
    return Step(proof, plan, plan.longest_ride)


def _least_cost(problem: DistributionProblem, search: Search) -> Step[DistributionPlan]:
    """Among plans of the same cost, the one with the shortest rides."""
    small = problem.reachable.sum() <= _SMALL and not _has_capacities(problem)
    inner = exact_unless_loosened(search) if small else search
    best = first = cheapest(problem, math.inf, inner)
    while best.plan is not None and (first.proof.gap or 0.0) <= SOLVER_NOISE and not search.over:
        rival = cheapest(problem, best.plan.longest_ride, inner)
        if not rival.plan or rival.plan.values["cost"] > best.plan.values["cost"] * (1 + ROUNDING):
            break
        best = rival
    if best.plan is None:
        return best
    gap = max(search.gap, SOLVER_NOISE)
    return replace(best, proof=Proof.of(best.plan.values["cost"], first.proof.bound, gap))


def _least_time(problem: DistributionProblem, search: Search) -> Step[DistributionPlan]:
    """Bisect the rides' lengths with any plan at all, then find the cheapest at the shortest."""
    rides = np.unique(problem.minutes[problem.reachable & (problem.loads > 0)[:, None]])
    rides = np.union1d(rides[rides >= (floor := _shortest_possible(problem))], [floor])
    any_plan = replace(search, gap=1.0)
    found = cheapest(problem, math.inf if _has_capacities(problem) else _above(floor), any_plan)
    if (plan := found.plan) is None:
        return found
    low = 0
    while low < (high := int(np.searchsorted(rides, plan.longest_ride))):
        middle = (low + high - 1) // 2
        step = cheapest(problem, _above(rides[middle]), any_plan.with_share_of_time(0.8))
        if step.proof.status == "infeasible":
            low = middle + 1
        elif step.plan is None:
            break
        else:
            plan = step.plan
    cheaper = cheapest(problem, _above(plan.longest_ride), search).plan
    if cheaper is not None and cheaper.values["cost"] <= plan.values["cost"]:
        plan = cheaper
    return Step(Proof.of(plan.longest_ride, float(rides[low]), search.gap), plan, plan.longest_ride)


def _above(minutes: float) -> float:
    return math.nextafter(minutes, math.inf)


def _shortest_possible(problem: DistributionProblem) -> float:
    rides = np.where(problem.reachable, problem.minutes, np.inf)[problem.loads > 0]
    return float(rides.min(axis=1, initial=np.inf).max(initial=0.0))


def _has_capacities(problem: DistributionProblem) -> bool:
    return bool((problem.capacities[problem.sites.allowed] < problem.loads.sum()).any())


def distribution_causes(problem: DistributionProblem, search: Search) -> list[Cause]:
    sites = problem.sites
    return Assignment(
        problem.loads,
        problem.capacities,
        problem.reachable,
        sites.required,
        problem.customers,
        sites.ids,
        sites.allowed,
        kind="warehouse",
    ).causes(search)
