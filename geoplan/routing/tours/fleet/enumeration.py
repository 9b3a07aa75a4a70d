"""Every allowed tour of a small problem with a fleet, by extending labels."""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import le
from typing import NamedTuple

from geoplan.routing.tours.enumeration import MOST_TOURS
from geoplan.routing.tours.fleet.problem import FleetProblem, VehicleType
from geoplan.routing.tours.local_search import Pool
from geoplan.routing.tours.problem import Tour
from geoplan.solver.limits import fits
from geoplan.solver.proof import Search

_MOST_STEPS, _MOST_CUSTOMERS = 250_000, 200


class _Label(NamedTuple):
    """The beginning of a tour. Less is better in every number."""

    distance: float
    busy: float  # Minutes without waiting.
    ready: float  # The earliest that it can go on.
    haste: float  # Minus the latest departure from home.
    peak: float  # The most on board during this trip.
    collected: float
    stops: tuple[int, ...]


def all_fleet_tours(problem: FleetProblem, search: Search) -> list[Tour] | None:
    """The best order for each vehicle type and set of customers; None if there are too many."""
    if problem.customers > _MOST_CUSTOMERS:
        return None
    pool, steps, extend = Pool(), 0, _Extender(problem)
    everyone = frozenset(range(problem.sites, len(problem.distances)))
    for row, kind in enumerate(problem.types):
        labels = {(frozenset[int](), kind.site): [_Label(0, 0, kind.earliest, -math.inf, 0, 0, ())]}
        while labels:
            ways = 1 + 2 * len(kind.unload_at)
            steps += ways * sum(len(own) * len(everyone - key[0]) for key, own in labels.items())
            if steps > _MOST_STEPS or len(labels) > 8 * MOST_TOURS:
                return None
            longer: dict[tuple[frozenset[int], int], list[_Label]] = {}
            for (seen, _), own in labels.items():
                if search.over:
                    return None
                for there in everyone - seen:
                    if found := [new for old in own for new in extend.ways(kind, old, there)]:
                        longer.setdefault((seen | {there}, there), []).extend(found)
            labels = {key: _undominated(rivals) for key, rivals in longer.items()}
            cheapest: dict[frozenset[int], _Label] = {}
            for (seen, _), own in labels.items():
                for whole in filter(None, (extend.home(kind, label) for label in own)):
                    cheapest[seen] = min(whole, cheapest.get(seen, whole))
            if len(pool) + len(cheapest) > MOST_TOURS:
                return None
            for whole in cheapest.values():
                if not problem.allows(tour := problem.tour_by(row, whole.stops[:-1])):
                    # The sums disagree in their last digits, so the list would prove nothing.
                    return None
                pool.add(tour)
    return pool.best(MOST_TOURS)


class _Extender:
    def __init__(self, problem: FleetProblem) -> None:
        self._problem = problem
        self._distances, self._minutes = problem.distances.tolist(), problem.minutes.tolist()
        nothing = [0.0] * problem.sites
        loads, pickups = nothing + problem.loads.tolist(), nothing + problem.pickups.tolist()
        times = (problem.opens.tolist(), problem.closes.tolist(), problem.stays.tolist())
        self._places = list(zip(*times, loads, pickups, strict=True))

    def ways(self, kind: VehicleType, label: _Label, there: int) -> Iterator[_Label]:
        """On to a customer, directly or after unloading."""
        sites = kind.unload_at if label.stops else ()
        for before in (label, *(self._step(kind, label, s, *self._places[s]) for s in sites)):
            if before and (after := self._step(kind, before, there, *self._places[there])):
                yield after

    def home(self, kind: VehicleType, label: _Label) -> _Label | None:
        return self._step(kind, label, kind.site, 0, kind.latest, 0, 0, 0)

    def _step(
        self,
        kind: VehicleType,
        label: _Label,
        there: int,
        opens: float,
        closes: float,
        stay: float,
        load: float,
        pickup: float,
    ) -> _Label | None:
        here = label.stops[-1] if label.stops else kind.site
        distance, leg = label.distance + self._distances[here][there], self._minutes[here][there]
        start = max(label.ready + leg, opens)
        if distance == math.inf or not fits(start, min(closes, kind.latest)):
            return None
        busy, ready = label.busy + leg + stay, start + stay
        haste = max(label.haste, label.busy + leg - closes)
        # One more delivery is on board from the trip's start, and a pickup from here on.
        collected = label.collected + pickup
        peak = max(label.peak + load, collected)
        if there < self._problem.sites:
            peak = collected = 0.0
        shift = self._problem.max_shift
        if fits(peak, kind.capacity) and fits(busy, shift) and fits(ready, shift - haste):
            return _Label(distance, busy, ready, haste, peak, collected, (*label.stops, there))
        return None


def _undominated(labels: list[_Label]) -> list[_Label]:
    kept: list[_Label] = []
    for label in sorted(labels):
        if not any(all(map(le, rival[1:-1], label[1:-1])) for rival in kept):
            kept.append(label)
    return kept
