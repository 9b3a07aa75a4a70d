"""A tour problem, a plan for it, and the recheck of that plan without any solver."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.errors import PlanCheckError
from geoplan.routing.selection.set_partitioning import Limit, site_limits
from geoplan.solver.limits import SUM_ERROR, fits
from geoplan.solver.proof import Cause, Proof


@dataclass(frozen=True)
class Tour:
    """From a site to its customers in order, and back. Both are counted from 0.

    The last three fields are set only with a fleet. Each of the `unloads` has the number of
    customers served before it, and its site. `start` is in minutes after midnight.
    """

    site: int
    customers: tuple[int, ...]
    load: float
    distance: float
    minutes: float
    cost: float
    vehicle_type: int = 0
    unloads: tuple[tuple[int, int], ...] = ()
    start: float = 0.0


@dataclass(frozen=True)
class TourPlan:
    """The tours and their proof; with no plan, the causes."""

    proof: Proof
    tours: tuple[Tour, ...] = ()
    causes: tuple[Cause, ...] = ()


@dataclass(frozen=True, eq=False)
class TourProblem:
    """The matrices run from row to column: the sites first, then the customers.

    `vehicles` is each site's most tours. An infinite distance cannot be driven.
    """

    distances: Floats
    minutes: Floats
    loads: Floats
    stop_minutes: Floats
    capacity: float
    max_shift: float
    vehicles: Floats
    distance_cost: float
    vehicle_cost: float
    site_ids: tuple[str, ...]
    customer_ids: tuple[str, ...]

    @property
    def sites(self) -> int:
        return len(self.site_ids)

    @property
    def customers(self) -> int:
        return len(self.customer_ids)

    def places(self, site: int, customers: Iterable[int]) -> Indices:
        """The rows of the matrices that a tour passes, with its site at both ends."""
        return np.array([site, *(self.sites + customer for customer in customers), site])

    def tour(self, site: int, customers: Sequence[int]) -> Tour:
        """Measured from the unrounded input."""
        places, stops = self.places(site, customers), list(customers)
        legs = places[:-1], places[1:]
        distance = math.fsum(self.distances[legs])
        minutes = math.fsum(self.minutes[legs]) + math.fsum(self.stop_minutes[stops])
        cost = self.vehicle_cost + self.distance_cost * distance
        return Tour(site, tuple(stops), math.fsum(self.loads[stops]), distance, minutes, cost)

    def path(self, tour: Tour) -> list[int]:
        """Its `places`, with the sites where it unloads on the way."""
        path: list[int] = self.places(tour.site, tour.customers).tolist()
        for served, site in reversed(tour.unloads):
            path.insert(served + 1, site)
        return path

    def measured(self, tour: Tour) -> Tour:
        return self.tour(tour.site, tour.customers)

    def fleet_limits(self, tours: Sequence[Tour]) -> list[Limit]:
        return site_limits("the vehicles", tours, np.ones(len(tours)), self.site_ids, self.vehicles)

    def has_vehicles_for(self, tours: Sequence[Tour]) -> bool:
        return all(limit.uses.sum() <= limit.most for limit in self.fleet_limits(tours))

    def allows(self, tour: Tour) -> bool:
        is_within = fits(tour.load, self.capacity) and fits(tour.minutes, self.max_shift)
        return is_within and math.isfinite(tour.distance) and self.vehicles[tour.site] > 0

    def only_from(self, sites: Iterable[int]) -> TourProblem:
        is_open = np.isin(np.arange(self.sites), list(sites))
        return replace(self, vehicles=np.where(is_open, self.vehicles, 0.0))

    def part(self, site: int, customers: Indices) -> Self:
        """One site with its own customers."""
        own = self._restricted(self.places(site, customers)[:-1], customers)
        return replace(own, vehicles=self.vehicles[[site]], site_ids=(self.site_ids[site],))

    def _restricted(self, places: Indices, customers: Indices) -> Self:
        return replace(
            self,
            distances=self.distances[np.ix_(places, places)],
            minutes=self.minutes[np.ix_(places, places)],
            loads=self.loads[customers],
            stop_minutes=self.stop_minutes[customers],
            customer_ids=tuple(self.customer_ids[row] for row in customers),
        )

    def from_part(self, site: int, customers: Indices, tour: Tour) -> Tour:
        """A tour of that `part`, in the numbers of the whole."""
        return replace(tour, site=site, customers=tuple(customers[list(tour.customers)].tolist()))

    def round_trips(self, matrix: Floats) -> Floats:
        """No tour through a customer is shorter than this, even where detours can be shortcuts."""
        total = np.zeros(self.customers)
        for legs in (matrix, matrix.T):
            between = legs[self.sites :, self.sites :]
            reach = legs[: self.sites][self.vehicles > 0, self.sites :].min(axis=0, initial=np.inf)
            while ((closer := (reach[:, None] + between).min(axis=0)) < reach * (1 - 1e-12)).any():
                reach = np.minimum(reach, closer)
            total += reach
        return total

    def fewest_tours(self, load: Floats | float) -> Floats:
        return np.maximum(1, np.ceil(load / self.capacity * (1 - 2 * SUM_ERROR)))


def total_cost(tours: Iterable[Tour]) -> float:
    return math.fsum(tour.cost for tour in tours)


def rechecked(problem: TourProblem, tours: Iterable[Tour]) -> tuple[Tour, ...]:
    """The tours measured anew, in a fixed order. Raises if they break any limit."""
    found = sorted(map(problem.measured, tours), key=lambda t: (t.site, t.customers))
    served = sorted(customer for tour in found for customer in tour.customers)
    for holds, fault in (
        (served == list(range(problem.customers)), "do not serve each customer exactly once"),
        (all(map(problem.allows, found)), "break a capacity or a limit on time"),
        (problem.has_vehicles_for(found), "need more vehicles than a site has"),
    ):
        if not holds:
            raise PlanCheckError(f"The solver's tours {fault}, so they are withheld.")
    return tuple(found)
