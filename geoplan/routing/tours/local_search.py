"""Good tours from PyVRP's iterated local search, which proves nothing about them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from geoplan.arrays import Floats
from geoplan.routing.tours.problem import Tour, TourProblem, total_cost
from geoplan.solver.limits import SUM_ERROR
from geoplan.solver.proof import Search, relative_gap

# PyVRP counts in integers. These are a typical trip, and a leg that cannot be driven.
_TRIP, _NO_WAY = 10**7, 10**12
# Loads keep the fewest digits, in this range, that state them exactly; minutes keep the first.
_DIGITS = range(7, 12)
# Tours of plans within this share of the best are worth recombining.
_NEAR_BEST = 0.004


class Pool:
    """Allowed tours met on the way: for each site and set of customers, the cheapest order."""

    def __init__(self) -> None:
        self._entries: dict[tuple[int, frozenset[int]], tuple[float, Tour]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, tour: Tour, merit: float = 0.0) -> None:
        """`merit` is the cost of the plan that the tour was part of."""
        key = (tour.site, frozenset(tour.customers))
        known_merit, known = self._entries.get(key, (merit, tour))
        self._entries[key] = (min(merit, known_merit), known if known.cost <= tour.cost else tour)

    def best(self, count: int) -> list[Tour]:
        return [tour for _, tour in sorted(self._entries.values(), key=lambda e: e[0])[:count]]


def search_tours(
    problem: TourProblem,
    search: Search,
    steps: int,
    *,
    start: Sequence[Tour] = (),
    bound: float = 0.0,
    pool: Pool | None = None,
    stage: str = "Planning tours",
) -> list[Tour]:
    """The best plan after so many steps, or none. Ends early within the gap of `bound`."""
    homes = [int(site) for site in np.flatnonzero(problem.vehicles > 0)]
    data = _whole_numbers(problem, homes)
    callbacks = _Callbacks(problem, homes, search, steps, bound, pool, stage, list(start))
    routes = [pyvrp.Route(data, list(tour.customers), homes.index(tour.site)) for tour in start]
    params = pyvrp.SolveParams(
        pyvrp.IteratedLocalSearchParams(
            history_length=max(20, min(300, steps // 100)), callbacks=callbacks
        ),
        _Penalties(solutions_between_updates=100, min_penalty=0.01, max_penalty=1e6),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        pyvrp.solve(
            data,
            callbacks.is_done,
            search.seed % 2**31,
            collect_stats=False,
            params=params,
            initial_solution=pyvrp.Solution(data, routes) if routes else None,
        )
    return callbacks.best


class _Penalties(pyvrp.PenaltyParams):
    def midpoint_penalties(self, data: Any) -> tuple[list[float], float, float]:
        """Start near what our scales call for; from its own start PyVRP needs long to settle."""
        return [20.0], 20.0, 20.0


class _Callbacks(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(
        self,
        problem: TourProblem,
        homes: list[int],
        search: Search,
        steps: int,
        bound: float,
        pool: Pool | None,
        stage: str,
        best: list[Tour],
    ) -> None:
        self.best = best
        self._cost = total_cost(best) if best else math.inf
        self._problem, self._homes, self._search, self._pool = problem, homes, search, pool
        self._steps, self._bound, self._stage = steps, bound, stage
        self._step = 0
        self._last: Any = None

    def is_done(self, best_cost: int) -> bool:
        self._step += 1
        gap = relative_gap(self._cost, self._bound) if self.best else math.inf
        if self._step % 100 == 0:
            self._search.monitor.progress(
                self._stage,
                self._step / self._steps,
                objective=self._cost if self.best else None,
                gap=gap if gap < 1 else None,
            )
        return self._step > self._steps or gap <= self._search.gap or self._search.over

    def on_start(self, ils: Any) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: Any) -> None:
        tours = self._tours(best) if best.is_feasible() else []
        if tours and all(map(self._problem.allows, tours)) and total_cost(tours) < self._cost:
            self.best, self._cost = tours, total_cost(tours)

    def on_iteration(self, current: Any, candidate: Any, best: Any, cost_evaluator: Any) -> None:
        if self._pool is None or not best.is_feasible() or self._step % 4:
            return
        merit = cost_evaluator.penalised_cost(candidate)
        if merit <= cost_evaluator.cost(best) * (1 + _NEAR_BEST) and candidate != self._last:
            self._last = candidate
            for tour in filter(self._problem.allows, self._tours(candidate)):
                self._pool.add(tour, merit)

    def _tours(self, solution: Any) -> list[Tour]:
        return [
            self._problem.tour(
                self._homes[route.vehicle_type()], [stop.idx for stop in route if stop.is_client()]
            )
            for route in solution.routes()
        ]


def _whole_numbers(problem: TourProblem, homes: list[int]) -> pyvrp.ProblemData:
    """Amounts are rounded up and limits down, so that what fits here fits in truth."""
    trips = problem.distances[: problem.sites, problem.sites :]
    trip = float(np.mean(trips[np.isfinite(trips)])) * problem.distance_cost + problem.vehicle_cost
    per_cost = _TRIP / (trip or 1)
    lengths = np.rint(problem.distances * (problem.distance_cost * per_cost)).clip(max=_NO_WAY)
    most = min(problem.capacity, problem.loads.sum() * 2 or 1)
    exact = (n for n in _DIGITS if _are_whole(np.r_[problem.loads, most] * _factor(most, n)))
    loads, capacity = _on_scale(problem.loads, most, next(exact, _DIGITS[0]))
    limits: dict[str, Any] = {
        "capacity": [capacity],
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
            pyvrp.Client(problem.sites + row, [int(load)], service_duration=int(stay))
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


def _factor(limit: float, digits: int) -> float:
    """A power of ten keeps typed decimals exact, so that a full vehicle still fits."""
    return 10.0 ** (digits - 1 - math.floor(math.log10(limit)))


def _are_whole(numbers: Floats) -> bool:
    return bool(np.allclose(numbers, numbers.round(), rtol=SUM_ERROR / 100, atol=0))


def _on_scale(amounts: Floats, limit: float, digits: int = _DIGITS[0]) -> tuple[Any, int]:
    """What fits alone still does after the rounding."""
    factor = _factor(limit, digits)
    most = math.floor(limit * factor * (1 + SUM_ERROR / 10))
    scaled = np.ceil(np.minimum(amounts, 2 * limit) * factor * (1 - SUM_ERROR / 10))
    return np.where(amounts <= limit, scaled.clip(max=most), scaled).astype(np.int64), most
