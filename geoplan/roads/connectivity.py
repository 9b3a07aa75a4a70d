"""Tells real networks, the main one and islands, from fragments that the map's flaws cut off."""

from __future__ import annotations

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Flags, Floats
from geoplan.geo.distances import fitting_projection, unit_vectors
from geoplan.roads.graph import EARTH_KM, Ints, RoadGraph
from geoplan.roads.road_classes import FERRY
from geoplan.roads.segment_index import SegmentIndex

# So much road is a network whatever cuts it off.
REGION_KM = 100.0
# Less road than this is a stray way, unless it has a few streets.
ISLAND_KM = 2.0
ISLAND_LINKS = 3
# A narrower gap is a gate, a barrier or a missing link, not water.
STRAIT_KM = 0.25
# If an extract does not state its border, a piece this small and this near its rim is cut off.
FRINGE_SHARE = 0.02
RIM_KM = 1.0


def adjacency(tail: Ints, head: Ints, size: int) -> csr_array:
    return csr_array((np.ones(len(tail)), (tail, head)), shape=(size, size))


def connected_links(graph: RoadGraph, *, border_stated: bool) -> Flags:
    """The roads that points may snap to. From each, a vehicle can drive off and come back."""
    arcs = adjacency(graph.arcs.tail, graph.arcs.head, graph.junction_count)
    count, piece_of = connected_components(arcs, connection="strong")
    group = connected_components(arcs, connection="weak")[1][graph.ends[:, 0]]
    piece, other_end = piece_of[graph.ends].T
    is_road = graph.road_class != FERRY
    inside = is_road & (piece == other_end)
    if not inside.any():
        return is_road
    km = np.bincount(piece[inside], graph.km[inside] + 1e-9, count)
    is_connected = (km >= REGION_KM) | (np.arange(count) == km.argmax())

    # Links hang together in groups if one-way streets are ignored. An island is a group's core.
    size = np.where(inside, km[piece], 0)
    core_km = np.zeros(group.max() + 1)
    np.maximum.at(core_km, group, size)
    is_core = inside & (size == core_km[group])
    settled = _any(group, inside & is_connected[piece])
    has_streets = (core_km >= ISLAND_KM) | (np.bincount(group) >= ISLAND_LINKS)
    islands = has_streets & ~settled & ~_any(group, graph.at_border)
    if islands.any() and not border_stated:
        at_rim = _at_rim(graph)
        # One-way streets that lead nowhere show that the rim is a cut and not a coast.
        if (at_rim & (piece != other_end)).any():
            islands &= ~_any(group, at_rim) | (core_km > FRINGE_SHARE * km.max())
    islands = _across_water(graph, group, core_km, islands) | _any(group, graph.at_quay)
    return inside & (is_connected[piece] | (is_core & (islands & ~settled)[group]))


def _at_rim(graph: RoadGraph) -> Flags:
    project = fitting_projection(graph.junctions).transform
    x, y = project(*graph.junctions.T)
    core = shapely.linestrings(x, y).convex_hull.buffer(-RIM_KM)
    return ~shapely.contains_xy(core, x, y)[graph.ends].all(axis=1)


def _across_water(graph: RoadGraph, group: Ints, core_km: Floats, islands: Flags) -> Flags:
    """Those of the groups that lie next to no larger one."""
    islands = islands.copy()
    if islands.any():
        shores = SegmentIndex(graph, islands[group]).tree
        starts = unit_vectors(graph.points[graph.first[:-1]]) * EARTH_KM
        may_be_near = shores.query(starts)[0] <= graph.km + 2 * STRAIT_KM
        index = SegmentIndex(graph, may_be_near & (graph.road_class != FERRY))
        owner = group[index.link_of_piece]
        for middle, own in zip(index.middles[islands[owner]], owner[islands[owner]], strict=True):
            if islands[own]:
                near = owner[index.tree.query_ball_point(middle, STRAIT_KM)]
                islands[own] = core_km[near].max() <= core_km[own]
    return islands


def _any(group: Ints, flags: Flags) -> Flags:
    return np.bincount(group, flags) > 0
