"""Where a site may stand: inside some shapes, and away from others."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from geoplan.arrays import Flags, Floats, Shapes
from geoplan.geo.distances import geodesic_km
from geoplan.travel.globe import LocalProjection

# A long edge that is straight in degrees bends on the projection.
_STEP_DEGREES = 0.02
# The projection overstates distances by less than this, within 8,000 km of its middle.
_STRETCH = 1.4


@dataclass(frozen=True, eq=False)
class AllowedArea:
    """With a `projection`, positions are degrees and `keep_away` is km; else as typed."""

    within: Shapes | None
    outside: Shapes | None
    keep_away: float
    projection: LocalProjection | None

    def allows(self, positions: Floats) -> Flags:
        points = shapely.points(positions)
        allowed = np.ones(len(points), dtype=bool)
        if self.within is not None:
            allowed &= _touch(points, self.within)
        if self.outside is not None:
            allowed &= ~_touch(points, self.outside)
            if self.keep_away and allowed.any():
                allowed[allowed] = ~self._too_near(positions[allowed], self.outside)
        return allowed

    def _too_near(self, positions: Floats, shapes: Shapes) -> Flags:
        parts = shapely.get_parts(shapely.get_parts(shapes))
        edges = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
        if self.projection:
            edges = shapely.transform(
                shapely.segmentize(edges, _STEP_DEGREES), self.projection.to_km
            )
        points = shapely.points(self.projection.to_km(positions) if self.projection else positions)
        rows, nearest = shapely.STRtree(edges).query_nearest(points, _STRETCH * self.keep_away)
        ways = shapely.shortest_line(points[rows], edges[nearest])
        if self.projection and len(rows):
            ends = self.projection.to_degrees(shapely.get_coordinates(ways)[1::2])
            distances = geodesic_km(positions[rows], ends)
        else:
            distances = shapely.length(ways)
        return np.isin(np.arange(len(points)), rows[distances < self.keep_away])


def _touch(points: Shapes, shapes: Shapes) -> Flags:
    rows = shapely.STRtree(points).query(shapes, predicate="intersects")[1]
    return np.isin(np.arange(len(points)), rows)
