"""Cuts shapes in degrees at the antimeridian, as RFC 7946 asks."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from geoplan.arrays import Floats, Shapes

# An area may have a long straight edge, so only a longer step is taken to cross.
_LONGEST_EDGE = 270


def cut_at_antimeridian(shapes: Shapes) -> Shapes:
    """Longitudes come out within ±180°. A line's step of more than 180° goes the short way."""
    west, _, east, _ = shapely.bounds(shapes).T
    cut = np.array(shapes, dtype=object)
    for row in np.flatnonzero((east - west > 180) | (west < -180) | (east > 180)):
        cut[row] = _cut(shapes[row])
    return cut


def _cut(shape: Any) -> Any:
    if shape.geom_type == "GeometryCollection":
        return shapely.geometrycollections(cut_at_antimeridian(shapely.get_parts(shape)))
    cutter, join = (
        (_wrapped_point, shapely.multipoints),
        (_cut_line, shapely.multilinestrings),
        (_cut_area, shapely.multipolygons),
    )[shapely.get_dimensions(shape)]
    parts = [part for part in shapely.get_parts(shape) if not part.is_empty]
    pieces = [piece for part in parts for piece in cutter(part)]
    return pieces[0] if len(pieces) == 1 else join(pieces)


def _wrapped_point(point: Any) -> list[Any]:
    return [shapely.Point(point.x - 360 * round(point.x / 360), point.y)]


def _cut_line(line: Any) -> list[Any]:
    """Walks the line, because clipping would lose the order of a tour that crosses itself."""
    points = shapely.get_coordinates(line)
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    pieces: list[list[Floats]] = []
    last_turn = None
    for start, end in pairwise(points):
        stops = [start, end]
        seam = 360 * np.floor((max(start[0], end[0]) - 180) / 360) + 180
        if min(start[0], end[0]) < seam < max(start[0], end[0]):
            share = (seam - start[0]) / (end[0] - start[0])
            stops.insert(1, np.array([seam, start[1] + share * (end[1] - start[1])]))
        for first, second in pairwise(stops):
            turn = round((first[0] + second[0]) / 720)
            if turn != last_turn:
                pieces.append([first - (360 * turn, 0)])
            pieces[-1].append(second - (360 * turn, 0))
            last_turn = turn
    return [shapely.LineString(piece) for piece in pieces]


def _cut_area(area: Any) -> list[Any]:
    rings = [_unwrapped(shapely.get_coordinates(ring)) for ring in shapely.get_rings(area)]
    middle = (rings[0][:, 0].min() + rings[0][:, 0].max()) / 2
    holes = [ring - (360 * round((ring[0, 0] - middle) / 360), 0) for ring in rings[1:]]
    whole = shapely.make_valid(shapely.Polygon(rings[0], holes))
    west, _, east, _ = whole.bounds
    pieces = []
    for turn in range(round(west / 360), round(east / 360) + 1):
        moved = shapely.affinity.translate(whole, -360 * turn)
        pieces += list(shapely.get_parts(moved & shapely.box(-180, -90, 180, 90)))
    return [piece for piece in pieces if piece.area > 0] or [area]


def _unwrapped(ring: Floats) -> Floats:
    steps = np.diff(ring[:, 0], prepend=ring[0, 0])
    # A step from −180 to 180 is the edge of an area that is cut already.
    crosses = (np.abs(steps) > _LONGEST_EDGE) & (np.abs(steps) < 360)
    turns = np.cumsum(np.sign(steps) * crosses)
    return ring if turns[-1] else ring - np.outer(turns, (360, 0))
