"""Names the points that no road joins to the others, and the limit that shuts the way."""

from __future__ import annotations

import numpy as np
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Flags
from geoplan.monitor import Monitor
from geoplan.roads.connectivity import adjacency
from geoplan.roads.graph import Ints
from geoplan.roads.network import RoadNetwork
from geoplan.roads.size_limits import SIZES
from geoplan.roads.snapping import Points


def warn_of_cut_off(
    network: RoadNetwork,
    no_way: Flags,
    tables: tuple[tuple[Points, Ints], tuple[Points, Ints]],
    monitor: Monitor,
) -> None:
    """`no_way` is customers × sites, and `tables` has the points and the links of the two."""
    best_joined = no_way[:, no_way.sum(axis=0).argmin()]
    for (points, links), cut_off in zip(tables, (no_way.all(1), no_way.all(0)), strict=True):
        if np.any(cut_off):
            chosen = np.asarray(cut_off)
            cause = _cause(network, links[chosen])
            monitor.warn(f"Unreachable by road: {points.listed(chosen)}. {cause}")
            if chosen.all():
                return
    if (apart := best_joined & ~no_way.all(axis=1)).any():
        points, links = tables[0]
        cause = _cause(network, links[apart])
        monitor.warn(f"Cut off from the other points: {points.listed(apart)}. {cause}")


def _cause(network: RoadNetwork, links: Ints) -> str:
    graph = network.graph
    joins = adjacency(graph.ends[:, 0], graph.ends[:, 1], graph.junction_count)
    component = connected_components(joins, directed=False)[1][graph.ends[:, 0]]
    # The main network always meets some limit, which then explains nothing.
    own = np.isin(component, component[links]) & (
        component != np.bincount(component, graph.km).argmax()
    )
    sizes = [SIZES[number - 1] for number in np.unique(graph.at_limit[own]) if number]
    if sizes:
        return f"A limit on {' or '.join(sizes)} shuts a road there for {network.vehicle}."
    return "No road or ferry for this vehicle leads there, or the extract leaves it out."
