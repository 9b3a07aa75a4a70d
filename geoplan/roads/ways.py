"""Collects ways as a reader meets them, and splits them at junctions into a `RoadGraph`."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.roads.access import Rule, Tags, is_crossing, is_gate, is_rest_stop, node_blocks
from geoplan.roads.driving_times import driven_speeds
from geoplan.roads.graph import Ints, RoadGraph, runs, sphere_km
from geoplan.roads.restrictions import Restriction, restriction_of
from geoplan.roads.road_classes import class_numbers
from geoplan.roads.size_limits import SIZES, exceeded_size
from geoplan.roads.vehicle import Vehicle

_GATED_CLASSES = class_numbers("residential", "living_street", "service", "track")


class Ways:
    """Nodes are known by their ids; one that the extract lacks has the position NaN."""

    def __init__(self, vehicle: Vehicle) -> None:
        self.vehicle = vehicle
        self.restrictions: list[Restriction] = []
        self.rest_stops: list[tuple[float, float]] = []
        self.bounds: tuple[float, float, float, float] | None = None
        self._quays = array("q")
        self._limits = {size: array("q") for size in SIZES}
        self._gates = array("q")
        self._ids = array("q")
        self._nodes = array("q")
        self._coordinates = array("d")
        self._sizes = array("q")
        self._rules = array("d")
        self._stated_km = array("d")
        self._signals = array("q")
        self._blocked = array("q")

    def add_way(
        self, nodes: Iterable[int], coordinates: bytes, rule: Rule, km: float = 0, way: int = 0
    ) -> None:
        """`coordinates` are pairs of doubles. `km`, if given, overrides the drawn length."""
        self._nodes.extend(nodes)
        self._coordinates.frombytes(coordinates)
        self._sizes.append(len(coordinates) // 16)
        self._rules.extend(rule)
        self._stated_km.append(km)
        self._ids.append(way)

    def add_shut_way(self, nodes: Iterable[int], tags: Tags) -> None:
        """Remembers what may explain why a place is cut off."""
        if is_crossing(tags):
            self._quays.extend(nodes)
        elif size := exceeded_size(tags, self.vehicle):
            self._limits[size].extend(nodes)

    def add_relation(self, tags: Tags, members: Iterable[tuple[str, int, str]]) -> None:
        if restriction := restriction_of(tags, members, self.vehicle):
            self.restrictions.append(restriction)

    def add_node(self, node: int, lon: float, lat: float, tags: Tags) -> None:
        if tags.get("highway") == "traffic_signals":
            self._signals.append(node)
        if is_rest_stop(tags):
            self.rest_stops.append((lon, lat))
        if node_blocks(tags, self.vehicle):
            self._blocked.append(node)
            self.add_shut_way([node], tags)
        elif is_gate(tags, self.vehicle):
            self._gates.append(node)

    def unplaced(self) -> Ints:
        return np.asarray(self._nodes)[np.isnan(self._coordinates)[::2]]

    def mostly_placed(self) -> bool:
        return 2 * len(self.unplaced()) < len(self._nodes)

    def place(self, positions: Mapping[int, tuple[float, float]]) -> None:
        """Give positions to nodes that had none when their way was added."""
        coordinates = np.asarray(self._coordinates).reshape(-1, 2)
        late = [positions.get(node, (np.nan, np.nan)) for node in self.unplaced().tolist()]
        coordinates[np.isnan(coordinates[:, 0])] = np.reshape(late, (-1, 2))

    def graph(self) -> RoadGraph | None:
        """None if no two neighbouring nodes of any way are in the extract."""
        if (built := self.graph_at_limits()) is None:
            return None
        graph = built[0]
        return replace(graph, speeds=driven_speeds(*built)) if self.vehicle.has_motor else graph

    def graph_at_limits(self) -> tuple[RoadGraph, Flags, Flags] | None:
        """With the links whose limit is signed, and those whose speed the user measured."""
        nodes = np.asarray(self._nodes)
        positions = np.asarray(self._coordinates).reshape(-1, 2)
        way = np.repeat(np.arange(len(self._sizes)), self._sizes)
        known = np.isfinite(positions).all(axis=1)
        same_way = way[:-1] == way[1:]
        joined = same_way & known[:-1] & known[1:]
        if not joined.any():
            return None
        blocked = np.isin(nodes, self._blocked)
        starts, stops = _split(nodes, joined, blocked)
        link, point = runs(starts, stops - starts + 1)
        first = np.r_[0, np.cumsum(stops - starts + 1)]
        shares, km = _measure(positions[point], link, first)

        way_of_link = way[starts]
        way_km = np.bincount(way_of_link, km)[way_of_link]
        stated_km = np.asarray(self._stated_km)[way_of_link]
        km = np.where((stated_km > 0) & (way_km > 0), km / way_km.clip(1e-12) * stated_km, km)
        rules = np.asarray(self._rules).reshape(-1, len(Rule._fields))[way_of_link]
        road_class, forward, backward, toll, paved, minutes = rules.T[:6]
        local, enclosed, signed, measured = rules.T[6:] > 0
        speeds = np.column_stack([forward, backward])
        # A timetable gives the speed only if the whole crossing is in the extract.
        timed = (minutes > 0) & (way_km > 0) & (np.bincount(way, ~known)[way_of_link] == 0)
        speeds[timed] = (speeds[timed] > 0) * (way_km[timed] * 60 / minutes[timed])[:, None]

        cut = same_way & ~joined
        last_inside = nodes[known & (np.r_[cut, False] | np.r_[False, cut])]
        at_border = np.isin(nodes, last_inside) | self._outside(positions)
        ends, junction_ids = _number_junctions(nodes, np.column_stack([starts, stops]), blocked)

        def touching(ids: array[int]) -> Flags:
            return np.logical_or.reduceat(np.isin(nodes, ids)[point], first[:-1])

        at_limit = np.select(list(map(touching, self._limits.values())), range(1, len(SIZES) + 1))
        graph = RoadGraph(
            points=positions[point],
            shares=shares,
            signals=np.isin(nodes, self._signals)[point],
            first=first,
            ends=ends,
            km=km,
            speeds=speeds,
            road_class=road_class.astype(np.int8),
            toll=toll.astype(np.int8),
            paved=paved.astype(np.int8),
            at_border=np.logical_or.reduceat(at_border[point], first[:-1]),
            at_quay=touching(self._quays),
            at_limit=at_limit.astype(np.int8),
            local=local | (touching(self._gates) & np.isin(road_class, _GATED_CLASSES)),
            enclosed=enclosed,
            way_ids=np.asarray(self._ids)[way_of_link],
            junction_ids=junction_ids,
            rest_stops=np.array(self.rest_stops, dtype=float).reshape(-1, 2),
        )
        return graph, signed, measured

    def _outside(self, positions: Floats) -> Flags:
        if self.bounds is None:
            return np.zeros(len(positions), dtype=bool)
        beyond = (positions < self.bounds[:2]) | (positions > self.bounds[2:])
        return beyond[:, 0] | beyond[:, 1]


def _split(nodes: Ints, joined: Flags, blocked: Flags) -> tuple[Ints, Ints]:
    """The first and last point of each link. `joined[i]`: a segment runs from point i to i + 1."""
    _, which, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    has_next, has_previous = np.r_[joined, False], np.r_[False, joined]
    is_junction = (uses[which] > 1) | blocked | ~has_next | ~has_previous
    return np.flatnonzero(is_junction & has_next), np.flatnonzero(is_junction & has_previous)


def _measure(points: Floats, link: Ints, first: Ints) -> tuple[Floats, Floats]:
    """Each point's share of its link, and each link's km."""
    steps = np.r_[0, sphere_km(points[:-1], points[1:])]
    steps[first[:-1]] = 0
    along = np.cumsum(steps)
    along -= along[first[:-1]][link]
    km = along[first[1:] - 1]
    shares = along / km.clip(1e-12)[link]
    shares[first[1:] - 1] = 1
    return shares, km


def _number_junctions(nodes: Ints, end_points: Ints, blocked: Flags) -> tuple[Ints, Ints]:
    """Every link gets a junction of its own at a barrier, so that nothing drives through it."""
    ids, shut = nodes[end_points], blocked[end_points]
    ends = np.empty_like(end_points)
    open_ids, ends[~shut] = np.unique(ids[~shut], return_inverse=True)
    ends[shut] = len(open_ids) + np.arange(shut.sum())
    return ends, np.r_[open_ids, ids[shut]]
