"""A problem with a fleet in PyVRP's whole numbers, and PyVRP's routes as tours."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pyvrp

from geoplan.arrays import Floats
from geoplan.routing.tours.encoding import NO_WAY, PRIZE, TRIP, decimal_factor, whole_loads
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.routing.tours.problem import Tour
from geoplan.solver.limits import SUM_ERROR

_NEVER = 10**14


class FleetEncoding:
    """Amounts are rounded up and limits down. With `may_skip`, customers may be left out."""

    def __init__(self, problem: FleetProblem, *, may_skip: bool = False) -> None:
        self._problem, types = problem, problem.types
        self._homes = sorted({kind.site for kind in types})
        # Depots of their own, because the time for unloading is not spent at a tour's start.
        self._tips = sorted({site for kind in types for site in kind.unload_at})
        self._tour = lru_cache(20_000)(self._allowed_tour)
        rates = sorted({kind.distance_cost for kind in types})
        trip = _typical_trip(problem, problem.distances)
        per_cost = TRIP / (np.mean([trip * k.distance_cost + k.fixed_cost for k in types]) or 1)
        minutes = _typical_trip(problem, problem.minutes) + problem.stop_minutes.mean() or 1
        self._per_minute = decimal_factor(minutes, 7)
        amounts, capacities = whole_loads(
            np.array([problem.loads, problem.pickups]), [kind.capacity for kind in types]
        )
        self.penalties = (
            4 * TRIP / max(1.0, float(np.mean(capacities))),
            TRIP / (minutes * self._per_minute),
        )
        stays = self._durations(problem.stays)
        clients = [
            pyvrp.Client(
                place,
                [int(load)],
                [int(pickup)],
                int(stays[place]),
                **self._window(problem.opens[place], problem.closes[place]),
                prize=PRIZE * may_skip,
                required=not may_skip,
            )
            for place, (load, pickup) in enumerate(amounts.T, problem.sites)
        ]
        depots = [pyvrp.Depot(site) for site in self._homes]
        depots += [pyvrp.Depot(site, service_duration=int(stays[site])) for site in self._tips]
        vehicles = [
            pyvrp.VehicleType(
                int(min(kind.count, problem.vehicles[kind.site], problem.customers)),
                [capacity],
                self._homes.index(kind.site),
                self._homes.index(kind.site),
                round(kind.fixed_cost * per_cost),
                **self._window(kind.earliest, kind.latest),
                shift_duration=self._limit(problem.max_shift),
                profile=rates.index(kind.distance_cost),
                reload_depots=[self._depot(site) for site in kind.unload_at],
            )
            for kind, capacity in zip(types, capacities, strict=True)
        ]
        lengths: list[Any] = [
            np.rint(problem.distances * (rate * per_cost)).clip(max=NO_WAY).astype(np.int64)
            for rate in rates
        ]
        durations = [self._durations(problem.minutes)] * len(rates)
        locations = [pyvrp.Location(0, 0) for _ in problem.distances]
        self.data = pyvrp.ProblemData(locations, clients, depots, vehicles, lengths, durations)

    def route(self, tour: Tour) -> pyvrp.Route:
        sites, kinds = self._problem.sites, pyvrp.ActivityType
        stops = [
            pyvrp.Activity(kinds.DEPOT, self._depot(place))
            if place < sites
            else pyvrp.Activity(kinds.CLIENT, place - sites)
            for place in self._problem.path(tour)[1:-1]
        ]
        return pyvrp.Route(self.data, stops, tour.vehicle_type)

    def tour(self, route: Any) -> Tour | None:
        sites, stops = self._problem.sites, list[int]()
        for stop in list(route)[1:-1]:
            if stop.is_client():
                stops.append(sites + stop.idx)
            elif stops and stops[-1] >= sites:
                stops.append(self._tips[stop.idx - len(self._homes)])
        # A trip with no customer is left out.
        if stops and stops[-1] < sites:
            stops.pop()
        return self._tour(route.vehicle_type(), tuple(stops))

    def _allowed_tour(self, vehicle_type: int, stops: tuple[int, ...]) -> Tour | None:
        tour = self._problem.tour_by(vehicle_type, stops)
        return tour if self._problem.allows(tour) else None

    def _depot(self, site: int) -> int:
        return len(self._homes) + self._tips.index(site)

    def _durations(self, minutes: Floats) -> Any:
        scaled = np.ceil(minutes * self._per_minute * (1 - SUM_ERROR / 10))
        return scaled.clip(max=NO_WAY / 10).astype(np.int64) * self._problem.is_timed

    def _limit(self, minutes: float) -> int:
        return math.floor(min(minutes * self._per_minute * (1 + SUM_ERROR / 10), _NEVER))

    def _window(self, earliest: float, latest: float) -> dict[str, Any]:
        late = self._limit(latest)
        early = min(math.ceil(earliest * self._per_minute * (1 - SUM_ERROR / 10)), late)
        return {"tw_early": early} | ({"tw_late": late} if latest < math.inf else {})


def _typical_trip(problem: FleetProblem, matrix: Floats) -> float:
    trips = matrix[[kind.site for kind in problem.types], problem.sites :]
    return float(np.mean(trips[np.isfinite(trips)]))
