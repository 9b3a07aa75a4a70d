"""The plane and the globe, as the search for a free position sees them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo.distances import WGS84, position_of, unit_vectors

# The ellipsoid's smallest radius of curvature: no chord of this sphere is longer than the way.
_RADIUS_KM = 6335.0


class Plane:
    # Within this distance of a position, the cost is convex.
    convex_within = math.inf

    def offsets(self, start: Floats, ends: Floats) -> Floats:
        """The way from the start to each end, as an arrow whose length is the distance."""
        return ends - start

    def moved(self, start: Floats, offset: Floats) -> Floats:
        return start + offset

    def embedded(self, positions: Floats) -> Floats:
        """As vectors whose straight distances are close to the true ones, and never above."""
        return positions

    def position(self, vectors: Floats) -> Floats:
        return vectors

    def on_surface(self, vectors: Floats) -> Floats:
        return vectors

    def distances(self, start: Floats, ends: Floats) -> Floats:
        return np.asarray(np.linalg.norm(self.offsets(start, ends), axis=-1))


class Globe(Plane):
    """Longitude and latitude, with kilometres along the WGS84 ellipsoid."""

    # A distance is convex up to a quarter of the way round; two such radii stay below that.
    convex_within = 4900.0

    def offsets(self, start: Floats, ends: Floats) -> Floats:
        start, ends = np.broadcast_arrays(start, ends)
        bearing, _, metres = WGS84.inv(*start.T, *ends.T)
        bearing = np.radians(bearing)
        return np.column_stack([np.sin(bearing), np.cos(bearing)]) * metres[:, None] / 1000

    def moved(self, start: Floats, offset: Floats) -> Floats:
        bearing, metres = math.degrees(math.atan2(*offset)), 1000 * math.hypot(*offset)
        return np.array(WGS84.fwd(start[0], start[1], bearing, metres)[:2])

    def embedded(self, positions: Floats) -> Floats:
        return unit_vectors(positions) * _RADIUS_KM

    def position(self, vectors: Floats) -> Floats:
        return position_of(vectors)

    def on_surface(self, vectors: Floats) -> Floats:
        lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
        return np.asarray(vectors * _RADIUS_KM / np.maximum(lengths, 1e-300))


def checked_points(points: Any, geodesic: bool | None) -> tuple[Floats, Plane]:
    """Rows of (x, y) and their space. Unless told, only a frame with a CRS is on the globe."""
    if hasattr(points, "geometry"):
        geodesic = points.crs is not None if geodesic is None else geodesic
        shapes = (points.to_crs(4326) if geodesic and points.crs else points).geometry
        inside = shapes.representative_point()
        points = np.column_stack([inside.x, inside.y])
    try:
        positions = np.array(points, dtype=float)
    except (TypeError, ValueError):
        positions = np.zeros(0)
    if positions.shape[1:] != (2,) or not len(positions) or not np.isfinite(positions).all():
        raise InputError("These are not points.", "Give a GeoDataFrame, or rows of finite (x, y).")
    if geodesic and (abs(positions[:, 1]) > 90).any():
        raise InputError("A latitude is beyond 90°.", "Give rows of (longitude, latitude).")
    return positions, Globe() if geodesic else Plane()


def checked_weights(weights: Any, count: int) -> Floats:
    values = np.ones(count) if weights is None else np.array(weights, dtype=float)
    if values.shape != (count,) or not (np.isfinite(values) & (values >= 0)).all():
        raise InputError("The weights don't fit.", f"Give {count} numbers of 0 or more.")
    if not values.any():
        raise InputError(
            "Every weight is 0, so one position is as good as another.",
            "Give some row a demand and a rate above 0.",
        )
    return values
