"""The roads that one vehicle may use, ready to be asked for distances."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.access import FERRY, ROAD_CLASSES
from geoplan.roads.connectivity import connected_links
from geoplan.roads.graph import Ints, RoadGraph
from geoplan.roads.hierarchy import Hierarchy, contraction_order
from geoplan.roads.segment_index import SegmentIndex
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

    def segments(self) -> tuple[Floats, NDArray[np.str_]]:
        """For drawing: n × 2 positions, and the n values of their `highway` tag, or "ferry"."""
        graph, starts = self.graph, self.graph.segment_starts()
        classes = np.array(ROAD_CLASSES)[graph.road_class[graph.link_of_point[starts]]]
        return graph.points[np.column_stack([starts, starts + 1])], classes

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.graph, self.order)

    @cached_property
    def connected_index(self) -> SegmentIndex:
        return SegmentIndex(self.graph, self.connected)

    @cached_property
    def fragment_index(self) -> SegmentIndex | None:
        fragments = ~self.connected & (self.graph.road_class != FERRY)
        return SegmentIndex(self.graph, fragments) if fragments.any() else None

    # Their names in release 0.1.0.
    sound_index = property(attrgetter("connected_index"))
    scrap_index = property(attrgetter("fragment_index"))


def prepare(ways: Ways, name: str, monitor: Monitor) -> RoadNetwork:
    monitor.progress("Joining the roads")
    graph = ways.graph()
    if graph is None or (graph.road_class == FERRY).all():
        raise InputError(
            f"There are no roads here for {ways.vehicle}.",
            "Use an OpenStreetMap extract that has ways tagged highway, with their nodes.",
            source=name,
        )
    connected = connected_links(graph, border_stated=ways.bounds is not None)
    monitor.raise_if_stopped()
    monitor.progress(f"Preparing {graph.junction_count:,} junctions")
    return RoadNetwork(name, ways.vehicle, graph, connected, contraction_order(graph))
