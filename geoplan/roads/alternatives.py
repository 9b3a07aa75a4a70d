"""Really different routes between two places, by the method of plateaus.

Every arc gives a route: the best way to it, and the best way on from it. Where those two trees of
best ways agree for long (a plateau), the route is one that a driver would choose. If the trees
hold too few, the roads already used are made dearer and the trees are grown again.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geoplan.arrays import Flags, Floats
from geoplan.monitor import Monitor
from geoplan.roads.dijkstra import cheapest_arcs
from geoplan.roads.graph import Ints, Measure
from geoplan.roads.hierarchy import link_ends
from geoplan.roads.network import RoadNetwork
from geoplan.roads.segment_index import Spots
from geoplan.roads.trip import Trip

_ROUNDS = 4
_PENALTY = 1.4
_TRIES = 300
# A route's flaw: its cost and its overlap, each as a share of the best's, less its plateau.
_COST_WEIGHT = 2.0


@dataclass(frozen=True, eq=False)
class Choice:
    """The best trip first. `shared_km[i, j]` is the road that trips i and j have in common."""

    trips: list[Trip]
    shared_km: Floats


class _ArcGraph:
    """The moves of the network and of the two places. Those of one link share a `stretch`."""

    def __init__(self, network: RoadNetwork, places: Spots, measure: Measure) -> None:
        graph, turns = network.graph, network.turns
        self.graph, self.size = graph, len(turns.junction) + 2
        self.origin, self.goal = self.size - 2, self.size - 1
        self.junction = np.r_[turns.junction, -1, -2]
        link, start = graph.arcs.link[turns.arc], graph.arcs.backward[turns.arc].astype(float)
        moves = turns.tail, turns.head, link, start, np.where(turns.arc < 0, start, 1 - start)
        (first, last), (out, home) = places.link, places.share
        leaving = link_ends(graph, turns, places.pick([0]), measure, leaving=True)
        arriving = link_ends(graph, turns, places.pick([1]), measure, leaving=False)
        ends = [(self.origin, self.goal, first, out, home)] if first == last else []
        for side in (0, 1):
            # On one link, no route leaves past the goal or arrives past the origin.
            ahead = (home - out) * (side - 0.5) if first == last else 0
            if np.isfinite(leaving.cost[0, side]) and ahead <= 0:
                ends.append((self.origin, leaving.state[0, side], first, out, side))
            if np.isfinite(arriving.cost[0, side]) and ahead >= 0:
                ends.append((arriving.state[0, side], self.goal, last, side, home))
        columns = (np.r_[whole, part] for whole, *part in zip(moves, *ends, strict=True))
        tail, head, link, start, end = columns
        stretch = np.where(np.abs(end - start) == 1, link, len(graph.km) + np.arange(len(link)))
        cost = graph.cost(measure, link, start, end)
        kept = np.isfinite(cost)
        self.tail, self.head, self.link = tail[kept], head[kept], link[kept]
        self.start, self.end, self.cost = start[kept], end[kept], cost[kept]
        self.stretch = np.where(start == end, -1, stretch)[kept]
        self.km = graph.cost("km", self.link, self.start, self.end)

    def driven(self, arcs: Ints) -> Ints:
        return arcs[self.stretch[arcs] >= 0]

    def trip(self, arcs: Ints) -> Trip:
        arcs = self.driven(arcs)
        return Trip(self.graph, self.link[arcs], self.start[arcs], self.end[arcs])

    def passes_a_place_twice(self, arcs: Ints) -> bool:
        legs = self.driven(arcs)
        junctions = self.junction[np.r_[self.tail[legs[:1]], self.head[legs]]]
        low, high = np.sort([self.start[legs], self.end[legs]], axis=0)
        order = np.lexsort((low, self.link[legs]))
        same_link = np.diff(self.link[legs][order]) == 0
        repeated = bool((same_link & (low[order][1:] < high[order][:-1])).any())
        return repeated or len(set(junctions.tolist())) <= len(legs)

    def used_by(self, arcs: Ints) -> Flags:
        return np.isin(self.stretch, self.stretch[arcs], kind="table")


class _Tree:
    """The best ways out from a root, along arcs that lead from `near` to `far`."""

    def __init__(self, size: int, root: int, near: Ints, far: Ints, weights: Floats) -> None:
        arcs = cheapest_arcs(near, far, weights, size)
        matrix = csr_array((weights[arcs] + 1e-12, (near[arcs], far[arcs])), shape=(size, size))
        distance, parent = dijkstra(matrix, indices=root, return_predecessors=True)
        self.reached = np.isfinite(distance)
        self.parent = np.where(parent < 0, np.arange(size), parent)
        arcs = arcs[parent[far[arcs]] == near[arcs]]
        self.arc = np.full(size, -1)
        self.arc[far[arcs]] = arcs

    def sums(self, values: Floats, along: Flags | None = None) -> Floats:
        """Each junction's sum of arc values back to the root, or while the arcs are `along`."""
        goes_on = (self.arc >= 0) & (True if along is None else along[self.arc])
        total = np.where(goes_on, values[self.arc], 0)
        jump = np.where(goes_on, self.parent, np.arange(len(total)))
        while ((further := jump[jump]) != jump).any():
            total, jump = total + total[jump], further
        return total

    def way_back(self, junction: int) -> list[int]:
        arcs = []
        while self.arc[junction] >= 0:
            arcs.append(self.arc[junction])
            junction = self.parent[junction]
        return arcs


