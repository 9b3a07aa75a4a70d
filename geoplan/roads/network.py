"""The roads that one vehicle may use, ready to be asked for distances."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.connectivity import connected_links
from geoplan.roads.contraction import contraction_order
from geoplan.roads.graph import Ints, RoadGraph
from geoplan.roads.hierarchy import Hierarchy
from geoplan.roads.pruning import Detail, merge_links
from geoplan.roads.restrictions import banned_runs
from geoplan.roads.road_classes import FERRY, ROAD_CLASSES
from geoplan.roads.segment_index import SegmentIndex
from geoplan.roads.turn_graph import TurnGraph, turn_graph
from geoplan.roads.vehicle import Vehicle
from geoplan.roads.ways import Ways

CREDIT = "Roads: © OpenStreetMap contributors, ODbL"


@dataclass(frozen=True, eq=False, repr=False)
class RoadNetwork:
    """Made by `load_roads` or `download_roads`; used through `geoplan.travel.Travel`."""

    name: str
    vehicle: Vehicle
    graph: RoadGraph
    sound: Flags
    order: Ints
    prepared_turns: TurnGraph | None = None
    detail: Detail | None = None  # None if no road was pruned.

    def __repr__(self) -> str:
        return f"<{self.name}: {self.graph.junction_count:,} junctions for {self.vehicle}>"

    @property
    def connected(self) -> Flags:
        """The links from which a vehicle can drive off and come back; also called `sound`."""
        return self.sound

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        (west, south), (east, north) = self.graph.points.min(axis=0), self.graph.points.max(axis=0)
        return float(west), float(south), float(east), float(north)

    def lacks_streets_at(self, positions: Floats) -> Flags:
        """Whether the small streets were pruned there."""
        return (
            np.zeros(len(positions), bool) if self.detail is None else self.detail.lacks(positions)
        )

    def segments(self) -> tuple[Floats, NDArray[np.str_]]:
        """For drawing: n × 2 positions, and the n values of their `highway` tag, or "ferry"."""
        graph, starts = self.graph, self.graph.segment_starts()
        classes = np.array(ROAD_CLASSES)[graph.road_class[graph.link_of_point[starts]]]
        return graph.points[np.column_stack([starts, starts + 1])], classes

    def with_speeds_times(self, factor: float) -> RoadNetwork:
        """The same roads in lighter or heavier traffic. Ferries keep their timetable."""
        if not 0 < factor < np.inf:
            raise InputError("The speed factor must be above 0.", value=factor)
        factors = np.where(self.graph.road_class == FERRY, 1, factor)[:, None]
        return replace(self, graph=replace(self.graph, speeds=self.graph.speeds * factors))

    @cached_property
    def turns(self) -> TurnGraph:
        return self.prepared_turns or turn_graph(self.graph, set())

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.graph, self.turns, self.order)

    @cached_property
    def connected_index(self) -> SegmentIndex:
        """The roads that a vehicle can turn into at any place."""
        at_grade = self.connected & ~self.graph.enclosed
        return SegmentIndex(self.graph, at_grade if at_grade.any() else self.connected)

    @cached_property
    def enclosed_index(self) -> SegmentIndex | None:
        enclosed = self.connected & self.graph.enclosed
        return SegmentIndex(self.graph, enclosed) if enclosed.any() else None

    @cached_property
    def fragment_index(self) -> SegmentIndex | None:
        fragments = ~self.connected & (self.graph.road_class != FERRY)
        return SegmentIndex(self.graph, fragments) if fragments.any() else None

    # Their names in release 0.1.0.
    sound_index = property(attrgetter("connected_index"))
    scrap_index = property(attrgetter("fragment_index"))


def prepare(ways: Ways, name: str, monitor: Monitor, detail: Detail | None = None) -> RoadNetwork:
    monitor.progress("Joining the roads")
    graph = ways.graph()
    if graph is None or (graph.road_class == FERRY).all():
        raise InputError(
            f"There are no roads here for {ways.vehicle}.",
            "Use an OpenStreetMap extract that has ways tagged highway, with their nodes.",
            source=name,
        )
    if detail is not None:
        graph = merge_links(graph)
    monitor.raise_if_stopped()
    connected = connected_links(graph, border_stated=bool(np.isfinite(ways.bounds).all()))
    turns = turn_graph(graph, banned_runs(graph, ways.restrictions))
    if len(turns.junction) > graph.junction_count:
        usable = connected & turns.usable_links(graph)
        connected = usable if usable.any() else connected
    monitor.raise_if_stopped()
    monitor.progress(f"Preparing {graph.junction_count:,} junctions")
    return RoadNetwork(
        name, ways.vehicle, graph, connected, contraction_order(graph), turns, detail
    )
