"""Plain searches by Dijkstra's algorithm, for computers on which RoutingKit cannot run."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geoplan.arrays import Floats
from geoplan.roads.graph import Ints
from geoplan.roads.turn_graph import TurnGraph

# The states at which a trip may start or end, each with what it costs to get there.
Offers = list[tuple[int, int]]
# The cost, the first and the last state, and the moves.
BestWay = tuple[float, int, int, list[int]]
NO_WAY: BestWay = (np.inf, -1, -1, [])


def cheapest_arcs(tail: Ints, head: Ints, costs: Floats, size: int) -> Ints:
    """One of each set of parallel arcs, which SciPy would add up; ordered by tail and head."""
    order = np.argsort(costs, kind="stable")
    return order[np.unique((tail * size + head)[order], return_index=True)[1]]


class DijkstraSearch:
    def __init__(self, turns: TurnGraph, costs: Floats) -> None:
        self._size = size = len(turns.junction)
        self._moves = cheapest_arcs(turns.tail, turns.head, costs, size)
        tail, head = turns.tail[self._moves], turns.head[self._moves]
        self._keys = tail * size + head
        forward = csr_array((costs[self._moves], (tail, head)), shape=(size, size))
        self._matrices = {True: forward, False: forward.T.tocsr()}

    def one_to_many(self, states: Ints, *, forward: bool) -> Callable[[Offers], Floats]:
        """A function that gives the costs from its offers to these states, or the other way."""
        return lambda offers: self._tree(offers, forward)[0][states]

    def best_ways(self, sources: list[Offers], targets: list[Offers]) -> list[BestWay]:
        """From each source to the target in the same row. Trips with one end share a search."""
        forward = len(set(map(tuple, sources))) <= len(set(map(tuple, targets)))
        roots, leaves = (sources, targets) if forward else (targets, sources)
        rows_of, ways = defaultdict(list), [NO_WAY] * len(roots)
        for row, root in enumerate(roots):
            rows_of[tuple(root)].append(row)
        for offers, rows in rows_of.items():
            costs, parent = self._tree(list(offers), forward)
            for row in rows:
                ends = ((costs[state] + extra, state) for state, extra in leaves[row])
                cost, leaf = min(ends, default=(np.inf, -1))
                if cost < np.inf:
                    path = [leaf]
                    while parent[path[-1]] != self._size:
                        path.append(parent[path[-1]])
                    states = np.array(path[::-1] if forward else path, dtype=np.int64)
                    found = np.searchsorted(self._keys, states[:-1] * self._size + states[1:])
                    ways[row] = cost, states[0], states[-1], self._moves[found].tolist()
        return ways

    def _tree(self, offers: Offers, forward: bool) -> tuple[Floats, Ints]:
        """The costs and the parents in a search from one more state, which leads to the offers."""
        plain, (states, extra) = self._matrices[forward], np.reshape(offers, (-1, 2)).T
        first = np.r_[plain.indptr, plain.nnz + len(offers)]
        arcs = np.r_[plain.data, extra], np.r_[plain.indices, states.astype(np.int32)], first
        matrix = csr_array(arcs, shape=(self._size + 1,) * 2)
        return dijkstra(matrix, indices=self._size, return_predecessors=True)
