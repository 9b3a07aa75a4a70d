"""From speed limits to the speeds that are driven, with signals, junctions and bends."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.roads.graph import RoadGraph
from geoplan.roads.road_classes import FERRY, class_numbers

_FAST = class_numbers("motorway", "trunk")
_MINOR = class_numbers("unclassified", "road", "residential", "living_street", "service", "track")
# Fitted to two routing engines by tests/benchmarks/bench_minutes.py, which names the terms.
WEIGHTS = np.array([1.152, 1.401, 1.035, 0.942, 1.165, 0.92, 0.0417, 0.0143, 0.0256])
# In m/s²: what a driver accepts sideways in a bend.
_SIDEWAYS = 3.0


def time_terms(graph: RoadGraph, signed: Flags, branching: Flags) -> Iterator[Floats]:
    """Each term for each link and direction. `graph` has the limits as its speeds.

    The terms are the minutes at the limit, by the rank of the road and by whether the limit is
    signed; the signals; and the junctions of main and of minor roads.
    """
    mean_radius = graph.km * 1000 / _bends(graph).clip(1e-9)
    speeds = np.minimum(graph.speeds, 3.6 * np.sqrt(_SIDEWAYS * mean_radius)[:, None])
    minutes = np.where(speeds > 0, graph.km[:, None] * 60 / speeds.clip(1e-9), 0)
    fast, minor = np.isin(graph.road_class, _FAST), np.isin(graph.road_class, _MINOR)
    ranks = (fast, ~fast & ~minor, minor)
    yield from (minutes * (rank & (signed == s))[:, None] for rank in ranks for s in (True, False))
    # What lies at a junction is shared between the link that arrives and the one that leaves.
    signals = np.add.reduceat(graph.signals, graph.first[:-1], dtype=float)
    signals -= (graph.signals[graph.first[:-1]] / 2) + (graph.signals[graph.first[1:] - 1] / 2)
    junctions = branching[graph.ends].mean(axis=1)
    for each in (signals, junctions * ranks[1], junctions * minor):
        yield np.broadcast_to(each[:, None], minutes.shape)


def driven_speeds(graph: RoadGraph, signed: Flags, measured: Flags, branching: Flags) -> Floats:
    minutes = np.zeros_like(graph.speeds)
    for weight, term in zip(WEIGHTS, time_terms(graph, signed, branching), strict=True):
        minutes += weight * term
    fixed = measured | (graph.road_class == FERRY) | (graph.km <= 0)
    slowed = graph.km[:, None] * 60 / minutes.clip(1e-300)
    return np.where(fixed[:, None] | (graph.speeds == 0), graph.speeds, slowed)


def _bends(graph: RoadGraph) -> Floats:
    """The radians that each link turns between its ends."""
    east, north = np.diff(graph.points, axis=0).T
    heading = np.arctan2(east * np.cos(np.radians(graph.points[1:, 1])), north)
    turn = np.abs((np.diff(heading) + np.pi) % (2 * np.pi) - np.pi)
    link, moves = graph.link_of_point, (east != 0) | (north != 0)
    inside = (link[:-2] == link[2:]) & moves[:-1] & moves[1:]
    return np.bincount(link[1:-1], turn * inside, len(graph.km)).astype(float)
