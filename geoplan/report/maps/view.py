"""The part of the world that a map shows, in Mercator's projection, or of a plane."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoplan.arrays import Floats, Indices, Shapes
from geoplan.geo.antimeridian import cut_at_antimeridian

KM_PER_DEGREE = 111.32
_MARGIN = 44


@dataclass(frozen=True)
class View:
    """`middle` is in projected units, and `scale` in pixels to one of them."""

    plane: bool
    middle: tuple[float, float]
    scale: float
    width: int
    height: int

    @classmethod
    def fitting(cls, frames: Sequence[GeoDataFrame], width: int) -> View:
        plane = frames[0].crs is None
        points = np.vstack([shapely.get_coordinates(frame.geometry.array) for frame in frames])
        points = _projected(points[np.isfinite(points).all(axis=1)], plane)
        if not plane:
            points[:, 0] = _together(points[:, 0])
        low, high = points.min(axis=0), points.max(axis=0)
        across, down = np.maximum(high - low, ((high - low).max() or 2.0) / 100)
        if not (high - low).any():
            across = down = 2.0
        inner = width - 2 * _MARGIN
        height = round(np.clip(inner * down / across + 2 * _MARGIN, width * 0.5, width * 0.76))
        scale = min(inner / across, (height - 2 * _MARGIN) / down)
        x, y = (low + high) / 2
        return cls(plane, (float(x), float(y)), float(scale), width, height)

    @property
    def size(self) -> Floats:
        return np.array([self.width, self.height], dtype=float)

    @property
    def bounds(self) -> Floats:
        """West, south, east and north. Longitudes may pass ±180°."""
        corners = self.middle + np.outer([-0.5, 0.5], self.size / self.scale)
        if not self.plane:
            corners[:, 1] = _latitude(corners[:, 1])
        return corners.ravel()

    @property
    def latitude(self) -> float:
        return float(_latitude(np.array(self.middle[1])))

    @property
    def km_per_pixel(self) -> float:
        return float(KM_PER_DEGREE * np.cos(np.radians(self.latitude)) / self.scale)

    def pixels(self, places: Floats, turns: float | Floats | None = None) -> Floats:
        """Places are moved east by `turns` round the globe; by default to the nearest copy."""
        points = _projected(places, self.plane)
        points[:, 0] += 360 * (self._turns(places[:, 0]) if turns is None else turns)
        return (points - self.middle) * (self.scale, -self.scale) + self.size / 2

    def pieces(self, shapes: Shapes) -> tuple[Shapes, Indices]:
        """The single points, lines and polygons in pixels, and the row that each came from."""
        whole = shapes if self.plane else cut_at_antimeridian(shapes)
        parts, rows = shapely.get_parts(whole, return_index=True)
        parts, outer = shapely.get_parts(parts, return_index=True)
        present = ~shapely.is_empty(parts)
        parts, rows = parts[present], rows[outer][present]
        west, _, east, _ = shapely.bounds(parts).T
        turns = np.repeat(self._turns((west + east) / 2), shapely.get_num_coordinates(parts))
        return shapely.transform(parts, lambda places: self.pixels(places, turns)), rows

    def _turns(self, longitudes: Floats) -> Floats:
        return np.round((self.middle[0] - longitudes) / 360) * (not self.plane)


def _projected(places: Floats, plane: bool) -> Floats:
    points = np.array(places, dtype=float)
    if not plane:
        points[:, 1] = np.degrees(np.arctanh(np.sin(np.radians(points[:, 1].clip(-88, 88)))))
    return points


def _latitude(northing: Floats) -> Floats:
    return np.degrees(np.arcsin(np.tanh(np.radians(northing))))


def _together(longitudes: Floats) -> Floats:
    """Counted from 0° to 360° where the Pacific in the middle makes a much narrower map."""
    eastward = longitudes % 360
    return eastward if np.ptp(eastward) < 0.8 * np.ptp(longitudes) else longitudes
