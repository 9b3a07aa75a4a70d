"""Puts users' points on the roads, and says when that is doubtful."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.roads.graph import Ints
from geoplan.roads.network import RoadNetwork
from geoplan.roads.road_classes import MOTORWAYS, class_numbers
from geoplan.roads.segment_index import Spots

MAX_SNAP_KM = 5.0
WARN_SNAP_KM = 0.5
_NAMED = 5
_SAME_KM = 0.001
_ON_ROAD_KM = 0.01


class Points(NamedTuple):
    """Positions, with what a message calls each of them and their table."""

    positions: Floats
    names: Sequence[str]
    source: str | None = None

    def listed(self, chosen: Flags, km: Floats | None = None) -> str:
        """Such as `2 points of shops.csv ("b" 3.1 km, "a" 0.62 km)`, the furthest first."""
        rows = np.flatnonzero(chosen)
        if km is not None:
            rows = rows[np.argsort(-km[rows], kind="stable")]
        names = [
            f'"{self.names[row]}"' + ("" if km is None else f" {_distance(km[row])}")
            for row in rows[:_NAMED]
        ]
        more = f" and {len(rows) - _NAMED:,} more" if len(rows) > _NAMED else ""
        table = f" of {self.source}" if self.source else ""
        return f"{len(rows):,} point{'s' * (len(rows) > 1)}{table} ({', '.join(names)}{more})"


def snap(network: RoadNetwork, points: Points, max_km: float, monitor: Monitor) -> Spots:
    """The nearest place on a connected road; on a fragment only if none is within `max_km`."""
    spots = network.connected_index.nearest(points.positions, max_km)
    moved = np.zeros(len(spots.km), bool)
    off_road = np.flatnonzero(spots.km > min(_SAME_KM, max_km))
    if len(off_road) and network.enclosed_index is not None:
        # A tunnel, a bridge or a motorway takes only a point that is on it, or has nothing else.
        enclosed = network.enclosed_index.nearest(points.positions[off_road], max_km)
        stranded = (spots.km[off_road] > max_km) & (enclosed.km < spots.km[off_road])
        _take(spots, off_road, enclosed, (enclosed.km <= _SAME_KM) | stranded)
    if len(off_road) and network.fragment_index is not None:
        furthest = min(max_km, spots.km.max())
        fragments = network.fragment_index.nearest(points.positions[off_road], furthest)
        nearer = fragments.km < spots.km[off_road] - _SAME_KM
        stranded = nearer & (spots.km[off_road] > max_km)
        moved[off_road] = nearer & ~stranded
        _take(spots, off_road, fragments, stranded)
    if (spots.km > max_km + _SAME_KM).any():
        raise _too_far(network, points, spots.km, max_km)
    _tell_doubts(network, points, spots, moved, monitor)
    return spots


def _take(spots: Spots, rows: Ints, others: Spots, chosen: Flags) -> None:
    for ours, theirs in zip(spots, others, strict=True):
        ours[rows[chosen]] = theirs[chosen]


def _tell_doubts(
    network: RoadNetwork, points: Points, spots: Spots, moved: Flags, monitor: Monitor
) -> None:
    graph, between_ends = network.graph, ~np.isin(spots.share, (0, 1))
    on_motorway = np.isin(graph.road_class[spots.link], class_numbers(*MOTORWAYS))
    for doubtful, text in (
        (
            moved,
            "Snapped to the connected network, because the nearest road is cut off from the rest: "
            "{}. That way is no part of any distance.",
        ),
        (
            (spots.km > WARN_SNAP_KM) & ~moved,
            f"Snapped to a road more than {WARN_SNAP_KM:g} km away: "
            "{}. That way is no part of any distance.",
        ),
        (
            graph.enclosed[spots.link] & (between_ends | on_motorway) & (spots.km > _ON_ROAD_KM),
            "Snapped to a motorway, a bridge or a tunnel, which may have no entrance there: {}. "
            "Move such a point nearer to its own street.",
        ),
        (
            network.lacks_streets_at(points.positions),
            "Snapped to a main road, because the small streets there were left out: {}. "
            "Load the roads around these points too.",
        ),
    ):
        if doubtful.any():
            monitor.warn(text.format(points.listed(doubtful, spots.km)))


def _too_far(network: RoadNetwork, points: Points, km: Floats, max_km: float) -> InputError:
    far = km > max_km + _SAME_KM
    positions = points.positions[far]
    swapped = positions[np.abs(positions[:, 0]) <= 90, ::-1]
    west, south, east, north = network.bounds
    inside = ((positions >= (west, south)) & (positions <= (east, north))).all(axis=1)
    if not inside.all() and (network.connected_index.nearest(swapped, 0).km <= MAX_SNAP_KM).any():
        remedy = "Longitude and latitude look swapped: exchange them."
    elif inside.all():
        remedy = "Check the position, or raise --max-snap."
    else:
        remedy = (
            f"That is outside the extract, which spans longitude {west:.3f} to {east:.3f} and "
            f"latitude {south:.3f} to {north:.3f}. Use a larger one, or raise --max-snap."
        )
    listed = points._replace(source=None).listed(far, km)
    return InputError(
        f"Too far from any road: {network.name} has none within {max_km:g} km of {listed}.",
        remedy,
        source=points.source,
        value="{:g}, {:g}".format(*points.positions[km.argmax()]),
    )


def _distance(km: float) -> str:
    if km < 1:
        return f"{km * 1000:.0f} m"
    return f"{km:.1f} km" if km < 100 else f"{km:,.0f} km"
