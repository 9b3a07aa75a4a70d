"""A tour problem with a fleet and a clock, and the check of a tour without any solver."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.routing.selection.set_partitioning import Limit
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.limits import fits

# A vehicle with no earliest time leaves as near to this minute of the day as its tour allows.
USUAL_START = 8 * 60.0


@dataclass(frozen=True)
class VehicleType:
    """One kind of vehicle at one site. Each vehicle makes one tour."""

    id: str
    site: int
    capacity: float
    count: float = math.inf
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    earliest: float = 0.0
    latest: float = math.inf
    unload_at: tuple[int, ...] = ()


class Visit(NamedTuple):
    """A row of the matrices, the minutes there, and what the vehicle leaves with."""

    place: int
    arrival: float
    start: float
    departure: float
    on_board: float


@dataclass(frozen=True, eq=False)
class FleetProblem(TourProblem):
    """`earliest` and `latest` limit the start of a visit, in minutes after midnight.

    A trip is the part of a tour from one site to the next. It sets out with its customers' loads,
    and leaves their pickups where it ends. Of the inherited limits, only `max_shift` and
    `vehicles` hold: the types have their own capacities and costs.
    """

    types: tuple[VehicleType, ...]
    pickups: Floats
    earliest: Floats
    latest: Floats
    unload_minutes: Floats

    @cached_property
    def stays(self) -> Floats:
        """Like `opens` and `closes`, for each row of the matrices."""
        return np.r_[self.unload_minutes, self.stop_minutes]

    @cached_property
    def opens(self) -> Floats:
        return np.r_[np.zeros(self.sites), self.earliest]

    @cached_property
    def closes(self) -> Floats:
        return np.r_[np.full(self.sites, math.inf), self.latest]

    @cached_property
    def has_windows(self) -> bool:
        hours = any(kind.earliest or kind.latest < math.inf for kind in self.types)
        return bool(hours or self.earliest.any() or np.isfinite(self.latest).any())

    @property
    def is_timed(self) -> bool:
        return self.has_windows or self.max_shift < math.inf

    def tour_by(self, vehicle_type: int, stops: Sequence[int]) -> Tour:
        """`stops` are rows of the matrices. It leaves when its shift is shortest."""
        kind, customers, unloads = self.types[vehicle_type], list[int](), []
        for place in stops:
            if place < self.sites:
                unloads.append((len(customers), place))
            else:
                customers.append(place - self.sites)
        path = [kind.site, *stops, kind.site]
        distance = math.fsum(self.distances[path[:-1], path[1:]])
        busy, ready, last_start = 0.0, kind.earliest, math.inf
        for here, there in pairwise(path[:-1]):
            leg, stay = self.minutes[here, there], self.stays[there]
            if math.isfinite(self.closes[there]):
                last_start = min(last_start, self.closes[there] - busy - leg)
            busy, ready = busy + leg + stay, max(ready + leg, self.opens[there]) + stay
        home = self.minutes[path[-2], kind.site]
        start = kind.earliest
        if math.isfinite(busy + home):
            wanted = max(ready - busy, kind.earliest or USUAL_START)
            start = max(start, min(wanted, last_start, kind.latest - busy - home))
        return Tour(
            kind.site,
            tuple(customers),
            math.fsum(self.loads[customers]),
            distance,
            float(max(busy, ready - start) + home),
            kind.fixed_cost + kind.distance_cost * distance,
            vehicle_type,
            tuple(unloads),
            float(start),
        )

    def measured(self, tour: Tour) -> Tour:
        return self.tour_by(tour.vehicle_type, self.path(tour)[1:-1])

    def trips(self, tour: Tour) -> Iterator[tuple[int, list[int], int]]:
        """Each trip's first site, customers and last site."""
        ends = [(0, tour.site), *tour.unloads, (len(tour.customers), tour.site)]
        for (first, origin), (last, destination) in pairwise(ends):
            yield origin, list(tour.customers[first:last]), destination

    def timetable(self, tour: Tour, driving: Sequence[float] | None = None) -> list[Visit]:
        """The tour driven step by step. `driving` has its legs' minutes, if not the matrix's."""
        path = self.path(tour)
        on_board = [
            math.fsum([*self.pickups[served[:done]], *self.loads[served[done:]]])
            for _, served, _ in self.trips(tour)
            for done in range(len(served) + 1)
        ]
        legs = self.minutes[path[:-1], path[1:]].tolist() if driving is None else driving
        visits = [Visit(tour.site, tour.start, tour.start, tour.start, on_board[0])]
        for place, leg, load in zip(path[1:-1], legs[:-1], on_board[1:], strict=True):
            arrival = visits[-1].departure + leg
            start = max(arrival, float(self.opens[place]))
            visits.append(Visit(place, arrival, start, start + float(self.stays[place]), load))
        end = visits[-1].departure + legs[-1]
        return [*visits, Visit(tour.site, end, end, end, 0.0)]

    def allows(self, tour: Tour) -> bool:
        kind, visits = self.types[tour.vehicle_type], self.timetable(tour)
        return (
            math.isfinite(tour.distance)
            and all(site in kind.unload_at for _, site in tour.unloads)
            and all(fits(visit.on_board, kind.capacity) for visit in visits)
            and all(fits(visit.start, self.closes[visit.place]) for visit in visits)
            and tour.start >= kind.earliest
            and fits(visits[-1].arrival, min(kind.latest, tour.start + self.max_shift))
        )

    def fleet_limits(self, tours: Sequence[Tour]) -> list[Limit]:
        used = np.array([tour.vehicle_type for tour in tours])
        return super().fleet_limits(tours) + [
            Limit(
                f'the count of "{kind.id}" at "{self.site_ids[kind.site]}"',
                (used == row).astype(float),
                kind.count,
                kind.site,
            )
            for row, kind in enumerate(self.types)
            if kind.count < math.inf
        ]

    def part(self, site: int, customers: Indices) -> FleetProblem:
        """One site's vehicles with its own customers. The other sites stay, for unloading."""
        return replace(
            self._restricted(np.r_[np.arange(self.sites), self.sites + customers], customers),
            pickups=self.pickups[customers],
            earliest=self.earliest[customers],
            latest=self.latest[customers],
            types=tuple(kind for kind in self.types if kind.site == site),
        )

    def from_part(self, site: int, customers: Indices, tour: Tour) -> Tour:
        own = [row for row, kind in enumerate(self.types) if kind.site == site]
        served = tuple(customers[list(tour.customers)].tolist())
        return replace(tour, customers=served, vehicle_type=own[tour.vehicle_type])
