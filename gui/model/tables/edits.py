"""Edits of a table. Each returns a new frame and leaves the old one as it was, for Undo."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count as count_from
from itertools import islice
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from geoplan.tables.doubts import RECORD
from geoplan.tables.schema import TableSpec


def set_cells(
    frame: pd.DataFrame, positions: ArrayLike, column: str, values: Sequence[Any] | Any
) -> pd.DataFrame:
    """Add the column if it is missing, and widen its type if the values need that."""
    edited = frame.copy(deep=False)
    rows = np.atleast_1d(np.asarray(positions, dtype=int))
    given = pd.Series(values, index=range(len(rows)), dtype=object)
    numeric = pd.api.types.infer_dtype(given.dropna()) in (
        "floating",
        "integer",
        "mixed-integer-float",
        "empty",
    )
    old = frame[column] if column in frame else pd.Series(np.nan, index=frame.index)
    if numeric and old.dtype.kind in "fiu":
        cells, new = old.to_numpy(dtype=float, na_value=np.nan, copy=True), given.astype(float)
        # Long codes kept as integers would lose digits as floats.
        if old.dtype.kind == "f" or not (np.abs(cells) > 2**53).any():
            cells[rows] = new.to_numpy()
            whole = old.dtype.kind != "f" and bool((cells == np.round(cells)).all())
            edited[column] = cells.astype(np.int64) if whole else cells
            return edited
    if isinstance(old.dtype, pd.StringDtype) and all(isinstance(v, str) for v in given.dropna()):
        texts = old.array.copy()
        texts[rows] = given.to_numpy()
        edited[column] = texts
        return edited
    objects = old.to_numpy(dtype=object, copy=True)
    objects[rows] = given.to_numpy()
    edited[column] = pd.Series(objects, index=frame.index, dtype=object)
    return edited


def set_places(
    frame: gpd.GeoDataFrame, positions: ArrayLike, xs: ArrayLike, ys: ArrayLike
) -> gpd.GeoDataFrame:
    """A row with neither coordinate has no place. With one, it keeps that until the other comes."""
    x, y = np.atleast_1d(np.asarray(xs, dtype=float)), np.atleast_1d(np.asarray(ys, dtype=float))
    rows = np.atleast_1d(np.asarray(positions, dtype=int))
    points = frame.geometry.array.copy()
    points[rows] = np.where(np.isnan(x) & np.isnan(y), None, shapely.points(x, y))
    edited = frame.copy(deep=False)
    edited[frame.geometry.name] = points
    return with_record(edited, rows, {})


def with_record(
    frame: pd.DataFrame, positions: ArrayLike, record: Mapping[str, Any]
) -> pd.DataFrame:
    """How these rows got their place. What was recorded before they moved no longer holds."""
    for name in RECORD:
        if name in frame or (name == "place_doubt" and name in record and "placed_at" in frame):
            frame = set_cells(frame, positions, name, record.get(name))
    return frame


def append_rows(frame: pd.DataFrame, count: int, spec: TableSpec | None = None) -> pd.DataFrame:
    """Rows that hold a fresh id and the declared defaults, numbered after the last."""
    numbered = frame.index.dtype.kind in "iu" and frame.index.is_unique
    if not numbered:
        frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    first = int(frame.index.max()) + 1 if len(frame) else 1
    longer = frame.reindex(frame.index.append(pd.RangeIndex(first, first + count)))
    longer.attrs = dict(frame.attrs)
    new = np.arange(len(frame), len(longer))
    if "id" in frame and (spec is None or spec.identified):
        taken = set(frame["id"].tolist())
        fresh = (name for n in count_from(1) if (name := f"new {n}") not in taken)
        longer = set_cells(longer, new, "id", list(islice(fresh, count)))
    for column in spec.columns if spec else ():
        if column.name in frame and column.default is not None:
            longer = set_cells(longer, new, column.name, column.default)
    return longer


def renumbered(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """As a table of its own, whose messages give this name and count its rows from 1."""
    frame = frame.set_axis(pd.RangeIndex(1, len(frame) + 1))
    frame.attrs = {"source": name}
    return frame


def drop_rows(frame: pd.DataFrame, positions: ArrayLike) -> pd.DataFrame:
    keep = np.ones(len(frame), dtype=bool)
    keep[np.asarray(positions, dtype=int)] = False
    return frame[keep]
