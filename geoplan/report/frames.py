"""Makes a table plain enough for any format: simple cells, and names that the format allows."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoplan.errors import InputError
from geoplan.geo.antimeridian import cut_at_antimeridian
from geoplan.results.plain_values import Cell, plain_cell

_ROWS_AT_ONCE = 20_000


def distinct_names(
    names: Iterable[object], *, most_bytes: int = 255, taken: Iterable[str] = ()
) -> list[str]:
    """Short enough, and different from each other and from `taken` in any letter case."""
    used, found = {name.casefold() for name in taken}, []
    for name in names:
        text = str(name) or "_"
        fitted, count = clipped(text, most_bytes), 1
        while fitted.casefold() in used:
            count += 1
            fitted = f"{clipped(text, most_bytes - len(str(count)) - 1)}_{count}"
        used.add(fitted.casefold())
        found.append(fitted)
    return found


def clipped(text: str, most_bytes: int) -> str:
    return text.encode(errors="replace")[:most_bytes].decode(errors="ignore")


def attributes(frame: pd.DataFrame) -> pd.DataFrame:
    """All columns but those of shapes."""
    return pd.DataFrame(frame.loc[:, [kind.name != "geometry" for kind in frame.dtypes]])


def flattened(frame: pd.DataFrame) -> pd.DataFrame:
    """For a spreadsheet: points become two columns, unless the table has its position already."""
    table = attributes(frame)
    if not isinstance(frame, GeoDataFrame) or frame.active_geometry_name is None:
        return table
    x, y = ("x", "y") if frame.crs is None else ("lon", "lat")
    if x in table or y in table or not (frame.geom_type.dropna() == "Point").all():
        return table
    points = (frame if frame.crs is None else frame.to_crs(4326)).geometry
    return table.assign(**{x: points.x, y: points.y})


def exported_shapes(frame: pd.DataFrame) -> GeoSeries:
    """Flat, wound anticlockwise and, unless on a plane, in WGS84 and cut at the antimeridian."""
    if not isinstance(frame, GeoDataFrame) or frame.active_geometry_name is None:
        raise InputError("This table has no places.", "Write it as CSV or XLSX instead.")
    located = frame.geometry if frame.crs is None else frame.geometry.to_crs(4326)
    shapes = shapely.force_2d(located.to_numpy())
    shapes[shapely.is_empty(shapes)] = None
    if frame.crs is not None:
        shapes = cut_at_antimeridian(shapes)
    return GeoSeries(shapely.orient_polygons(shapes), crs=located.crs)


def plain_rows(table: pd.DataFrame) -> Iterator[tuple[Cell, ...]]:
    for start in range(0, len(table), _ROWS_AT_ONCE):
        part = table.iloc[start : start + _ROWS_AT_ONCE]
        columns = [map(plain_cell, cells.tolist()) for _, cells in part.items()]
        yield from zip(*columns, strict=True) if columns else [()] * len(part)
