"""A good plan by local search, for the solver to start from on a large study."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.arrays import NOWHERE, rows_of
from geoplan.network.distribution.plan import DistributionPlan, evaluate
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.solver.limits import fits
from geoplan.solver.proof import ROUNDING, Search

_REPLACEMENTS = 6


def first_plan(
    problem: DistributionProblem, usable: Flags, search: Search
) -> DistributionPlan | None:
    """Opens, closes and swaps sites, each customer using its cheapest. None if that overfills."""
    costs = np.where(usable, problem.serving_costs, np.inf)
    if (best := _with_sites(problem, costs, problem.sites.allowed)) is None:
        return None
    improved = True
    while improved and not search.over:
        improved = False
        for site in rows_of(problem.sites.allowed & ~problem.sites.required):
            for opened in _neighbours(best, costs, site):
                rival = None if search.over else _with_sites(problem, costs, opened)
                if rival and rival.values["cost"] < best.values["cost"] * (1 - ROUNDING):
                    best, improved = rival, True
        search.monitor.progress("Finding a first plan", objective=best.values["cost"])
    return best


def _neighbours(plan: DistributionPlan, costs: Floats, site: int) -> Iterator[Flags]:
    flipped = plan.open ^ (np.arange(len(plan.open)) == site)
    yield flipped
    if plan.open[site]:
        for_its_customers = costs[plan.site_of == site].sum(axis=0)
        closed = np.flatnonzero(~plan.open)
        for other in closed[np.argsort(for_its_customers[closed])[:_REPLACEMENTS]]:
            yield flipped | (np.arange(len(flipped)) == other)


def _with_sites(
    problem: DistributionProblem, costs: Floats, opened: Flags
) -> DistributionPlan | None:
    sites, served = np.flatnonzero(opened), problem.loads > 0
    if not len(sites) or np.isinf(costs[:, sites].min(axis=1)[served]).any():
        return None
    site_of: Indices = np.where(served, sites[costs[:, sites].argmin(axis=1)], NOWHERE)
    loads = np.bincount(site_of[served], problem.loads[served], len(opened))
    return (
        evaluate(problem, site_of) if fits(loads.astype(float), problem.capacities).all() else None
    )
