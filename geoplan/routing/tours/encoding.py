"""A tour problem in PyVRP's whole numbers, and PyVRP's routes as tours."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
import pyvrp

from geoplan.arrays import Floats
from geoplan.routing.tours.problem import Tour, TourProblem
from geoplan.solver.limits import SUM_ERROR

# PyVRP counts in integers. These are a typical trip, and a leg that cannot be driven.
TRIP, NO_WAY = 10**7, 10**12
# What serving a customer who may be left out is worth.
PRIZE = 100 * TRIP
# Loads keep the fewest digits, in this range, that state them exactly; minutes keep the first.
_DIGITS = range(7, 12)


class Encoding(Protocol):
    """`penalties` are the first prices of a unit of excess load and of lateness."""

    data: pyvrp.ProblemData
    penalties: tuple[float, float]

    def route(self, tour: Tour) -> pyvrp.Route: ...

    def tour(self, route: Any) -> Tour | None:
        """None if it breaks a limit in unrounded numbers."""


class PlainEncoding:
    """With `may_skip`, customers may be left out."""

    def __init__(self, problem: TourProblem, *, may_skip: bool = False) -> None:
        self._problem = problem
        self._homes = [int(site) for site in np.flatnonzero(problem.vehicles > 0)]
        self.data, self.penalties = _whole_numbers(problem, self._homes, may_skip), (20.0, 20.0)

    def route(self, tour: Tour) -> pyvrp.Route:
        return pyvrp.Route(self.data, list(tour.customers), self._homes.index(tour.site))

    def tour(self, route: Any) -> Tour | None:
        customers = [stop.idx for stop in route if stop.is_client()]
        tour = self._problem.tour(self._homes[route.vehicle_type()], customers)
        return tour if self._problem.allows(tour) else None


def _whole_numbers(problem: TourProblem, homes: list[int], may_skip: bool) -> pyvrp.ProblemData:
    """Amounts are rounded up and limits down, so that what fits here fits in truth."""
    trips = problem.distances[: problem.sites, problem.sites :]
    trip = float(np.mean(trips[np.isfinite(trips)])) * problem.distance_cost + problem.vehicle_cost
    per_cost = TRIP / (trip or 1)
    lengths = np.rint(problem.distances * (problem.distance_cost * per_cost)).clip(max=NO_WAY)
    loads, capacities = whole_loads(problem.loads, [problem.capacity])
    limits: dict[str, Any] = {
        "capacity": capacities,
        "fixed_cost": round(problem.vehicle_cost * per_cost),
    }
    durations, stays = np.zeros(lengths.shape, np.int64), np.zeros(problem.customers, np.int64)
    if math.isfinite(problem.max_shift):
        durations, limits["shift_duration"] = _on_scale(problem.minutes, problem.max_shift)
        stays, _ = _on_scale(problem.stop_minutes, problem.max_shift)
    matrices: list[Any] = [[lengths.astype(np.int64)], [durations]]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in lengths],
        [
            pyvrp.Client(
                problem.sites + row,
                [int(load)],
                service_duration=int(stay),
                prize=PRIZE * may_skip,
                required=not may_skip,
            )
            for row, (load, stay) in enumerate(zip(loads, stays, strict=True))
        ],
        [pyvrp.Depot(site) for site in homes],
        [
            pyvrp.VehicleType(
                int(min(problem.vehicles[site], problem.customers)),
                start_depot=depot,
                end_depot=depot,
                **limits,
            )
            for depot, site in enumerate(homes)
        ],
        *matrices,
    )


def whole_loads(loads: Floats, capacities: Sequence[float]) -> tuple[Any, list[int]]:
    """Both on the scale of the largest capacity that could be used."""
    limits = np.minimum(capacities, loads.sum() * 2 or 1)
    most, numbers = float(limits.max()), np.r_[loads.ravel(), limits]
    digits = next((n for n in _DIGITS if _are_whole(numbers * decimal_factor(most, n))), _DIGITS[0])
    scaled, _ = _on_scale(loads, most, digits)
    whole = np.floor(limits * decimal_factor(most, digits) * (1 + SUM_ERROR / 10)).astype(np.int64)
    for limit, room in zip(limits, whole, strict=True):
        scaled = np.where(loads <= limit, scaled.clip(max=room), scaled)
    return scaled, whole.tolist()


def decimal_factor(limit: float, digits: int) -> float:
    """A power of ten keeps typed decimals exact, so that a full vehicle still fits."""
    return 10.0 ** (digits - 1 - math.floor(math.log10(limit)))


def _are_whole(numbers: Floats) -> bool:
    return bool(np.allclose(numbers, numbers.round(), rtol=SUM_ERROR / 100, atol=0))


def _on_scale(amounts: Floats, limit: float, digits: int = _DIGITS[0]) -> tuple[Any, int]:
    """What fits alone still does after the rounding."""
    factor = decimal_factor(limit, digits)
    most = math.floor(limit * factor * (1 + SUM_ERROR / 10))
    scaled = np.ceil(np.minimum(amounts, 2 * limit) * factor * (1 - SUM_ERROR / 10))
    return np.where(amounts <= limit, scaled.clip(max=most), scaled).astype(np.int64), most
