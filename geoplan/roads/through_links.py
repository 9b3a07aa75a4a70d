"""Finds the links that shortest paths can need, one cell of the map at a time.

A shortest path enters and leaves a cell at its border, or ends in it at a terminal. So a link that
lies on no shortest path among those junctions can go, and no distance between terminals changes.
"""

from __future__ import annotations

import heapq
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.roads.graph import Ints

# The most links in a cell, for each round: under 32,768, so that 16 bits number a junction.
CELL_SIZES = (1000, 8000)
_CUTS_TRIED = 128
_CELLS_AT_ONCE = 32
_FAR = 2**46


def through_links(
    ends: Ints,
    km: Floats,
    places: Floats,
    terminals: Flags,
    kept: Flags,
    report: Callable[[float], None],
) -> Flags:
    """Those that are `kept` anyway, and enough others for a shortest path between any terminals.

    `km` is links × directions, infinite where shut. `places` and `terminals` are by junction.
    """
    needed = np.ones(len(ends), dtype=bool)
    for number, size in enumerate(CELL_SIZES):
        cells, crossing = _cells(places, ends, np.flatnonzero(needed), size)
        gates, needed = terminals.copy(), kept.copy()
        gates[ends[crossing]] = needed[crossing] = True
        search = partial(_search_cell, ends, km, gates, needed)
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            for first in range(0, len(cells), _CELLS_AT_ONCE):
                report((number + first / len(cells)) / len(CELL_SIZES))
                list(threads.map(search, cells[first : first + _CELLS_AT_ONCE]))
    return needed


def _cells(places: Floats, ends: Ints, links: Ints, size: int) -> tuple[list[Ints], Ints]:
    """The links of each cell, and those between cells. The map is halved again and again."""
    cells, crossing, waiting = [], [links[:0]], [links]
    while waiting:
        if len(links := waiting.pop()) <= size:
            cells.append(links)
            continue
        own = ends[links]
        cuts = (_cut(places[:, axis][own]) for axis in (0, 1))
        below, above = max(cuts, key=lambda sides: sides[0].sum() + sides[1].sum())
        crossing.append(links[~below & ~above])
        waiting += links[below], links[above]
    return cells, np.concatenate(crossing)


def _cut(degrees: Floats) -> tuple[Flags, Flags]:
    """The links on either side of the line, near the middle, that crosses the fewest."""
    low, high = np.minimum(*degrees.T), np.maximum(*degrees.T)
    first, last = np.quantile(low[:: 1 + len(low) // 1000], (0.25, 0.75))
    lines = np.linspace(first, last, _CUTS_TRIED)
    low, high = np.searchsorted(lines, low), np.searchsorted(lines, high, side="right")
    begun, ended = (np.bincount(each, minlength=_CUTS_TRIED + 1).cumsum() for each in (low, high))
    line = (begun - ended)[:-1].argmin()
    return np.asarray(high <= line), np.asarray(low > line)


def _search_cell(ends: Ints, km: Floats, gates: Flags, needed: Flags, links: Ints) -> None:
    if needed[links].all():
        return
    junctions, local = np.unique(ends[links], return_inverse=True)
    link, side = np.nonzero(np.isfinite(km[links]))
    order = np.argsort(local[link, side])
    link, side = link[order], side[order]
    tail, head = local[link, side], local[link, 1 - side]
    centimetres = (km[links[link], side] * 1e5).astype(np.int64) + 1
    first = np.searchsorted(tail, np.arange(len(junctions) + 1))
    used = _compiled()(first, tail, head, centimetres, np.flatnonzero(gates[junctions]))
    needed[links[link[used]]] = True


@cache
def _compiled() -> Callable[..., Flags]:
    from numba import njit

    return njit(nogil=True)(_arcs_on_shortest_paths)


def _arcs_on_shortest_paths(first: Ints, tail: Ints, head: Ints, costs: Ints, gates: Ints) -> Flags:
    """Dijkstra's search from each gate. An entry of its heap is a cost and a junction in one."""
    used = np.zeros(len(tail), np.bool_)
    distance, via = np.empty(len(first), np.int64), np.empty(len(first), np.int64)
    for root in gates:
        distance[:] = _FAR
        via[:] = -1
        distance[root], heap = 0, [root]
        while heap:
            entry = heapq.heappop(heap)
            cost, junction = entry >> 16, entry & 0xFFFF
            if cost > distance[junction]:
                continue
            for arc in range(first[junction], first[junction + 1]):
                further, onward = cost + costs[arc], head[arc]
                if further < distance[onward]:
                    distance[onward], via[onward] = further, arc
                    heapq.heappush(heap, further << 16 | onward)
        for gate in gates:
            junction = gate
            while via[junction] >= 0:
                arc, via[junction] = via[junction], -1
                used[arc], junction = True, tail[arc]
    return used
