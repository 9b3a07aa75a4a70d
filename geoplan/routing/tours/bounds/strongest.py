"""Picks the bounds that suit a problem, and keeps the best."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geoplan.routing.tours.bounds.capacity_cuts import CutBound
from geoplan.routing.tours.bounds.q_routes import WalkBound
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.proof import Search

_MOST_FOR_WALKS, _MOST_FOR_CUTS = 300, 600


def simple_bound(problem: TourProblem) -> float:
    """Each unit of load takes its share of a vehicle out and back; each customer is entered."""
    trips = problem.round_trips(problem.distances)
    if not np.isfinite(trips).all():
        return np.inf
    entries = np.partition(problem.distances[:, problem.sites :], 1, axis=0)[1]
    distance = np.max([trips @ (problem.loads / problem.capacity), trips.max(), entries.sum()])
    tours = problem.fewest_tours(problem.loads.sum())
    return float(distance * problem.distance_cost + tours * problem.vehicle_cost)


class Bounds:
    """For one problem, with any of its sites shut. Each answer starts from the last one's work."""

    def __init__(self, problem: TourProblem, plan: Sequence[Tour]) -> None:
        count = problem.customers
        stops = count / problem.fewest_tours(problem.loads.sum())
        self._methods: list[WalkBound | CutBound] = []
        if stops <= 40 and count <= _MOST_FOR_WALKS:
            self._methods.append(WalkBound(problem, plan))
        if count <= (40 if stops <= 14 else _MOST_FOR_CUTS):
            self._methods.append(CutBound(problem, plan))

    def of(self, problem: TourProblem, search: Search, rounds: int = 80) -> float:
        best = simple_bound(problem)
        for method in self._methods if np.isfinite(best) else ():
            # Rounds, not seconds, end the work, so that the same input gives the same bound.
            fewer = isinstance(method, CutBound) and problem.customers > 120
            allowed = max(8, rounds * 120 // problem.customers) if fewer else rounds
            best = max(best, method.bound(problem, search, allowed))
        return best
