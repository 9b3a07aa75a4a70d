"""Has the model solve its problem, and hands back a rechecked plan."""

from __future__ import annotations

from dataclasses import replace

from geoplan.arrays import Flags
from geoplan.location.check import recheck
from geoplan.location.infeasibility.counting import evident_causes
from geoplan.location.models.model import Method
from geoplan.location.plan import Plan, UncheckedPlan
from geoplan.location.problem import Problem
from geoplan.solver.proof import Proof, Search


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
    found = problem.rules.solve(problem, search, method, start)
    if break_ties and found.opened is not None:
        found = problem.rules.break_ties(problem, found, search, method)
    return recheck(problem, found, search.gap)


def score_sites(problem: Problem, opened: Flags, search: Search) -> Plan:
    """Exactly these sites at their best. Nothing is claimed about other choices of sites."""
    plan = find_plan(problem.with_sites(opened), search)
    return replace(plan, proof=Proof("feasible", plan.objective)) if plan.proof.has_plan else plan
