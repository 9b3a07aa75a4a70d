"""A frame as the columns that a user sees: its geometry becomes two columns of coordinates."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geoplan.geo.names import fold


def is_empty(value: Any) -> bool:
    return value is None or (pd.api.types.is_scalar(value) and bool(pd.isna(value)))


def editable_text(value: Any) -> str:
    """With every digit that matters and no separators, so that it reads back as it was."""
    if is_empty(value):
        return ""
    return f"{value:.15g}" if isinstance(value, float | np.floating) else str(value)


def place_columns(frame: pd.DataFrame) -> tuple[str, ...]:
    """The names under which a frame's points are shown; none if it holds anything else."""
    if not isinstance(frame, gpd.GeoDataFrame) or frame.active_geometry_name is None:
        return ()
    if (shapely.get_type_id(frame.geometry.to_numpy()) > shapely.GeometryType.POINT).any():
        return ()
    return ("lon", "lat") if frame.crs is not None and frame.crs.is_geographic else ("x", "y")


def coordinates(frame: gpd.GeoDataFrame) -> NDArray[np.float64]:
    """Rows of (x, y), with NaN where there is no place."""
    places, rows = shapely.get_coordinates(frame.geometry.to_numpy(), return_index=True)
    known = np.full((len(frame), 2), np.nan)
    known[rows] = places
    return known


def shown_columns(frame: pd.DataFrame) -> dict[str, pd.Series]:
    columns = {str(n): cells for n, cells in frame.items() if cells.dtype.name != "geometry"}
    if names := place_columns(frame):
        for name, values in zip(names, coordinates(frame).T, strict=True):
            columns[name] = pd.Series(values, index=frame.index)
    return columns


def sort_order(cells: pd.Series, *, descending: bool) -> NDArray[np.intp]:
    """Site 2 comes before Site 10, Łódź among the Ls, and empty cells last."""
    keys = cells.reset_index(drop=True)
    if cells.dtype.kind not in "fiubmM":
        numbers = pd.to_numeric(keys, errors="coerce")
        if numbers.count() == keys.count():
            keys = numbers
        else:
            codes, texts = pd.factorize(keys.astype(str).where(keys.notna()))
            padded = folded(pd.Series(texts)).str.replace(
                r"\d+", lambda digits: digits[0].zfill(20), regex=True
            )
            keys = pd.Series(padded.rank().to_numpy()[codes]).where(codes >= 0)
    return keys.sort_values(ascending=not descending, kind="stable").index.to_numpy()


def folded(texts: pd.Series) -> pd.Series:
    return texts.astype(object).map(fold).astype(object)
