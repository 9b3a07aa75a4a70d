"""Shortens the trips of a covering plan, to which every open site within the radius is as good."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags
from geoplan.location.capacitated.kernels import KERNELS
from geoplan.location.capacitated.kernels.annealing import anneal
from geoplan.location.capacitated.solving import solve_capacitated
from geoplan.location.formulation import trimmed_service
from geoplan.location.plan import Service, UncheckedPlan
from geoplan.location.problem import Problem, flags_at
from geoplan.solver.proof import Search

_OPTIONS, _MOVES = 4, 5_000_000
_WORK, _GAP, _MOST_SECONDS = 1e8, 0.002, 2.0


def shorten_trips(problem: Problem, found: UncheckedPlan, search: Search) -> UncheckedPlan:
    """Keeps the sites and every limit, and keeps the covered customers covered.

    It takes some tenths of a second, so it runs even once the time is up.
    """
    if found.service is None or found.opened is None or not KERNELS.loaded:
        return found

    def length(service: Service) -> float:
        lengths = problem.matrix[service.customers, service.sites]
        return float((problem.demand[service.customers] * service.shares) @ lengths)

    afresh = _assign_afresh(problem, found.opened, found.service, search.seed)
    shortest = min(found.service, afresh or found.service, key=length)
    return replace(found, service=_descend(problem, found.opened, shortest))


def _assign_afresh(problem: Problem, opened: Flags, service: Service, seed: int) -> Service | None:
    """A brief p-median on what is served. It may fail where the sites are packed very tightly."""
    from geoplan.location.models.p_median import as_median  # The models import this file.

    served = np.minimum(np.bincount(service.customers, service.shares, len(problem.loads)), 1.0)
    covered = problem.matrix[service.customers, service.sites] <= problem.cover_radius
    distances = problem.matrix.copy()
    kept = flags_at(service.customers[covered], len(served))
    distances[kept[:, None] & (distances > problem.cover_radius)] = np.inf
    distances[served == 0] = 0
    amounts = {"demand": problem.demand * served, "loads": problem.loads * served}
    median = as_median(problem.with_sites(opened), distances=distances, **amounts)
    if not median.capacitated:
        return None
    work = _WORK / len(served) / opened.sum()
    terms = Search(_GAP, _MOST_SECONDS, seed)
    plan = solve_capacitated(median, terms, work_a_pair=work, prove=False)
    if plan.service is None:
        return None
    shares = plan.service.shares * served[plan.service.customers]
    rows, sites = plan.service.customers[shares > 0], plan.service.sites[shares > 0]
    return trimmed_service(problem, rows, sites, shares[shares > 0])


def _descend(problem: Problem, opened: Flags, service: Service) -> Service:
    """Shift and swap customers while that helps."""
    sites, pairs = np.flatnonzero(opened), np.arange(len(service.sites))
    places, distances = np.searchsorted(sites, service.sites), problem.columns(sites)
    distances = distances[service.customers]
    covered = distances[pairs, places] <= problem.cover_radius
    longest = np.minimum(problem.reach, np.where(covered, problem.cover_radius, np.inf))
    ranked = np.where(distances <= longest[:, None], distances, np.inf)
    ranked[pairs, places] = -1
    options = ranked.argsort(axis=1, kind="stable")[:, :_OPTIONS]
    counts = np.isfinite(np.take_along_axis(ranked, options, axis=1)).sum(axis=1)
    # A customer that is split stays as it is.
    rows = np.flatnonzero((counts > 1) & (service.shares == 1))
    if not len(rows):
        return service
    options, loads = options[rows], problem.loads[service.customers].astype(float)
    lengths = np.nan_to_num(np.take_along_axis(distances[rows], options, axis=1), posinf=0.0)
    costs = problem.demand[service.customers[rows], None] * lengths
    taken = np.bincount(places, loads * service.shares, len(sites))
    excess = np.minimum(taken - problem.capacities[sites], 0.0)
    choice, best = np.zeros((2, len(rows)), dtype=np.int64)
    # With no temperature and an overwhelming penalty, annealing is a descent.
    anneal(
        *(options, costs, counts[rows], loads[rows], excess, np.full(len(sites), 1e200)),
        *(choice, best, costs[:, 0].sum(), 0.0, 1e200, min(1000, _MOVES // len(rows) + 1), 1),
    )
    places[rows] = options[np.arange(len(rows)), best]
    return trimmed_service(problem, service.customers, sites[places], service.shares)
