"""Divides a flat map among sites, so that each customer lies in its own site's area."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import scipy
import shapely

from geoplan.arrays import Floats, Indices, Shapes
from geoplan.geo.distances import WGS84
from geoplan.travel.globe import LocalProjection, polygons_of
from geoplan.travel.sources import Rows

NOBODY = -1
_CIRCLE_CORNERS = 128
_SEEDS_AT_ONCE = 5000


class Seeds(NamedTuple):
    """Seeds of a Voronoi diagram, each with the row of the site that it belongs to, or NOBODY."""

    points: Floats
    owners: Rows

    def pick(self, rows: Any) -> Seeds:
        return Seeds(self.points[rows], self.owners[rows])

    def before(self, other: Seeds) -> Seeds:
        return Seeds(np.vstack([self.points, other.points]), np.r_[self.owners, other.owners])


def straight_areas(
    customers: Floats, sites: Floats, owners: Rows, radius: float | None, *, on_globe: bool
) -> list[Any]:
    """Cells around the sites, cut to the radius, or else to the customers' surroundings."""
    projection = LocalProjection(np.vstack([customers, sites])) if on_globe else None
    flat_customers, flat_sites = (
        projection.to_km(p) if projection else p for p in (customers, sites)
    )
    if radius is None:
        limits = np.full(len(sites), surroundings(np.vstack([flat_customers, flat_sites])))
    else:
        limits = _circles(sites, radius, projection)
    served = Seeds(flat_customers, owners).pick(owners != NOBODY)
    areas = divide(Seeds(flat_sites, np.arange(len(sites))), served, limits)
    return [projection.area_in_degrees(area) if projection else polygons_of(area) for area in areas]


def surroundings(points: Floats) -> Any:
    margin = 0.03 * float(np.ptp(points, axis=0).max()) or 1.0
    # One line through the points has their hull, and is far quicker to make than they are.
    return shapely.linestrings(np.vstack([points, points[:1]])).convex_hull.buffer(margin)


def divide(base: Seeds, customers: Seeds, limits: Shapes) -> Shapes:
    """Each site's land, within its limit: all that is nearer to its seeds than to any other.

    Customers become seeds only where `base` would give them to the wrong site.
    """
    seeds = base
    distance, unsure = np.zeros(len(customers.owners)), np.arange(len(customers.owners))
    squares = _Squares(customers.points)
    while len(unsure):
        distance[unsure], nearest = _nearest(customers.points[unsure], seeds.points)
        wrong = unsure[seeds.owners[nearest] != customers.owners[unsure]]
        if not len(wrong):
            break
        # Of very many, a few set most of the others right.
        new = wrong[:: 1 + len(wrong) // _SEEDS_AT_ONCE]
        seeds, distance[wrong] = customers.pick(new).before(seeds), np.inf
        distance[new] = -np.inf
        unsure = np.flatnonzero(squares.least_distances(customers.points[new]) <= distance)
    areas = np.full(len(limits), shapely.Polygon())
    frame = shapely.box(*shapely.total_bounds(limits))
    if frame is None:
        return areas
    # Seeds that all but coincide would break the diagram; the first of them counts.
    grain = frame.length * 1e-8
    points, first = np.unique(np.round(seeds.points / grain) * grain, axis=0, return_index=True)
    cells, owners = _cells(points, frame), seeds.owners[first]
    for site in np.unique(owners[owners != NOBODY]):
        areas[site] = _merged(cells[owners == site]).intersection(limits[site])
    return areas


def _cells(points: Floats, frame: Any) -> Shapes:
    if len(points) == 1:
        return np.array([frame])
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame, ordered=True)
    return shapely.get_parts(diagram)


def _merged(cells: Shapes) -> Any:
    """The quick union needs edges that match exactly, which rounding now and then denies it."""
    try:
        area = shapely.coverage_union_all(cells)
    except shapely.errors.GEOSException:
        area = None
    return area if shapely.is_valid(area) else shapely.union_all(shapely.make_valid(cells))


def _circles(sites: Floats, radius: float, projection: LocalProjection | None) -> Shapes:
    # The sides, not the corners, touch the circle: a customer at the very radius is inside.
    radius /= np.cos(np.pi / _CIRCLE_CORNERS)
    if projection is None:
        return shapely.buffer(shapely.points(sites), radius, quad_segs=_CIRCLE_CORNERS // 4)
    bearings = np.linspace(0, 360, _CIRCLE_CORNERS, endpoint=False)
    world = shapely.Point(0, 0).buffer(20_000)
    if radius > 19_900:
        return np.full(len(sites), world)
    circles = []
    for site, centre in zip(sites, shapely.points(projection.to_km(sites)), strict=True):
        lon, lat, metres = (np.full(_CIRCLE_CORNERS, v) for v in (*site, radius * 1000))
        rim = projection.to_km(np.column_stack(WGS84.fwd(lon, lat, bearings, metres)[:2]))
        circle = shapely.Polygon(rim).buffer(0)
        # A circle around the map's antipode is drawn inside out.
        inside_out = radius + np.hypot(centre.x, centre.y) > 20_000
        circles.append(world.difference(circle) if inside_out else circle)
    return np.array(circles)


class _Squares:
    """Points sorted into a grid, which tells cheaply that most of them are far from some others."""

    def __init__(self, points: Floats) -> None:
        self._side = (float(np.ptp(points, axis=0).max()) if len(points) else 0.0) / 200 or 1.0
        x, y = np.round(points / self._side).T
        squares, self._square = np.unique(x + 1j * y, return_inverse=True)
        self._centres = np.column_stack([squares.real, squares.imag]) * self._side

    def least_distances(self, others: Floats) -> Floats:
        return np.asarray(_nearest(self._centres, others)[0][self._square] - 0.75 * self._side)


def _nearest(points: Floats, among: Floats) -> tuple[Floats, Indices]:
    # Loading SciPy's tree takes longer than a small study's whole solve.
    if len(points) * len(among) > 200_000:
        distances, nearest = scipy.spatial.KDTree(among).query(points)
        return distances, nearest
    squares = ((points[:, None] - among) ** 2).sum(axis=2)
    return np.sqrt(squares.min(axis=1)), squares.argmin(axis=1)
