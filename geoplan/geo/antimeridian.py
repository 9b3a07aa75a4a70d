"""Lines in degrees that do not streak across the map at the antimeridian."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geoplan.geo.distances import Floats

Shapes = NDArray[np.object_]


def cut_lines(lines: Shapes) -> Shapes:
    """Each line as it is, or in parts where it crosses the antimeridian (RFC 7946)."""
    lines, boxes = lines.copy(), shapely.bounds(lines)
    for row in np.flatnonzero(boxes[:, 2] - boxes[:, 0] > 180):
        lines[row] = _cut_line(shapely.get_coordinates(lines[row]))
    return lines


def _cut_line(points: Floats) -> Any:
    parts = [[tuple(points[0])]]
    for lon, lat in points[1:]:
        last_lon, last_lat = parts[-1][-1]
        if abs(lon - last_lon) > 180:
            edge = np.copysign(180, last_lon)
            span = lon + 2 * edge - last_lon
            crossing = last_lat + (lat - last_lat) * ((edge - last_lon) / span if span else 0)
            parts[-1].append((edge, crossing))
            parts.append([(-edge, crossing)])
        parts[-1].append((lon, lat))
    return shapely.MultiLineString(parts) if len(parts) > 1 else shapely.LineString(parts[0])
