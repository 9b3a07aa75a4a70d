"""From a location problem to a covering problem, and from its best sites to a plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import scipy

from geoplan.arrays import Flags, Floats, Indices
from geoplan.limits import check_limit
from geoplan.location.check import nearest_open
from geoplan.location.covering.greedy import without_spare_sites
from geoplan.location.covering.incumbent import Incumbent
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.search import Report, solve_covering
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.monitor import Monitor
from geoplan.solver.proof import Search, relative_gap

_PAIRS_AT_ONCE = 2_000_000


def solve_max_cover(problem: Problem, search: Search, start: Flags | None = None) -> UncheckedPlan:
    whole = _covering(problem, problem.demand, search.monitor)
    whole = whole.with_rows(whole.mandatory | (np.diff(whole.rows.indptr) > 0))
    coverable = float(whole.optional_weights.sum())
    rest = replace(_left_by(whole, problem.required), p=_free(problem))
    report = _reporter(search, "Covering the most demand", partial(_filled, problem))
    best = solve_covering(rest, _sites(start), search, report, constant=coverable)
    if math.isinf(best.objective):
        return UncheckedPlan(infeasible=math.isinf(best.bound))
    opened = _filled(problem, best.sites)
    covered = float(whole.optional_weights[whole.rows @ opened[whole.sites] > 0].sum())
    # From the plan's own sum, because `coverable` less what is missed would lose its last digits.
    missed = rest.missed(opened[rest.sites])
    return UncheckedPlan(opened, covered, covered + max(missed - best.bound, 0.0))


def solve_set_cover(problem: Problem, search: Search, start: Flags | None = None) -> UncheckedPlan:
    costs = problem.opening_costs
    weights = np.full(len(problem.demand), np.inf) if problem.cover is None else problem.demand
    whole = _covering(problem, weights, search.monitor)
    whole = replace(whole, costs=costs[whole.sites], allowance=_allowance(problem))
    taken, paid = problem.required | (problem.allowed & (costs == 0)), costs[problem.required].sum()
    needed = _left_by(whole, problem.required)

    def plan_of(sites: Indices) -> Flags:
        """Sites that cost nothing are all taken, but only the useful ones open."""
        opened = taken | flags_at(sites, len(costs))
        opened[needed.sites] = without_spare_sites(needed, opened[needed.sites])
        return opened

    report = _reporter(search, "Covering the customers", plan_of)
    best = solve_covering(_left_by(whole, taken), _sites(start), search, report, constant=paid)
    if math.isinf(best.objective):
        return UncheckedPlan(infeasible=True)
    return UncheckedPlan(plan_of(best.sites), paid + best.objective, paid + best.bound)


def any_covering_plan(problem: Problem, search: Search, start: Flags | None) -> UncheckedPlan:
    """Sites that reach everyone and cover the share, whatever they cost; or proof of none."""
    if start is not None and _keeps_the_rules(problem, start):
        return UncheckedPlan(start)
    if problem.p is None:
        enough = _keeps_the_rules(problem, problem.allowed)
        return UncheckedPlan(problem.allowed if enough else None, infeasible=not enough)
    # Where a pair may be unreachable, reaching everyone is a rule even with no longest distance.
    reaching = replace(problem, max_distance=min(problem.reach, np.finfo(float).max))
    weights = problem.demand * (problem.cover is not None)

    def report(_: Incumbent) -> None:
        search.monitor.progress("Looking for a first plan")

    for limits in (problem, reaching):
        whole = replace(_covering(limits, weights, search.monitor), allowance=_allowance(problem))
        rest, free = _left_by(whole, problem.required), _free(problem)
        best = solve_covering(rest, _sites(start), search, report, at_most=free)
        if best.objective > free:
            return UncheckedPlan(infeasible=best.bound > free)
        if _keeps_the_rules(problem, opened := _filled(problem, best.sites)):
            break
    return UncheckedPlan(opened)


def _keeps_the_rules(problem: Problem, opened: Flags) -> bool:
    if problem.p not in (None, opened.sum()):
        return False
    distances = nearest_open(problem, opened)[1]
    return bool(
        opened[problem.required].all()
        and problem.allowed[opened].all()
        and np.isfinite(distances).all()
        and distances.max() <= problem.reach
        and problem.demand[distances > problem.cover_radius].sum() <= problem.may_miss
    )


def _covering(problem: Problem, weights: Floats, monitor: Monitor) -> Covering:
    """A row for each customer of some weight, and a mandatory one for a longest distance."""
    sites, counted = np.flatnonzero(problem.allowed), np.flatnonzero(weights)
    radius, everyone = min(problem.cover_radius, problem.max_distance), np.arange(len(weights))
    rows, weights = _pairs_within(problem, counted, radius, monitor), weights[counted]
    if math.isfinite(problem.max_distance) and np.isinf(weights).sum() < len(everyone):
        reaching = _pairs_within(problem, everyone, problem.max_distance, monitor)
        rows = scipy.sparse.vstack([rows, reaching], format="csr")
        weights = np.r_[weights, np.full(len(everyone), np.inf)]
    return Covering(rows[:, sites], weights, np.ones(len(sites)), sites)


def _pairs_within(
    problem: Problem, customers: Indices, radius: float, monitor: Monitor
) -> scipy.sparse.csr_array:
    """Where distances are measured on demand, only those to nearer sites are."""
    source, sites = problem.distances, len(problem.site_ids)
    radius, step = min(radius, np.finfo(float).max), max(1, _PAIRS_AT_ONCE // sites)
    parts, count, k = [scipy.sparse.csr_array((0, sites))], 0, min(16, sites)
    for first in range(0, len(customers), step):
        rows = customers[first : first + step]
        if isinstance(source, np.ndarray):
            within = source[rows] <= radius
        else:
            monitor.progress("Measuring distances", first / len(customers))
            monitor.raise_if_stopped()
            within, unsure, asked = np.zeros((len(rows), sites), bool), np.arange(len(rows)), k
            while len(unsure):
                near, distances, floor = source.nearest(rows[unsure], asked)
                within[unsure[:, None], near] = distances <= radius
                unsure, asked = unsure[floor <= radius], min(4 * asked, sites)
            k = min(int(np.quantile(within.sum(axis=1), 0.8)) + 4, sites)
        parts.append(scipy.sparse.csr_array(within).astype(float))
        check_limit("matrix_cells", count := count + parts[-1].nnz)
    return scipy.sparse.vstack(parts, format="csr")


def _left_by(covering: Covering, opened: Flags) -> Covering:
    """What is left to decide once these sites of the study are open."""
    taken = opened[covering.sites]
    return covering.with_rows(covering.rows @ taken == 0).with_sites(~taken)


def _allowance(problem: Problem) -> float:
    return 0.0 if problem.cover is None else problem.may_miss


def _free(problem: Problem) -> int:
    return (problem.p or 0) - int(problem.required.sum())


def _sites(plan: Flags | None) -> Indices:
    return np.flatnonzero([] if plan is None else plan)


def _filled(problem: Problem, sites: Indices) -> Flags:
    """Exactly p sites. Spare ones go to the customers whose trips weigh most."""
    opened = problem.required | flags_at(sites, len(problem.allowed))
    spare = (problem.p or 0) - int(opened.sum())
    distances = nearest_open(problem, opened)[1] if spare else np.zeros(0)
    for _ in range(spare):
        closed = np.flatnonzero(problem.allowed & ~opened)
        worst = np.array([(np.minimum(distances, 1e100) * problem.demand).argmax()])
        site = closed[problem.between(worst, closed).argmin(axis=1)]
        opened[site] = True
        distances = np.minimum(distances, problem.columns(site)[:, 0])
    return opened


def _reporter(search: Search, stage: str, plan_of: Callable[[Indices], Flags]) -> Report:
    shown = math.inf

    def report(best: Incumbent) -> None:
        nonlocal shown
        if best.objective < shown:
            shown = best.objective
            search.monitor.better_plan(UncheckedPlan(plan_of(best.sites)))
        objective, bound = best.shown(best.objective), best.shown(best.bound)
        search.monitor.progress(stage, objective=objective, gap=relative_gap(objective, bound))

    return report
