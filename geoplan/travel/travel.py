"""How far it is from sites to customers, in whichever way the user measures it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from geopandas import GeoDataFrame, GeoSeries
from numpy.typing import ArrayLike
from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.geo.distances import Floats, fitting_projection, geodesic_km, plane_distance
from geoplan.monitor import Monitor

Mode = Literal["geodesic", "projected", "plane", "road"]
Measure = Literal["km", "minutes"]


def positions(table: DataFrame) -> Floats:
    """A checked table's points as rows of (x, y)."""
    if not isinstance(table, GeoDataFrame):
        raise InputError(
            "The rows have no place.",
            "Add the columns lon and lat, or a town's name in a column called place.",
            source=table.attrs.get("source"),
        )
    return shapely.get_coordinates(table.geometry.to_numpy())


@dataclass(frozen=True)
class Travel:
    """A way to measure. `speed` in km/h turns straight distances into minutes."""

    mode: Mode = "geodesic"
    measure: Measure = "km"
    speed: float = 60.0

    @property
    def unit(self) -> str:
        if self.measure == "minutes":
            return "min"
        return "units" if self.mode == "plane" else "km"

    @property
    def credits(self) -> tuple[str, ...]:
        return ()

    def matrix(
        self, customers: DataFrame, sites: DataFrame, *, monitor: Monitor | None = None
    ) -> Floats:
        """Customers × sites, for trips from site to customer; infinite where unreachable."""
        rows, columns = positions(customers), positions(sites)
        if self.mode == "projected":
            project = fitting_projection(np.vstack([rows, columns])).transform
            rows, columns = (np.column_stack(project(*side.T)) for side in (rows, columns))
        between = geodesic_km if self.mode == "geodesic" else plane_distance
        km = between(rows[:, None], columns[None])
        return km * 60 / self.speed if self.measure == "minutes" else km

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
        starts = positions(sites)[np.asarray(site_rows, dtype=int)]
        ends = positions(customers)[np.asarray(customer_rows, dtype=int)]
        return GeoSeries(shapely.linestrings(np.stack([starts, ends], axis=1)), crs=sites.crs)
