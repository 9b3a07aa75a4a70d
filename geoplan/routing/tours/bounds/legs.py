"""The costs of legs, with all open sites merged into node 0."""

from __future__ import annotations

import numpy as np

from geoplan.arrays import Floats
from geoplan.routing.tours.problem import TourProblem

# In typical legs. Any finite stand-in for "no way" only lowers a bound.
_NO_WAY = 1e5


def merged(problem: TourProblem, matrix: Floats) -> Floats:
    """Node 0 stands for whichever open site is nearest."""
    is_open, first = np.flatnonzero(problem.vehicles > 0), problem.sites
    legs = matrix[first - 1 :, first - 1 :].copy()
    legs[0, 1:] = matrix[is_open, first:].min(axis=0)
    legs[1:, 0] = matrix[first:, is_open].min(axis=1)
    np.fill_diagonal(legs, np.inf)
    return legs


def typical_cost(problem: TourProblem) -> float:
    lengths = problem.distances[np.isfinite(problem.distances)]
    return problem.distance_cost * float(lengths.mean()) + problem.vehicle_cost or 1.0


def leg_costs(problem: TourProblem, unit: float) -> Floats:
    costs = merged(problem, problem.distances) * problem.distance_cost
    costs[0] += problem.vehicle_cost
    return np.minimum(costs / unit, _NO_WAY)
