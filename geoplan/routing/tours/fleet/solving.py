"""Tours of a fleet: exact where all tours can be listed, else a search with a bound."""

from __future__ import annotations

from dataclasses import replace

from geoplan.routing.tours.fleet.bound import fleet_bound
from geoplan.routing.tours.fleet.encoding import FleetEncoding
from geoplan.routing.tours.fleet.enumeration import all_fleet_tours
from geoplan.routing.tours.fleet.infeasibility import (
    evident_fleet_causes,
    left_out_at_best,
    within_sites,
)
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.routing.tours.local_search import search_tours
from geoplan.routing.tours.problem import Tour, TourPlan
from geoplan.routing.tours.solving import best_of_listed, first_steps, improved, plan_or_left_out
from geoplan.solver.proof import Proof, Search


def solve_fleet(problem: FleetProblem, search: Search, effort: float = 1.0) -> TourPlan:
    if causes := tuple(evident_fleet_causes(problem)):
        return TourPlan(Proof("infeasible"), causes=causes)
    tours = _first_tours(problem, search.with_share_of_time(0.3))
    if (listed := all_fleet_tours(problem, search.with_share_of_time(0.3))) is not None:
        best = best_of_listed(problem, tours, listed, search, left_out_at_best)
        if best.proof.status == "infeasible":
            return best
        tours = list(best.tours)
        bound = max(fleet_bound(problem, tours, None), best.proof.bound or 0)
    else:
        bound = fleet_bound(problem, tours, search.with_share_of_time(0.1))
        own = search.with_share_of_time(1 if tours else 0.85)
        tours = improved(problem, tours, bound, own, effort, FleetEncoding(problem))
    if not tours:
        tours = _first_tours(problem, search, may_skip=True)
    return plan_or_left_out(problem, tours, bound, search)


def _first_tours(problem: FleetProblem, search: Search, *, may_skip: bool = False) -> list[Tour]:
    """A short search. PyVRP has no limit that types share, so a site's is divided among them."""
    types = within_sites(problem).types
    rows = [row for row, kind in enumerate(types) if kind.count]
    fewer = replace(problem, types=tuple(types[row] for row in rows))
    steps, encoding = first_steps(problem), FleetEncoding(fewer, may_skip=may_skip)
    found = search_tours(fewer, search, steps, encoding=encoding)
    return [replace(tour, vehicle_type=rows[tour.vehicle_type]) for tour in found]
