"""How far it is from sites to customers, in whichever way the user measures it."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
import shapely
from geopandas import GeoSeries
from numpy.typing import ArrayLike
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.geo.antimeridian import cut_at_antimeridian
from geoplan.geo.distances import geodesic_table_km, plane_distance
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.travel.globe import LocalProjection
from geoplan.travel.places import DEGREES, positions, row_ids
from geoplan.travel.sources import Distances, StraightDistances

# The road modules are imported where they are used, to keep the straight modes quick to start.
if TYPE_CHECKING:
    from geoplan.roads import RoadNetwork
    from geoplan.roads.segment_index import Spots
    from geoplan.roads.snapping import Points
    from geoplan.travel.by_road import RoadDistances

Mode = Literal["geodesic", "projected", "plane", "road"]
Measure = Literal["km", "minutes"]

_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Travel:
    """A way to measure. Straight distances are multiplied by `detour`, and driven at `speed` km/h.

    The mode "road" needs a `network`. Points may then lie up to `max_snap` km from a road, and
    trips run from site to customer unless `towards_site`.
    """

    mode: Mode = "geodesic"
    measure: Measure = "km"
    _: KW_ONLY
    speed: float = 60.0
    network: RoadNetwork | None = None
    max_snap: float = 5.0
    towards_site: bool = False
    detour: float = 1.0

    def __post_init__(self) -> None:
        for value, known in ((self.mode, get_args(Mode)), (self.measure, get_args(Measure))):
            if value not in known:
                raise InputError(
                    "This is not a known choice.", f"Use {', '.join(known)}.", value=value
                )
        if not 0 < self.speed < math.inf:
            raise InputError("The speed must be above 0.", value=self.speed)
        if not 1 <= self.detour < math.inf:
            raise InputError("The detour factor must be 1 or more.", value=self.detour)
        if not self.max_snap >= 0:
            raise InputError("The longest snap must be 0 or more.", value=self.max_snap)
        if (self.mode == "road") != (self.network is not None):
            raise InputError(
                'The mode "road" and a network go together.',
                'Use Travel("road", network=load_roads(FILE)).',
            )

    @property
    def unit(self) -> str:
        if self.measure == "minutes":
            return "min"
        return "units" if self.mode == "plane" else "km"

    @property
    def credits(self) -> tuple[str, ...]:
        if self.network is None:
            return ()
        from geoplan.roads.network import CREDIT

        return (CREDIT,)

    def measured_in(self, measure: Measure) -> Travel:
        return replace(self, measure=measure)

    def distances(
        self, customers: DataFrame, sites: DataFrame, *, monitor: Monitor | None = None
    ) -> Distances:
        """What `matrix` holds, measured only when asked for."""
        if self.network is not None:
            return self._by_road(customers, sites, monitor or Monitor())
        rows, columns = self._flattened(customers, sites)
        return StraightDistances(rows, columns, self.mode == "geodesic", self._per_km)

    def matrix(
        self, customers: DataFrame, sites: DataFrame, *, monitor: Monitor | None = None
    ) -> Floats:
        """Customers × sites, for trips from site to customer; infinite where unreachable."""
        monitor = monitor or Monitor()
        check_limit("matrix_cells", len(customers) * len(sites))
        source = self.distances(customers, sites, monitor=monitor)
        matrix = np.empty(source.shape)
        step = max(1, _PAIRS_AT_ONCE // max(len(sites), 1))
        for first in range(0, len(matrix), step):
            if first:
                monitor.progress("Measuring distances", first / len(matrix))
                monitor.raise_if_stopped()
            rows = np.arange(first, min(first + step, len(matrix)))
            matrix[rows] = source.block(rows, np.arange(len(sites)))
        if self.network is not None and matrix.size:
            self._name_unreachable(np.isinf(matrix), customers, sites, monitor)
        return matrix

    def lines(
        self,
        customers: DataFrame,
        sites: DataFrame,
        customer_rows: ArrayLike,
        site_rows: ArrayLike,
        *,
        monitor: Monitor | None = None,
    ) -> GeoSeries:
        """A line for each pair of row positions, in the trip's direction; None with no way."""
        rows, columns = np.asarray(customer_rows, dtype=int), np.asarray(site_rows, dtype=int)
        ends = np.stack([self._positions(sites)[columns], self._positions(customers)[rows]], axis=1)
        if self.towards_site:
            ends = ends[:, ::-1]
        if self.network is None:
            lines = shapely.linestrings(ends)
        else:
            from geoplan.travel.by_road import door_to_door

            batches = self._by_road(customers, sites).trips(rows, columns, monitor or Monitor())
            trips = chain.from_iterable(batches)
            lines = np.array(
                [door_to_door(t, *e) for t, e in zip(trips, ends, strict=True)], object
            )
        if self.mode == "plane":
            return GeoSeries(lines, crs=sites.crs)
        return GeoSeries(cut_at_antimeridian(lines), crs=DEGREES)

    def km_and_minutes(
        self,
        customers: DataFrame,
        sites: DataFrame,
        customer_rows: ArrayLike,
        site_rows: ArrayLike,
        *,
        monitor: Monitor | None = None,
    ) -> tuple[Floats, Floats]:
        """The length and the time of the ways that `lines` draws, less the way to the road."""
        rows, columns = np.asarray(customer_rows, dtype=int), np.asarray(site_rows, dtype=int)
        if self.network is not None:
            source = self._by_road(customers, sites)
            km, minutes = source.km_and_minutes(rows, columns, monitor or Monitor())
            return km, minutes
        ends, starts = self._flattened(customers, sites)
        ends, starts = ends[rows], starts[columns]
        if self.mode == "geodesic":
            km = geodesic_table_km(ends, starts, np.arange(len(starts))[:, None])[:, 0]
        else:
            km = plane_distance(ends, starts)
        return km * self.detour, km * self.detour * 60 / self.speed

    def snap_km(self, table: DataFrame) -> Floats:
        """How far each row lies from its road; 0 when no roads are used."""
        return np.zeros(len(table)) if self.network is None else self._snap(table).km

    def service_areas(
        self,
        customers: DataFrame,
        sites: DataFrame,
        site_of_customer: ArrayLike,
        radius: float | None = None,
        *,
        monitor: Monitor | None = None,
    ) -> GeoSeries:
        """An area, or None, for each of these open sites. No two overlap.

        `site_of_customer` holds row positions in `sites`, and −1 for a customer with none.
        """
        from geoplan.travel.territories import straight_areas

        places = self._positions(customers), self._positions(sites)
        owners = np.asarray(site_of_customer, dtype=int)
        radius = None if radius == math.inf else radius
        if monitor is not None:
            monitor.progress("Drawing service areas")
        if not len(sites):
            areas = []
        elif self.network is None:
            km = None if radius is None else radius / self._per_km
            areas = straight_areas(*places, owners, km, on_globe=self.mode != "plane")
        else:
            from geoplan.travel.by_road import road_areas

            areas = road_areas(self._by_road(customers, sites), *places, owners, radius)
        return GeoSeries(areas, crs=sites.crs if self.mode == "plane" else DEGREES)

    @property
    def _per_km(self) -> float:
        return self.detour * (60 / self.speed if self.measure == "minutes" else 1.0)

    def _positions(self, table: DataFrame) -> Floats:
        return positions(table, plane=self.mode == "plane")

    def _flattened(self, customers: DataFrame, sites: DataFrame) -> tuple[Floats, Floats]:
        rows, columns = self._positions(customers), self._positions(sites)
        if self.mode != "projected":
            return rows, columns
        # Fitted to the customers alone, so that any choice of sites gets the same distances.
        projection = LocalProjection(rows)
        return projection.to_km(rows), projection.to_km(columns)

    def _points(self, table: DataFrame) -> Points:
        from geoplan.roads.snapping import Points

        return Points(self._positions(table), row_ids(table), table.attrs.get("source"))

    def _snap(self, table: DataFrame, monitor: Monitor | None = None) -> Spots:
        """Silent with no monitor: doubts are raised once, when distances are measured."""
        from geoplan.roads.snapping import snap

        assert self.network is not None
        monitor = monitor or Monitor(quiet=True)
        return snap(self.network, self._points(table), self.max_snap, monitor)

    def _by_road(
        self, customers: DataFrame, sites: DataFrame, monitor: Monitor | None = None
    ) -> RoadDistances:
        from geoplan.travel.by_road import RoadDistances

        assert self.network is not None
        spots = self._snap(customers, monitor), self._snap(sites, monitor)
        return RoadDistances(self.network, *spots, self.measure, self.towards_site)

    def _name_unreachable(
        self, no_way: np.ndarray, customers: DataFrame, sites: DataFrame, monitor: Monitor
    ) -> None:
        from geoplan.roads.cut_off import warn_of_cut_off

        if self.network is not None and no_way.any():
            rows, columns = ((self._points(t), self._snap(t).link) for t in (customers, sites))
            warn_of_cut_off(self.network, no_way, (rows, columns), monitor)
