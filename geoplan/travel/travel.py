"""How far it is from sites to customers, in whichever way the user measures it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import shapely
from geopandas import GeoSeries
from numpy.typing import ArrayLike
from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.geo.distances import Floats, geodesic_table_km, plane_distance
from geoplan.monitor import Monitor
from geoplan.travel.globe import Sheet, cut_lines
from geoplan.travel.places import DEGREES, positions
from geoplan.travel.sources import Distances, StraightDistances

Mode = Literal["geodesic", "projected", "plane", "road"]
Measure = Literal["km", "minutes"]

_PAIRS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Travel:
    """A way to measure. `speed` in km/h turns straight distances into minutes."""

    mode: Mode = "geodesic"
    measure: Measure = "km"
    speed: float = 60.0
    network: None = None

    def __post_init__(self) -> None:
        for value, known in ((self.mode, get_args(Mode)), (self.measure, get_args(Measure))):
            if value not in known:
                raise InputError(
                    "This is not a known choice.", f"Use {', '.join(known)}.", value=value
                )
        if not 0 < self.speed < math.inf:
            raise InputError("The speed must be above 0.", value=self.speed)

    @property
    def unit(self) -> str:
        if self.measure == "minutes":
            return "min"
        return "units" if self.mode == "plane" else "km"

    @property
    def credits(self) -> tuple[str, ...]:
        return ()

    def measured_in(self, measure: Measure) -> Travel:
        return replace(self, measure=measure)

    def distances(
        self, customers: DataFrame, sites: DataFrame, *, monitor: Monitor | None = None
    ) -> Distances:
        """What `matrix` holds, measured only when asked for."""
        rows, columns = self._flattened(customers, sites)
        return StraightDistances(rows, columns, self.mode == "geodesic", self._per_km)

    def matrix(
        self, customers: DataFrame, sites: DataFrame, *, monitor: Monitor | None = None
    ) -> Floats:
        """Customers × sites, for trips from site to customer; infinite where unreachable."""
        monitor = monitor or Monitor()
        source = self.distances(customers, sites, monitor=monitor)
        matrix = np.empty(source.shape)
        step = max(1, _PAIRS_AT_ONCE // max(len(sites), 1))
        for first in range(0, len(matrix), step):
            if first:
                monitor.progress("Measuring distances", first / len(matrix))
                monitor.raise_if_stopped()
            rows = np.arange(first, min(first + step, len(matrix)))
            matrix[rows] = source.block(rows, np.arange(len(sites)))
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
        """A line for each pair of row positions, from the site to the customer."""
        starts = self._positions(sites)[np.asarray(site_rows, dtype=int)]
        ends = self._positions(customers)[np.asarray(customer_rows, dtype=int)]
        lines = shapely.linestrings(np.stack([starts, ends], axis=1))
        if self.mode == "plane":
            return GeoSeries(lines, crs=sites.crs)
        return GeoSeries(cut_lines(lines), crs=DEGREES)

    def km_and_minutes(
        self,
        customers: DataFrame,
        sites: DataFrame,
        customer_rows: ArrayLike,
        site_rows: ArrayLike,
        *,
        monitor: Monitor | None = None,
    ) -> tuple[Floats, Floats]:
        """The length and the time of the ways that `lines` draws."""
        ends, starts = self._flattened(customers, sites)
        ends = ends[np.asarray(customer_rows, dtype=int)]
        starts = starts[np.asarray(site_rows, dtype=int)]
        if self.mode == "geodesic":
            km = geodesic_table_km(ends, starts[:, None])[:, 0]
        else:
            km = plane_distance(ends, starts)
        return km, km * 60 / self.speed

    def snap_km(self, table: DataFrame) -> Floats:
        """How far each row lies from its road; 0 when no roads are used."""
        return np.zeros(len(table))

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

        areas = straight_areas(
            self._positions(customers),
            self._positions(sites),
            np.asarray(site_of_customer, dtype=int),
            None if radius is None or math.isinf(radius) else radius / self._per_km,
            on_globe=self.mode != "plane",
        )
        return GeoSeries(areas, crs=sites.crs if self.mode == "plane" else DEGREES)

    @property
    def _per_km(self) -> float:
        return 60 / self.speed if self.measure == "minutes" else 1.0

    def _positions(self, table: DataFrame) -> Floats:
        return positions(table, plane=self.mode == "plane")

    def _flattened(self, customers: DataFrame, sites: DataFrame) -> tuple[Floats, Floats]:
        rows, columns = self._positions(customers), self._positions(sites)
        if self.mode != "projected":
            return rows, columns
        # Fitted to the customers alone, so that any choice of sites gets the same distances.
        sheet = Sheet(rows)
        return sheet.to_km(rows), sheet.to_km(columns)
