"""Every allowed tour of a small problem, by dynamic programming over sets of customers."""

from __future__ import annotations

import math

import numpy as np

from geoplan.routing.tours.local_search import Pool
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.limits import fits
from geoplan.solver.proof import Search

MOST_TOURS = 2500
_MOST_STEPS = 400_000

# A beginning of a tour: its distance, its minutes, its load and its customers in order.
_Path = tuple[float, float, float, tuple[int, ...]]


def all_tours(problem: TourProblem, search: Search) -> list[Tour] | None:
    """The best order for each site and set of customers; None if there are too many."""
    pool, steps, count = Pool(), 0, problem.customers
    if count**2 > _MOST_STEPS / 10:
        return None
    distances, loads = problem.distances.tolist(), problem.loads.tolist()
    minutes = (problem.minutes + np.r_[np.zeros(problem.sites), problem.stop_minutes]).tolist()
    for site in np.flatnonzero(problem.vehicles > 0).tolist():
        paths: list[_Path] = [(0.0, 0.0, 0.0, ())]
        while paths:
            steps += len(paths) * count
            if steps > _MOST_STEPS or len(pool) > MOST_TOURS or search.over:
                return None
            longer: dict[tuple[frozenset[int], int], list[_Path]] = {}
            for distance, time, load, stops in paths:
                here, seen = problem.sites + stops[-1] if stops else site, frozenset(stops)
                for customer in set(range(count)) - seen:
                    there = problem.sites + customer
                    path = (
                        distance + distances[here][there],
                        time + minutes[here][there] if problem.max_shift < math.inf else 0.0,
                        load + loads[customer],
                        (*stops, customer),
                    )
                    is_within = fits(path[2], problem.capacity) and fits(path[1], problem.max_shift)
                    if is_within and path[0] < math.inf:
                        longer.setdefault((seen, customer), []).append(path)
            paths = [path for rivals in longer.values() for path in _undominated(rivals)]
            if len(paths) > MOST_TOURS * 8:
                return None
            for path in paths:
                if problem.allows(tour := problem.tour(site, path[3])):
                    pool.add(tour)
    return pool.best(MOST_TOURS) if len(pool) <= MOST_TOURS else None


def _undominated(paths: list[_Path]) -> list[_Path]:
    """A longer way is kept if it is quicker, for it may be the only one that fits the shift."""
    kept: list[_Path] = []
    for path in sorted(paths):
        if not kept or path[1] < kept[-1][1]:
            kept.append(path)
    return kept
