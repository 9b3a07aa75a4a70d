"""Good tours from PyVRP's iterated local search, which proves nothing about them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from geoplan.routing.tours.encoding import Encoding, PlainEncoding
from geoplan.routing.tours.problem import Tour, TourProblem, total_cost
from geoplan.solver.proof import Search, relative_gap

# Tours of plans within this share of the best are worth recombining.
_NEAR_BEST = 0.004


class Pool:
    """Allowed tours met on the way: the cheapest order for each vehicle and set of customers."""

    def __init__(self) -> None:
        self._entries: dict[tuple[int, int, frozenset[int]], tuple[float, Tour]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, tour: Tour, merit: float = 0.0) -> None:
        """`merit` is the cost of the plan that the tour was part of."""
        key = (tour.site, tour.vehicle_type, frozenset(tour.customers))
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
    encoding: Encoding | None = None,
) -> list[Tour]:
    """The best plan after so many steps, or none. Ends early within the gap of `bound`."""
    encoding = encoding or PlainEncoding(problem)
    callbacks = _Callbacks(problem, encoding, search, steps, bound, pool, stage, list(start))
    data, routes = encoding.data, [encoding.route(tour) for tour in start]
    params = pyvrp.SolveParams(
        pyvrp.IteratedLocalSearchParams(
            history_length=max(20, min(300, steps // 100)), callbacks=callbacks
        ),
        _Penalties(
            solutions_between_updates=100,
            min_penalty=0.01,
            max_penalty=1e6,
            first=encoding.penalties,
        ),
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


@dataclass
class _Penalties(pyvrp.PenaltyParams):
    first: tuple[float, float] = (1.0, 1.0)

    def midpoint_penalties(self, data: Any) -> tuple[list[float], float, float]:
        """Start near what our scales call for; from its own start PyVRP needs long to settle."""
        return [self.first[0]], self.first[1], self.first[1]


class _Callbacks(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(
        self,
        problem: TourProblem,
        encoding: Encoding,
        search: Search,
        steps: int,
        bound: float,
        pool: Pool | None,
        stage: str,
        best: list[Tour],
    ) -> None:
        self.best = best
        self._cost = total_cost(best) if best else math.inf
        self._problem, self._encoding, self._search, self._pool = problem, encoding, search, pool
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
        is_enough = gap <= self._search.gap and _served(self.best) == self._problem.customers
        return self._step > self._steps or is_enough or self._search.over

    def on_start(self, ils: Any) -> None:
        self.on_best(ils.initial_solution)

    def on_best(self, best: Any) -> None:
        routes = best.routes() if best.is_feasible() else []
        tours = self._allowed(routes)
        if not tours or len(tours) < len(routes) or not self._problem.has_vehicles_for(tours):
            return
        # Where customers may be left out, serving more comes before the cost.
        if (-_served(tours), total_cost(tours)) < (-_served(self.best), self._cost):
            self.best, self._cost = tours, total_cost(tours)

    def on_iteration(self, current: Any, candidate: Any, best: Any, cost_evaluator: Any) -> None:
        if self._pool is None or not best.is_feasible() or self._step % 4:
            return
        merit = cost_evaluator.penalised_cost(candidate)
        if merit <= cost_evaluator.cost(best) * (1 + _NEAR_BEST) and candidate != self._last:
            self._last = candidate
            for tour in self._allowed(candidate.routes()):
                self._pool.add(tour, merit)

    def _allowed(self, routes: list[Any]) -> list[Tour]:
        return list(filter(None, map(self._encoding.tour, routes)))


def _served(tours: list[Tour]) -> int:
    return sum(len(tour.customers) for tour in tours)
