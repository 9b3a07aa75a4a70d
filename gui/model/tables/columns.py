"""A frame as the columns that a user sees: its geometry becomes two columns of coordinates."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geoplan.geo.names import fold
from geoplan.tables.specs import OUTLINE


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
    columns.pop(OUTLINE, None)
    if names := place_columns(frame):
        for name, values in zip(names, coordinates(frame).T, strict=True):
            columns[name] = pd.Series(values, index=frame.index)
    return columns


class Sheet:
    """A frame made ready to show. It remembers what a sort or a filter has worked out."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.places = place_columns(frame)
        self.columns = shown_columns(frame)
        self.cells = [
            c.to_numpy(None if c.dtype.kind == "f" else object) for c in self.columns.values()
        ]
        self._orders: dict[tuple[str, bool], NDArray[np.intp]] = {}

    def arranged(self, by: str | None, descending: bool, wanted: str) -> NDArray[np.intp]:
        """The positions of the rows whose texts hold `wanted`, sorted by a column."""
        order = np.arange(len(self.frame))
        if by is not None and by in self.columns:
            if (by, descending) not in self._orders:
                self._orders[by, descending] = sort_order(self.columns[by], descending=descending)
            order = self._orders[by, descending]
        if wanted.strip():
            needle = fold(wanted) or wanted.strip()
            order = order[np.array([needle in text for text in self._texts], dtype=bool)[order]]
        return order

    @cached_property
    def _texts(self) -> list[str]:
        wordy = (cells for cells in self.columns.values() if cells.dtype.kind != "f")
        columns = [cells.astype(str).where(cells.notna(), "").tolist() for cells in wordy]
        return [fold(" ".join(row)) for row in zip(*columns, strict=True)] or [""] * len(self.frame)


def sort_order(cells: pd.Series, *, descending: bool) -> NDArray[np.intp]:
    """Site 2 comes before Site 10, Łódź among the Ls, and empty cells last."""
    keys = cells.reset_index(drop=True)
    if cells.dtype.kind not in "fiubmM":
        numbers = pd.to_numeric(keys, errors="coerce")
        if numbers.count() == keys.count():
            keys = numbers
        else:
            codes, texts = pd.factorize(keys.astype(str).where(keys.notna()))
            padded = pd.Series([fold(text) for text in texts], dtype=object).str.replace(
                r"\d+", lambda digits: digits[0].zfill(20), regex=True
            )
            keys = pd.Series(padded.rank().to_numpy()[codes]).where(codes >= 0)
    return keys.sort_values(ascending=not descending, kind="stable").index.to_numpy()
