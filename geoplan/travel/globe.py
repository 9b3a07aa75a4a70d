"""Areas in degrees that draw rightly at the antimeridian and near the poles."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from geoplan.arrays import Floats
from geoplan.geo.antimeridian import cut_at_antimeridian
from geoplan.geo.distances import fitting_projection

# The projection ends at the antipode, a little over 20,000 km from its centre.
_HORIZON_KM = 19_900
_STEP_KM = 25


def polygons_of(shape: Any) -> Any:
    """Without the stray lines and points that clipping leaves; None if nothing else is left."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    parts = parts[shapely.area(parts) > 0]
    if len(parts) == 0:
        return None
    return parts[0] if len(parts) == 1 else shapely.multipolygons(parts)


class LocalProjection:
    """A flat map in km around some positions, to draw areas on."""

    def __init__(self, positions: Floats) -> None:
        self._projection = fitting_projection(positions)
        self._middle = float(self.to_degrees(np.zeros((1, 2)))[0, 0])

    def to_km(self, positions: Floats) -> Floats:
        return np.column_stack(self._projection.transform(*positions.T.tolist()))

    def to_degrees(self, points: Floats) -> Floats:
        x, y = points.T.tolist()
        return np.column_stack(self._projection.transform(x, y, direction="INVERSE"))

    def area_in_degrees(self, area: Any) -> Any:
        area = polygons_of(area)
        if area is None:
            return None
        if np.abs(area.bounds).max() > _HORIZON_KM / 2:
            area = area.intersection(shapely.Point(0, 0).buffer(_HORIZON_KM))
        # Longitudes jump behind each pole, so an area that reaches there is slit open.
        for pole, side in ((90, 1), (-90, -1)):
            north = self.to_km(np.array([[self._middle, pole]]))[0, 1]
            slit = shapely.LineString([(0, north), (0, side * 2 * _HORIZON_KM)])
            if area.intersects(slit):
                area = area.difference(slit.buffer(0.1))
        area = shapely.transform(shapely.segmentize(area, _STEP_KM), self._unbroken_degrees)
        area = polygons_of(shapely.make_valid(area))
        return cut_at_antimeridian(np.array([area]))[0]

    def _unbroken_degrees(self, points: Floats) -> Floats:
        positions = self.to_degrees(points)
        positions[:, 0] -= 360 * np.round((positions[:, 0] - self._middle) / 360)
        return positions
