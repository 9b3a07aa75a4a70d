"""A known plan, changed as little as it takes to start the search of a like problem."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.plan import Plan
from geoplan.location.problem import Problem

# So many of a site's customers stand for them all.
_SAMPLE = 100


def start_near(plan: Plan | None, problem: Problem) -> Flags | None:
    """Sites that keep the problem's count and statuses, if not its capacities or its distances.

    The least busy sites shut. New ones go first where a site was lost, then where trips cost most.
    """
    if plan is None or not plan.proof.has_plan:
        return None
    opened = (plan.opened & problem.allowed) | problem.required
    lacking = (problem.p or max(opened.sum(), plan.opened.sum())) - opened.sum()
    served = plan.served(problem.weights)
    if lacking < 0:
        spare = np.flatnonzero(opened & ~problem.required)
        opened[spare[np.argsort(plan.per_site(served)[spare], kind="stable")[:-lacking]]] = False
    costs = np.where(opened, plan.per_site(served * plan.distances), np.inf)
    dearest = np.flatnonzero(plan.opened)[np.argsort(-costs[plan.opened], kind="stable")]
    for site in dearest[: max(lacking, 0)]:
        if len(closed := np.flatnonzero(problem.allowed & ~opened)):
            pairs = np.flatnonzero(plan.service.sites == site)
            pairs = pairs[:: 1 + len(pairs) // _SAMPLE]
            now = plan.distances[pairs, None] if opened[site] else np.finfo(np.float32).max
            then = np.minimum(problem.between(plan.service.customers[pairs], closed), now)
            opened[closed[np.argmin(served[pairs] @ then)]] = True
    return opened if opened.any() and problem.p in (None, opened.sum()) else None
