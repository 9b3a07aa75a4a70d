"""Distances, ways and service areas between points that have been put on the roads."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from geoplan.arrays import Floats, Shapes
from geoplan.geo.distances import position_of
from geoplan.monitor import Monitor
from geoplan.roads.graph import Measure
from geoplan.roads.network import RoadNetwork
from geoplan.roads.segment_index import Spots
from geoplan.roads.trip import Trip, Trips, without_repeats
from geoplan.travel.globe import LocalProjection
from geoplan.travel.sources import Distances, Rows
from geoplan.travel.territories import NOBODY, Seeds, divide, surroundings

_TRIPS_AT_ONCE = 2_000
_PROBES = 12_000
_LARGEST_LATTICE = 2_000_000
_FINEST_KM = 0.01
# With a radius, land further than this from a road belongs to no site.
_OFF_ROAD_KM = {"car": 0.5, "truck": 0.5, "bike": 0.1, "foot": 0.05}


@dataclass(frozen=True, eq=False)
class RoadDistances(Distances):
    network: RoadNetwork
    customers: Spots
    sites: Spots
    measure: Measure
    towards_site: bool

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.customers.link), len(self.sites.link)

    def block(self, customer_rows: Rows, site_rows: Rows, /) -> Floats:
        costs = self.network.hierarchy.matrix(*self._ends(customer_rows, site_rows), self.measure)
        return costs if self.towards_site else costs.T

    def trips(self, customer_rows: Rows, site_rows: Rows, monitor: Monitor) -> Iterator[Trips]:
        """The pairs' trips, in batches."""
        for first in range(0, len(site_rows), _TRIPS_AT_ONCE):
            if first:
                monitor.progress("Following the roads", first / len(site_rows))
            part = slice(first, first + _TRIPS_AT_ONCE)
            ends = self._ends(customer_rows[part], site_rows[part])
            yield self.network.hierarchy.trips(*ends, self.measure)

    def km_and_minutes(self, customer_rows: Rows, site_rows: Rows, monitor: Monitor) -> Floats:
        both = [np.empty((2, 0))]
        for trips in self.trips(customer_rows, site_rows, monitor):
            both.append(np.array([trips.totals("km"), trips.totals("minutes")]))
            # A plan has a few trips for each point, and is still measured after Stop.
            if len(site_rows) > 10 * sum(self.shape) + _TRIPS_AT_ONCE:
                monitor.raise_if_stopped()
        return np.hstack(both)

    def _ends(self, customer_rows: Rows, site_rows: Rows) -> tuple[Spots, Spots]:
        customers, sites = self.customers.pick(customer_rows), self.sites.pick(site_rows)
        return (customers, sites) if self.towards_site else (sites, customers)


def door_to_door(trip: Trip | None, start: Floats, end: Floats) -> Any:
    if trip is None:
        return None
    return shapely.LineString(without_repeats(np.vstack([start, trip.coordinates(), end])))


def road_areas(
    source: RoadDistances, customers: Floats, sites: Floats, owners: Rows, radius: float | None
) -> list[Any]:
    """Each probe of a fine lattice goes to the site that its road is nearest to by road."""
    projection = LocalProjection(np.vstack([customers, sites]))
    served = Seeds(projection.to_km(customers), owners).pick(owners != NOBODY)
    homes = Seeds(projection.to_km(sites), np.arange(len(sites)))
    if radius is None:
        region = surroundings(np.vstack([projection.to_km(customers), homes.points]))
    else:
        costs = source.block(np.flatnonzero(owners != NOBODY), homes.owners)
        served = served.pick(costs[np.arange(len(costs)), served.owners] <= radius)
        region = _reach(source, projection, served.before(homes), radius)
    probes, step = _lattice(region)
    off_road = max(_OFF_ROAD_KM[source.network.vehicle.kind], step)
    spots = source.network.connected_index.nearest(projection.to_degrees(probes), off_road)
    base = Seeds(probes, _nearest_site(source, spots, radius))
    if radius is not None:
        base.owners[spots.km > off_road] = NOBODY
    areas = divide(homes.before(base), served, np.full(len(sites), region))
    return [projection.area_in_degrees(area) for area in areas]


def _nearest_site(source: RoadDistances, spots: Spots, radius: float | None) -> Rows:
    rows, sites = np.arange(len(spots.link)), np.arange(source.shape[1])
    costs = replace(source, customers=spots).block(rows, sites)
    least = costs.min(axis=1)
    reached = np.isfinite(least) if radius is None else least <= radius
    return np.where(reached, costs.argmin(axis=1), NOBODY)


def _reach(source: RoadDistances, projection: LocalProjection, known: Seeds, radius: float) -> Any:
    """A generous outline of all that lies within the radius, from a sample of the roads."""
    index = source.network.connected_index
    positions = position_of(index.middles[:: 1 + len(index.middles) // _PROBES])
    owners = _nearest_site(source, index.nearest(positions, 0), radius)
    seeds = known.before(Seeds(projection.to_km(positions), owners).pick(owners != NOBODY))
    seeds = seeds.pick(np.argsort(seeds.owners))
    hulls: Shapes = shapely.convex_hull(shapely.multipoints(seeds.points, indices=seeds.owners))
    margins = _OFF_ROAD_KM[source.network.vehicle.kind] + 0.05 * shapely.length(hulls)
    if source.measure == "km":
        margins = np.maximum(margins, min(radius, 5.0))
    return shapely.union_all(shapely.buffer(hulls, margins))


def _lattice(region: Any) -> tuple[Floats, float]:
    """The centres of hexagons that fill the region, and their spacing."""
    west, south, east, north = region.bounds
    cell_area = max(region.area / _PROBES, (east - west) * (north - south) / _LARGEST_LATTICE)
    step = max(float(np.sqrt(cell_area)), _FINEST_KM)
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
    x[::2] += step / 2
    inside = shapely.contains_xy(region.buffer(step), x, y)
    return np.column_stack([x[inside], y[inside]]), step
