"""Fast searches, by RoutingKit's customisable contraction hierarchies."""

from __future__ import annotations

import platform
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Flags, Floats
from geoplan.roads.connectivity import adjacency
from geoplan.roads.dijkstra import NO_WAY, BestWay, Offers
from geoplan.roads.graph import Ints, RoadGraph, distinct
from geoplan.roads.turn_graph import TurnGraph

# In a larger network, dead ends and bends are contracted first. The rest is then ordered sooner,
# though each search takes a little longer.
_MANY_JUNCTIONS = 1_500_000


@cache
def _routingkit() -> Any:
    """None where it is not installed, or where its AVX2 instructions would end the process."""
    if platform.machine().lower() in ("x86_64", "amd64"):
        from llvmlite.binding import get_host_cpu_features

        if not get_host_cpu_features().get("avx2"):
            return None
    try:
        import routingkit_cch
    except ImportError:
        return None
    return routingkit_cch


def is_available() -> bool:
    return _routingkit() is not None


def contraction_order(graph: RoadGraph) -> Ints:
    """The slow step. It depends on neither the measure nor the direction of a street."""
    if not is_available():
        return np.empty(0, dtype=np.int64)
    size = graph.junction_count
    keys = distinct(np.sort(graph.ends[graph.arcs.link], axis=1) @ np.array([size, 1]))
    pairs, first = np.column_stack(np.divmod(keys, size)), np.zeros(size, dtype=bool)
    if size > _MANY_JUNCTIONS:
        first = np.bincount(pairs.ravel(), minlength=size) <= 2
        pairs = (np.cumsum(~first) - 1)[_bypassing(pairs, first)]
    rest = np.flatnonzero(~first)
    arrays = *pairs.T, *graph.junctions[rest].T[::-1]
    order = _routingkit().compute_order_inertial(len(rest), *map(_sequence, arrays))
    return np.r_[np.flatnonzero(first), rest[order]]


def _bypassing(pairs: Ints, bends: Flags) -> Ints:
    """The pairs of neighbours, with one pair for each chain of junctions that are mere bends."""
    pairs = np.take_along_axis(pairs, bends[pairs].argsort(axis=1), axis=1)
    direct, inner = ~bends[pairs[:, 1]], bends[pairs[:, 0]]
    chain = connected_components(adjacency(pairs[inner, 0], pairs[inner, 1], len(bends)), False)[1]
    outer, bend = pairs[~direct & ~inner].T
    order = np.argsort(chain[bend])
    through = np.flatnonzero(np.diff(chain[bend][order]) == 0)
    return np.vstack([pairs[direct], outer[order][np.column_stack([through, through + 1])]])


def _sequence(values: Ints | Floats) -> memoryview:
    """RoutingKit reads this as it would a list, which takes five times the memory."""
    return np.ascontiguousarray(values).data


def shortcuts(turns: TurnGraph, order: Ints) -> object:
    # A junction's states are contracted together, in the junction's turn.
    states = np.argsort(np.argsort(order)[turns.junction], kind="stable")
    return _routingkit().CCH(*map(_sequence, (states, turns.tail, turns.head)), False)


class ContractionSearch:
    """Answers what a `DijkstraSearch` does."""

    def __init__(self, shortcuts: object, costs: Floats) -> None:
        self._metric = _routingkit().CCHMetric(shortcuts, _sequence(costs.astype(int)))

    def one_to_many(self, states: Ints, *, forward: bool) -> Callable[[Offers], Floats]:
        if forward:
            search = _routingkit().CCHOneToMany(self._metric, states.tolist()).distances_from_multi
        else:
            search = _routingkit().CCHManyToOne(self._metric, states.tolist()).distances_to_multi
        return lambda offers: np.fromiter(search(offers), float, len(states))

    def best_ways(self, sources: list[Offers], targets: list[Offers]) -> list[BestWay]:
        query = _routingkit().CCHQuery(self._metric)
        return [_best_way(query, *ends) for ends in zip(sources, targets, strict=True)]


def _best_way(query: Any, sources: Offers, targets: Offers) -> BestWay:
    # The result borrows the query, so it must be gone before the next run.
    found = query.run_multi(sources, targets)
    if found.distance is None:
        return NO_WAY
    states = found.node_path
    return found.distance, states[0], states[-1], found.arc_path
