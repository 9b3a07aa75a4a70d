"""The ways that a vehicle may use, and how they are split at junctions into a `RoadGraph`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.roads.driving_times import driven_speeds
from geoplan.roads.graph import Ints, RoadGraph, distinct, km_along, runs
from geoplan.roads.restrictions import Restriction
from geoplan.roads.road_classes import class_numbers
from geoplan.roads.size_limits import SIZES
from geoplan.roads.vehicle import Vehicle

_GATED_CLASSES = class_numbers("residential", "living_street", "service", "track")
_NODES_AT_ONCE = 1 << 22


@dataclass(frozen=True, eq=False)
class Ways:
    """Nodes are known by their ids; one that the extract lacks has the position NaN."""

    vehicle: Vehicle
    restrictions: list[Restriction]
    nodes: Ints  # Of all the ways, laid end to end.
    positions: Floats  # Of each of these nodes.
    ids: Ints  # Of each way, like the next three.
    sizes: Ints
    rule: Ints  # A row of `rules`.
    stated_km: Floats
    rules: Floats  # Each row is a `Rule`.
    signals: Ints
    blocked: Ints
    gates: Ints
    quays: Ints
    limits: Ints  # A node, and the size, from 1, that shuts it or a way at it.
    branching: Ints  # After pruning, the nodes at which roads branch on the whole map.
    rest_stops: Floats
    bounds: Floats  # Two corners, which are infinite if the extract states none.

    def picked(self, whole: Flags, starts: Ints, stops: Ints, branching: Ints) -> Ways:
        """These whole ways and these links. Each unbroken stretch of a way becomes a way."""
        way_ends, steps = np.cumsum(self.sizes), np.zeros(len(self.nodes), dtype=np.int8)
        steps[starts] += 1
        steps[stops] -= 1
        has_next = np.repeat(whole, self.sizes) | (np.cumsum(steps, dtype=np.int8) > 0)
        has_next[way_ends - 1] = False
        has_previous = np.r_[False, has_next[:-1]]
        firsts, held = np.flatnonzero(has_next & ~has_previous), has_next | has_previous
        way = np.searchsorted(way_ends, firsts, side="right")
        return replace(
            self,
            nodes=self.nodes[held],
            positions=self.positions[held],
            ids=self.ids[way],
            sizes=np.flatnonzero(has_previous & ~has_next) - firsts + 1,
            rule=self.rule[way],
            stated_km=self.stated_km[way],
            branching=branching,
        )

    @cached_property
    def links(self) -> tuple[Ints, Ints, Ints]:
        """Each link's way, and the places in `nodes` of its first and its last node."""
        way_ends, known = (
            np.cumsum(self.sizes),
            np.isfinite(self.positions[:, 0] + self.positions[:, 1]),
        )
        joined = known[:-1] & known[1:]
        joined[way_ends[:-1] - 1] = False
        has_next, has_previous = np.r_[joined, False], np.r_[False, joined]
        ids = np.sort(np.r_[self.nodes, self.blocked, self.branching])
        shared = _are_among(self.nodes, ids[1:][ids[1:] == ids[:-1]])
        is_junction = shared | ~has_next | ~has_previous
        starts, stops = (np.flatnonzero(is_junction & each) for each in (has_next, has_previous))
        return np.searchsorted(way_ends, starts, side="right"), starts, stops

    def junctions(self, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
        """The numbers of the junctions at each link's ends, and the id of each junction.

        Every link gets a junction of its own at a barrier, so that nothing drives through it.
        """
        ends = np.column_stack([self.nodes[starts], self.nodes[stops]])
        shut = np.isin(ends, self.blocked)
        open_ids, shut_ids = distinct(ends[~shut]), ends[shut]
        ends = np.searchsorted(open_ids, ends)
        ends[shut] = len(open_ids) + np.arange(len(shut_ids))
        return ends, np.r_[open_ids, shut_ids]

    def graph(self) -> RoadGraph | None:
        """None if no two neighbouring nodes of any way are in the extract."""
        if (built := self.graph_at_limits()) is None:
            return None
        graph = built[0]
        return replace(graph, speeds=driven_speeds(*built)) if self.vehicle.has_motor else graph

    def graph_at_limits(self) -> tuple[RoadGraph, Flags, Flags, Flags] | None:
        """With the links whose limit is signed and those whose speed the user measured, and the
        junctions at which roads branch."""
        nodes, positions = self.nodes, self.positions
        way_of_link, starts, stops = self.links
        if not len(starts):
            return None
        way, known = np.repeat(np.arange(len(self.sizes)), self.sizes), np.isfinite(positions[:, 0])
        link, point = runs(starts, stops - starts + 1)
        first = np.r_[0, np.cumsum(stops - starts + 1)]
        shares, km = _measure(positions[point], link, first)

        way_km = np.bincount(way_of_link, km)[way_of_link]
        stated_km = self.stated_km[way_of_link]
        km = np.where((stated_km > 0) & (way_km > 0), km / way_km.clip(1e-12) * stated_km, km)
        rules = self.rule[way_of_link]
        speeds, minutes = self.rules[rules, 1:3], self.rules[rules, 5]
        road_class, toll, paved = self.rules[:, [0, 3, 4]].astype(np.int8)[rules].T
        local, enclosed, signed, measured = (self.rules[:, 6:] > 0)[rules].T
        # A timetable gives the speed only if the whole crossing is in the extract.
        timed = (minutes > 0) & (way_km > 0) & (np.bincount(way, ~known)[way_of_link] == 0)
        speeds[timed] = (speeds[timed] > 0) * (way_km[timed] * 60 / minutes[timed])[:, None]

        cut = (way[:-1] == way[1:]) & ~(known[:-1] & known[1:])
        last_inside = nodes[known & (np.r_[cut, False] | np.r_[False, cut])]
        outside = ((positions < self.bounds[0]) | (positions > self.bounds[1])).any(axis=1)
        at_border = np.isin(nodes, last_inside) | outside
        ends, junction_ids = self.junctions(starts, stops)

        def touching(ids: Ints) -> Flags:
            return np.logical_or.reduceat(np.isin(nodes, ids)[point], first[:-1])

        sizes, (limited, limit) = range(1, len(SIZES) + 1), self.limits.T
        at_limit = np.select([touching(limited[limit == size]) for size in sizes], sizes)
        graph = RoadGraph(
            points=positions[point],
            shares=shares,
            signals=np.isin(nodes, self.signals)[point],
            first=first,
            ends=ends,
            km=km,
            speeds=speeds,
            road_class=road_class,
            toll=toll,
            paved=paved,
            at_border=np.logical_or.reduceat(at_border[point], first[:-1]),
            at_quay=touching(self.quays),
            at_limit=at_limit.astype(np.int8),
            local=local | (touching(self.gates) & np.isin(road_class, _GATED_CLASSES)),
            enclosed=enclosed,
            way_ids=self.ids[way_of_link],
            junction_ids=junction_ids,
            rest_stops=self.rest_stops,
        )
        branching = (np.bincount(ends.ravel()) > 2) | _are_among(junction_ids, self.branching)
        return graph, signed, measured, branching


def _are_among(ids: Ints, ordered: Ints) -> Flags:
    """As `np.isin`, which would take several times the memory for a country."""
    found = np.zeros(len(ids), dtype=bool)
    for first in range(0, len(ids) if len(ordered) else 0, _NODES_AT_ONCE):
        part = slice(first, first + _NODES_AT_ONCE)
        found[part] = ordered.take(np.searchsorted(ordered, ids[part]), mode="clip") == ids[part]
    return found


def _measure(points: Floats, link: Ints, first: Ints) -> tuple[Floats, Floats]:
    """Each point's share of its link, and each link's km."""
    along = km_along(points, first[:-1])
    along -= along[first[:-1]][link]
    km = along[first[1:] - 1]
    shares = along / km.clip(1e-12)[link]
    shares[first[1:] - 1] = 1
    return shares, km