class _Candidates:
    """one route for each arc."""

    def __init__(self, arc_graph: _ArcGraph, weights: Floats) -> None:
        self._graph = arc_graph
        self._out = _Tree(arc_graph.size, arc_graph.origin, arc_graph.tail, arc_graph.head, weights)
        self._in = _Tree(arc_graph.size, arc_graph.goal, arc_graph.head, arc_graph.tail, weights)
        arcs = np.arange(len(weights))
        is_out, is_in = self._out.arc[arc_graph.head] == arcs, self._in.arc[arc_graph.tail] == arcs
        self.cost, self.km = self._totals(arc_graph.cost), self._totals(arc_graph.km)
        self._plateau = self._totals(arc_graph.cost, is_out & is_in) * (is_out & is_in)
        self.open = self._out.reached[arc_graph.tail] & self._in.reached[arc_graph.head]
        self._overlap = np.zeros(len(weights))

    def keep_apart_from(self, route: Ints, overlap: float) -> None:
        arc_graph = self._graph
        shorter = np.minimum(self.km, arc_graph.km[route].sum()).clip(1e-12)
        shared = self._totals(arc_graph.km * arc_graph.used_by(route)) / shorter
        self._overlap = np.maximum(self._overlap, shared)
        self.open &= shared <= min(overlap, 1 - 1e-9)

    def take(self, best_cost: float, detour: float) -> Ints | None:
        """The least flawed route within the limits that passes no place twice."""
        arc_graph = self._graph
        self.open &= self.cost <= best_cost * (1 + detour) * (1 + 1e-12)
        flaw = (_COST_WEIGHT * self.cost - self._plateau) / max(best_cost, 1e-12) + self._overlap
        arcs = np.flatnonzero(self.open)
        for arc in arcs[np.argsort(flaw[arcs], kind="stable")[:_TRIES]]:
            self.open[arc] = False
            route = self.route(arc)
            if not arc_graph.passes_a_place_twice(route):
                return route
        return None

    def route(self, arc: int) -> Ints:
        before = self._out.way_back(self._graph.tail[arc])[::-1]
        return np.array([*before, arc, *self._in.way_back(self._graph.head[arc])])

    def best(self) -> Ints:
        return np.array(self._in.way_back(self._graph.origin), dtype=int)

    def _totals(self, values: Floats, along: Flags | None = None) -> Floats:
        before, after = self._out.sums(values, along), self._in.sums(values, along)
        return before[self._graph.tail] + values + after[self._graph.head]


def alternatives(
    network: RoadNetwork,
    places: Spots,
    measure: Measure,
    *,
    count: int,
    overlap: float,
    detour: float,
    monitor: Monitor,
) -> Choice:
    """Up to `count` trips from the first place to the second; none if there is no way.

    No two share more than `overlap` of the shorter's length, and none costs more than `detour`
    above the best. Stop keeps those found so far.
    """
    arc_graph = _ArcGraph(network, places, measure)
    weights, candidates = arc_graph.cost, _Candidates(arc_graph, arc_graph.cost)
    routes = [candidates.best()]
    if not len(routes[0]):
        return Choice([], np.zeros((0, 0)))
    best_cost, rounds_left, seen = arc_graph.cost[routes[0]].sum(), _ROUNDS, 0
    while len(routes) < count and rounds_left and not monitor.stopped:
        monitor.progress("Looking for other routes", len(routes) / count)
        for route in routes[seen:]:
            candidates.keep_apart_from(route, overlap)
        seen = len(routes)
        if (found := candidates.take(best_cost, detour)) is not None:
            routes.append(found)
        elif rounds_left := rounds_left - 1:
            weights = np.where(
                arc_graph.used_by(np.concatenate(routes)), weights * _PENALTY, weights
            )
            candidates, seen = _Candidates(arc_graph, weights), 0
    routes.sort(key=lambda route: arc_graph.cost[route].sum())
    shared = [
        [arc_graph.km[r][used[r]].sum() for r in routes] for used in map(arc_graph.used_by, routes)
    ]
    return Choice([arc_graph.trip(route) for route in routes], np.array(shared))
