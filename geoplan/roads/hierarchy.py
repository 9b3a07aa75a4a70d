"""Best ways between places on links, by RoutingKit's customisable contraction hierarchies."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import routingkit_cch as cch

from geoplan.geo.distances import Floats
from geoplan.roads.graph import Ints, Measure, RoadGraph, runs
from geoplan.roads.segment_index import Spots
from geoplan.roads.trip import Trip

# RoutingKit counts in 31 bits. Centimetres reach 21,474 km, and milliseconds 596 hours.
_TICKS = {"km": 100_000, "minutes": 60_000}
_NEVER = 2**31 - 1


class Doors(NamedTuple):
    """The two junctions of each spot's link, and the cost between the spot and each."""

    junction: Ints
    cost: Floats

    def offers(self, row: int, ticks: int) -> list[tuple[int, int]]:
        pairs = zip(self.junction[row].tolist(), self.cost[row].tolist(), strict=True)
        return [
            (junction, round(cost * ticks)) for junction, cost in pairs if cost * ticks < _NEVER
        ]


def contraction_order(graph: RoadGraph) -> Ints:
    """The slow step. It depends on neither the measure nor the direction of a street."""
    pairs = np.unique(np.sort(graph.ends[graph.arcs.link], axis=1) @ [graph.junction_count, 1])
    tail, head = np.divmod(pairs, graph.junction_count)
    lon, lat = graph.junctions.T.tolist()
    order = cch.compute_order_inertial(graph.junction_count, tail.tolist(), head.tolist(), lat, lon)
    return np.array(order, dtype=np.int64)


class Hierarchy:
    def __init__(self, graph: RoadGraph, order: Ints) -> None:
        self._graph, self._order = graph, order
        self._metrics: dict[Measure, cch.CCHMetric] = {}

    def __reduce__(self) -> tuple[type[Hierarchy], tuple[RoadGraph, Ints]]:
        """RoutingKit's objects cannot be sent to a worker, which builds its own."""
        return Hierarchy, (self._graph, self._order)

    def matrix(self, origins: Spots, destinations: Spots, measure: Measure) -> Floats:
        """Origins × destinations; infinite where there is no way."""
        leaving = self._doors(origins, measure, leaving=True)
        arriving = self._doors(destinations, measure, leaving=False)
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

    def trips(self, origins: Spots, destinations: Spots, measure: Measure) -> Iterator[Trip | None]:
        """From each origin to the destination in the same row."""
        graph, ticks, query = self._graph, _TICKS[measure], cch.CCHQuery(self.metric(measure))
        leaving = self._doors(origins, measure, leaving=True)
        arriving = self._doors(destinations, measure, leaving=False)
        direct = graph.cost(measure, origins.link, origins.share, destinations.share)
        direct[origins.link != destinations.link] = np.inf
        for row in range(len(direct)):
            start, end = origins.pick([row]), destinations.pick([row])
            distance, junctions, arcs = _best_way(
                query, leaving.offers(row, ticks), arriving.offers(row, ticks)
            )
            if direct[row] * ticks <= distance:
                reached = np.isfinite(direct[row])
                yield Trip(graph, start.link, start.share, end.share) if reached else None
                continue
            backward = graph.arcs.backward[arcs].astype(float)
            yield Trip(
                graph,
                np.concatenate([start.link, graph.arcs.link[arcs], end.link]),
                np.concatenate([start.share, backward, _side(arriving, row, junctions[-1])]),
                np.concatenate([_side(leaving, row, junctions[0]), 1 - backward, end.share]),
            )

    def metric(self, measure: Measure) -> cch.CCHMetric:
        if measure not in self._metrics:
            ticks = np.rint(self._graph.arc_costs(measure) * _TICKS[measure]).clip(1, _NEVER)
            self._metrics[measure] = cch.CCHMetric(self._shortcuts, ticks.astype(int).tolist())
        return self._metrics[measure]

    @cached_property
    def _shortcuts(self) -> cch.CCH:
        arcs = self._graph.arcs
        return cch.CCH(self._order.tolist(), arcs.tail.tolist(), arcs.head.tolist(), False)

    def _doors(self, spots: Spots, measure: Measure, *, leaving: bool) -> Doors:
        link, share, end = np.broadcast_arrays(spots.link[:, None], spots.share[:, None], [0.0, 1])
        cost = self._graph.cost(measure, link, *((share, end) if leaving else (end, share)))
        # A spot at a junction needs no second door: the link itself is in the hierarchy.
        cost[share == 1 - end] = np.inf
        return Doors(self._graph.ends[spots.link], cost)

    def _sweep(self, few: Doors, many: Doors, measure: Measure, *, forward: bool) -> Floats:
        """One search for each of the few, to or from all of the many."""
        costs, ticks = np.empty((len(few.cost), len(many.cost))), _TICKS[measure]
        if not costs.size:
            return costs
        is_open = np.isfinite(many.cost)
        slot = np.zeros_like(many.junction)
        pinned, slot[is_open] = np.unique(many.junction[is_open], return_inverse=True)
        if forward:
            search = cch.CCHOneToMany(self.metric(measure), pinned.tolist()).distances_from_multi
        else:
            search = cch.CCHManyToOne(self.metric(measure), pinned.tolist()).distances_to_multi
        slots, extra = slot.T.copy(), many.cost.T.copy()
        for row in range(len(costs)):
            found = np.fromiter(search(few.offers(row, ticks)), float, len(pinned)) / ticks
            np.fmin(found[slots[0]] + extra[0], found[slots[1]] + extra[1], out=costs[row])
        costs[np.isnan(costs)] = np.inf
        return costs


def _best_way(
    query: cch.CCHQuery, sources: list[tuple[int, int]], targets: list[tuple[int, int]]
) -> tuple[float, list[int], Ints]:
    # The result borrows the query, so it must be gone before the next run.
    found = query.run_multi(sources, targets)
    if found.distance is None:
        return np.inf, [], np.zeros(0, int)
    return found.distance, found.node_path, np.array(found.arc_path, dtype=int)


def _side(doors: Doors, row: int, junction: int) -> list[float]:
    """The end of its link, 0 or 1, by which a trip passes. On a loop both are this junction."""
    return [float(np.where(doors.junction[row] == junction, doors.cost[row], np.inf).argmin())]


def _on_one_link(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    order = np.argsort(second)
    low, high = (np.searchsorted(second[order], first, side) for side in ("left", "right"))
    row, place = runs(low, high - low)
    return row, order[place]
