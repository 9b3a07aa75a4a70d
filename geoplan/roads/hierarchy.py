"""Best ways between places on links, as matrices and as trips."""

from __future__ import annotations

from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from geoplan.arrays import Floats
from geoplan.roads.contraction import ContractionSearch, is_available, shortcuts
from geoplan.roads.dijkstra import DijkstraSearch, Offers
from geoplan.roads.graph import Ints, Measure, RoadGraph, runs
from geoplan.roads.segment_index import Spots
from geoplan.roads.trip import Trip, Trips
from geoplan.roads.turn_graph import NO_ARC, TurnGraph

# RoutingKit counts in 31 bits. Centimetres reach 21,474 km, and milliseconds 596 hours.
_TICKS = {"km": 100_000, "minutes": 60_000}
_NEVER = 2**31 - 1


class LinkEnds(NamedTuple):
    """The states at the two ends of each spot's link, and the cost between the spot and each."""

    state: Ints
    cost: Floats

    def offers(self, ticks: int) -> list[Offers]:
        """For each spot its open ends."""
        costs = np.rint(self.cost * ticks).clip(0, _NEVER).astype(int).tolist()
        return [
            [end for end in zip(*ends, strict=True) if end[1] < _NEVER]
            for ends in zip(self.state.tolist(), costs, strict=True)
        ]

    def side(self, states: Floats) -> Ints:
        """The end of each link, 0 or 1, that has this state; on a loop, the nearer."""
        return np.where(self.state == states[:, None], self.cost, np.inf).argmin(axis=1)


def link_ends(
    graph: RoadGraph, turns: TurnGraph, spots: Spots, measure: Measure, *, leaving: bool
) -> LinkEnds:
    link, share, end = np.broadcast_arrays(spots.link[:, None], spots.share[:, None], [0.0, 1])
    cost = graph.cost(measure, link, *((share, end) if leaving else (end, share)))
    # A spot at a junction needs no second end, and no turn is made to get there.
    cost[share == 1 - end] = np.inf
    junction = graph.ends[spots.link]
    at_junction, on_link = (
        (junction, turns.after) if leaving else (turns.arrived[junction], turns.before)
    )
    return LinkEnds(np.where(share == end, at_junction, on_link[spots.link]), cost)


class Hierarchy:
    def __init__(self, graph: RoadGraph, turns: TurnGraph, order: Ints) -> None:
        self._graph, self._turns, self._order = graph, turns, order
        self._searches: dict[Measure, ContractionSearch | DijkstraSearch] = {}

    def __reduce__(self) -> tuple[type[Hierarchy], tuple[RoadGraph, TurnGraph, Ints]]:
        """RoutingKit's objects cannot be sent to a worker, which builds its own."""
        return Hierarchy, (self._graph, self._turns, self._order)

    def matrix(self, origins: Spots, destinations: Spots, measure: Measure) -> Floats:
        """Origins × destinations; infinite where there is no way."""
        leaving = self._link_ends(origins, measure, leaving=True)
        arriving = self._link_ends(destinations, measure, leaving=False)
        if len(origins.link) <= len(destinations.link):
            costs = self._sweep(leaving, arriving, measure, forward=True)
        else:
            costs = self._sweep(arriving, leaving, measure, forward=False).T
        row, column = _on_one_link(origins.link, destinations.link)
        direct = self._graph.cost(
            measure, origins.link[row], origins.share[row], destinations.share[column]
        )
        costs[row, column] = np.minimum(costs[row, column], direct)
        return costs

    def trips(self, origins: Spots, destinations: Spots, measure: Measure) -> Trips:
        """From each origin to the destination in the same row."""
        graph, ticks = self._graph, _TICKS[measure]
        leaving = self._link_ends(origins, measure, leaving=True)
        arriving = self._link_ends(destinations, measure, leaving=False)
        direct = graph.cost(measure, origins.link, origins.share, destinations.share)
        direct[origins.link != destinations.link] = np.inf
        ways = self._search(measure).best_ways(leaving.offers(ticks), arriving.offers(ticks))
        distance, first, last = np.reshape([way[:3] for way in ways], (-1, 3)).T
        is_direct = direct * ticks <= distance

        # Every trip has a first and a last leg on its spots' links, and whole arcs between them.
        paths = [[] if skip else way[3] for way, skip in zip(ways, is_direct, strict=True)]
        counts = np.array([len(path) for path in paths], dtype=int)
        arcs = self._turns.arc[np.fromiter(chain.from_iterable(paths), int, counts.sum())]
        trip_of_arc, arcs = (
            np.repeat(np.arange(len(paths)), counts)[arcs != NO_ARC],
            arcs[arcs != NO_ARC],
        )
        counts = np.bincount(trip_of_arc, minlength=len(paths))
        offsets = np.r_[0, np.cumsum(counts + 2)]
        heads, tails, between = offsets[:-1], offsets[1:] - 1, runs(offsets[:-1] + 1, counts)[1]
        link, (start, end) = np.empty(offsets[-1], int), np.empty((2, offsets[-1]))
        link[between], start[between] = graph.arcs.link[arcs], graph.arcs.backward[arcs]
        end[between] = 1 - start[between]
        link[heads], start[heads] = origins.link, origins.share
        link[tails], end[tails] = destinations.link, destinations.share
        end[heads] = np.where(is_direct, destinations.share, leaving.side(first))
        start[tails] = np.where(is_direct, destinations.share, arriving.side(last))
        return Trips(Trip(graph, link, start, end), offsets, np.isfinite(np.fmin(direct, distance)))

    def _search(self, measure: Measure) -> ContractionSearch | DijkstraSearch:
        if measure not in self._searches:
            ticks = np.rint(self._graph.arc_costs(measure) * _TICKS[measure]).clip(1, _NEVER)
            costs = self._turns.costs(ticks)
            if is_available() and len(self._order):
                self._searches[measure] = ContractionSearch(self._shortcuts, costs)
            else:
                self._searches[measure] = DijkstraSearch(self._turns, costs)
        return self._searches[measure]

    @cached_property
    def _shortcuts(self) -> object:
        return shortcuts(self._turns, self._order)

    def _link_ends(self, spots: Spots, measure: Measure, *, leaving: bool) -> LinkEnds:
        return link_ends(self._graph, self._turns, spots, measure, leaving=leaving)

    def _sweep(self, few: LinkEnds, many: LinkEnds, measure: Measure, *, forward: bool) -> Floats:
        """One search for each of the few, to or from all of the many."""
        costs, ticks = np.empty((len(few.cost), len(many.cost))), _TICKS[measure]
        if not costs.size:
            return costs
        is_open = np.isfinite(many.cost)
        slot = np.zeros_like(many.state)
        pinned, slot[is_open] = np.unique(many.state[is_open], return_inverse=True)
        search = self._search(measure).one_to_many(pinned, forward=forward)
        slots, extra = slot.T.copy(), many.cost.T.copy()
        for row, offers in enumerate(few.offers(ticks)):
            found = search(offers) / ticks
            np.fmin(found[slots[0]] + extra[0], found[slots[1]] + extra[1], out=costs[row])
        costs[np.isnan(costs)] = np.inf
        return costs


def _on_one_link(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(second)
    low, high = (np.searchsorted(second[order], first, side) for side in ("left", "right"))
    row, place = runs(low, high - low)
    return row, order[place]
