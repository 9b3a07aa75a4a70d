"""A cost that no plan with this fleet can beat, from an easier problem."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geoplan.routing.tours.bounds import Bounds, simple_bound
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.limits import fits
from geoplan.solver.proof import Search


def fleet_bound(problem: FleetProblem, plan: Sequence[Tour], search: Search | None) -> float:
    """With no `search`, only the bound that takes no time."""
    easier = _relaxed(problem)
    if search is None:
        driving = simple_bound(easier)
    else:
        trips = [easier.tour(a, served) for tour in plan for a, served, _ in problem.trips(tour)]
        driving = Bounds(easier, trips).of(easier, search)
    return driving + _least_fixed_cost(problem, float(easier.loads.sum()))


def _relaxed(problem: FleetProblem) -> TourProblem:
    """Each trip is a tour in the largest vehicle at the lowest rate, with no fixed cost.

    The bounds let a tour end at any site, so they hold for trips between places of unloading.
    Of the windows, there remains that some customers cannot follow some others.
    """
    types = problem.types
    ends = [site for kind in types for site in (kind.site, *kind.unload_at)]
    leaving = problem.opens + np.r_[np.zeros(problem.sites), problem.stop_minutes]
    in_time = fits(leaving[:, None] + problem.minutes, problem.closes * (1 + 1e-9))
    np.fill_diagonal(in_time, True)
    return TourProblem(
        distances=np.where(in_time, problem.distances, np.inf),
        minutes=problem.minutes,
        loads=max(problem.loads, problem.pickups, key=np.sum),
        stop_minutes=problem.stop_minutes,
        capacity=max(kind.capacity for kind in types),
        max_shift=min(problem.max_shift, max(k.latest - k.earliest for k in types) or np.inf),
        vehicles=np.where(np.isin(np.arange(problem.sites), ends), np.inf, 0),
        distance_cost=min(kind.distance_cost for kind in types),
        vehicle_cost=0.0,
        site_ids=problem.site_ids,
        customer_ids=problem.customer_ids,
    )


def _least_fixed_cost(problem: FleetProblem, load: float) -> float:
    types = problem.types
    cheapest = min(kind.fixed_cost for kind in types)
    if any(kind.unload_at for kind in types):
        return cheapest
    fewest = max(1.0, float(np.ceil(load / max(kind.capacity for kind in types) * (1 - 1e-9))))
    return max(cheapest * fewest, load * min(kind.fixed_cost / kind.capacity for kind in types))
