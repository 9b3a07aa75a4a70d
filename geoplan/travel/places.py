"""The positions of a table's rows."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.tables.cells import no_place

DEGREES = "EPSG:4326"


def positions(table: DataFrame, *, plane: bool | None = None) -> Floats:
    """A table's rows as (longitude, latitude), or as (x, y) on a plane or with no CRS.

    A polygon stands at a point inside it. With `plane=False`, only degrees are accepted.
    """
    source = table.attrs.get("source")
    if not isinstance(table, GeoDataFrame) or table.active_geometry_name is None:
        raise no_place(table)
    shapes = table.geometry
    if not plane and shapes.crs is not None and shapes.crs != DEGREES:
        shapes = shapes.to_crs(DEGREES)
    points = shapes.to_numpy()
    if (shapely.get_type_id(points) != shapely.GeometryType.POINT).any():
        points = shapely.point_on_surface(points)
    found, rows = shapely.get_coordinates(points, return_index=True)
    result = np.full((len(table), 2), np.nan)
    result[rows] = found
    usable = np.isfinite(result) & (plane is not False or np.abs(result) <= (360, 90))
    if not usable.all():
        raise InputError(
            f'The row "{row_ids(table)[usable.all(axis=1).argmin()]}" has no usable place.',
            "Give it a longitude and a latitude, or state the table's CRS.",
            source=source,
        )
    return result


def row_ids(table: DataFrame) -> list[str]:
    return [str(name) for name in (table["id"] if "id" in table.columns else table.index)]
