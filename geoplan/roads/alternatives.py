"""Really different routes between two places, by the method of plateaus.

Every arc gives a route: the best way to it, and the best way on from it. Where those two trees of
best ways agree for long (a plateau), the route is one that a driver would choose. If the trees
hold too few, the roads already used are made dearer and the trees are grown again.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geoplan.arrays import Flags, Floats
from geoplan.monitor import Monitor
from geoplan.roads.graph import Ints, Measure, RoadGraph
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
    """The graph's arcs, with the two places as junctions. `stretch` is alike in both directions."""

    def __init__(self, graph: RoadGraph, places: Spots, measure: Measure) -> None:
        self.graph, self.size = graph, graph.junction_count + 2
        self.origin, self.goal = nodes = [
            int(graph.ends[link, int(share)]) if share in (0, 1) else graph.junction_count + row
            for row, (link, share) in enumerate(zip(places.link, places.share, strict=True))
        ]
        whole = np.flatnonzero(~np.isin(np.arange(len(graph.km)), places.link))
        parts = [(*graph.ends[whole].T, whole, np.zeros(len(whole)), np.ones(len(whole)))]
        for link in set(places.link.tolist()):
            stops = {0.0: graph.ends[link, 0], 1.0: graph.ends[link, 1]}
            stops |= {places.share[i]: nodes[i] for i in (0, 1) if places.link[i] == link}
            parts += [
                ([stops[a]], [stops[b]], [link], [a], [b]) for a, b in pairwise(sorted(stops))
            ]
        first, last, link, low, high = map(np.concatenate, zip(*parts, strict=True))
        both_ways = np.r_[first, last], np.r_[last, first], np.r_[link, link]
        cost = graph.cost(measure, both_ways[2], np.r_[low, high], np.r_[high, low])
        kept = np.flatnonzero(np.isfinite(cost) & (both_ways[0] != both_ways[1]))
        self.tail, self.head, self.link = (column[kept] for column in both_ways)
        self.start, self.end = np.r_[low, high][kept], np.r_[high, low][kept]
        self.stretch, self.cost = kept % len(link), cost[kept]
        self.km = graph.cost("km", self.link, self.start, self.end)

    def trip(self, arcs: Ints) -> Trip:
        return Trip(self.graph, self.link[arcs], self.start[arcs], self.end[arcs])

    def used_by(self, arcs: Ints) -> Flags:
        return np.isin(self.stretch, self.stretch[arcs], kind="table")


class _Tree:
    """The best ways out from a root, along arcs that lead from `near` to `far`."""

    def __init__(self, size: int, root: int, near: Ints, far: Ints, weights: Floats) -> None:
        order = np.argsort(weights, kind="stable")
        arcs = order[np.unique((near * size + far)[order], return_index=True)[1]]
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
    """One route for each arc of the network."""

    def __init__(self, network: _ArcGraph, weights: Floats) -> None:
        self._network = network
        self._out = _Tree(network.size, network.origin, network.tail, network.head, weights)
        self._in = _Tree(network.size, network.goal, network.head, network.tail, weights)
        arcs = np.arange(len(weights))
        is_out, is_in = self._out.arc[network.head] == arcs, self._in.arc[network.tail] == arcs
        self.cost, self.km = self._totals(network.cost), self._totals(network.km)
        self._plateau = self._totals(network.cost, is_out & is_in) * (is_out & is_in)
        self.open = self._out.reached[network.tail] & self._in.reached[network.head]
        self._overlap = np.zeros(len(weights))

    def keep_apart_from(self, route: Ints, overlap: float) -> None:
        network = self._network
        shorter = np.minimum(self.km, network.km[route].sum()).clip(1e-12)
        shared = self._totals(network.km * network.used_by(route)) / shorter
        self._overlap = np.maximum(self._overlap, shared)
        self.open &= shared <= min(overlap, 1 - 1e-9)

    def take(self, best_cost: float, detour: float) -> Ints | None:
        """The least flawed route within the limits that passes no place twice."""
        network = self._network
        self.open &= self.cost <= best_cost * (1 + detour) * (1 + 1e-12)
        flaw = (_COST_WEIGHT * self.cost - self._plateau) / max(best_cost, 1e-12) + self._overlap
        arcs = np.flatnonzero(self.open)
        for arc in arcs[np.argsort(flaw[arcs], kind="stable")[:_TRIES]]:
            self.open[arc] = False
            route = self.route(arc)
            if len({network.origin, *network.head[route].tolist()}) > len(route):
                return route
        return None

    def route(self, arc: int) -> Ints:
        before = self._out.way_back(self._network.tail[arc])[::-1]
        return np.array([*before, arc, *self._in.way_back(self._network.head[arc])])

    def best(self) -> Ints:
        return np.array(self._in.way_back(self._network.origin), dtype=int)

    def _totals(self, values: Floats, along: Flags | None = None) -> Floats:
        before, after = self._out.sums(values, along), self._in.sums(values, along)
        return before[self._network.tail] + values + after[self._network.head]


def alternatives(
    graph: RoadGraph,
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
    network = _ArcGraph(graph, places, measure)
    weights, candidates = network.cost, _Candidates(network, network.cost)
    routes = [candidates.best()]
    if not len(routes[0]):
        return Choice([], np.zeros((0, 0)))
    best_cost, rounds_left, seen = network.cost[routes[0]].sum(), _ROUNDS, 0
    while len(routes) < count and rounds_left and not monitor.stopped:
        monitor.progress("Looking for other routes", len(routes) / count)
        for route in routes[seen:]:
            candidates.keep_apart_from(route, overlap)
        seen = len(routes)
        if (found := candidates.take(best_cost, detour)) is not None:
            routes.append(found)
        elif rounds_left := rounds_left - 1:
            weights = np.where(network.used_by(np.concatenate(routes)), weights * _PENALTY, weights)
            candidates, seen = _Candidates(network, weights), 0
    routes.sort(key=lambda route: network.cost[route].sum())
    shared = [
        [network.km[r][used[r]].sum() for r in routes] for used in map(network.used_by, routes)
    ]
    return Choice([network.trip(route) for route in routes], np.array(shared))
