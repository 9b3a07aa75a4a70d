"""Shortens the trips of a covering plan, to which every open site within the radius is as good."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geoplan.location.capacitated.kernels import KERNELS
from geoplan.location.capacitated.kernels.annealing import anneal
from geoplan.location.formulation import trimmed_service
from geoplan.location.plan import UncheckedPlan
from geoplan.location.problem import Problem

_OPTIONS, _MOVES = 4, 5_000_000


def shorten_trips(problem: Problem, found: UncheckedPlan) -> UncheckedPlan:
    """Shift and swap customers while that keeps every limit, and keeps the covered ones covered.

    It takes a tenth of a second, so it runs even once the time is up.
    """
    service = found.service
    if service is None or found.opened is None or not KERNELS.loaded:
        return found
    sites, pairs = np.flatnonzero(found.opened), np.arange(len(service.sites))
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
        return found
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
    shorter = trimmed_service(problem, service.customers, sites[places], service.shares)
    return replace(found, service=shorter)
