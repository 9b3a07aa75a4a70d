"""Checks a solver's plan against the problem and works its objective out afresh."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import PlanCheckError
from geoplan.location.plan import Plan, Service, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.limits import fits
from geoplan.solver.proof import ROUNDING, Proof

# A solver may misjudge its own objective by this share.
_CLAIM_ERROR = 1e-5
_CELLS_AT_ONCE = 5_000_000


def recheck(problem: Problem, unchecked: UncheckedPlan, gap: float) -> Plan:
    if unchecked.opened is None:
        proof = (
            Proof("infeasible")
            if unchecked.infeasible
            else Proof("no-solution", bound=unchecked.bound)
        )
        return Plan(proof, problem, np.zeros(len(problem.site_ids), dtype=bool))
    service, distances = _serve(problem, unchecked.opened, unchecked.service)
    opened = unchecked.opened
    if problem.p is None:
        # Where the number of sites is free, one that serves no one has no reason to open.
        opened = opened & (problem.required | np.isin(np.arange(len(opened)), service.sites))
    return judge(Plan(Proof("feasible"), problem, opened, service, distances), unchecked, gap)


def judge(plan: Plan, unchecked: UncheckedPlan, gap: float) -> Plan:
    """The plan exactly as it is, with the proof that it earns."""
    problem = plan.problem
    objective = problem.rules.objective(plan)
    broken = [*_broken_rules(plan), *_broken_claims(problem, unchecked, objective)]
    if broken:
        raise PlanCheckError(
            f"The solver's plan failed the recheck ({'; '.join(broken)}), so it is withheld. "
            "Numbers of very different sizes are the usual cause: look for a stand-in such as "
            "999999999, and leave such a cell empty."
        )
    bound = objective if unchecked.is_only_plan else unchecked.bound
    return replace(plan, proof=Proof.of(objective, bound, gap, maximise=problem.maximises))


def nearest_open(problem: Problem, opened: Flags) -> tuple[np.ndarray, Floats]:
    """Each customer's nearest open site, the first of equals, and the distance to it."""
    count = len(problem.customer_ids)
    nearest, distance = np.zeros(count, dtype=np.intp), np.full(count, np.inf)
    sites, step = np.flatnonzero(opened), max(1, _CELLS_AT_ONCE // count)
    for start in range(0, len(sites), step):
        some = sites[start : start + step]
        block = problem.columns(some)
        closer = block.min(axis=1) < distance
        nearest[closer] = some[block[closer].argmin(axis=1)]
        distance[closer] = block[closer].min(axis=1)
    return nearest, distance


def _serve(problem: Problem, opened: Flags, given: Service | None) -> tuple[Service, Floats]:
    nearest, distance = nearest_open(problem, opened)
    reached = np.isfinite(distance)
    if given is None or not problem.capacitated:
        rows = np.flatnonzero(reached)
        return Service(rows, nearest[rows], np.ones(len(rows))), distance[rows]
    # A customer with no load needs no capacity, and the solver may have sent it anywhere.
    weightless = np.flatnonzero((problem.loads == 0) & reached)
    kept = ~np.isin(given.customers, weightless)
    customers = np.concatenate([given.customers[kept], weightless])
    sites = np.concatenate([given.sites[kept], nearest[weightless]])
    shares = np.concatenate([given.shares[kept], np.ones(len(weightless))])
    order = np.lexsort((sites, customers))
    service = Service(customers[order], sites[order], shares[order])
    return service, problem.matrix[service.customers, service.sites]


def _broken_rules(plan: Plan) -> list[str]:
    problem, service = plan.problem, plan.service
    served = np.bincount(service.customers, service.shares, len(problem.customer_ids))
    load = plan.per_site(plan.served(problem.loads))
    holds = {
        "a required site is closed": plan.opened[problem.required].all(),
        "a forbidden site is open": problem.allowed[plan.opened].all(),
        "the wrong number of sites is open": problem.p in (None, plan.opened.sum()),
        "a closed site serves a customer": plan.opened[service.sites].all(),
        "a customer is served more than once": (served <= 1 + ROUNDING).all(),
        "a customer is not served": not problem.serves_everyone or (served >= 1 - ROUNDING).all(),
        "a customer is split": problem.split or (service.shares == 1).all(),
        "an unreachable pair is used": np.isfinite(plan.distances).all(),
        "a customer is too far": not problem.serves_everyone
        or plan.longest_distance <= problem.reach,
        "too little demand is covered": problem.cover is None or covers_enough(plan),
        "a capacity is exceeded": fits(load, problem.capacities).all(),
    }
    return [fault for fault, held in holds.items() if not held]


def covers_enough(plan: Plan) -> bool:
    problem, service = plan.problem, plan.service
    within = service.shares * (plan.distances <= problem.cover_radius)
    covered = np.bincount(service.customers, within, len(problem.demand))
    # Whole customers are held exactly, and split ones to the precision of their shares.
    blur = ROUNDING * problem.demand[np.unique(service.customers[service.shares < 1])].sum()
    return bool(fits(problem.demand @ (1 - covered), problem.may_miss + blur))


def _broken_claims(problem: Problem, unchecked: UncheckedPlan, objective: float) -> list[str]:
    """The true objective must lie between the bound and what the solver said it had reached."""
    if objective == 0 and not problem.maximises:
        return []  # No plan costs less, and no share of 0 could excuse a solver's rounding.
    sign = -1 if problem.maximises else 1
    slack = _CLAIM_ERROR * abs(objective)
    faults = []
    if unchecked.objective is not None and sign * (objective - unchecked.objective) > slack:
        faults.append(f"its objective is {objective:g}, not {unchecked.objective:g}")
    if unchecked.bound is not None and sign * (unchecked.bound - objective) > slack:
        faults.append(f"its bound {unchecked.bound:g} passes its objective {objective:g}")
    return faults
