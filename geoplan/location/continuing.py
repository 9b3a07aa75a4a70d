"""Searches in a share of the time, and searches that go on from a plan in hand."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from geoplan.arrays import Flags
from geoplan.errors import PlanCheckError
from geoplan.location.check import recheck
from geoplan.location.models.model import Method
from geoplan.location.plan import Plan, Service, UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.location.solving import find_plan
from geoplan.solver.proof import Proof, Search

if TYPE_CHECKING:
    from geoplan.results import Result


def is_settled(plan: Plan) -> bool:
    return plan.status in ("optimal", "infeasible")


def find_in_share(
    problem: Problem, search: Search, share: float, method: Method, start: Flags | None = None
) -> Plan:
    """In this share of the time that is left; or in more, if that finds no plan at all."""
    terms = search.with_share_of_time(share)
    plan = find_plan(problem, terms, method, start=start)
    if plan.status == "no-solution" and terms.over and not search.over:
        return find_plan(problem, search.with_share_of_time(min(1, 3 * share)), method, start=start)
    return plan


def search_on(plan: Plan, search: Search, method: Method = "auto") -> Plan:
    """The better of this plan and a new search's, with the better of their bounds."""
    if is_settled(plan) or search.over:
        return plan
    if not plan.proof.has_plan:
        return find_plan(plan.problem, search, method)
    search.monitor.better_plan(UncheckedPlan(plan.opened, service=plan.service))
    later = find_plan(plan.problem, search, method, start=plan.opened)
    best = min((each for each in (plan, later) if each.proof.has_plan), key=rank)
    return with_bound(best, [plan.bound, later.bound], search.gap)


def rank(plan: Plan) -> tuple[float, float]:
    """Lower is better. Shorter trips settle a tie."""
    return (-1 if plan.problem.maximises else 1) * (plan.objective or 0.0), plan.mean_distance


def with_bound(plan: Plan, bounds: list[float | None], gap: float) -> Plan:
    """The plan judged by the tightest of these bounds, all of which hold for its problem."""
    assert plan.objective is not None
    maximises, known = plan.problem.maximises, [each for each in bounds if each is not None]
    bound = (min if maximises else max)(known, default=None)
    return replace(plan, proof=Proof.of(plan.objective, bound, gap, maximise=maximises))


def plan_of_result(
    result: Result, problem: Problem, gap: float, *, keep_bound: bool
) -> Plan | None:
    """The plan that a result shows, rechecked. None if it is no plan of this problem."""
    if result.proof is None or not result.proof.has_plan:
        return None
    pairs, site_ids = result.table("assignments"), pd.Index(problem.site_ids)
    opened = site_ids.get_indexer(result.table("sites")["id"])
    customers = pd.Index(problem.customer_ids).get_indexer(pairs["customer"])
    service = Service(
        customers, site_ids.get_indexer(pairs["site"]), pairs["share"].to_numpy(float)
    )
    if any(np.any(rows < 0) for rows in (opened, customers, service.sites)):
        return None
    try:
        plan = recheck(
            problem, UncheckedPlan(flags_at(opened, len(site_ids)), service=service), gap
        )
    except PlanCheckError:
        return None
    is_same = keep_bound and plan.objective == result.proof.objective
    return with_bound(plan, [result.proof.bound], gap) if is_same else plan
